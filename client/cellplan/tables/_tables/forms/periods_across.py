"""A work list with a column of pieces for each period.

Part,Op,Machine,Minutes,2027,2028
Hub,10,Saw,2,1200,1500
"""

from collections.abc import Iterator

from cellplan._wording import some
from cellplan.tables._grids.grid import Grid
from cellplan.tables._spelling.dates import is_a_period
from cellplan.tables._spelling.values import Row, is_nothing
from cellplan.tables._tables.forms.export import Export


def periods_across(export: Export) -> Grid | None:
    cells, columns = export.header.cells, export.header.columns
    periods = [n for n in export.unread_columns() if is_a_period(cells[n])]
    is_by_piece = "minutes" in columns and columns.keys().isdisjoint(("quantity", "date", "order"))
    if not periods or export.missing or not is_by_piece:
        return None

    def cells_of(row: Row, _: int) -> Iterator[Row]:
        return ((cells[n], "0" if is_nothing(row[n]) else row[n]) for n in periods)

    note = f"wide form, with a column for each period: {some(export.headings[n] for n in periods)}"
    return export.rewritten(
        note, periods, ("period", "demand"), {"date": 0, "quantity": 1}, cells_of
    )
