"""Reads the tables about the floor: its cells, today's layout and the pinned parts."""

from collections.abc import Container, Iterable

from cellplan._model.columns import SETTINGS
from cellplan._model.plant import Cell, Distance, Installation, Machine, Pin
from cellplan._wording import quoted, some
from cellplan.tables._apply.column import BadValueError, Column
from cellplan.tables._apply.columns.calendar import Calendar
from cellplan.tables._apply.columns.numbers import numbers, whole_numbers
from cellplan.tables._apply.records.machines import periods_in
from cellplan.tables._apply.records.settings import settings_by_period
from cellplan.tables._apply.table import Table
from cellplan.tables._values.names import KnownNames
from cellplan.tables._values.values import Value, is_nothing


def read_cells(table: Table, calendar: Calendar | None) -> list[Cell]:
    names, cells = table["cell"].names(), []
    for name, own in settings_by_period(table, names, periods_in(table, calendar)).items():
        given = own.pop(None)
        for setting in (setting for setting in SETTINGS["cells"] if setting.varies):
            figures = ((period, row.get(setting.name)) for period, row in own.items())
            given[setting.by_period] = {p: figure for p, figure in figures if figure is not None}
        cells.append(Cell(name, **given))
    _require_all_centres(table, names)
    return cells


def _require_all_centres(table: Table, names: list[str | None]) -> None:
    placed = {
        axis: {names[n] for n in table[axis].rows_with(lambda value: not is_nothing(value))}
        - {None}
        for axis in ("x", "y")
    }
    for axis, places in placed.items() if any(placed.values()) else ():
        advice = "give x and y for every cell or for none"
        if axis not in table:
            other = "y" if axis == "x" else "x"
            table.findings.fault(table.header_place(other), f"has no {axis} beside it; {advice}")
        elif rows := [n for n, name in enumerate(names) if name and name not in places]:
            table[axis].fault_in_rows(rows, f"is empty; {advice}")


def read_distances(table: Table, cells: KnownNames) -> list[Distance]:
    ends = (table[role].names(cells) for role in ("from_cell", "to_cell"))
    ways: dict[tuple[str, str], float] = {}
    for n, (start, end, length) in enumerate(
        zip(*ends, numbers(table, "distance", required=True), strict=True)
    ):
        if not (start and end) or length is None:
            continue
        way = f"from {quoted(start)} to {quoted(end)}"
        if start == end and length:
            table["distance"].fault(n, f"must be 0 {way}, as trips in a cell are not priced")
        elif ways.setdefault((start, end), length) != length:
            table["distance"].fault(n, f"differs from the distance {way} above")
    return [Distance(*way, length) for way, length in ways.items()]


def read_layout(
    table: Table, machines: KnownNames, cells: KnownNames, shared: Container[str]
) -> list[Installation]:
    names = new_or_known(table["machine"], machines)
    cell_column = table["cell"]
    cell_names = new_or_known(cell_column, cells, required=False)
    rows = list(zip(names, cell_names, whole_numbers(table, "count", required=True), strict=True))
    if lacking := [
        n for n, (name, cell, _) in enumerate(rows) if cell == "" and name not in shared
    ]:
        cell_column.fault_in_rows(lacking, "is empty, which only a shared machine's cell may be")
    return [Installation(name, cell or "", count) for name, cell, count in rows if name]


def read_pins(
    table: Table, calendar: Calendar | None, parts: KnownNames | None, cells: KnownNames
) -> list[Pin]:
    names = table["part"].names(parts)
    cell_names = new_or_known(table["cell"], cells)
    warn_of_new_cells(table["cell"], cell_names, cells)
    rows = zip(names, cell_names, periods_in(table, calendar), strict=True)
    return [Pin(part, cell, period) for part, cell, period in rows if part and cell]


def named_cells(
    cells: Iterable[Cell], layout: Iterable[Installation], machines: Iterable[Machine]
) -> dict[str, None]:
    """The plant's own cells. The place where a shared machine stands is not one."""
    shared = {machine.name for machine in machines if machine.kind in ("shared", "outside")}
    places = (row.cell for row in layout if row.machine not in shared)
    return dict.fromkeys([*(cell.name for cell in cells), *filter(None, places)])


def warn_of_new_cells(column: Column, names: list[str | None], known: KnownNames) -> None:
    for name in dict.fromkeys(names) if known.names else ():
        if name and name not in known:
            column.findings.warn(
                "new_cell",
                column.place(names.index(name)),
                f"{column.place(names.index(name))}: {known.explain(name)}, so it counts as one "
                f"more cell beside {some(known.names)}.",
            )


def new_or_known(column: Column, known: KnownNames, *, required: bool = True) -> list[str | None]:
    """Names that may be new, though not so like a known one that they must be a slip."""

    def read(value: Value) -> str:
        name = column.name(value)
        if required and not name:
            raise BadValueError("is empty")
        if name and name not in known and known.lookalike(name):
            raise BadValueError(known.explain(name))
        return name

    return column.convert(read)
