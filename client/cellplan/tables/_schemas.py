"""The tables and their columns. A column's name in the clean form is called its role."""

from collections.abc import Container
from dataclasses import dataclass

from cellplan._model.columns import setting_names


@dataclass(frozen=True, slots=True)
class Schema:
    """What a table holds.

    Attributes:
        keys: The roles that say what a row is about. All are required.
        figure: The role of the number that a row must give, if there is one.
        optional: The other roles. Figures that a plant holds are in `_model/columns.toml`.
        may_be_wide: Whether the names of one key may run across the header instead.
        stand_ins: Required roles, each with the roles that together do in its place.
    """

    name: str
    keys: tuple[str, ...]
    figure: str | None = None
    optional: tuple[str, ...] = ()
    may_be_wide: bool = False
    stand_ins: tuple[tuple[str, ...], ...] = ()

    @property
    def required(self) -> tuple[str, ...]:
        return (*self.keys, self.figure) if self.figure else self.keys

    @property
    def roles(self) -> tuple[str, ...]:
        return self.required + self.optional

    def missing(self, found: Container[str]) -> list[str]:
        """The required roles that are neither among those found nor stood in for."""
        met = {role for role, *others in self.stand_ins if all(o in found for o in others)}
        return [role for role in self.required if role not in found and role not in met]


_TIMING = ("setup_minutes", "lot_size", "base_quantity", "time_unit", "setup_unit", "time_format")
MACHINE_COSTS = ("price", "upkeep", "hourly_cost", "overtime_cost", "max_overtime")
# With one of these, a list of parts was made for planning. Any system's has a lot size.
PART_SETTINGS = tuple(name for name in setting_names("parts") if name != "lot_size")

_FAMILY = ("setup_family", "minor_setup_minutes")
_STATES = ("status", "deleted")
_OF_A_JOB = ("order", "order_line", "quantity", "good_quantity", "total_minutes", "start", "end")
_OF_A_BOOKING = ("start_day", "end_day", "booking_type")
_OF_A_STEP = ("operation", "priority", "component", "worker", "vendor", *_TIMING, *_FAMILY)
_OTHER_TIMES = (("minutes", "total_minutes"), ("minutes", "start", "end"))

# The roles that may give the time of a row.
TIMES = ("minutes", "total_minutes", "start", "end")
# The role, and the field of a recipe, that gives the unit of each time.
UNIT_ROLES = {
    "minutes": "time_unit",
    "total_minutes": "time_unit",
    "setup_minutes": "setup_unit",
    "minor_setup_minutes": "setup_unit",
}

ROUTINGS = Schema(
    "routings",
    ("part", "machine"),
    "minutes",
    (*_OF_A_STEP, *_OF_A_JOB, *_OF_A_BOOKING, "version", "variant", *_STATES),
    may_be_wide=True,
    stand_ins=_OTHER_TIMES,
)
DEMAND = Schema(
    "demand",
    ("part", "period"),
    "quantity",
    ("year", "order", "lot_size", "variant", *_STATES),
    may_be_wide=True,
)
# Routings and demand in one table, with a row for each operation or booking of an order.
WORKLIST = Schema(
    "worklist",
    ROUTINGS.keys,
    "minutes",
    (*_OF_A_STEP, *_OF_A_JOB, *_OF_A_BOOKING, "date", "year", *_STATES),
    stand_ins=_OTHER_TIMES,
)
BOM = Schema("bom", ("parent", "component"), "quantity")
PERIODS = Schema("periods", ("period",), None, (*setting_names("periods"), "start", "end", "year"))
_BY_PERIOD, _LASTING = (setting_names("machines", varies=varies) for varies in (True, False))
MACHINES = Schema(
    "machines", ("machine",), None, ("period", *_BY_PERIOD, "kind", *_LASTING, "members")
)
LAYOUT = Schema("layout", ("machine", "cell"), "count")
CELLS = Schema("cells", ("cell",), None, ("period", *setting_names("cells")))
PINS = Schema("pins", ("part", "cell"), None, ("period",))
PARTS = Schema("parts", ("part",), None, (*setting_names("parts"), "variant"))
DISTANCES = Schema("distances", ("from_cell", "to_cell"), "distance")
PLANT_TABLES = {
    s.name: s
    for s in (
        WORKLIST,
        ROUTINGS,
        DEMAND,
        BOM,
        PARTS,
        PERIODS,
        MACHINES,
        LAYOUT,
        CELLS,
        DISTANCES,
        PINS,
    )
}

# Routings for forming families alone, which needs no times.
VISITS = Schema("routings", ROUTINGS.keys, None, ("minutes", *ROUTINGS.optional), True)

PART_CELLS = Schema("part_cells", ("part", "period", "cell"))
MACHINE_CELLS = Schema("machine_cells", ("machine", "cell", "period"), "count")
CELL_LOADS = Schema("cell_loads", ("cell", "period"))
RULES = Schema("rules", ("rule",), None, ("value",))
ROUTES = Schema(
    "routes", ("part", "period"), "quantity", ("version", "operation", "machine", "cell", "variant")
)
