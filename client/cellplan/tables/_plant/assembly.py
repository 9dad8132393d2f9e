"""Reads a plant's tables in the order in which they depend on each other, and joins them."""

import dataclasses
import difflib
from collections.abc import Sequence

from cellplan._errors import invalid
from cellplan._model.plant import Cell, Distance, Installation, Machine, Part, Pin, Plant
from cellplan._wording import counted, quoted, some
from cellplan.tables import _schemas
from cellplan.tables._plant.flow_inputs import has_flow_inputs
from cellplan.tables._plant.missing_rows import check_layout, warn_of_unlisted_parts
from cellplan.tables._plant.open_tables import OpenTables
from cellplan.tables._plant.routings_and_demand import RoutingsAndDemand
from cellplan.tables._plant.settings import settings_that_repeat
from cellplan.tables._plant.unread_parts import ask_about_unread_parts
from cellplan.tables._reading import Reading, Totals
from cellplan.tables._records.floor import (
    named_cells,
    read_cells,
    read_distances,
    read_layout,
    read_pins,
)
from cellplan.tables._records.machines import read_machines
from cellplan.tables._records.parts import PartSettings, read_parts
from cellplan.tables._records.routings.merging import numbered_operations
from cellplan.tables._spelling.names import KnownNames
from cellplan.tables._tables.sources.collection import Sources

# A list of parts or of jobs beside a whole plant is no cause for a warning.
_MISSED = [
    s
    for s in _schemas.PLANT_TABLES.values()
    if s not in (_schemas.PARTS, _schemas.WORKLIST, _schemas.BOM)
]


def assemble(sources: Sources, *, needs_demand: bool, needs_order: bool = False) -> Reading:
    """The plant in sources that have been chosen. Raises the faults of all its tables at once."""
    return _Assembly(sources, needs_demand).reading(needs_order)


class _Assembly:
    """What has been read so far. A table that fails leaves None, and no name is checked by it."""

    def __init__(self, sources: Sources, needs_demand: bool) -> None:
        self._sources, self._findings = sources, sources.findings
        self._tables = OpenTables(sources)
        self._work = RoutingsAndDemand(self._tables, needs_demand)
        self._machines: Sequence[Machine] = ()
        self._cells: Sequence[Cell] = ()
        self._layout: Sequence[Installation] = ()
        self._pins: Sequence[Pin] = ()
        self._distances: Sequence[Distance] = ()
        self._part_settings: PartSettings = {}

    def reading(self, needs_order: bool) -> Reading:
        sources, work = self._sources, self._work
        work.read()
        for step in (
            self._read_machines,
            self._read_cells,
            self._read_layout,
            self._read_pins,
            self._read_distances,
            self._read_parts,
        ):
            with self._findings.collecting_faults():
                step()
        self._findings.raise_faults()
        for heading in sources.options.only.keys() - self._tables.filtered:
            raise invalid(sources.place, f"has no column {quoted(heading)} for --only")
        sources.warn_of_unread(_MISSED)
        parts = [
            dataclasses.replace(
                part, demand=work.demand.get(name, {}), **self._part_settings.get(name, {})
            )
            for name, part in work.routings.items()
        ]
        plant = Plant(
            parts,
            tuple(work.periods),
            self._all_machines(),
            cells=tuple(self._cells),
            layout=tuple(self._layout),
            pins=tuple(self._pins),
            distances=tuple(self._distances),
        )
        prices_trips = needs_order or has_flow_inputs(plant)
        self._check_for_gaps(plant, prices_trips)
        parts = self._in_order(parts) if prices_trips else list(map(_without_unnamed, parts))
        tables = [self._tables[name] for name in _schemas.PLANT_TABLES if name in self._tables]
        return Reading(
            plant=dataclasses.replace(plant, parts=tuple(parts)),
            tables=tuple(table.reading() for table in tables),
            ignored=tuple(source.label for source in sources.unread),
            totals=Totals(orders=work.order_count),
            settings=settings_that_repeat(sources, tables).to_toml(),
        )

    def _check_for_gaps(self, plant: Plant, prices_trips: bool) -> None:
        with self._findings.collecting_faults():
            ask_about_unread_parts(self._sources, prices_trips=prices_trips)
        if "parts" in self._tables:
            warn_of_unlisted_parts(self._tables["parts"], plant.parts, self._part_settings)
        if self._layout and self._work.machines:
            listed = {machine.name for machine in self._machines}
            check_layout(self._tables["layout"], plant, self._work.machines.names, listed)
        self._findings.raise_faults()

    def _in_order(self, parts: list[Part]) -> list[Part]:
        if unordered := [part for part in parts if part.operations and not part.operations[0].name]:
            self._findings.warn(
                "assumed_order",
                f"The routings give no operation for {counted(len(unordered), 'part')}, so the "
                "order of each part's rows is taken as the order of its operations. A column "
                "operation can give another.",
            )
        return list(map(numbered_operations, parts))

    def _read_machines(self) -> None:
        if _schemas.MACHINES in self._sources:
            table = self._tables.open(_schemas.MACHINES, self._work.machines or ())
            self._machines = read_machines(table, self._work.calendar, self._work.machines)

    def _read_cells(self) -> None:
        if _schemas.CELLS in self._sources:
            self._cells = read_cells(self._tables.open(_schemas.CELLS), self._work.calendar)

    def _read_layout(self) -> None:
        if _schemas.LAYOUT in self._sources:
            routed = self._work.machines.names if self._work.machines else ()
            names = {*routed, *(machine.name for machine in self._machines)}
            machines = KnownNames(sorted(names), "the routings or the machines table")
            shared = {machine.name for machine in self._machines if machine.kind == "shared"}
            table = self._tables.open(_schemas.LAYOUT, {*names, *self._cell_names().names})
            self._layout = read_layout(table, machines, self._cell_names(), shared)

    def _read_pins(self) -> None:
        if _schemas.PINS in self._sources:
            table = self._tables.open(_schemas.PINS, known=None)
            self._pins = read_pins(table, self._work.calendar, self._work.parts, self._cell_names())

    def _read_distances(self) -> None:
        if _schemas.DISTANCES in self._sources:
            names = {*self._cell_names().names, *(pin.cell for pin in self._pins)}
            table = self._tables.open(_schemas.DISTANCES, names)
            self._distances = read_distances(
                table, KnownNames(names, "the cells table or the layout")
            )

    def _read_parts(self) -> None:
        if _schemas.PARTS in self._sources:
            table = self._tables.open(_schemas.PARTS, self._work.parts or ())
            self._part_settings = read_parts(table, self._work.parts)

    def _cell_names(self) -> KnownNames:
        names = named_cells(self._cells, self._layout, self._machines)
        return KnownNames(names, "the cells table or the layout")

    def _all_machines(self) -> tuple[Machine, ...]:
        """The contract wants every machine listed, or none."""
        routed = dict.fromkeys(self._work.machines.names if self._work.machines else ())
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


def _without_unnamed(part: Part) -> Part:
    """Rows that name no operation give no order, unless one is needed."""
    is_named = not part.operations or part.operations[0].name
    return part if is_named else dataclasses.replace(part, operations=())
