"""Reads a plant's tables in the order in which they depend on each other, and joins them."""

import dataclasses
import difflib
from collections.abc import Container, Sequence
from contextlib import suppress

from cellplan._errors import InvalidInputError
from cellplan._model.plant import Cell, Distance, Installation, Machine, Period, Pin, Plant
from cellplan._wording import counted, quoted, some
from cellplan.tables import _schemas
from cellplan.tables._account import Reading
from cellplan.tables._columns.calendar import Calendar
from cellplan.tables._columns.implied_periods import implied_calendar
from cellplan.tables._columns.unread_columns import warn_of_unread_columns
from cellplan.tables._findings import Findings
from cellplan.tables._plant.flow_inputs import has_flow_inputs, release_strays
from cellplan.tables._records.demand import Demand, DemandTable
from cellplan.tables._records.doubtful_rows import warn_of_expired
from cellplan.tables._records.floor import (
    named_cells,
    read_cells,
    read_distances,
    read_layout,
    read_pins,
)
from cellplan.tables._records.machines import read_machines
from cellplan.tables._records.parts import PartSettings, read_parts
from cellplan.tables._records.periods import read_periods, refuse_work_in_shutdowns
from cellplan.tables._records.routings import Routings, read_routings
from cellplan.tables._schemas import Schema
from cellplan.tables._spelling.names import KnownNames, tidy
from cellplan.tables._spelling.values import as_text
from cellplan.tables._tables.sources import Sources
from cellplan.tables._tables.table import Table


def assemble(sources: Sources, *, needs_demand: bool, needs_order: bool = False) -> Reading:
    """The plant on a sources that has been sorted. Raises the faults of all its tables at once."""
    return _Assembly(sources, needs_demand).reading(needs_order)


