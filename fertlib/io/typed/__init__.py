"""Small tables that users type in a spreadsheet, read however they were saved."""

from fertlib.io.typed.column import Column
from fertlib.io.typed.table import read_table

__all__ = ["Column", "read_table"]
