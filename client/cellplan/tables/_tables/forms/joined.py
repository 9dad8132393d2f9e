"""A table that lacks a column, which another table has under the same key.

Job,Op,Machine,Minutes          Job,Part,Quantity
J1,10,Saw,2                     J1,Hub,100
"""

import dataclasses
from collections import defaultdict
from collections.abc import Iterable, Sequence

from cellplan._wording import some
from cellplan.tables._grids.grid import Grid
from cellplan.tables._schemas import DEMAND, PARTS
from cellplan.tables._spelling.headings import match
from cellplan.tables._spelling.table_names import table_named
from cellplan.tables._spelling.values import Row, Value, as_text, is_blank
from cellplan.tables._spelling.vocabulary import key, listed, words
from cellplan.tables._tables.forms.export import Export
from cellplan.tables._tables.header.search import likeliest_header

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


def joined(export: Export) -> Grid | None:
    columns = export.header.columns
    is_long = not columns.keys().isdisjoint(
        ("minutes", "total_minutes", "start", "machine", "operation")
    ) or (export.schema is DEMAND and "quantity" in columns)
    if not is_long or not (export.missing or _is_by_routing(export) or _lacks_states(export)):
        return None
    for grid in export.others():
        if header := likeliest_header(grid, export.schema, export.options):
            other = _with_own_numbers(dataclasses.replace(export, grid=grid, header=header))
            if (
                (supplied := _supplied(export, other))
                and (keys := _keys(export, other))
                and (result := _join(export, other, keys, supplied))
            ):
                header = likeliest_header(result, export.schema, export.options) or header
                return joined(dataclasses.replace(export, grid=result, header=header)) or result
    return None


def _supplied(ours: Export, theirs: Export) -> list[str]:
    """The roles that we lack and they have."""
    columns = theirs.header.columns
    supplied = [role for role in ours.missing if role not in theirs.missing]
    if _is_by_routing(ours) and "part" in columns and not _is_by_routing(theirs):
        supplied.append("part")
    is_list_of_versions = columns.keys() >= {"version", "status"} and "quantity" not in columns
    if _lacks_states(ours) and is_list_of_versions and "machine" not in columns:
        supplied.append("status")
    return supplied


def _is_by_routing(export: Export) -> bool:
    """Business Central's routings name no part, and its items name their routings."""
    columns = export.header.columns
    return "part" in columns and _names_a_routing(export, columns["part"])


def _lacks_states(export: Export) -> bool:
    """Which version of a routing is in force may stand in a list of the versions."""
    columns = export.header.columns
    return "version" in columns and "status" not in columns and export.chosen("status") is None


def _with_own_numbers(export: Export) -> Export:
    """In a list of items, a bare "No." is the part."""
    own = [n for n, heading in enumerate(export.headings) if key(heading) in listed("own_names")]
    if not (own and _is_by_routing(export) and table_named(export.grid.name) == PARTS.name):
        return export
    header = dataclasses.replace(export.header, columns={**export.header.columns, "part": own[0]})
    return dataclasses.replace(export, header=header)


def _names_a_routing(export: Export, index: int) -> bool:
    return key(export.headings[index]) in listed("routing_names") and not export.chosen("part")


def _keys(ours: Export, theirs: Export) -> dict[int, int]:
    """The other table's column for each of ours that says what a row is about."""
    mine, others = ours.header.columns, theirs.header.columns
    keys = {mine[role]: others[role] for role in _KEY_ROLES if role in mine and role in others}
    places = {key(heading): n for n, heading in enumerate(theirs.headings)}
    is_routing_named = _is_by_routing(theirs) and key(theirs.headings[others["part"]]) in map(
        key, ours.headings
    )
    if "part" in mine and (_is_by_routing(ours) or is_routing_named):
        keys.pop(mine["part"], None)
    if _lacks_states(ours) and "version" in others and "operation" not in others:
        keys[mine["version"]] = others["version"]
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
            # Their "Process code" goes with ours, and not with our "Seq".
            keys = {own: other for own, other in keys.items() if other != places[key(heading)]}
            keys[n] = places[key(heading)]
    if ours.schema is DEMAND and set(keys) <= {mine.get("part")}:
        return {}  # A date in a list of parts is not when they are wanted.
    return keys


def _join(
    ours: Export, theirs: Export, keys: dict[int, int], supplied: Sequence[str]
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
