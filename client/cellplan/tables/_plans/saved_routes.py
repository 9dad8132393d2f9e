"""Reads back a flow plan's routes.csv."""

import re
from collections.abc import Container

from cellplan._errors import invalid
from cellplan._model.plan import Route, Stop
from cellplan._model.plant import Plant
from cellplan._wording import quoted
from cellplan.tables._apply.columns.numbers import numbers
from cellplan.tables._apply.header import header_at
from cellplan.tables._apply.work.parts import routes_of
from cellplan.tables._grids.grid import Grid
from cellplan.tables._plans.saved_schedule import ScheduleReader
from cellplan.tables._propose.choice import Choice
from cellplan.tables._schemas import ROUTES
from cellplan.tables._values.values import Value, as_text
from cellplan.tables._values.words import key

_HEADINGS = {role: role for role in ROUTES.roles} | {"quantity": "pieces", "version": "route"}


def take_routes(choice: Choice) -> Grid | None:
    """The folder's routes, if it has any. A workbook's sheet of them is only there to be read."""
    choice.take(
        ROUTES, [source for source in choice.unread if key(source.label) == key("routes.csv")]
    )
    grids = choice.require(ROUTES).grids() if ROUTES in choice else ()
    return grids[0] if grids and len(grids[0].rows) > 1 else None


def read_routes(choice: Choice, plant: Plant | None, schedule: ScheduleReader) -> tuple[Route, ...]:
    """The rows may be in any order where the plant gives that of the operations."""
    table = schedule.open(ROUTES, _columns(choice.require(ROUTES).grids()[0]))
    place = {
        (part.name, "" if route is part else route.name, operation.name): n
        for part in (plant.parts if plant else ())
        for route in routes_of(part)
        for n, operation in enumerate(route.operations)
    }

    def planned(role: str, names: Container[str]) -> list[str | None]:
        """A program may have saved the operation 10 as 10.0."""

        def respelt(value: Value) -> Value:
            whole = re.sub(r"[.,]0+$", "", as_text(value).strip())
            return whole if whole in names and value not in names else value

        return table[role].replacing(respelt).names(required=False)

    rows = zip(
        table["part"].names(),
        schedule.period_names(table),
        numbers(table, "quantity", required=True),
        table["version"].names(required=False),
        planned("variant", {variant for _, variant, _ in place}),
        planned("operation", {name for *_, name in place}),
        table["machine"].names(required=False),
        table["cell"].names(schedule.cell_names(), required=False),
        strict=True,
    )
    found: dict[tuple[str, str, str | None, str], tuple[float, list[Stop]]] = {}
    for n, (part, period, pieces, route, variant, operation, machine, cell) in enumerate(rows):
        if part and period and pieces is not None:
            first, stops = found.setdefault((part, period, route, variant or ""), (pieces, []))
            if pieces != first:
                table.findings.fault(
                    table.frame.place(n),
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
            tuple(sorted(stops, key=lambda stop: place.get((part, variant, stop.operation), 0))),
            variant=variant,
        )
        for (part, period, _, variant), (pieces, stops) in found.items()
    )


def _columns(grid: Grid) -> dict[str, str]:
    """The file is our own, so its columns go by their exact headings."""
    heads = (n for n, row in enumerate(grid.rows) if "pieces" in [key(as_text(v)) for v in row])
    headings = {key(heading): heading for heading in header_at(grid, next(heads, 0)).headings}
    if missing := [h for h in _HEADINGS.values() if h not in headings and h != "variant"]:
        raise invalid(grid.place, f"needs the column {missing[0]}; or delete the file")
    return {role: headings[heading] for role, heading in _HEADINGS.items() if heading in headings}
