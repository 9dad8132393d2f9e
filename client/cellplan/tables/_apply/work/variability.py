"""Estimates from booked times how much a lot's time scatters on each machine.

A plant gives all lots of a route one time for a step, their mean. The estimate is the variability
with which such lots have the same mean square as the booked ones, since waiting grows with that:

    variability² = Σ (booked time - mean)² / Σ mean², over the machine's lots

So uneven lot sizes count. Differences between parts and between routes do not, as the plant has
them already. Nor is there a correction for small samples: what a mean of few lots takes from the
scatter, it adds to those differences.
"""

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
    scatter, squares = defaultdict[str, float](float), defaultdict[str, float](float)
    counts, kinds = Counter[str](), defaultdict[str, set[int]](set)
    fits: list[bool] = []
    for step, sizes, minutes in _lots(steps, routings):
        if len(fits) < _TRIED and len(sizes) > 2:
            fits.append(_is_calculated(sizes, minutes))
        # A booking that is still open has no time, and is no quick lot.
        if (machine := steps.machines[step]) and (booked := list(filter(None, minutes))):
            of_means = sum(booked) / len(booked) * sum(booked)
            scatter[machine] += max(sum(map(operator.mul, booked, booked)) - of_means, 0)
            squares[machine] += of_means
            counts[machine] += len(booked)
            kinds[machine].add(step)
    if sum(fits) > _CALCULATED * len(fits):
        return {}
    return {
        machine: round(min(math.sqrt(scatter[machine] / squares[machine]), _MOST), 2)
        for machine, count in counts.items()
        if count - len(kinds[machine]) >= _ENOUGH_REPEATS and 0 < squares[machine] < math.inf
    }


def _lots(steps: Steps, routings: Routings) -> Iterator[_Lots]:
    # For speed, each route has a block of one array, in which an order follows an order.
    places: dict[int, int] = {}
    columns_of: dict[int, dict[int, int]] = {}
    blocks, end = [], 0
    for route in routings.whole_orders():
        start, sizes = end, []
        for own, orders in route.items():
            columns = {step: n for n, step in enumerate(own)}
            for order in filter(steps.pieces.get, orders):
                places[order], columns_of[order], end = end, columns, end + len(own)
                sizes.append(steps.pieces[order])
        blocks.append((start, end, next(iter(route)), sizes))
    rows: Iterable[tuple[int, int, float]]
    rows = zip(steps.orders, routings.step_of, steps.minutes, strict=True)
    if len(routings.counted_rows) < len(steps.orders) or len(places) < len(steps.pieces):
        counted = set(routings.counted_rows)
        rows = (row for n, row in enumerate(rows) if n in counted and row[0] in places)
    minutes, latest = [0.0] * end, None
    for order, step, time in rows:
        if order != latest:
            latest, start, columns = order, places[order], columns_of[order]
        minutes[start + columns[step]] += time
    for start, end, own, sizes in blocks:
        for n, step in enumerate(own):
            yield step, sizes, minutes[start + n : end : len(own)]


def _is_calculated(sizes: Sequence[float], minutes: Sequence[float]) -> bool:
    """Whether times are a set-up plus so much a piece, as a schedule's are and no real ones."""
    lots = sorted(zip(sizes[:_TRIED], minutes, strict=False))
    (few, short), (many, long) = lots[0], lots[-1]
    each = (long - short) / (many - few) if many > few else 0
    misses = (abs(short + each * (size - few) - time) for size, time in lots)
    return max(misses) <= max(_ROUNDING * long, min(1, long / 20))
