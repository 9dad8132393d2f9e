"""The first screen of a plan's page. Each of its figures is also in the CSV files."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cellplan import Plan, Stay
from cellplan._model import cost_summary, horizon, lead_time_summary, move_advice, payoff
from cellplan._model.move_advice import Step
from cellplan._wording import counted, joined, number, percent

_MOST_NAMED = 3
_WHY_NONE = "cannot_stay", "no_saving"
_DONE = {"Move": "moved", "Install": "installed", "Take out": "taken out"}


class Tile(NamedTuple):
    id: str
    label: str
    value: str
    note: str
    is_bad: bool = False


class FirstSteps(NamedTuple):
    period: str
    steps: Sequence[Step]  # the most valuable first
    later: Sequence[Step]


def tiles(plan: Plan) -> list[Tile]:
    """What is spent, what is saved, when that has paid back, and what becomes of lead time."""
    return [_moving(plan), _buying(plan), *_returns(plan), _lead_time(plan)]


def first_steps(plan: Plan) -> FirstSteps | None:
    """Those of the earliest period that has any. A later move is not first, whatever its worth."""
    if not (steps := move_advice.steps(plan)):
        return None
    period = steps[0].move.period
    now = [step for step in steps if step.move.period == period]
    later = [step for step in steps if step.move.period != period]
    return FirstSteps(period, sorted(now, key=lambda s: s.move.group or len(steps) + 1), later)


def baseline(plan: Plan) -> str:
    """What the saving is measured against, or why there is none."""
    if not plan.staying_put:
        if move_advice.starts_bare(plan):
            return "There is no saving to show, as the plant gives no layout to compare with."
        if plan.placement is None and not any(each.code in _WHY_NONE for each in plan.warnings):
            return "There is no saving to show, as the plan was only priced."
        return "There is no saving to show. The warnings say why."
    said = "The baseline is staying put: the same demand, with none of today's machines moved."
    if added := list(payoff.added_by_staying(plan)):
        names = [*added[:_MOST_NAMED], "others"] if added[_MOST_NAMED:] else added
        said += f" It adds copies of {joined(names)}."
    if plan.saving and plan.costs.purchase and any(move.from_cell for move in plan.moves):
        said += " The saving is for the moves and the purchases together."
    return said


def side_by_side(plan: Plan) -> list[tuple[str, list[str]]]:
    """Rows with the figure of staying put, if there is one, and the plan's."""
    sides = [each for each in (plan.staying_put, plan) if each]
    rows = [("Total cost", [number(each.total_cost) for each in sides])]
    if any(each.holding_cost for each in sides):
        held = [each.holding_cost for each in sides]
        rows.append(("Holding cost", ["no figure" if n is None else number(n) for n in held]))
    planned, staying = payoff.travel(plan)
    ways = [way for way in (staying if plan.staying_put else None, planned) if way]
    if len(ways) == len(sides):
        rows.append(("Trips between cells", [number(way.trips) for way in ways]))
        if cost_summary.has_distances(plan):
            rows.append(("Distance travelled", [number(way.distance) for way in ways]))
    return rows


def _moving(plan: Plan) -> Tile:
    counts: Counter[str] = Counter()
    for move in plan.moves:
        counts[move_advice.action(move)] += move.count
    done = [f"{counts[verb]:,} {word}" for verb, word in _DONE.items() if counts[verb]]
    note = f"Machines: {joined(done)}" if done else "No machine moves"
    return Tile("spent-moving", "Spent on moving", number(plan.costs.relocation), note)


