"""For each survey programme, a module whose `LAYOUT` maps its names and codes onto a `Survey`.

To add a programme, write such a module and list it in `io.recognition`.
"""
