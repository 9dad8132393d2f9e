"""Sheets as a workbook, in which numbers are numbers and text can never be a formula."""

from collections.abc import Mapping, Sequence

from cellplan.report._xlsx import Column, Sheet, Style, Value, xlsx_bytes

_MOST_ROWS = 1_048_575  # Excel's limit, less the header
_MOST_ROUTE_ROWS = 20_000  # More would take longer to write and to open than all the rest.
_SHARES = {"utilisation", "spread", "share"}


def workbook_bytes(sheets: Mapping[str, Sheet]) -> bytes:
    return xlsx_bytes({name: _columns(_fitting(name, sheet)) for name, sheet in sheets.items()})


def _fitting(name: str, sheet: Sheet) -> Sheet:
    """The sheet, or a note in its place if it is too long."""
    if len(sheet.rows) > _MOST_ROWS:
        note = f"Its {len(sheet.rows):,} rows are more than Excel holds. Use {name}.csv."
        return Sheet(("note",), [(note,)])
    if name in ("routes", "new_routings") and len(sheet.rows) > _MOST_ROUTE_ROWS:
        return Sheet(("note",), [(f"Its {len(sheet.rows):,} rows are in {name}.csv.",)])
    return sheet


def _columns(sheet: Sheet) -> list[Column]:
    return [_column(title, [row[n] for row in sheet.rows]) for n, title in enumerate(sheet.header)]


def _column(title: str, values: Sequence[Value]) -> Column:
    kinds = set(map(type, values)) - {type(None)}
    if title in _SHARES:
        style = Style.SHARE
    elif title == "change" and kinds == {str}:
        style = Style.MARK
    elif kinds == {str}:  # Or Excel would turn 000123 into a number when it is retyped.
        style = Style.TEXT
    else:
        style = Style.AMOUNT if kinds == {float} else Style.GENERAL
    width = max([len(title) + 4, 14, *(len(v) + 2 for v in set(values) if isinstance(v, str))])
    return Column(title, values, style, min(width, 120))
