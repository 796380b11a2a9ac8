"""Everything that turns a file into a `Survey` or a typed table.

The rest of the library imports these names, from here, and nothing deeper.
"""

from fertlib.io.own_codes.codes_draft import CodesDraft
from fertlib.io.read import read_readable, read_stack, read_survey
from fertlib.io.survey_list import File, read_surveys
from fertlib.io.typed import Column, read_table
from fertlib.io.typed.table import Input

__all__ = [
    "CodesDraft",
    "Column",
    "File",
    "Input",
    "read_readable",
    "read_stack",
    "read_survey",
    "read_surveys",
    "read_table",
]
