"""A plan in plain words. The command, the report and `Plan.summary` all say these."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from cellplan._model import cost_summary, headroom, horizon, lead_time_summary, move_advice
from cellplan._model.figures import Proof
from cellplan._model.plan_fields import PlanFields
from cellplan._model.routings import in_demand
from cellplan._wording import counted, hours, joined, number, percent

_MOST_PARTS = 3


def sentences(plan: PlanFields) -> list[str]:
    """Cost, saving, lead time, the best moves, what to do and what is proven, in that order."""
    said = [*_money(plan), *lead_time_summary.sentences(plan), *move_advice.sentences(plan)]
    return [*said, *_details(plan), *filter(None, [plan.method_note])]


def background(plan: PlanFields) -> list[str]:
    """The same for a page, which has sections for lead time and moves, and names the method."""
    note = [plan.method_note] if plan.method_note and plan.method != "flow" else []
    return [*_money(plan), *_details(plan), *note]


def cautions(plan: PlanFields) -> list[str]:
    """Both stages' warnings, each once."""
    of_families = plan.families.warnings if plan.families else ()
    if plan.method == "flow":  # Families only start its search.
        of_families = [notice for notice in of_families if notice.code == "time_limit"]
    notices = [*plan.warnings, *of_families]
    return list(dict.fromkeys(notice.message for notice in notices))


def has_parts(plan: PlanFields) -> bool:
    """A plan for a workload has only machines."""
    return any(period.loads for period in plan.periods)


def worst_hours_spread(plan: PlanFields) -> float | None:
    """None for a plan that was saved without the hours that its cells really run."""
    return max((p.hours_spread for p in plan.periods if p.hours_spread is not None), default=None)


def trips_as_lots(plan: PlanFields) -> list[str]:
    """Whoever takes transfer_cost for the price of a piece would misread every figure."""
    if plan.method != "flow" or not plan.plant:
        return []
    taken = list(in_demand(plan.plant))
    lots = [(p, r.lot_size) for p, r in taken if r.lot_size and r.lot_size == r.pieces_per_trip]
    sizes = {size for _, size in lots}
    if sizes <= {1}:
        return []
    which = (
        "A trip"
        if len(lots) == len(taken)
        else f"For {counted(len({part for part, _ in lots}), 'part')}, a trip"
    )
    pieces = " to ".join(dict.fromkeys(number(end(sizes)) for end in (min, max)))
    return [
        f"{which} carries a whole lot, of {pieces} pieces. So the transfer cost is for one trip of "
        "a whole lot, and not for one piece."
    ]


def _money(plan: PlanFields) -> list[str]:
    return [
        cost_summary.cost(plan),
        *cost_summary.holding(plan),
        *unmade(plan),
        *cost_summary.savings(plan),
        *cost_summary.unpriced_purchases(plan),
        *cost_summary.moving_alone(plan),
        *cost_summary.payback(plan),
        *cost_summary.break_even(plan),
        *cost_summary.load_limit(plan),
        *cost_summary.travel(plan),
        *trips_as_lots(plan),
    ]


def unmade(plan: PlanFields) -> Iterator[str]:
    pieces: dict[str, float] = defaultdict(float)
    for each in plan.unmade:
        pieces[each.part] += each.pieces
    if pieces:
        parts = sorted(pieces, key=lambda part: -pieces[part])
        named = [f"{number(pieces[part])} of {part}" for part in parts[:_MOST_PARTS]]
        if rest := parts[_MOST_PARTS:]:
            named.append(f"{number(sum(map(pieces.__getitem__, rest)))} of other parts")
        yield (
            f"It leaves pieces unmade: {joined(named)}. They are "
            f"{hours(sum(each.hours for each in plan.unmade))} of work, and are not in the cost."
        )


def _details(plan: PlanFields) -> list[str]:
    return [*to_do(plan), *_balance(plan), *headroom.sentences(plan), *proof(plan)]


