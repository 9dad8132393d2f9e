"""A comparison in plain words. The command and the report both say these."""

from collections.abc import Iterator

from cellplan._model import cost_summary, payoff
from cellplan._model.comparison import (
    Comparison,
    Scenario,
    against_today,
    counts_holding,
    limits_moves,
    saving_counts_holding,
)
from cellplan._model.plan_summary import trips_as_lots, unmade
from cellplan._wording import counted, joined, number

# Warnings that hold for one plan, and not for its plant.
_OF_ONE_PLAN = {
    *("balance_on_paper", "dearer_than_staying", "idle_cell", "uneven_loads"),
    *("full_station", "longer_lead_time", "max_load", "fewer_moves"),
}


def is_limited(comparison: Comparison) -> bool:
    """All scenarios have a limit or none has, so one with no plan goes by the others."""
    return not any(s.plan and s.plan.rules.max_spread is None for s in comparison.scenarios)


def move_limit(scenario: Scenario) -> str:
    return "none" if scenario.max_moves is None else str(scenario.max_moves)


def notes(comparison: Comparison) -> Iterator[str]:
    """What the table's figures are, and what they are measured against."""
    plans = [plan for plan in against_today(comparison) if plan]
    for plan in plans[:1]:
        name = {"flow": "flow", "paper": "paper's"}.get(plan.method or "", "family")
        yield f"Every plan is by the {name} method."
    if not (compared := [plan for plan in plans if plan.staying_put]):
        return
    costs = _range([plan.staying_put.total_cost for plan in compared if plan.staying_put])
    ways = [way.distance for plan in compared if (way := payoff.travel(plan)[1])]
    measure = "a distance of {}" if any(map(cost_summary.has_distances, plans)) else "{} trips"
    travel = f", with {measure.format(_range(ways))}" if ways else ""
    held = "It includes" if saving_counts_holding(comparison) else "It leaves out"
    yield (
        f"The saving is against leaving the machines where they are, which costs {costs}{travel}."
        + f" {held} holding cost." * any(plan.holding_cost for plan in plans)
    )
    if any(each.cost is None for plan in compared for each in plan.purchases):
        yield "Machines must be bought whose price is in neither the cost nor the saving."
    if any(map(payoff.break_even, plans)):
        yield "Break-even is the cost of a plan's moves at which it stops paying."


def _range(values: list[float]) -> str:
    return " to ".join(dict.fromkeys(number(end(values)) for end in (min, max)))


def unbeaten(comparison: Comparison) -> str:
    held = ", with holding cost counted" * counts_holding(comparison)
    return f"other plan is both cheaper and more even{held}."


def cautions(comparison: Comparison) -> list[str]:
    """Why scenarios have no plan or miss their limit, and the plans' warnings, each once."""
    said: dict[tuple[str, int, str], list[Scenario]] = {}
    for scenario in comparison.scenarios:
        for form, message in _cautions(scenario):
            said.setdefault((form, scenario.cells, message), []).append(scenario)
    by_moves = limits_moves(comparison)
    lines = (form.format(_which(which, by_moves), text) for (form, _, text), which in said.items())
    return list(dict.fromkeys(lines))


def _cautions(scenario: Scenario) -> Iterator[tuple[str, str]]:
    """Each with the form of its line, which has a place for the scenarios that it holds for."""
    own, common = "With {0}: {1}", "{1}"
    if not (plan := scenario.plan):
        yield "No plan with {0}: {1}.", scenario.refusal or ""
        return
    yield from ((own, rule.message) for rule in plan.broken_rules[:1])
    yield from ((own if w.code in _OF_ONE_PLAN else common, w.message) for w in plan.warnings)
    yield from ((own, sentence) for sentence in unmade(plan))
    yield from ((common, sentence) for sentence in trips_as_lots(plan))


def _which(scenarios: list[Scenario], by_moves: bool) -> str:
    cells, limits = (
        counted(scenarios[0].cells, "cell"),
        list(dict.fromkeys(map(move_limit, scenarios))),
    )
    return f"{cells} and move limit {joined(limits)}" if by_moves else cells
