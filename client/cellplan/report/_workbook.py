"""Sheets as an xlsx file, in which numbers are numbers and text can never be a formula."""

import io
from collections.abc import Mapping
from typing import Any

import xlsxwriter

from cellplan.report._sheets import Sheet, Value

_MOST_ROWS = 1_048_575  # Excel's limit, less the header
_MOST_ROUTE_ROWS = 20_000  # More would take longer to write than all the rest.
_SHARES = {"utilisation", "spread"}


def workbook_bytes(sheets: Mapping[str, Sheet]) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        styles = {
            "header": book.add_format({"bold": True, "bg_color": "#E8ECEF", "bottom": 1}),
            # Excel would otherwise turn a name such as 000123 into a number when it is retyped.
            "text": book.add_format({"num_format": "@"}),
            "amount": book.add_format({"num_format": "#,##0.00"}),
            "share": book.add_format({"num_format": "0.0%"}),
        }
        for name, sheet in sheets.items():
            if len(sheet.rows) > _MOST_ROWS:
                note = f"Its {len(sheet.rows):,} rows are more than Excel holds. Use {name}.csv."
                sheet = Sheet(("note",), [(note,)])
            elif name == "routes" and len(sheet.rows) > _MOST_ROUTE_ROWS:
                sheet = Sheet(("note",), [(f"Its {len(sheet.rows):,} rows are in routes.csv.",)])
            _fill(book.add_worksheet(name), sheet, styles)
    return file.getvalue()


def _fill(page: Any, sheet: Sheet, styles: Mapping[str, Any]) -> None:
    for column, title in enumerate(sheet.header):
        values = [row[column] for row in sheet.rows]
        kinds = set(map(type, values)) - {type(None)}
        style = "text" if kinds == {str} else "amount" if kinds == {float} else ""
        width = max([len(title) + 4, 14, *(len(v) + 2 for v in values if isinstance(v, str))])
        page.set_column(
            column, column, min(width, 120), styles.get("share" if title in _SHARES else style)
        )
        _write(page, 0, column, title, styles["header"])
        for row, value in enumerate(values, 1):
            _write(page, row, column, value)
    page.freeze_panes(1, 0)
    page.autofilter(0, 0, len(sheet.rows), len(sheet.header) - 1)


def _write(page: Any, row: int, column: int, value: Value, *style: Any) -> None:
    if isinstance(value, str):
        if value.startswith("<r>"):  # XlsxWriter would take it for its own rich-text markup.
            page.write_rich_string(row, column, value[0], value[1], value[2:], *style)
        else:
            page.write_string(row, column, value, *style)
    elif isinstance(value, bool):
        page.write_boolean(row, column, value)
    elif value is not None:
        page.write_number(row, column, value)
