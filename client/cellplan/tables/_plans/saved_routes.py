"""Reads back a flow plan's routes.csv."""

import dataclasses
import re
from collections.abc import Callable, Sequence

from cellplan._errors import invalid
from cellplan._model.plan import Route, Stop
from cellplan._model.plant import Plant
from cellplan._wording import quoted
from cellplan.tables._columns.numbers import numbers
from cellplan.tables._grids.grid import Grid
from cellplan.tables._schemas import Schema
from cellplan.tables._spelling.names import KnownNames
from cellplan.tables._spelling.values import Value, as_text
from cellplan.tables._spelling.vocabulary import key
from cellplan.tables._tables.sources.collection import Sources
from cellplan.tables._tables.table import Table

_SCHEMA = Schema(
    "routes", ("part", "period"), "quantity", ("version", "operation", "machine", "cell")
)
_HEADINGS = {role: role for role in _SCHEMA.roles} | {"quantity": "pieces", "version": "route"}


def take_routes(sources: Sources) -> Grid | None:
    """The folder's routes, if it has any. A workbook's sheet of them is only there to be read."""
    sources.take(_SCHEMA, [s for s in sources.unread if key(s.label) == key("routes.csv")])
    grids = sources.taken[_SCHEMA.name].grids() if _SCHEMA in sources else ()
    return grids[0] if grids and len(grids[0].rows) > 1 else None


def read_routes(
    grid: Grid,
    sources: Sources,
    plant: Plant | None,
    cells: KnownNames,
    period_names: Callable[[Table], Sequence[str | None]],
) -> tuple[Route, ...]:
    """The rows may be in any order where the plant gives that of the operations."""
    table = Table(_with_roles(grid), _SCHEMA, sources.options, sources.findings, known=None)
    place = {
        (part.name, operation.name): n
        for part in (plant.parts if plant else ())
        for n, operation in enumerate(part.operations)
    }
    operations = {name for _, name in place}

    def as_planned(value: Value) -> Value:
        """A program may have saved the operation 10 as 10.0."""
        whole = re.sub(r"[.,]0+$", "", as_text(value).strip())
        return whole if whole in operations and value not in operations else value

    table.fill("operation", table["operation"].replacing(as_planned).values)
    named = (
        table[role].names(cells if role == "cell" else None, required=False)
        for role in _SCHEMA.optional
    )
    rows = zip(
        table["part"].names(), period_names(table), numbers(table, "quantity"), *named, strict=True
    )
    found: dict[tuple[str, str, str | None], tuple[float, list[Stop]]] = {}
    for n, (part, period, pieces, route, operation, machine, cell) in enumerate(rows):
        if part and period and pieces is not None:
            first, stops = found.setdefault((part, period, route), (pieces, []))
            if pieces != first:
                table.findings.fault(
                    table.row_place(n),
                    f"has {pieces:g} pieces, but another row of this route of {quoted(part)} has "
                    f"{first:g}; give all its rows the same number",
                )
            if machine:
                stops.append(Stop(operation or "", machine, cell or ""))
    return tuple(
        Route(
            part,
            period,
            pieces,
            tuple(sorted(stops, key=lambda s: place.get((part, s.operation), 0))),
        )
        for (part, period, _), (pieces, stops) in found.items()
    )


def _with_roles(grid: Grid) -> Grid:
    """The file is our own, so its columns go by their exact headings."""
    heads = (n for n, row in enumerate(grid.rows) if "pieces" in [key(as_text(v)) for v in row])
    headings = [key(as_text(value)) for value in grid.rows[next(heads, 0)]]
    if missing := [heading for heading in _HEADINGS.values() if heading not in headings]:
        raise invalid(grid.place, f"needs the column {missing[0]}; or delete the file")
    return dataclasses.replace(grid, roles={r: headings.index(h) for r, h in _HEADINGS.items()})
