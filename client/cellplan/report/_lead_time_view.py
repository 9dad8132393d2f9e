"""The rows of the page's tables of lead time and people."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from cellplan import LeadTime, Plan, Staffing

Entry = TypeVar("Entry", LeadTime, Staffing)


def by_cell(plan: Plan, entries: Iterable[Entry]) -> list[tuple[str, Sequence[Entry | None]]]:
    """Each cell's entries by period. The shared machines come last, with no name."""
    found = {(entry.cell, entry.period): entry for entry in entries}
    rows = [
        (cell, [found.get((cell, p.period)) for p in plan.periods]) for cell in (*plan.cells, "")
    ]
    return [(cell, row) for cell, row in rows if any(row)]


def most_lengthened(plan: Plan) -> list[LeadTime]:
    """Each part once, in its worst period, where the rise is more than the two margins."""
    rises = []
    for each in plan.lead_times.parts if plan.lead_times else ():
        planned, today = each.planned, each.today
        if planned and today and planned.hours is not None and today.hours is not None:
            rise = planned.hours - today.hours
            if rise > (planned.margin or 0) + (today.margin or 0):
                rises.append((rise, each))
    worst: dict[str, LeadTime] = {}
    for _, each in sorted(rises, key=lambda entry: -entry[0]):
        worst.setdefault(each.part, each)
    return list(worst.values())
