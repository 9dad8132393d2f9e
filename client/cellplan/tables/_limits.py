"""How much the reader takes on, which bounds its memory."""

from cellplan._errors import invalid

FILE_BYTES = 200 * 2**20
UNPACKED_BYTES = 500 * 2**20
# Rows times columns, as a table is held whole even where it is empty.
TABLE_CELLS = 40_000_000
# No spreadsheet program has more.
SHEET_COLUMNS = 16_384
# Of all sheets of an ods or xls workbook, or all tables of a database, which are loaded together.
WORKBOOK_CELLS = 60_000_000
# For the process that reads a workbook.
WORKBOOK_MEMORY = 4 * 2**30
WORKBOOK_SECONDS = 600
# Of a database with more, only the tables that are named are read.
DATABASE_TABLES = 20
ROWS_ABOVE_HEADER = 50
# Of dated orders. More than this means a mistyped year, or too short a period.
MOST_PERIODS = 1_000
# Of a matrix in text form, whose first line could otherwise claim any number.
MATRIX_SIDE = 100_000


def check_cells(place: str, rows: int, columns: int) -> None:
    """Refuse a table that spans too much."""
    if rows * columns > TABLE_CELLS:
        raise invalid(
            place,
            f"spans {rows:,} rows and {columns:,} columns, past the limit of {TABLE_CELLS:,} "
            "cells; delete the columns and stray cells that are not needed",
        )
