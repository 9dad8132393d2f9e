"""The steps that bring a table into shape. Each names columns by their headings.

In a recipe's text, a step's `do` is the name of its class, in lower case with underscores.
`_apply/steps` carries them out.
"""

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

Headings = tuple[str, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class FillDown:
    """A blank takes the value above it.

    Attributes:
        under: If given, only in rows where that column is blank, which belong to the row above.
        within: If given, only from rows that have the same value in that column.
        number: A new column that tells apart the stretches that were filled.
    """

    columns: Headings
    under: str = ""
    within: str = ""
    number: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Unpivot:
    """Columns whose headings are names become rows. So does any that the recipe does not know.

    Attributes:
        names: The new column for the headings.
        values: The new column for the figures under them.
        units: If given, a new column for a unit after the name, as in "Saw (min)".
        pattern: What the headings are like, with * for the name.
    """

    columns: Headings
    names: str
    values: str
    units: str = ""
    pattern: str = "*"


@dataclass(frozen=True, slots=True, kw_only=True)
class Gather:
    """Groups of columns, such as "Machine 1" with "Minutes 1", become a row each.

    Attributes:
        into: For each new column, the old one in each group, or "".
        number: If given, a new column for the place of the group, counted by `numbers` or from 1.
        are_alternatives: Whether a group's blank time is that of the first group.
    """

    into: Mapping[str, Headings]
    number: str = ""
    numbers: tuple[float, ...] = ()
    are_alternatives: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Split:
    """A field becomes two, at its last `separator`. With none, "Saw (2)" becomes "Saw" and "2"."""

    column: str
    into: Headings
    separator: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class SplitList:
    """A list of machines in a field becomes a row for each.

    Attributes:
        beside: Columns with a list of as many figures, or with one for all alternatives.
        number: If given, a new column for the operation.
        are_alternatives: Whether the list is of one operation, and not a route.
    """

    column: str
    separator: str
    beside: Headings = ()
    number: str = ""
    are_alternatives: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class SplitJson:
    """A list of steps in JSON becomes a row for each, with a column for each of the `fields`."""

    column: str
    fields: Headings
    number: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Join:
    """Columns are fetched from another table.

    Attributes:
        on: Its heading for each of ours that must agree.
        take: Its heading for each new column.
    """

    source: str
    on: Mapping[str, str]
    take: Mapping[str, str]


@dataclass(frozen=True, slots=True, kw_only=True)
class PairEvents:
    """Each start is paired with the next end that is alike `by` some columns.

    Attributes:
        column: Says what happened: one of `starts`, one of `ends`, or something else.
        into: The new columns for the start and the end.
    """

    column: str
    moment: str
    starts: Headings
    ends: Headings
    by: Headings
    into: Headings


@dataclass(frozen=True, slots=True, kw_only=True)
class Indent:
    """In a bill of material with levels, each row gets the last part one level up as its parent."""

    level: str
    column: str
    into: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Rename:
    """Values of a column are replaced. Others stay as they are."""

    column: str
    values: Mapping[str, str]


@dataclass(frozen=True, slots=True, kw_only=True)
class Filter:
    """Rows are left out: those not among `keep`, those among `drop`, or those `saying` so."""

    column: str
    keep: Headings = ()
    drop: Headings = ()
    saying: Literal["", "cancelled", "yes"] = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class DropRepeats:
    """Of rows that are alike `by` some columns, the first stays.

    So do those that are like it in the columns `apart`, if any are given.
    """

    by: Headings
    apart: Headings = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class KeepVersion:
    """Each part keeps one version of its routing.

    Attributes:
        versions: Columns that tell versions apart.
        routings: Likewise, but they name whole routings.
        states: Columns with words such as "Obsolete".
        in_force: Columns with yes or no.
        take: A version's name, "first" or "last".
        rank: A column whose lowest number is preferred.
    """

    versions: Headings = ()
    routings: Headings = ()
    states: Headings = ()
    in_force: Headings = ()
    valid_from: str = ""
    valid_to: str = ""
    take: str = ""
    rank: str = ""


# These change columns and come first, so that a row that is left out has passed its values on.
Shaping = (
    FillDown
    | Unpivot
    | Gather
    | Split
    | SplitList
    | SplitJson
    | Join
    | PairEvents
    | Indent
    | Rename
)
Step = Shaping | Filter | DropRepeats | KeepVersion


def columns_read(step: Step) -> list[str]:
    """The headings that a step reads, some of which an earlier step may have made."""
    found: Iterable[str]
    match step:
        case FillDown():
            found = *step.columns, step.under, step.within
        case Unpivot():
            found = step.columns
        case Gather():
            found = itertools.chain(*step.into.values())
        case SplitList():
            found = step.column, *step.beside
        case Join():
            found = step.on
        case PairEvents():
            found = step.column, step.moment, *step.by
        case Indent():
            found = step.level, step.column
        case DropRepeats():
            found = *step.by, *step.apart
        case KeepVersion():
            found = *step.versions, *step.routings, *step.states, *step.in_force
            found = *found, step.valid_from, step.valid_to, step.rank
        case _:
            found = [step.column]
    return list(filter(None, found))


def columns_made(step: Step) -> list[str]:
    """The headings that a step adds."""
    found: Iterable[str]
    match step:
        case FillDown() | SplitList():
            found = [step.number]
        case Unpivot():
            found = step.names, step.values, step.units
        case Gather():
            found = *step.into, step.number
        case Split() | PairEvents():
            found = step.into
        case SplitJson():
            found = *step.fields, step.number
        case Join():
            found = step.take
        case Indent():
            found = [step.into]
        case _:
            found = ()
    return list(filter(None, found))
