"""Read a user's CSV, TSV or xlsx file into a table, or into a design matrix."""

from lib.tables.design import Design, read_design
from lib.tables.reader import read_table

__all__ = ["Design", "read_design", "read_table"]
