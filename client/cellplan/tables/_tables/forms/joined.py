"""A table that lacks a column, which another table has under the same key.

Job,Op,Machine,Minutes          Job,Part,Quantity
J1,10,Saw,2                     J1,Hub,100
"""

import dataclasses
from collections import defaultdict
from collections.abc import Iterable, Sequence

from cellplan._wording import some
from cellplan.tables._grids.grid import Grid
from cellplan.tables._schemas import DEMAND
from cellplan.tables._spelling.headings import match
from cellplan.tables._spelling.values import Row, Value, as_text, is_blank
from cellplan.tables._spelling.vocabulary import key, listed, words
from cellplan.tables._tables.forms.outline import Outline
from cellplan.tables._tables.header import likeliest_header

_KEY_ROLES = ("order", "part", "operation")
# What goes along with a column that is fetched.
_COMPANIONS = {
    "minutes": (
        "total_minutes",
        "setup_minutes",
        "base_quantity",
        "time_unit",
        "setup_unit",
        "time_format",
        "lot_size",
    ),
    "machine": ("priority",),
    "part": ("version", "status", "deleted", "lot_size"),
    "period": ("status", "deleted"),
}


def joined(outline: Outline) -> Grid | None:
    columns = outline.header.columns
    is_long = not columns.keys().isdisjoint(
        ("minutes", "total_minutes", "start", "machine", "operation")
    ) or (outline.schema is DEMAND and "quantity" in columns)
    # Business Central's routings name no part, and its items name their routings.
    is_by_routing = "part" in columns and _names_a_routing(outline, columns["part"])
    if not (outline.missing or is_by_routing) or not is_long:
        return None
    for grid in outline.others():
        if header := likeliest_header(grid, outline.schema, outline.options):
            other = dataclasses.replace(outline, grid=grid, header=header)
            supplied = [role for role in outline.missing if role not in other.missing]
            if (
                is_by_routing
                and "part" in header.columns
                and not _names_a_routing(other, header.columns["part"])
            ):
                supplied.append("part")
            if (
                supplied
                and (keys := _keys(outline, other))
                and (result := _join(outline, other, keys, supplied))
            ):
                header = likeliest_header(result, outline.schema, outline.options) or header
                return joined(dataclasses.replace(outline, grid=result, header=header)) or result
    return None


def _names_a_routing(outline: Outline, index: int) -> bool:
    return key(outline.headings[index]) in listed("routing_names") and not outline.chosen("part")


def _keys(ours: Outline, theirs: Outline) -> dict[int, int]:
    """The other table's column for each of ours that says what a row is about."""
    mine, others = ours.header.columns, theirs.header.columns
    keys = {mine[role]: others[role] for role in _KEY_ROLES if role in mine and role in others}
    if "part" in mine and _names_a_routing(ours, mine["part"]):
        keys.pop(mine["part"], None)
    places = {key(heading): n for n, heading in enumerate(theirs.headings)}
    for n, heading in enumerate(ours.headings):
        is_an_id = (
            len(said := words(heading)) > 1
            and said[-1] in listed("identifiers")
            and said[-1] != "name"
        )
        if key(heading) in places and (
            is_an_id
            or key(heading) in listed("references")
            or key(heading) in listed("routing_names")
            or match(heading, "operation")
        ):
            keys[n] = places[key(heading)]
    if ours.schema is DEMAND and set(keys) <= {mine.get("part")}:
        return {}  # A date in a list of parts is not when they are wanted.
    return keys


def _join(
    ours: Outline, theirs: Outline, keys: dict[int, int], supplied: Sequence[str]
) -> Grid | None:
    wanted = [*supplied, *(extra for role in supplied for extra in _COMPANIONS.get(role, ()))]
    fetched = {
        role: n
        for role, n in theirs.header.columns.items()
        if role in supplied or (role in wanted and role not in ours.header.columns)
    }
    found: dict[Row, dict[Row, None]] = defaultdict(dict)
    for row in theirs.grid.rows[theirs.header.end :]:
        if any(place := _cells(row, keys.values())):
            found[place][tuple(row[n] if n < len(row) else "" for n in fetched.values())] = None
    own = [
        place
        for row in zip(*map(ours.sample.values, keys), strict=True)
        if any(place := _cells(row, range(len(keys))))
    ]
    if not fetched or 2 * sum(place in found for place in own) <= len(own):
        return None
    # An operation may have several machines, and a routing several parts. An order has one date.
    if ours.schema is DEMAND and any(len(rows) > 1 for rows in found.values()):
        return None
    headings = [theirs.headings[n] for n in fetched.values()]
    by = some(ours.headings[n] for n in keys)
    note = f"{some(headings)} is from {theirs.grid.place}, joined by {by}"
    roles = {role: n for n, role in enumerate(fetched)}
    grid = ours.rewritten(
        note, (), headings, roles, lambda row, _: found.get(_cells(row, keys), ())
    )
    return dataclasses.replace(grid, joined=(*grid.joined, theirs.grid.place))


def _cells(row: Row, columns: Iterable[int]) -> tuple[Value, ...]:
    return tuple(
        "" if n >= len(row) or is_blank(row[n]) else as_text(row[n]).strip() for n in columns
    )
