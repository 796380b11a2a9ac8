"""Tables and figures as files for a paper.

`shown` describes a table as a page shows it, and `word`, `latex` and `excel` each write that
description. `data` holds the figures behind it at full precision. `save` is the way in.
"""
