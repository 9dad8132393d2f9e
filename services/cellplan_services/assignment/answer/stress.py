"""Prices a plan and staying put under made-up demands, and sums the draws up."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from cellplan.v1 import lead_time_pb2, stress_pb2
from cellplan_services.arrays import Floats, ratio
from cellplan_services.assignment.request.options import StressRequest
from cellplan_services.watch import Watch

_SWING, _COMMON_SWING, _DRAWS = 0.2, 0.3, 50
_BOTTLENECKS = 20


class Trial(NamedTuple):
    """One placement under one demand. The arrays are machine x period, in hours."""

    cost: float
    asked: Floats
    offered: Floats
    short: Floats
    # The family method does not follow pieces, and so has none of these:
    unmade: float | None = None
    lead_time: lead_time_pb2.Stay | None = None
    holding_cost: float | None = None


Trials = Callable[[Floats], tuple[Trial, Trial | None]]
"""From a factor for each part's demand: the plan's trial, and that of staying put."""


def draw_demands(
    request: StressRequest,
    trials: Trials,
    names: tuple[Sequence[str], Sequence[str], Sequence[str]],
    watch: Watch,
) -> stress_pb2.StressResult:
    """`names` are those of the parts, the machine types and the periods."""
    parts, machines, periods = names
    swing, count = request.swing if request.HasField("swing") else _SWING, request.draws or _DRAWS
    common_swing = swing if request.HasField("swing") else _COMMON_SWING
    common_swing = request.common_swing if request.HasField("common_swing") else common_swing
    random, common = np.random.default_rng(request.seed), _common_steps(count, request.seed)
    result = stress_pb2.StressResult(
        swing=swing,
        common_swing=common_swing,
        seed=request.seed,
        forecast=_draw(0, 1, *trials(np.ones(len(parts)))),
    )
    times_short, hours_short, peak = np.zeros((3, len(machines)))
    is_ever_short = np.zeros((len(machines), len(periods)), bool)
    for n in range(count):
        if n and watch.time_is_up():
            message = f"The time limit left only {n:,} of the {count:,} draws."
            result.warnings.add(code="time_limit", message=message)
            break
        watch.report("draws", n / count, None)
        factor = 1 + common_swing * common[n]
        plan, staying = trials(factor * (1 + swing * random.uniform(-1, 1, len(parts))))
        result.draws.append(_draw(n + 1, factor, plan, staying))
        times_short += plan.short.any(axis=1)
        hours_short += plan.short.sum(axis=1)
        is_ever_short |= plan.short > 0
        peak = np.maximum(peak, ratio(plan.asked, plan.offered).max(axis=1))

    for i in np.lexsort((-peak, -hours_short, -times_short))[:_BOTTLENECKS].tolist():
        if times_short[i] or peak[i]:
            result.bottlenecks.add(
                machine=machines[i],
                draws_short=int(times_short[i]),
                mean_hours_short=hours_short[i] / max(times_short[i], 1),
                first_period=periods[is_ever_short[i].argmax()] if times_short[i] else None,
                peak_utilisation=peak[i],
            )
    _compare(result)
    return result


def _common_steps(count: int, seed: int) -> Floats:
    """From -1 to 1. Chance could miss the ends, and so could a time limit if they came late."""
    steps = np.linspace(1, -1, count)
    between = np.random.default_rng([seed, 1]).permutation(steps[1:-1])
    return np.concatenate([steps[:1], steps[1:][-1:], between])


def _draw(number: int, factor: float, plan: Trial, staying: Trial | None) -> stress_pb2.Draw:
    draw = stress_pb2.Draw(
        number=number,
        common_factor=factor,
        total_cost=plan.cost,
        hours_short=plan.short.sum(),
        hours_unmade=plan.unmade,
        staying_put_hours_unmade=staying.unmade if staying else None,
        lead_time=plan.lead_time,
        staying_put_lead_time=staying.lead_time if staying else None,
        holding_cost=plan.holding_cost,
        staying_put_holding_cost=staying.holding_cost if staying else None,
    )
    if staying:
        draw.staying_put_cost, draw.staying_put_hours_short = staying.cost, staying.short.sum()
        draw.saving = _difference(staying.cost, plan.cost)
        draw.plan_wins = _lead(draw) > 0
    return draw


def _lead(draw: stress_pb2.Draw) -> float:
    """Above 0 if the plan does better than staying put, and below if worse."""
    if draw.HasField("hours_unmade"):
        is_held = draw.HasField("holding_cost") and draw.HasField("staying_put_holding_cost")
        saving = draw.saving + is_held * (draw.staying_put_holding_cost - draw.holding_cost)
        return _difference(draw.staying_put_hours_unmade, draw.hours_unmade) or saving
    return _difference(draw.staying_put_hours_short, draw.hours_short) or draw.saving


def _difference(one: float, other: float) -> float:
    return 0 if math.isclose(one, other, rel_tol=1e-7) else one - other


def _compare(result: stress_pb2.StressResult) -> None:
    draws = result.draws
    if not result.forecast.HasField("saving"):
        result.warnings.add(
            code="nothing_to_compare",
            message="The plant has no layout that could stay as it is, so the plan is not compared "
            "with staying put.",
        )
        return
    result.wins = sum(draw.plan_wins for draw in draws)
    result.losses = sum(_lead(draw) < 0 for draw in draws)
    result.mean_saving = sum(draw.saving for draw in draws) / len(draws)