class _Assembly:
    """What has been read so far. A table that fails leaves None, and no name is checked by it."""

    def __init__(self, sources: Sources, needs_demand: bool) -> None:
        self._sources, self._findings = sources, sources.findings
        self._needs_demand = needs_demand or _schemas.DEMAND in sources
        self._tables: dict[str, Table] = {}
        self._routings: Routings = {}
        self._parts: KnownNames | None = None
        self._routed_machines: KnownNames | None = None
        self._calendar: Calendar | None = None
        self._demand: Demand = {}
        self._periods: Sequence[Period] = ()
        self._machines: Sequence[Machine] = ()
        self._cells: Sequence[Cell] = ()
        self._layout: Sequence[Installation] = ()
        self._pins: Sequence[Pin] = ()
        self._distances: Sequence[Distance] = ()
        self._part_settings: PartSettings = {}

    def reading(self, needs_order: bool) -> Reading:
        for step in (
            self._read_routings,
            self._read_periods_and_demand,
            self._read_machines,
            self._read_cells,
            self._read_layout,
            self._read_pins,
            self._read_distances,
            self._read_parts,
        ):
            with self._findings.carrying_on():
                step()
        self._findings.raise_faults()
        warn_of_expired(self._tables["routings"], self._calendar)
        plant = Plant(
            tuple(
                dataclasses.replace(
                    part, demand=self._demand.get(p, {}), **self._part_settings.get(p, {})
                )
                for p, part in self._routings.items()
            ),
            tuple(self._periods),
            self._all_machines(),
            cells=tuple(self._cells),
            layout=tuple(self._layout),
            pins=tuple(self._pins),
            distances=tuple(self._distances),
        )
        plant = self._with_named_operations(plant, needs_order or has_flow_inputs(plant))
        names = [name for name in _schemas.PLANT_TABLES if name in self._tables]
        return Reading(
            plant=plant,
            tables=tuple(self._tables[name].reading() for name in names),
            ignored=tuple(source.label for source in self._sources.unread),
        )

    def _with_named_operations(self, plant: Plant, needs_order: bool) -> Plant:
        """Rows with no operation are numbered where their order is needed, and else only summed."""
        parts, unordered = [], []
        for part in plant.parts:
            operations = part.operations
            if operations and not any(operation.name for operation in operations):
                unordered.append(part.name)
                numbered = enumerate(operations if needs_order else (), 1)
                operations = tuple(dataclasses.replace(o, name=str(n)) for n, o in numbered)
            parts.append(dataclasses.replace(part, operations=operations))
        if unordered and needs_order:
            self._findings.warn(
                "assumed_order",
                f"{self._tables['routings'].grid.place} gives no operation for "
                f"{counted(len(unordered), 'part')}, so the order of each part's rows is taken as "
                "the order of its operations. A column operation can give another.",
            )
        return dataclasses.replace(plant, parts=tuple(parts))

    def _open(self, schema: Schema, known: Container[str] | None = ()) -> Table:
        sources = self._sources
        table = Table(sources.grid(schema), schema, sources.options, sources.findings, known)
        self._tables[schema.name] = table
        release_strays(table, has_operations="operation" in self._tables.get("routings", ()))
        warn_of_unread_columns(table)
        return table

    def _read_routings(self) -> None:
        schema = _schemas.ROUTINGS if self._needs_demand else _schemas.VISITS
        self._routings = read_routings(self._open(schema, known=None), self._listed_machines)
        machines = dict.fromkeys(
            way.machine
            for part in self._routings.values()
            for operation in part.operations
            for way in operation.alternatives
        )
        self._parts = KnownNames(self._routings, "the routings")
        self._routed_machines = KnownNames(machines, "the routings")

    def _listed_machines(self) -> list[str]:
        """A first look at the machines table, whose faults are reported in its own turn."""
        with suppress(InvalidInputError):
            grid = self._sources.grid(_schemas.MACHINES)
            table = Table(grid, _schemas.MACHINES, self._sources.options, Findings())
            return [tidy(as_text(name)) for name in table["machine"].values]
        return []

    def _read_periods_and_demand(self) -> None:
        periods = demand = None
        with self._findings.carrying_on():
            periods = self._open(_schemas.PERIODS) if _schemas.PERIODS in self._sources else None
        listed = periods["period"].values if periods else ()
        known = {*self._routings, *(tidy(as_text(name)) for name in listed)}
        with self._findings.carrying_on():
            if self._needs_demand:
                demand = DemandTable(self._open(_schemas.DEMAND, known), known)
        if periods:
            self._periods, self._calendar = read_periods(
                periods, demand.labels.values if demand else ()
            )
        elif demand:
            self._calendar = implied_calendar(demand.table, demand.labels)
            self._periods = [Period(name) for name in self._calendar.names]
        if demand and self._calendar:
            self._demand = demand.read(self._calendar, self._parts)
        if periods:
            refuse_work_in_shutdowns(periods, self._periods, self._demand)

    def _read_machines(self) -> None:
        if _schemas.MACHINES in self._sources:
            table = self._open(_schemas.MACHINES, self._routed_machines or ())
            self._machines = read_machines(table, self._calendar, self._routed_machines)

    def _read_cells(self) -> None:
        if _schemas.CELLS in self._sources:
            self._cells = read_cells(self._open(_schemas.CELLS), self._calendar)

    def _read_layout(self) -> None:
        if _schemas.LAYOUT in self._sources:
            routed = self._routed_machines.names if self._routed_machines else ()
            names = {*routed, *(machine.name for machine in self._machines)}
            machines = KnownNames(sorted(names), "the routings or the machines table")
            shared = {machine.name for machine in self._machines if machine.kind == "shared"}
            table = self._open(_schemas.LAYOUT, {*names, *self._cell_names().names})
            self._layout = read_layout(table, machines, self._cell_names(), shared)

    def _read_pins(self) -> None:
        if _schemas.PINS in self._sources:
            table = self._open(_schemas.PINS, known=None)
            self._pins = read_pins(table, self._calendar, self._parts, self._cell_names())

    def _read_distances(self) -> None:
        if _schemas.DISTANCES in self._sources:
            names = {*self._cell_names().names, *(pin.cell for pin in self._pins)}
            table = self._open(_schemas.DISTANCES, names)
            self._distances = read_distances(
                table, KnownNames(names, "the cells table or the layout")
            )

    def _read_parts(self) -> None:
        if _schemas.PARTS in self._sources:
            table = self._open(_schemas.PARTS, self._parts or ())
            self._part_settings = read_parts(table, self._parts)

    def _cell_names(self) -> KnownNames:
        names = named_cells(self._cells, self._layout, self._machines)
        return KnownNames(names, "the cells table or the layout")

    def _all_machines(self) -> tuple[Machine, ...]:
        """The contract wants every machine listed, or none."""
        routed = dict.fromkeys(self._routed_machines.names if self._routed_machines else ())
        named = routed | dict.fromkeys(place.machine for place in self._layout)
        listed = dict.fromkeys(machine.name for machine in self._machines)
        missing = [name for name in named if name not in listed]
        if not listed and named == routed:
            return ()
        if listed and missing:
            unused = [name for name in listed if name not in named]
            slips = (
                f" Is {quoted(close[0])} meant to be {quoted(name)}?"
                for name in missing
                if (close := difflib.get_close_matches(name, unused, 1, 0.75))
            )
            self._findings.warn(
                "unlisted_machine",
                f"{self._tables['machines'].grid.place} lacks {counted(len(missing), 'machine')}, "
                f"planned with the default settings: {some(missing)}.{next(slips, '')}",
            )
        return (*self._machines, *map(Machine, missing))
