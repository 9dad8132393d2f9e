"""Reads back where a plan puts its parts and machines."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress

from cellplan._errors import InvalidInputError
from cellplan._model.plan import CellPeriod
from cellplan._model.plant import Plant
from cellplan.tables._columns.calendar import Calendar, as_periods
from cellplan.tables._columns.numbers import whole_numbers
from cellplan.tables._findings import Findings
from cellplan.tables._records.floor import named_cells, new_or_known, warn_of_new_cells
from cellplan.tables._schemas import CELL_LOADS, MACHINE_CELLS, PART_CELLS, Schema
from cellplan.tables._spelling.dates import parse_span
from cellplan.tables._spelling.names import KnownNames
from cellplan.tables._tables.sources.collection import Sources
from cellplan.tables._tables.table import Table


class ScheduleReader:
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
            with self._sources.findings.collecting_faults():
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
