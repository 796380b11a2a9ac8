"""One module for each survey programme, whose `LAYOUT` maps its names and codes onto the record.

To add a programme, write such a module and list it in `survey.recognition`.
"""
