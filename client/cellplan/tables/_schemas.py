"""The tables and their columns. A column's name in the clean form is called its role."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Schema:
    """What a table holds.

    Attributes:
        keys: The roles that say what a row is about. All are required.
        figure: The role of the number that a row must give, if there is one.
        optional: The other roles.
        may_be_wide: Whether the names of one key may run across the header instead.
    """

    name: str
    keys: tuple[str, ...]
    figure: str | None = None
    optional: tuple[str, ...] = ()
    may_be_wide: bool = False

    @property
    def required(self) -> tuple[str, ...]:
        return (*self.keys, self.figure) if self.figure else self.keys

    @property
    def roles(self) -> tuple[str, ...]:
        return self.required + self.optional


_TIMING = ("setup_minutes", "lot_size", "base_quantity", "time_unit", "setup_unit", "time_format")
MACHINE_SETTINGS = ("relocation_cost", "availability", "available", "space")
MACHINE_COSTS = ("price", "upkeep", "hourly_cost", "overtime_cost", "max_overtime")
PART_SETTINGS = ("pieces_per_trip", "subcontract_cost")
PERIOD_SETTINGS = ("hours", "transfer_cost", "relocation_cost", "max_changes")

ROUTINGS = Schema(
    "routings",
    ("part", "machine"),
    "minutes",
    ("operation", *_TIMING, "version", "status", "deleted"),
    True,
)
DEMAND = Schema("demand", ("part", "period"), "quantity", ("year", "status", "deleted"), True)
PERIODS = Schema("periods", ("period",), None, (*PERIOD_SETTINGS, "start", "end", "year"))
MACHINES = Schema(
    "machines", ("machine",), None, ("period", *MACHINE_SETTINGS, "kind", *MACHINE_COSTS)
)
LAYOUT = Schema("layout", ("machine", "cell"), "count")
CELLS = Schema("cells", ("cell",), None, ("period", "max_space", "x", "y"))
PINS = Schema("pins", ("part", "cell"), None, ("period",))
PARTS = Schema("parts", ("part",), None, PART_SETTINGS)
DISTANCES = Schema("distances", ("from_cell", "to_cell"), "distance")
PLANT_TABLES = {
    s.name: s for s in (ROUTINGS, DEMAND, PARTS, PERIODS, MACHINES, LAYOUT, CELLS, DISTANCES, PINS)
}

# Routings for forming families alone, which needs no times.
VISITS = Schema("routings", ROUTINGS.keys, None, ("minutes", *ROUTINGS.optional), True)

PART_CELLS = Schema("part_cells", ("part", "period", "cell"))
MACHINE_CELLS = Schema("machine_cells", ("machine", "cell", "period"), "count")
CELL_LOADS = Schema("cell_loads", ("cell", "period"))
RULES = Schema("rules", ("rule",), None, ("value",))
