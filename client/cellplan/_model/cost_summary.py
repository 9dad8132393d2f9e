"""What a plan costs and saves, in plain words."""

from collections.abc import Iterator

from cellplan._model import horizon, payoff
from cellplan._model.figures import Figures
from cellplan._model.plan_fields import PlanFields
from cellplan._wording import counted, hours, joined, number, percent

COST_KINDS = {
    "relocation": "installing and moving machines",
    "purchase": "buying machines",
    "upkeep": "upkeep",
    "transfer": "carrying parts between cells",
    "running": "running machines",
    "overtime": "overtime",
    "subcontract": "bought pieces",
    "switches": "part switches",
}


def alternatives(plan: PlanFields) -> list[tuple[str, PlanFields | Figures]]:
    """The plan and those that it was compared with, if there are any."""
    first = "The given plan" if plan.started_from_plan else "Two-stage plan"
    others = {"Machines stay put": plan.staying_put, first: _first_plan(plan)}
    named = [(name, figures) for name, figures in others.items() if figures]
    return [("This plan", plan), *named] if named else []


def alternatives_table(plan: PlanFields) -> list[list[str]]:
    """A header, and a row for each alternative. The flow method weighs no balance or switches."""
    others = alternatives(plan)
    holds = any(figures.holding_cost for _, figures in others)
    header = ["", "Cost", *(["Holding cost", "Both"] if holds else [])]
    rows = [header + ([] if plan.method == "flow" else ["Worst spread", "Switches"])]
    for name, each in others:
        row = [name, number(each.total_cost)]
        if holds and each.holding_cost is None:
            row += ["no figure", "no figure"]
        elif holds and each.holding_cost is not None:
            row += [number(each.holding_cost), number(each.total_cost + each.holding_cost)]
        if plan.method != "flow":
            row += [percent(each.worst_spread), number(each.part_switches)]
        rows.append(row)
    return rows if others else []


def cost(plan: PlanFields) -> str:
    shown = {"relocation", "transfer"} | (
        {"switches"} if plan.rules.switch_cost is not None else set()
    )
    kinds = [
        f"{number(cost)} for {label}"
        for kind, label in COST_KINDS.items()
        if (cost := getattr(plan.costs, kind)) or kind in shown
    ]
    size = f"{counted(len(plan.cells), 'cell')} over {counted(len(plan.periods), 'period')}"
    return f"The plan for {size} costs {number(plan.total_cost)}: {joined(kinds)}."


def holding(plan: PlanFields) -> Iterator[str]:
    if plan.holding_cost:
        yield f"Holding its work in progress costs a further {number(plan.holding_cost)}."
    yield from unknown_holding(plan)


def unknown_holding(plan: PlanFields) -> Iterator[str]:
    """Why a holding cost that the plant gives is not in the saving."""
    if plan.method != "flow" or not (plan.plant and any(p.holding_cost for p in plan.plant.parts)):
        return
    left_out = ", so the saving leaves holding cost out" if plan.staying_put else ""
    if plan.holding_cost is None:
        yield f"The plan's holding cost has no figure, as some pieces have no lead time{left_out}."
    elif plan.staying_put and plan.staying_put.holding_cost is None:
        yield f"Staying put has pieces with no lead time{left_out}."


def nothing_pays(plan: PlanFields) -> Iterator[str]:
    could_move = plan.placement and plan.rules.max_moves != 0
    if could_move and payoff.whole_saving(plan) == 0 and not payoff.machines_moved(plan):
        further = (
            "A larger --horizon looks" if plan.rules.horizon else "--horizon N looks N periods"
        )
        yield (
            "No move of today's machines was found that pays for itself within the "
            f"{counted(len(plan.periods), 'period')} planned. {further} further ahead."
        )


def savings(plan: PlanFields) -> Iterator[str]:
    if said := list(nothing_pays(plan)):
        yield from said
    elif plan.staying_put:
        other = "leaving the machines where they are"
        why = "for the reason in the warnings" if plan.placement else "as it was given"
        yield _against(plan, plan.staying_put, other, why)
    if before := _first_plan(plan):
        other = "the given plan" if plan.started_from_plan else "the two-stage plan"
        fault = "which breaks rules" if plan.started_from_plan else "which is less well balanced"
        yield _against(plan, before, other, fault)


