"""What the user can say about their tables."""

import dataclasses
import math
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, Self, get_args

from cellplan._errors import Fault, InvalidInputError, invalid
from cellplan._files import StrPath
from cellplan._pickles import opens_older_pickles
from cellplan.tables._grids.decoding import decode
from cellplan.tables._grids.files import read_bytes
from cellplan.tables._recipe.plain import table_recipe
from cellplan.tables._recipe.table_recipe import DateOrder, DecimalMark, RepeatedRows
from cellplan.tables._recipe.toml_text import toml_text
from cellplan.tables._schemas import PLANT_TABLES
from cellplan.tables._values.units import parse_unit

PeriodLength = Literal["week", "month", "quarter", "year"]
Trips = Literal["lots", "pieces"]
# Settings of format 1 have no recipe and do not state their format.
FORMAT = 2

_CHOICES = {
    "period_length": PeriodLength,
    "date_order": DateOrder,
    "decimal": DecimalMark,
    "repeated_rows": RepeatedRows,
    "trips": Trips,
}


@opens_older_pickles
@dataclasses.dataclass(frozen=True, slots=True, kw_only=True)
class ReadOptions:
    """Supplies what the tables lack, and settles what they leave open.

    Messages name the command's flags: `--time-unit` is `time_unit` here, `--column` is `columns`.

    Attributes:
        hours: Working hours of every period.
        transfer_cost: Money for carrying one piece to another cell, in every period. In the flow
            method, for one trip over one unit of distance.
        relocation_cost: Money for a cell gaining or losing a machine that has no cost of its own.
        time_unit: The unit of times whose rows name none, such as "hours" or "min per 100 pieces".
        setup_unit: The same for set-up times.
        lot_size: The pieces that share a set-up, where the routings give no lot size.
        period_length: What to sum dated orders into, where there is no periods table.
        date_order: How to read 01/02/2027.
        decimal: The decimal mark, where the numbers do not show it.
        encoding: The code page of text files that are not Unicode.
        tables: The file or sheet to take, by table: {"demand": "orders_new.csv"}. "" takes none.
        columns: The header to take, by column: {"routings.minutes": "VGW03"}. "" takes none.
        ignore_columns: Headers to pass over in every table.
        skip_unrouted: Leave out demand for parts that have no routing, such as bought parts, and
            work that has no part or no machine.
        routing_version: The version to take where a part has several: its name, "first" or "last".
        repeated_rows: Whether rows that repeat an operation "add" up, or count "once".
        only: The one value to read of a column, by header: {"Plant": "1000"}.
        without: The values whose rows are left out, by header: {"Status": ["X"]}.
        orders_as_parts: Plan each order that names no part as a part of its own.
        pools: The like machines to plan as one type, by its name. With none listed, they are
            those suggested under that name.
        outside: Machines that are vendors, and so have no cell and no limit on hours.
        trips: Whether an export's lots are carried whole, as by default, or piece by piece.
        day_hours: The hours in a day of a time such as "1d 4h". Unset: 24.
        demand_scale: Multiplies all demand, and the hours with it.
        recipe: How each table is read, as in `Reading.settings`. The fields above override it.
        format: That of the settings file which this was read from.
        queries: For a database, SELECT statements by name. Each is read as a table of that name.
    """

    hours: float | None = None
    transfer_cost: float | None = None
    relocation_cost: float | None = None
    time_unit: str | None = None
    setup_unit: str | None = None
    lot_size: float | None = None
    period_length: PeriodLength | None = None
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None
    tables: Mapping[str, str] = dataclasses.field(default_factory=dict)
    columns: Mapping[str, str] = dataclasses.field(default_factory=dict)
    ignore_columns: Sequence[str] = ()
    skip_unrouted: bool = False
    routing_version: str | None = None
    repeated_rows: RepeatedRows | None = None
    only: Mapping[str, str] = dataclasses.field(default_factory=dict)
    without: Mapping[str, Sequence[str]] = dataclasses.field(default_factory=dict)
    orders_as_parts: bool = False
    pools: Mapping[str, Sequence[str]] = dataclasses.field(default_factory=dict)
    outside: Sequence[str] = ()
    trips: Trips | None = None
    day_hours: float | None = None
    demand_scale: float | None = None
    recipe: Mapping[str, Mapping[str, Any]] = dataclasses.field(default_factory=dict)
    format: int = dataclasses.field(default=FORMAT, compare=False)
    queries: Mapping[str, str] = dataclasses.field(default_factory=dict)

    def __post_init__(self) -> None:
        if faults := [*_faults_in_values(self), *_faults_in_choices(self)]:
            raise InvalidInputError(faults)
        for table, plain in self.recipe.items():
            table_recipe(table, plain)

    @classmethod
    def load(cls, path: StrPath) -> Self:
        """Read a TOML file whose keys are the fields above."""
        return cls.from_toml(decode(read_bytes(Path(path)), str(path))[0], str(path))

    @classmethod
    def from_toml(cls, text: str, source: str = "settings") -> Self:
        """Read the text of such a file. Faults call it `source`."""
        try:
            entries = tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
        except (ValueError, RecursionError) as error:
            raise invalid(source, f"is not valid TOML: {error}") from None
        settings = {name.replace("-", "_").lower(): value for name, value in entries.items()}
        if isinstance(settings.get("columns"), dict):
            settings["columns"] = dict(_dotted(settings["columns"]))
        if "columns" in settings or "tables" in settings:
            settings.setdefault("format", 1)
        try:
            return cls().updated(settings)
        except InvalidInputError as error:
            faults = (Fault(f"{source}, {f.field}", f.description) for f in error.faults)
            raise InvalidInputError(faults) from None

    def to_toml(self) -> str:
        """The settings that are given, as `from_toml` reads them."""
        settings = {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        given = {k: v for k, v in settings.items() if v or (v == 0 and v is not False)}
        del given["format"]
        has_choices = self.columns or self.tables or self.recipe or self.queries
        return toml_text({"format": self.format} | given if has_choices else given)

    def updated(self, settings: Mapping[str, Any]) -> Self:
        """A copy with more settings, such as an `Answer`'s. Mappings and lists are added to."""
        known = [field.name for field in dataclasses.fields(self)]
        changes = dict(settings)
        for name, setting in settings.items():
            if name not in known:
                raise invalid(name, f"is not one of {', '.join(known)}")
            old = getattr(self, name)
            if isinstance(old, Mapping) and isinstance(setting, Mapping):
                changes[name] = {**old, **setting}
            elif (
                old and name in ("ignore_columns", "outside") and isinstance(setting, list | tuple)
            ):
                changes[name] = (*old, *setting)
        return dataclasses.replace(self, **changes)


def _dotted(columns: Mapping[str, object]) -> Iterator[tuple[str, object]]:
    """TOML reads `routings.minutes = ...` as a table within a table."""
    for name, entry in columns.items():
        if isinstance(entry, dict):
            yield from ((f"{name}.{column}", header) for column, header in entry.items())
        else:
            yield name, entry


def _faults_in_values(options: ReadOptions) -> Iterator[Fault]:
    for name in (
        "hours",
        "lot_size",
        "transfer_cost",
        "relocation_cost",
        "day_hours",
        "demand_scale",
    ):
        value, may_be_zero = getattr(options, name), name.endswith("cost")
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        fits = is_number and 0 <= value < math.inf and (value > 0 or may_be_zero)
        if value is not None and not fits:
            least = "0 or more" if may_be_zero else "above 0"
            yield Fault(name, f"must be a number, {least}, not {value!r}")
    for name in ("time_unit", "setup_unit"):
        if (value := getattr(options, name)) is not None and not parse_unit(str(value)):
            yield Fault(name, f'must be seconds, minutes, hours or like "pcs/h", not {value!r}')
    for name, choices in _CHOICES.items():
        if (value := getattr(options, name)) not in (None, *get_args(choices)):
            yield Fault(name, f"must be one of {', '.join(get_args(choices))}, not {value!r}")
    for name in ("skip_unrouted", "orders_as_parts"):
        if not isinstance(value := getattr(options, name), bool):
            yield Fault(name, f"must be true or false, not {value!r}")
    if not isinstance(options.format, int):
        yield Fault("format", f"must be a whole number with no quotes, not {options.format!r}")
    elif options.format not in (1, FORMAT):
        yield Fault("format", f"is {options.format!r}, and needs a newer cellplan than this one")
    if not isinstance(options.routing_version, str | None):
        yield Fault("routing_version", f"must be text in quotes, not {options.routing_version!r}")
    if options.encoding is not None:
        try:
            "a".encode(options.encoding)
        except (LookupError, TypeError, ValueError):
            yield Fault("encoding", f"must be a code page like cp1252, not {options.encoding!r}")


def _are_texts(thing: object) -> bool:
    return isinstance(thing, list | tuple) and all(isinstance(entry, str) for entry in thing)


def _faults_in_choices(options: ReadOptions) -> Iterator[Fault]:
    if not _are_texts(options.ignore_columns):
        yield Fault("ignore_columns", "must be a list of headers")
    if not _are_texts(options.outside):
        yield Fault("outside", "must be a list of machines")
    for field, entries in (("pools", "machines"), ("without", "values")):
        lists = getattr(options, field)
        if not isinstance(lists, Mapping) or not all(map(_are_texts, lists.values())):
            yield Fault(field, f"must give a list of {entries} for each name")
    if not isinstance(options.recipe, Mapping):
        yield Fault("recipe", "must have a section for each table")
    columns = [f"{name}.{role}" for name, schema in PLANT_TABLES.items() for role in schema.roles]
    known_names = {"tables": list(PLANT_TABLES), "columns": columns, "only": None, "queries": None}
    for field, known in known_names.items():
        choices = getattr(options, field)
        if not isinstance(choices, Mapping) or not all(
            isinstance(v, str) for v in choices.values()
        ):
            yield Fault(field, "must give one text for each name")
            continue
        for name in choices:
            if known and name not in known:
                alike = [
                    other for other in known if set(str(name).split(".")) & {*other.split(".")}
                ]
                yield Fault(field, f"{name!r} is not one of {', '.join(alike or known)}")
