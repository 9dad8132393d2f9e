"""Tells the copies in a log or a joined report from work that was done again."""

import datetime as dt
import itertools

from cellplan.tables._columns.alike_rows import first_alike
from cellplan.tables._records.repeats.outcome import Repeats, are_added_up, differences
from cellplan.tables._records.steps import Steps

# Two people may book the same hour by chance. So many rows that repeat another are no chance.
_SYSTEMATIC = 0.2
# A difference in one of these makes two rows two bookings.
_OF_BOOKINGS = ("worker", "date")


def drop_components(steps: Steps, found: Repeats) -> None:
    """A report that is joined to its materials or tools has each row once for each of them."""
    components = list(map(steps.table["component"].values.__getitem__, steps.rows))
    if steps.table.options.repeated_rows != "add":
        firsts = enumerate(_identities(steps))
        again = ((first, n) for n, first in firsts if components[n] != components[first])
        found.copies |= {n for first, n in again if not differences(steps, first, n, _OF_BOOKINGS)}


def drop_copied_bookings(steps: Steps, found: Repeats) -> None:
    table = steps.table
    again = [
        (first, n)
        for n, first in enumerate(_identities(steps))
        if n != first and n not in found.copies and steps.minutes[n]
    ]
    if not steps.starts:
        again = [pair for pair in again if not differences(steps, *pair, roles=_OF_BOOKINGS)]
    # A booking from midnight has only its day, so another like it may well be real.
    same = [
        n
        for first, n in again
        if table.row(steps.rows[first]) == table.row(steps.rows[n])
        and steps.starts
        and (start := steps.starts[n])
        and start.time() != dt.time()
    ]
    if table.options.repeated_rows != "add":
        found.copies.update(same)
    again = [pair for pair in again if pair[1] not in found.copies]
    is_systematic = len(again) > max(_SYSTEMATIC * len(steps.rows), 1)
    if (is_systematic or (again and table.options.repeated_rows)) and not are_added_up(
        steps, *again[0], "has the same booking", "each is work of its own", "they are copies"
    ):
        found.copies.update(n for _, n in again)


def count_returns(steps: Steps, found: Repeats, rows: list[int]) -> None:
    """In a log, A B A is a return to A, and A B A B is two machines at work side by side."""
    machines = steps.machines
    runs = [(machine, list(run)) for machine, run in itertools.groupby(rows, machines.__getitem__)]
    last = {machine: n for n, (machine, _) in enumerate(runs)}
    if len(last) == len(runs):
        return
    visits: dict[str | None, int] = {}
    for n, (machine, run) in enumerate(runs):
        is_return = last[runs[n - 1][0]] == n - 1 and (n < 3 or runs[n - 3][0] != runs[n - 1][0])
        visits[machine] = visits[machine] + is_return if machine in visits else 0
        if visits[machine]:
            found.visits.update(dict.fromkeys(run, visits[machine]))


def _identities(steps: Steps) -> list[int]:
    columns = [steps.orders, steps.operations, steps.machines, steps.minutes]
    return first_alike(*columns, *([steps.starts] if steps.starts else []))
