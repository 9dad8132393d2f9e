"""Reads back a plan's decisions, perhaps after people have edited them."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from cellplan._calls.given_plan import routes_to_price
from cellplan._errors import InvalidInputError
from cellplan._files import StrPath
from cellplan._model.plan import CellPeriod, Plan, Route
from cellplan._model.plant import Plant
from cellplan.tables._columns.calendar import Calendar, as_periods
from cellplan.tables._columns.numbers import whole_numbers
from cellplan.tables._findings import Findings
from cellplan.tables._fingerprints import fingerprints
from cellplan.tables._options import ReadOptions
from cellplan.tables._plans.saved_routes import read_routes, take_routes
from cellplan.tables._plans.saved_rules import Summary, rules_in_sheet, summary_in
from cellplan.tables._plant.reading import is_json
from cellplan.tables._records.floor import named_cells, new_or_known, warn_of_new_cells
from cellplan.tables._saved_plan import SavedPlan
from cellplan.tables._schemas import CELL_LOADS, MACHINE_CELLS, PART_CELLS, RULES, Schema
from cellplan.tables._spelling.dates import parse_span
from cellplan.tables._spelling.names import KnownNames
from cellplan.tables._spelling.table_names import table_named
from cellplan.tables._tables.sources import Sources, sources_at
from cellplan.tables._tables.table import Table

_TABLES = (PART_CELLS, MACHINE_CELLS)
_SECONDS_TO_WRITE = 5


def read_plan(
    path: StrPath, plant: Plant | None = None, options: ReadOptions | None = None
) -> SavedPlan:
    """Read plan.json, plan.xlsx, or a folder with part_cells.csv and machine_cells.csv.

    In a folder the CSV files win, as they are what people edit. Given the `plant`, periods that a
    spreadsheet has turned into dates are found again, and unknown names are faults with their row.
    """
    path, options = Path(path), options or ReadOptions()
    if is_json(path):
        plan = Plan.load(path)
        return SavedPlan(
            schedule=plan.schedule, rules=plan.rules, routes=routes_to_price(plan, plant)
        )
    if (
        path.suffix.lower() in (".csv", ".tsv", ".txt")
        and table_named(path.stem)
        and path.is_file()
    ):
        path = path.parent  # One of the two tables stands for its folder.
    # Only what says how files are written carries over from the plant's options.
    spelling = ReadOptions(encoding=options.encoding, date_order=options.date_order)
    sources = sources_at(path, spelling, Findings())
    named = {table_named(source.name) for source in sources.unread}
    if named.isdisjoint(schema.name for schema in _TABLES):
        for name in ("plan.json", "plan.xlsx"):
            if (path / name).is_file():
                return read_plan(path / name, plant, options)
    # Workbooks stay shut, so a lost CSV file is never made up for from the one beside it.
    sources.take_by_name(schemas := (*_TABLES, RULES, CELL_LOADS))
    routes_grid = take_routes(sources)
    sources.warn_of_unread(schemas)
    cells, rules, written = summary_in(path) if path.is_dir() else Summary()
    if RULES in sources:
        with sources.findings.carrying_on():
            rules = rules_in_sheet(Table(sources.grid(RULES), RULES, spelling, sources.findings))
    # The flow method needs only the machines, as it finds the parts' ways by itself.
    may_flow = rules.method == "flow" or (plant and any(part.operations for part in plant.parts))
    reader = _Schedule(sources, plant, cells)
    schedule = reader.read(with_parts=PART_CELLS in sources or not may_flow)
    routes: tuple[Route, ...] = ()
    if routes_grid:
        routes = read_routes(routes_grid, sources, plant, reader.cell_names(), reader.period_names)
    sources.findings.raise_faults()
    if routes and written:
        now = fingerprints(schedule, routes, plant)
        edited = {name for name in now if now[name] != written.get(name)}
        routes = _unless_stale(routes, edited - (set() if plant else {"plant"}), sources)
    if _edited_later(path / "plan.xlsx", path / "summary.json"):
        sources.findings.warn(
            "workbook_not_read",
            f"The CSV files were read, but {path / 'plan.xlsx'} has changed since it was "
            "written. To use its edits, name that file in place of the folder.",
        )
    warnings = tuple(sources.findings.warnings)
    return SavedPlan(schedule=schedule, rules=rules, routes=routes, warnings=warnings)


def _unless_stale(
    routes: tuple[Route, ...], edited: set[str], sources: Sources
) -> tuple[Route, ...]:
    """Routes that nobody has edited give way to whatever else has changed."""
    if "part_cells" in edited and PART_CELLS in sources:
        sources.findings.warn(
            "part_cells_not_used",
            "part_cells has been edited, but in the flow method a part's cell follows from its "
            "routes. To place a part, edit routes.csv or pin it.",
        )
    if "routes" in edited or edited.isdisjoint({"machine_cells", "plant"}):
        return routes
    changed = "machine_cells" if "machine_cells" in edited else "The plant"
    sources.findings.warn(
        "routes_not_used",
        f"{changed} has changed and routes.csv has not, so the cheapest routes are found afresh.",
    )
    return ()


def _edited_later(workbook: Path, written_with_it: Path) -> bool:
    if not (workbook.is_file() and written_with_it.is_file()):
        return False
    return workbook.stat().st_mtime > written_with_it.stat().st_mtime + _SECONDS_TO_WRITE


class _Schedule:
    """Gathers the rows of both tables by cell and period."""

    def __init__(self, sources: Sources, plant: Plant | None, cells: Iterable[str]) -> None:
        self._sources, self._plant = sources, plant
        self._cells = dict.fromkeys(cells)
        self._known_cells = self._cells | _cells_of(plant) | _reported_cells(sources)
        self._periods = dict.fromkeys(period.name for period in plant.periods) if plant else {}
        self._parts: dict[tuple[str, str], list[str]] = defaultdict(list)
        self._machines: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)

    def read(self, *, with_parts: bool) -> tuple[CellPeriod, ...]:
        for step in (self._read_parts, self._read_machines)[not with_parts :]:
            with self._sources.findings.carrying_on():
                step()
        self._sources.findings.raise_faults()
        return tuple(
            CellPeriod(cell, period, tuple(self._parts[cell, period]), self._machines[cell, period])
            for period in self._periods
            for cell in self._cells
        )

    def _read_parts(self) -> None:
        names = dict.fromkeys(part.name for part in self._plant.parts) if self._plant else None
        table = self._open(PART_CELLS)
        parts = table["part"].names(KnownNames(names, "the plant") if names else None)
        for part, place in zip(parts, self._places(table), strict=True):
            if part and place:
                self._parts[place].append(part)

    def _read_machines(self) -> None:
        names = _machines_of(self._plant) if self._plant else None
        table = self._open(MACHINE_CELLS)
        machines = table["machine"].names(KnownNames(names, "the plant") if names else None)
        rows = zip(machines, self._places(table), whole_numbers(table, "count"), strict=True)
        for machine, place, count in rows:
            if machine and place and count:
                self._machines[place][machine] = self._machines[place].get(machine, 0) + count

    def _open(self, schema: Schema) -> Table:
        sources = self._sources
        return Table(sources.grid(schema), schema, sources.options, sources.findings, known=None)

    def _places(self, table: Table) -> list[tuple[str, str] | None]:
        """Each row's cell and period, which are added to those of the plan."""
        known = self.cell_names()
        cells = new_or_known(table["cell"], known)
        warn_of_new_cells(table["cell"], cells, known)
        periods = self.period_names(table)
        self._cells |= dict.fromkeys(cell for cell in cells if cell)
        self._periods |= dict.fromkeys(period for period in periods if period)
        return [(c, p) if c and p else None for c, p in zip(cells, periods, strict=True)]

    def cell_names(self) -> KnownNames:
        return KnownNames(self._known_cells | self._cells, "the plant's or the saved plan's cells")

    def period_names(self, table: Table) -> list[str | None]:
        column = table["period"]
        if self._plant:
            names = [period.name for period in self._plant.periods]
            return Calendar.of(names, "the plant").find(table, column)
        days = [value for value in dict.fromkeys(column.values) if isinstance(value, dt.date)]
        spans = as_periods([span for day in days if (span := parse_span(day))])
        renamed = {str(day): span.name for day, span in zip(days, spans, strict=False)}
        return [name and renamed.get(name, name) for name in column.names()]


def _cells_of(plant: Plant | None) -> dict[str, None]:
    if not plant:
        return {}
    pinned = dict.fromkeys(pin.cell for pin in plant.pins)
    return named_cells(plant.cells, plant.layout, plant.machines) | pinned


def _reported_cells(sources: Sources) -> dict[str, None]:
    """The cells that a workbook was written with. Its sheet of loads is not one to be edited."""
    with suppress(InvalidInputError):
        table = Table(sources.grid(CELL_LOADS), CELL_LOADS, sources.options, Findings(), known=None)
        return dict.fromkeys(filter(None, table["cell"].names()))
    return {}


def _machines_of(plant: Plant) -> dict[str, None]:
    listed = dict.fromkeys(machine.name for machine in plant.machines)
    routed = [machine for part in plant.parts for machine in part.minutes]
    steps = (operation for part in plant.parts for operation in part.operations)
    routed += (way.machine for operation in steps for way in operation.alternatives)
    return listed or dict.fromkeys(routed)
