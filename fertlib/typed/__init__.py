"""Small tables that users type in a spreadsheet, read however they were saved."""

from fertlib.typed.column import Column
from fertlib.typed.married import read_proportions_married
from fertlib.typed.table import read_table

__all__ = ["Column", "read_proportions_married", "read_table"]
