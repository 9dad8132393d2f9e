"""Reads a plant's tables in the order in which they depend on each other, and joins them."""

import dataclasses
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from cellplan._errors import invalid
from cellplan._model.plant import Machine, Plant
from cellplan._wording import quoted
from cellplan.tables._apply.finishing import (
    check_sequence,
    finished_parts,
    has_flow_inputs,
    in_order,
    with_records,
)
from cellplan.tables._apply.missing_rows import (
    check_layout,
    warn_of_unlisted_machines,
    warn_of_unlisted_parts,
)
from cellplan.tables._apply.opening import open_table
from cellplan.tables._apply.records.floor import (
    named_cells,
    read_cells,
    read_distances,
    read_layout,
    read_pins,
)
from cellplan.tables._apply.records.machines import read_machines
from cellplan.tables._apply.table import Context, Table
from cellplan.tables._apply.work.parts import machines_of
from cellplan.tables._apply.work.reading import Work
from cellplan.tables._apply.work.steps import Steps
from cellplan.tables._apply.work.unnamed import outside_machines
from cellplan.tables._grids.grid import Grid
from cellplan.tables._recipe.table_recipe import TableRecipe
from cellplan.tables._schemas import CELLS, DISTANCES, LAYOUT, MACHINES, PINS, PLANT_TABLES, Schema
from cellplan.tables._values.names import KnownNames
from cellplan.tables._values.words import key

_Located = Mapping[str, tuple[Schema, TableRecipe, Sequence[Grid]]]
_CELLS = "the cells table or the layout"


@dataclass(frozen=True, slots=True)
class Applied:
    """A plant, and the tables and the work that it was read from."""

    plant: Plant
    tables: Sequence[Table]
    work: Work


def apply(recipes: _Located, context: Context, *, needs_order: bool = False) -> Applied:
    """The plant in grids, by their recipes. Raises the faults of all its tables at once.

    With `needs_order`, routings that name no operations have them in the order of their rows.
    """
    return _Assembly(recipes, context).applied(needs_order)


class _Assembly:
    """What has been read so far."""

    def __init__(self, recipes: _Located, context: Context) -> None:
        self._recipes, self._context, self._findings = recipes, context, context.findings
        self._tables: dict[str, Table] = {}
        self._work = Work(self._open, context.findings)
        self._routed: KnownNames | None = None
        self._plant = Plant(())

    def applied(self, needs_order: bool) -> Applied:
        work, findings = self._work, self._findings
        work.read()
        if work.steps:
            self._routed = KnownNames(machines_of(work.parts), "the routings")
        for step in (self._read_machines, self._read_cells, self._read_layout, self._read_rest):
            with findings.collecting_faults():
                step()
        findings.raise_faults()
        tables = [self._tables[name] for name in PLANT_TABLES if name in self._tables]
        for heading in self._context.options.only:
            if not any(key(heading) in map(key, table.written) for table in tables):
                raise invalid(
                    self._context.sources.place, f"has no column {quoted(heading)} for --only"
                )
        assert work.steps
        parts = finished_parts(work, work.steps, has_periods="periods" in self._tables)
        plant = dataclasses.replace(self._plant, parts=tuple(parts), periods=tuple(work.periods))
        plant = dataclasses.replace(plant, machines=self._all_machines(work.steps))
        if table := self._tables.get("parts"):
            warn_of_unlisted_parts(table, plant.parts, {name for name, _ in work.part_settings})
        if plant.layout and self._routed:
            listed = {machine.name for machine in self._plant.machines}
            check_layout(self._tables["layout"], plant, self._routed.names, listed)
        findings.raise_faults()
        parts = in_order(parts, work.steps.table, needs_order or has_flow_inputs(plant))
        check_sequence(parts, work.steps)
        plant = dataclasses.replace(plant, parts=tuple(parts))
        return Applied(with_records(plant, work, work.steps.table), tables, work)

    def _open(self, schema: Schema, known: Container[str] | None = ()) -> Table | None:
        """`known` is as for `find_body`."""
        if schema.name not in self._recipes:
            return None
        table = self._tables[schema.name] = open_table(
            *self._recipes[schema.name], self._context, known
        )
        return table

    def _add(self, **tables: Any) -> None:
        self._plant = dataclasses.replace(self._plant, **tables)

    def _read_machines(self) -> None:
        if table := self._open(MACHINES, self._routed or ()):
            self._add(machines=tuple(read_machines(table, self._work.calendar, self._routed)))

    def _read_cells(self) -> None:
        if table := self._open(CELLS):
            self._add(cells=tuple(read_cells(table, self._work.calendar)))

    def _read_layout(self) -> None:
        listed = self._plant.machines
        names = {*(self._routed.names if self._routed else ()), *(m.name for m in listed)}
        if table := self._open(LAYOUT, {*names, *self._cell_names().names}):
            machines = KnownNames(sorted(names), "the routings or the machines table")
            shared = {machine.name for machine in listed if machine.kind in ("shared", "outside")}
            self._add(layout=tuple(read_layout(table, machines, self._cell_names(), shared)))

    def _read_rest(self) -> None:
        work = self._work
        with self._findings.collecting_faults():
            if table := self._open(PINS, None):
                self._add(
                    pins=tuple(read_pins(table, work.calendar, work.part_names, self._cell_names()))
                )
        names = {*self._cell_names().names, *(pin.cell for pin in self._plant.pins)}
        if table := self._open(DISTANCES, names):
            self._add(distances=tuple(read_distances(table, KnownNames(names, _CELLS))))

    def _cell_names(self) -> KnownNames:
        plant = self._plant
        return KnownNames(named_cells(plant.cells, plant.layout, plant.machines), _CELLS)

    def _all_machines(self, steps: Steps) -> tuple[Machine, ...]:
        """The contract wants every machine listed, or none."""
        routed = dict.fromkeys(self._routed.names if self._routed else ())
        named = routed | dict.fromkeys(place.machine for place in self._plant.layout)
        listed = {machine.name: machine for machine in self._plant.machines}
        outside = [name for name in outside_machines(steps) if name in routed]
        if not listed and not outside and named == routed:
            return ()
        pools = self._context.options.pools
        explained = {
            *outside,
            *pools,
            *(m for pool in pools if pool in listed for m in pools[pool]),
        }
        if listed and (missing := [n for n in named if n not in listed and n not in explained]):
            warn_of_unlisted_machines(self._tables["machines"], missing, listed.keys() - named)
        machines = listed | {name: Machine(name) for name in named if name not in listed}
        for name in outside:
            machines[name] = dataclasses.replace(
                machines[name], kind=machines[name].kind or "outside"
            )
        return tuple(machines.values())
