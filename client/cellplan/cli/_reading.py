"""The flags that say how to read a plant's tables."""

import dataclasses
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Annotated

from cellplan import Fault, InvalidInputError, Plant
from cellplan._database_address import DatabaseAddress
from cellplan._errors import invalid
from cellplan._wording import counted
from cellplan.cli import _asking, _terminal
from cellplan.cli._command import Flag
from cellplan.cli._scaled_routes import at_scale
from cellplan.report._audit import in_words, row_entries
from cellplan.report._proposal_folder import record_in
from cellplan.tables import Reading, ReadOptions, SavedPlan, read_plan
from cellplan.tables._plant.missing_inputs import lacking
from cellplan.tables._plant.reading import inspect_for_planning, inspect_routings
from cellplan.tables._plant.summary import in_brief
from cellplan.tables._questions import flag_for


def _flag(metavar: str | None, text: str, spelling: str | None = None) -> Flag:
    return Flag(text, metavar, "Reading tables", spelling)


@dataclasses.dataclass(frozen=True, kw_only=True)
class ReadingFlags:
    """The fields of ReadOptions as flags, and a file that may hold more of them."""

    hours: Annotated[float | None, _flag("HOURS", "Working hours of every period.")] = None
    transfer_cost: Annotated[
        float | None,
        _flag(
            "MONEY",
            "Cost of carrying one piece to another cell. In the flow method, of one trip over one "
            "unit of distance. Where an export gives lots, a trip carries a whole lot, unless "
            "--trips is pieces.",
        ),
    ] = None
    relocation_cost: Annotated[
        float | None,
        _flag("MONEY", "Cost of a cell gaining or losing one machine. A move costs twice this."),
    ] = None
    time_unit: Annotated[
        str | None, _flag("UNIT", 'Of routing times: seconds, minutes, hours, "pcs/h"...')
    ] = None
    setup_unit: Annotated[str | None, _flag("UNIT", "Of set-up times, if it differs.")] = None
    lot_size: Annotated[
        float | None, _flag("PIECES", "Pieces that share a set-up, where routings give none.")
    ] = None
    period_length: Annotated[
        str | None, _flag("LENGTH", "Sum dated orders by week, month, quarter or year.")
    ] = None
    date_order: Annotated[
        str | None, _flag("ORDER", "Read 01/02/2027 day-first or month-first.")
    ] = None
    decimal: Annotated[
        str | None,
        _flag("MARK", "The decimal mark in 1.234 and 1,234: point or comma."),
    ] = None
    encoding: Annotated[
        str | None, _flag("NAME", "Code page of files that are not Unicode, such as cp1250.")
    ] = None
    table: Annotated[
        list[str] | None, _flag("TABLE=NAME", "The file or sheet of a table: demand=orders.csv.")
    ] = None
    column: Annotated[
        list[str] | None,
        _flag("COLUMN=HEADER", "The header of a column: routings.minutes=VGW03."),
    ] = None
    ignore_column: Annotated[list[str] | None, _flag("HEADER", "A column to pass over.")] = None
    skip_unrouted: Annotated[
        bool,
        _flag(None, "Leave out parts with no routing, and work with no part.", "--skip-unrouted"),
    ] = False
    routing_version: Annotated[
        str | None, _flag("VERSION", "Of several routings: first, last, or a version's name.")
    ] = None
    repeated_rows: Annotated[
        str | None, _flag("HOW", "Rows that repeat an operation: add them, or count them once.")
    ] = None
    only: Annotated[
        list[str] | None, _flag("HEADER=VALUE", "Read only the rows with this value: Plant=1000.")
    ] = None
    without: Annotated[
        list[str] | None, _flag("HEADER=VALUE", "Leave out the rows with this value: Status=X.")
    ] = None
    orders_as_parts: Annotated[
        bool,
        _flag(None, "Plan each order that names no part as a part.", "--orders-as-parts"),
    ] = False
    pool: Annotated[
        list[str] | None,
        _flag("NAME[=MACHINE]", "Plan like machines as one type: a suggested pool, or your own."),
    ] = None
    outside: Annotated[
        list[str] | None, _flag("MACHINE", "A vendor, which has no cell and no limit on hours.")
    ] = None
    trips: Annotated[
        str | None,
        _flag("WHAT", "What a trip carries, if an export has lots: lots (the default) or pieces."),
    ] = None
    day_hours: Annotated[
        float | None, _flag("HOURS", 'Hours in a day of a time such as "1d 4h". Default: 24.')
    ] = None
    demand_scale: Annotated[
        float | None, _flag("FACTOR", "Multiply all demand, and the hours with it: 1.3.")
    ] = None
    settings: Annotated[
        Path | None,
        _flag(
            "FILE",
            "A recipe, or any of these settings as TOML. Flags win over it.",
            "--recipe --settings",
        ),
    ] = None

    def for_planning(self, path: Path | DatabaseAddress, *, needs_order: bool = False) -> Reading:
        """A plant with all that planning needs. The flow method `needs_order` in the routings."""
        found = self.as_it_is(path, needs_order=needs_order)
        if faults := [Fault(str(path), cause) for cause in lacking(found.plant)]:
            raise InvalidInputError(faults)
        return found

    def as_it_is(self, path: Path | DatabaseAddress, *, needs_order: bool) -> Reading:
        """A plant that may lack hours and costs."""
        return self._read(partial(inspect_for_planning, path, needs_order=needs_order))

    def routings(self, path: Path | DatabaseAddress) -> Plant:
        """Enough to form families: a plant, a routings file alone, or a matrix."""
        return self._read(partial(inspect_routings, path)).plant

    def plan(self, path: Path, plant: Plant) -> SavedPlan:
        """A plan for the plant, perhaps edited since it was written."""
        options = self.options()
        saved = at_scale(read_plan(path, plant, options), path, plant, options)
        # A proposal's plant always changes, by getting its costs.
        known = "routes_not_used" if record_in(path) else None
        _terminal.warn(warning.message for warning in saved.warnings if warning.code != known)
        return saved

    def options(self) -> ReadOptions:
        saved = ReadOptions.load(self.settings) if self.settings else ReadOptions()
        names = {field.name for field in dataclasses.fields(ReadOptions)}
        given = {k: v for k, v in vars(self).items() if k in names and v is not None}
        given |= {
            "tables": _pairs(self.table, "--table", "demand=orders.csv"),
            "columns": _pairs(self.column, "--column", "demand.part=SKU"),
            "only": _only(self.only or ()),
            "without": _without(self.without or ()),
            "ignore_columns": tuple(self.ignore_column or ()),
            "skip_unrouted": saved.skip_unrouted or self.skip_unrouted,
            "orders_as_parts": saved.orders_as_parts or self.orders_as_parts,
            "outside": tuple(self.outside or ()),
            "pools": _pools(self.pool or ()),
        }
        try:
            return saved.updated(given)
        except InvalidInputError as error:
            raise InvalidInputError(
                Fault(flag_for(f.field), f.description) for f in error.faults
            ) from None

    def _read(self, read: Callable[[ReadOptions], Reading]) -> Reading:
        found, was_asked = _asking.read_asking(read, self.options())
        _show_briefly(found)
        if was_asked:
            _asking.offer_to_save(found.settings)
        _terminal.say()
        return found


