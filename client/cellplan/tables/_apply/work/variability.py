"""Estimates from booked times how much a lot's time scatters on each machine.

A plant gives all lots of a route one time for a step, their mean. The estimate is the variability
with which such lots have the same mean square as the booked ones, since waiting grows with that:

    variability² = Σ (booked time - mean)² / Σ mean², over the machine's lots

So uneven lot sizes count. Differences between parts and between routes do not, as the plant has
them already. Nor is there a correction for small samples: what a mean of few lots takes from the
scatter, it adds to those differences.
"""

import itertools
import math
import operator
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from cellplan.tables._apply.work.routes import Routings
from cellplan.tables._apply.work.steps import Steps

# Lots that repeat a part's operation. Twenty give a standard deviation to about a fifth.
_ENOUGH_REPEATS = 20
_MOST = 10.0
# Times are worked out from standards if so many of those tried fit one to within the rounding.
_CALCULATED, _TRIED, _ROUNDING = 0.9, 200, 0.005

# A step's first row, and the pieces and the minutes of each lot that one route brought to it.
_Lots = tuple[int, Sequence[float], Sequence[float]]


def variabilities(steps: Steps, routings: Routings) -> dict[str, float]:
    """By machine, where there is enough evidence."""
    times = [role for role in ("minutes", "total_minutes") if role in steps.table]
    # An order that is split into lots says nothing of the time of each.
    if not steps.table.records(*(times or ("start", "end"))) or steps.lots != steps.pieces:
        return {}
    groups = list(_lots(steps, routings))
    if _are_calculated(groups):
        return {}
    scatter, squares = defaultdict[str, float](float), defaultdict[str, float](float)
    counts, kinds = Counter[str](), defaultdict[str, set[object]](set)
    for step, _, minutes in groups:
        # A booking that is still open has no time, and is no quick lot.
        if (machine := steps.machines[step]) and (booked := list(filter(None, minutes))):
            of_means = sum(booked) / len(booked) * sum(booked)
            scatter[machine] += max(sum(map(operator.mul, booked, booked)) - of_means, 0)
            squares[machine] += of_means
            counts[machine] += len(booked)
            kinds[machine].add((steps.parts[step], steps.operations[step]))
    return {
        machine: round(min(math.sqrt(scatter[machine] / squares[machine]), _MOST), 2)
        for machine, count in counts.items()
        if count - len(kinds[machine]) >= _ENOUGH_REPEATS and 0 < squares[machine] < math.inf
    }


def _lots(steps: Steps, routings: Routings) -> Iterator[_Lots]:
    minutes = {order: dict.fromkeys(routings.steps_of(order), 0.0) for order in steps.pieces}
    columns = steps.orders, routings.step_of, steps.minutes
    rows: Iterable[tuple[int, int, float]] = zip(*columns, strict=True)
    if len(routings.counted_rows) < len(steps.orders):
        counted = set(routings.counted_rows)
        rows = (row for n, row in enumerate(rows) if n in counted)
    for order, step, time in rows:
        minutes[order][step] += time
    alike = defaultdict(list)
    for order, pieces in steps.pieces.items():
        # Where machines shared an operation, none had the whole lot.
        if pieces and len(taken := routings.by_order(order)) == 1:
            alike[taken[0][0], len(minutes[order])].append(order)
    for orders in alike.values():
        sizes = [steps.pieces[order] for order in orders]
        by_step = zip(*(minutes[order].values() for order in orders), strict=True)
        for step, times in zip(minutes[orders[0]], by_step, strict=True):
            yield step, sizes, times


def _are_calculated(groups: Sequence[_Lots]) -> bool:
    """Whether times are a set-up plus so much a piece, as a schedule's are and no real ones."""
    fits = []
    for _, sizes, times in itertools.islice((g for g in groups if len(g[1]) > 2), _TRIED):
        lots = sorted(zip(sizes[:_TRIED], times, strict=False))
        (few, short), (many, long) = lots[0], lots[-1]
        each = (long - short) / (many - few) if many > few else 0
        misses = (abs(short + each * (size - few) - time) for size, time in lots)
        fits.append(max(misses) <= max(_ROUNDING * long, min(1, long / 20)))
    return sum(fits) > _CALCULATED * len(fits) > 0