def _buying(plan: Plan) -> Tile:
    prices = payoff.list_prices(plan)
    machines = counted(sum(each.count for each, _ in prices), "machine")
    known = [price for _, price in prices if price is not None]
    value = number(sum(known)) if known or not prices else "Not priced"
    left_out = sum(each.count for each, _ in prices if each.cost is None)
    figure = "saving" if plan.staying_put else "total cost"
    if not left_out:
        note = machines if prices else "No machine is bought"
    elif move_advice.starts_bare(plan) and not plan.costs.purchase:
        note = f"{machines} to have or buy. Not in the {figure}"
    elif plan.costs.purchase:
        note = f"{machines}, {left_out:,} with no price and not in the {figure}"
    else:
        unknown = sum(each.count for each, price in prices if price is None)
        lacking = f", {unknown:,} with no price" if unknown and known else ""
        note = f"{machines}{lacking}. Not in the {figure}"
    is_extra = bool(prices and plan.staying_put) and not payoff.staying_buys_too(plan)
    if prices and plan.staying_put and not is_extra:
        note += ". Staying put needs as many"
    return Tile("spent-buying", "Spent on buying", value, note, is_extra and left_out > 0)


def _returns(plan: Plan) -> Iterator[Tile]:
    span = f"over {counted(len(plan.periods), 'period')}"
    if (saving := payoff.whole_saving(plan)) is None or not plan.staying_put:
        held = f"Holding cost adds {number(plan.holding_cost)}" if plan.holding_cost else ""
        yield Tile("total-cost", f"Total cost {span}", number(plan.total_cost), held)
        return
    holds = payoff.holding_saved(plan, plan.staying_put) is not None
    whole = plan.staying_put.total_cost + holds * (plan.staying_put.holding_cost or 0)
    spent = "moving and buying" if plan.costs.purchase else "moving"
    share = f"{percent(abs(saving) / whole)} against" if whole else "Against"
    note = f"{share} staying put, after paying for {spent}" + ", with holding cost" * holds
    label = f"{'Lost' if saving < 0 else 'Saved'} {span}"
    yield Tile("saving", label, number(abs(saving)), note, saving < 0)
    yield _payback(plan, saving)


def _payback(plan: Plan, saving: float) -> Tile:
    by, last = "Paid back in", horizon.spoken(plan, plan.periods[-1].period)
    if paid := payoff.payback(plan):
        left_out = joined(cost_summary.not_in_payback(plan))
        return Tile(
            "payback", by, horizon.spoken(plan, paid), left_out and f"{left_out.capitalize()} aside"
        )
    if saving < 0:
        return Tile("payback", "Paid back", "No", f"Not by the end of {last}", is_bad=True)
    if saving == 0 or not plan.moves:
        return Tile("payback", "Paid back", "Nothing to pay", "It spends no more than staying put")
    only = ", and only with holding cost" * ((plan.saving or 0) <= 0)
    return Tile("payback", by, last, f"At the latest{only}")


def _lead_time(plan: Plan) -> Tile:
    if not (times := plan.lead_times) or not (planned := times.overall.planned):
        why = "It needs lot sizes" if plan.stations else "The plan does not give it"
        why = why if plan.method == "flow" else "Only the flow method gives it"
        is_full = any(warning.code == "full_station" for warning in plan.warnings)
        note = why + ". A station is full: see the warnings" * is_full
        return Tile("lead-time", "Lead time", "Not known", note, is_full)
    today = times.overall.today
    notes = []
    if today:
        notes.append(
            "Today no figure, for want of capacity"
            if today.full_share
            else f"Today {_hours(today).lower()}"
        )
    if planned.hours is None:
        notes.insert(0, "For want of capacity" if planned.full_share else "For want of lot sizes")
    if times.change is not None:
        like = lead_time_summary.is_like_for_like(times)
        which = "The plan's" if like else f"For {lead_time_summary.compared(times)}, the plan's"
        notes.append(f"{which} is {lead_time_summary.change(times)}")
    if planned.hours is not None and planned.unknown_share:
        notes.append(f"Leaves out {lead_time_summary.share(planned.unknown_share)} of the pieces")
    is_bad = lead_time_summary.is_longer(times) or planned.full_share > 0
    return Tile("lead-time", "Lead time, working hours", _hours(planned), ". ".join(notes), is_bad)


def _hours(stay: Stay) -> str:
    return "No figure" if stay.hours is None else lead_time_summary.with_margin(stay)
