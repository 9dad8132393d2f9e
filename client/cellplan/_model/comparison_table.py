"""A comparison's figures as text, in the columns that the command and the report both show."""

from collections.abc import Callable

from cellplan._model import cost_summary, payoff
from cellplan._model.comparison import Comparison, against_today, limits_moves, saving_of
from cellplan._model.comparison_summary import is_limited, move_limit
from cellplan._model.plan import Plan
from cellplan._wording import measured, number, percent

_Figures = dict[str, Callable[[Plan], str]]


def limit_columns(comparison: Comparison) -> dict[str, list[str]]:
    """What each scenario was told, besides its number of cells."""
    scenarios, limited, columns = comparison.scenarios, is_limited(comparison), {}
    if limited or not limits_moves(comparison):
        columns["Spread limit"] = [percent(s.max_spread) if limited else "none" for s in scenarios]
    if limits_moves(comparison):
        columns["Move limit"] = list(map(move_limit, scenarios))
    return columns


def cost_columns(comparison: Comparison) -> dict[str, list[str]]:
    figures: _Figures = {
        "Cost": lambda plan: number(plan.total_cost),
        "Holding cost": lambda plan: _number(plan.holding_cost or None),
        "Lead time, h": _lead_time,
        "Worst spread": lambda plan: percent(plan.worst_spread),
        "Switches": lambda plan: number(plan.part_switches),
    }
    return _columns(figures, [scenario.plan for scenario in comparison.scenarios])


def saving_columns(comparison: Comparison) -> dict[str, list[str]]:
    """None if there is no layout to compare with."""
    plans = against_today(comparison)
    has_distances = any(plan and cost_summary.has_distances(plan) for plan in plans)
    figures: _Figures = {
        "Moves": lambda plan: number(payoff.machines_moved(plan)),
        "Saving": lambda plan: _number(saving_of(plan, comparison)),
        "Break-even": lambda plan: _number(payoff.break_even(plan)),
        "Distance" if has_distances else "Trips": _distance,
    }
    return _columns(figures, plans) if any(plan and plan.staying_plan for plan in plans) else {}


def _columns(figures: _Figures, plans: list[Plan | None]) -> dict[str, list[str]]:
    """Those that some plan has a figure for. A scenario with no plan has none."""
    columns = {
        title: [figure(plan) if plan else "" for plan in plans] for title, figure in figures.items()
    }
    return {title: column for title, column in columns.items() if any(column)}


def _number(value: float | None) -> str:
    return "" if value is None else number(value)


def _distance(plan: Plan) -> str:
    planned, _ = payoff.travel(plan)
    return number(planned.distance) if planned else ""


def _lead_time(plan: Plan) -> str:
    stay = plan.lead_times.overall.planned if plan.lead_times else None
    return measured(stay.hours) if stay and stay.hours is not None else ""