def unpriced_purchases(plan: PlanFields) -> Iterator[str]:
    """A saving must not be read as net of machines that it does not pay for."""
    left_out = [(p.count, price) for p, price in payoff.list_prices(plan) if p.cost is None]
    if left_out and plan.staying_put:
        machines = counted(sum(count for count, _ in left_out), "machine")
        known = [price for _, price in left_out if price is not None]
        at_least = "" if len(known) == len(left_out) else "at least "
        price = f", for {at_least}{number(sum(known))}" if known else ""
        too = " Staying put needs as many." * payoff.staying_buys_too(plan)
        yield f"The plan must also buy {machines}{price}, which the saving leaves out.{too}"


def payback(plan: PlanFields) -> Iterator[str]:
    if paid := payoff.payback(plan):
        aside = f", {joined(left_out)} aside" if (left_out := not_in_payback(plan)) else ""
        yield f"The whole plan pays back in {horizon.spoken(plan, paid)}{aside}."


def moving_alone(plan: PlanFields) -> Iterator[str]:
    if not (alone := plan.moving_alone):
        return
    saving = alone.today_cost - alone.total_cost
    money = f"save {number(saving)} against" if saving >= 0 else f"cost {number(-saving)} more than"
    held = ", holding cost aside" * bool(plan.holding_cost)
    left = f"{hours(alone.hours_short)} of work" if alone.hours_short else "no work"
    today = hours(alone.today_hours_short) if alone.today_hours_short else "none"
    yield (
        f"Moving alone, with nothing bought, would {money} today's layout with nothing added"
        f"{held}. It would leave {left} undone, and today's layout leaves {today}."
    )


def not_in_payback(plan: PlanFields) -> list[str]:
    holds = payoff.holding_saved(plan, plan.staying_put) is not None
    return ["holding cost"] * holds + ["buying"] * any(p.cost is None for p in plan.purchases)


def break_even(plan: PlanFields) -> Iterator[str]:
    most, assumed = payoff.break_even(plan), plan.costs.relocation
    if most and most > assumed:
        times = f", which is {most / assumed:,.1f} times the {number(assumed)} given" * (
            assumed > 0
        )
        yield f"The plan stops paying if its moves cost {number(most)}{times}."


def travel(plan: PlanFields) -> Iterator[str]:
    planned, staying = payoff.travel(plan)
    if not planned or not (planned.trips or (staying and staying.trips)):
        return

    def both(measure: str) -> str:
        other = f", against {number(getattr(staying, measure))}" if staying else ""
        return number(getattr(planned, measure)) + other

    if staying == planned:
        staying = None
    where = " if the machines stay" if staying else ""
    far = f" The distance travelled is {both('distance')}." if has_distances(plan) else ""
    yield f"Trips between cells come to {both('trips')}{where}.{far}"


def has_distances(plan: PlanFields) -> bool:
    """If every trip is of length 1, the distance says no more than the trips."""
    return any(each and each.trips != each.distance for each in payoff.travel(plan))


def load_limit(plan: PlanFields) -> Iterator[str]:
    if plan.max_load_cost is None or plan.rules.max_load is None:
        return
    limit = f"load limit of {100 * plan.rules.max_load:g} %"
    if plan.max_load_cost > 0:
        held = ", holding cost included" if plan.holding_cost else ""
        yield f"The {limit} costs about {number(plan.max_load_cost)}{held}."
    else:
        yield f"No cheaper plan was found without the {limit}."


def _first_plan(plan: PlanFields) -> Figures | None:
    """Where the flow method's search happened to start is no alternative that a planner has."""
    return plan.before_refinement if plan.started_from_plan or plan.method != "flow" else None


def _against(plan: PlanFields, figures: Figures, other: str, why_cheaper: str) -> str:
    cost, saving = figures.total_cost, figures.total_cost - plan.total_cost
    it, aside = "It", ""
    if (held := payoff.holding_saved(plan, figures)) is not None:
        it = "With holding cost counted, it"
        alone = f"saves {number(saving)}" if saving >= 0 else f"spends {number(-saving)} more"
        aside = f" Holding cost aside, it {alone}."
        cost, saving = cost + (figures.holding_cost or 0), saving + held
    if abs(saving) <= 1e-9 * cost:
        return f"It costs the same as {other}."
    share = f" ({percent(abs(saving) / cost)})" if cost else ""
    if saving > 0:
        return f"{it} saves {number(saving)}{share} against {other}.{aside}"
    return f"{it} costs {number(-saving)}{share} more than {other}, {why_cheaper}.{aside}"
