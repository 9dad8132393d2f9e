"""A bill of material in which a level, and no parent, says what each row belongs to.

Level,Part,Qty
0,Pump,1
1,Hub,2
"""

from collections.abc import Iterator

from cellplan.tables._grids.grid import Grid
from cellplan.tables._spelling.headings import match
from cellplan.tables._spelling.values import Row, Value, as_text
from cellplan.tables._tables.forms.export import Export


def indented_bill(export: Export) -> Grid | None:
    def columns(role: str) -> list[int]:
        return [n for n, heading in enumerate(export.headings) if match(heading, role)]

    names = columns("component") or columns("part")
    if not (columns("level") and names and "quantity" in export.header.columns) or columns(
        "parent"
    ):
        return None
    level, name, quantity = columns("level")[0], names[0], export.header.columns["quantity"]
    above: dict[int, Value] = {}
    opened: dict[Value, int] = {}  # An assembly is spelt out wherever it is used, and counts once.
    rows_above: dict[int, int] = {}

    def cells_of(row: Row, index: int) -> Iterator[Row]:
        if (digits := as_text(row[level]).strip(" .")).isdecimal():
            depth = int(digits)
            above[depth], rows_above[depth] = row[name], index
            parent = above.get(depth - 1)
            if parent and opened.setdefault(parent, rows_above[depth - 1]) == rows_above[depth - 1]:
                yield parent, row[name], row[quantity]

    return export.rewritten(
        "each row is a component of the last one a level up",
        range(len(export.headings)),
        ("parent", "component", export.headings[quantity]),
        {"parent": 0, "component": 1, "quantity": 2},
        cells_of,
    )