def to_do(plan: PlanFields) -> Iterator[str]:
    for verb in ("Install", "Move", "Take out"):
        moves = [
            (move.period, move.count) for move in plan.moves if move_advice.action(move) == verb
        ]
        if moves:
            yield f"{verb} {_when(plan, moves)}."
        elif verb == "Move":
            yield "No machine moves from one cell to another."
    if priced := [(each.period, each.count) for each in plan.purchases if each.cost is not None]:
        yield f"Buy {_when(plan, priced)}."
    if purchases := [(each.period, each.count) for each in plan.purchases if each.cost is None]:
        if move_advice.starts_bare(plan):
            machines = counted(sum(count for _, count in purchases), "machine")
            yield (
                f"With no layout given, the floor starts bare: {machines} must be on hand or "
                "bought. Their price is not in the cost."
            )
        else:
            also = "Also buy" if priced else "Buy"
            yield f"{also} {_when(plan, purchases)}. Their price is not in the cost."


def _when(plan: PlanFields, counts: Sequence[tuple[str, int]]) -> str:
    by_period = dict.fromkeys((period for period, _ in counts), 0)
    for period, count in counts:
        by_period[period] += count
    machines = counted(sum(by_period.values()), "machine")
    if len(by_period) == 1:
        return f"{machines} in {horizon.spoken(plan, counts[0][0])}"
    steps = [f"{n:,} in {horizon.spoken(plan, period)}" for period, n in by_period.items()]
    if len(steps) > 4:
        steps[3:] = [f"{sum(list(by_period.values())[3:]):,} later"]
    return f"{machines}: {joined(steps)}"


def _balance(plan: PlanFields) -> Iterator[str]:
    if has_parts(plan) and plan.method != "flow":
        limit = plan.rules.max_spread
        held = "with no limit set" if limit is None else f"against a limit of {percent(limit)}"
        switches = counted(plan.part_switches, "time")
        yield (
            f"By the parts listed in them, the busiest and the quietest cell differ by at most "
            f"{percent(plan.worst_spread)} of the mean load in {plan.rules.balance_by}, {held}. "
            + (f"Parts switch cell {switches}." if plan.part_switches else "No part switches cell.")
        )
    if has_parts(plan) and worst_hours_spread(plan):
        yield _most_uneven(plan)


def _most_uneven(plan: PlanFields) -> str:
    worst = max(plan.periods, key=lambda period: period.hours_spread or 0)
    run = worst.hours_run
    busiest, quietest = max(run, key=run.__getitem__), min(run, key=run.__getitem__)
    return (
        f"Work is most uneven in {worst.period}, when machines run {hours(run[busiest])} in "
        f"{busiest} and {hours(run[quietest]) if run[quietest] else 'none'} in {quietest}. The gap "
        f"is {percent(worst.hours_spread or 0)} of the mean for a cell"
        + (", and has no price." if plan.method == "flow" else ".")
    )


def proof(plan: PlanFields) -> Iterator[str]:
    if plan.placement is None:
        yield "The plan is priced as it was given, with no search for a better one."
        return
    if plan.method == "flow":
        yield _flow_proof(plan.placement, plan.lower_bound)
        return
    basis = "these families" if has_parts(plan) else "this workload"
    if plan.placement.status == "optimal":
        placed = f"The machines are placed optimally for {basis}."
    else:
        gap = math.ceil(1e4 * plan.placement.gap) / 100
        placed = f"A placement up to {gap:g} % cheaper may exist for {basis}."
    if plan.refined:
        yield f"{placed} The families are the best found, and not proven optimal."
    else:
        yield f"{placed} The families were not refined for cost." if has_parts(plan) else placed


def _flow_proof(placement: Proof, lower_bound: float | None) -> str:
    if placement.status == "optimal":
        return "The plan is proven optimal."
    found = "The plan is the best found, and not proven optimal."
    if not lower_bound:
        return found
    return f"{found} No plan can cost less than {number(lower_bound)}."
