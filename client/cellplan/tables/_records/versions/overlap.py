"""Tells versions that stand in for each other from those that make up one routing."""

import re
from collections.abc import Sequence

from cellplan.tables._spelling.steps import step_number
from cellplan.tables._spelling.values import Value, as_text
from cellplan.tables._spelling.vocabulary import key, listed
from cellplan.tables._tables.column import Column
from cellplan.tables._tables.table import Table

# The rows of each of a part's versions, by its name.
Versions = dict[str, list[int]]


def compete(table: Table, step_of: Sequence[Value], column: Column, versions: Versions) -> bool:
    """Operations that each have a revision or a date of their own make up one routing."""
    steps = [{step_of[n] for n in rows} for rows in versions.values()]
    if (
        key(column.heading) in listed("routing_names")
        and all(len(rows) == 1 for rows in versions.values())
        and len(set().union(*steps)) > 1
    ):
        return False  # It numbers the lines.
    if sum(map(len, steps)) > len(set().union(*steps)):
        return True
    is_dated = key(column.heading) in listed("valid_from")
    is_marked = "operation" not in table and key(column.heading) not in listed("routing_names")
    return not is_dated and (
        is_marked
        or (
            min(map(len, steps)) > 1
            and ("operation" not in table or key(column.heading) in listed("routing_names"))
        )
    )


def completed(
    table: Table, step_of: Sequence[Value], column: Column, versions: Versions, chosen: str
) -> list[int]:
    """A version that lacks the first operation only replaces some of an earlier one's."""
    rows = versions[chosen]
    steps = {step_of[n] for n in rows}
    earlier = [
        n
        for name in sorted(versions, key=natural_order, reverse=True)
        if natural_order(name) < natural_order(chosen)
        for n in versions[name]
    ]
    is_an_update = key(column.heading) in listed("valid_from") and steps < {
        step_of[n] for n in earlier
    }
    if not earlier or not ("operation" in table or is_an_update):
        return rows
    first = min(
        (step_of[n] for n in sorted(earlier)),
        key=lambda step: step_number(as_text(step).strip()) or 0,
    )
    is_disjoint = steps.isdisjoint(step_of[n] for n in earlier)
    if first in steps or is_disjoint:
        return rows
    name_of = {n: name for name, own in versions.items() for n in own}
    newest: dict[Value, str] = {}
    kept = [
        n
        for n in earlier
        if step_of[n] not in steps and newest.setdefault(step_of[n], name_of[n]) == name_of[n]
    ]
    return [*rows, *kept]


def natural_order(name: str) -> list[tuple[int, str]]:
    """V9 comes before V10."""
    return [
        (len(piece), piece) if piece.isdigit() else (0, piece) for piece in re.split(r"(\d+)", name)
    ]
