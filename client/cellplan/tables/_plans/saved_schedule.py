"""Reads back where a plan puts its parts and machines."""

import dataclasses
import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress

from cellplan._errors import InvalidInputError
from cellplan._model.horizon import added_periods
from cellplan._model.plan import CellPeriod
from cellplan._model.plant import Plant
from cellplan.tables._apply.columns.calendar import Calendar, as_periods
from cellplan.tables._apply.columns.numbers import whole_numbers
from cellplan.tables._apply.records.floor import named_cells, new_or_known, warn_of_new_cells
from cellplan.tables._apply.table import Table
from cellplan.tables._apply.work.parts import machines_of
from cellplan.tables._findings import Findings
from cellplan.tables._propose.choice import Choice
from cellplan.tables._propose.proposal import propose_table
from cellplan.tables._schemas import CELL_LOADS, MACHINE_CELLS, PART_CELLS, Schema
from cellplan.tables._values.dates import parse_span
from cellplan.tables._values.names import KnownNames


class ScheduleReader:
    """Gathers the rows of both tables by cell and period."""

    def __init__(
        self, choice: Choice, plant: Plant | None, cells: Iterable[str], horizon: int
    ) -> None:
        self._choice, self._plant = choice, plant
        names = [period.name for period in plant.periods] if plant else []
        names += added_periods(names[-1], horizon) if names else []
        self._calendar = Calendar.of(names, "the plant") if plant else None
        self._cells = dict.fromkeys(cells)
        self._known_cells = self._cells | _cells_of(plant) | _reported_cells(choice)
        self._periods = dict.fromkeys(names)
        self._parts: dict[tuple[str, str], list[str]] = defaultdict(list)
        self._machines: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)

    def read(self, *, with_parts: bool) -> tuple[CellPeriod, ...]:
        for step in (self._read_parts, self._read_machines)[not with_parts :]:
            with self._choice.context.findings.collecting_faults():
                step()
        self._choice.context.findings.raise_faults()
        return tuple(
            CellPeriod(cell, period, tuple(self._parts[cell, period]), self._machines[cell, period])
            for period in self._periods
            for cell in self._cells
        )

    def _read_parts(self) -> None:
        names = dict.fromkeys(part.name for part in self._plant.parts) if self._plant else None
        table = self.open(PART_CELLS)
        parts = table["part"].names(KnownNames(names, "the plant") if names else None)
        for part, place in zip(parts, self._places(table), strict=True):
            if part and place:
                self._parts[place].append(part)

    def _read_machines(self) -> None:
        plant = self._plant
        names = plant and ({machine.name for machine in plant.machines} or machines_of(plant.parts))
        table = self.open(MACHINE_CELLS)
        machines = table["machine"].names(KnownNames(names, "the plant") if names else None)
        rows = zip(
            machines, self._places(table), whole_numbers(table, "count", required=True), strict=True
        )
        for machine, place, count in rows:
            if machine and place and count:
                self._machines[place][machine] = self._machines[place].get(machine, 0) + count

    def open(self, schema: Schema, columns: Mapping[str, str] | None = None) -> Table:
        source = self._choice.require(schema)
        return propose_table(schema, source, self._choice.context, self._calendar, columns)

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
        if self._calendar:
            return self._calendar.find(table, column)
        days = [value for value in dict.fromkeys(column.values) if isinstance(value, dt.date)]
        spans = as_periods([span for day in days if (span := parse_span(day))])
        renamed = {str(day): span.name for day, span in zip(days, spans, strict=False)}
        return [name and renamed.get(name, name) for name in column.names()]


def _cells_of(plant: Plant | None) -> dict[str, None]:
    if not plant:
        return {}
    pinned = dict.fromkeys(pin.cell for pin in plant.pins)
    return named_cells(plant.cells, plant.layout, plant.machines) | pinned


def _reported_cells(choice: Choice) -> dict[str, None]:
    """The cells that a workbook was written with. Its sheet of loads is not one to be edited."""
    with suppress(InvalidInputError):
        context = dataclasses.replace(choice.context, findings=Findings())
        table = propose_table(CELL_LOADS, choice.require(CELL_LOADS), context)
        return dict.fromkeys(filter(None, table["cell"].names()))
    return {}