def _pairs(flags: Sequence[str] | None, name: str, example: str) -> dict[str, str]:
    pairs = [flag.partition("=") for flag in flags or ()]
    if not all(sign for _, sign, _ in pairs):
        raise invalid(name, f"needs an equals sign, as in {name} {example}")
    return {left.strip().lower(): right.strip() for left, _, right in pairs}


def _only(flags: Sequence[str]) -> dict[str, str]:
    only = _pairs(flags, "--only", "Plant=1000")
    if any(_pairs([flag], "--only", "").items() - only.items() for flag in flags):
        raise invalid("--only", "takes one value for a column. Leave out the others with --without")
    return only


def _without(flags: Sequence[str]) -> dict[str, list[str]]:
    values: dict[str, list[str]] = {}
    for flag in flags:
        for header, value in _pairs([flag], "--without", "Status=X").items():
            values.setdefault(header, []).append(value)
    return values


def _pools(flags: Sequence[str]) -> dict[str, list[str]]:
    pools: dict[str, list[str]] = {}
    for name, _, machine in (flag.partition("=") for flag in flags):
        pools.setdefault(name.strip(), []).extend(filter(None, [machine.strip()]))
    return pools


def _show_briefly(reading: Reading) -> None:
    for line in in_brief(reading):
        _terminal.say(line)
    for entry in row_entries(reading):
        if entry.fate == "left out" and (entry.pieces or entry.hours):
            _terminal.say(f"{entry.table}: {in_words(entry)}")
    codes = [suggestion.code for suggestion in reading.suggestions]
    if count := codes.count("like_machines"):
        groups = counted(count, "group")
        _terminal.say(f"{groups} of like machines could be pooled. cellplan check says which.")
    if count := codes.count("outside_work"):
        machines = counted(count, "machine")
        _terminal.say(f"{machines} may be outside work. cellplan check says which.")
    _terminal.warn(warning.message for warning in reading.warnings)
