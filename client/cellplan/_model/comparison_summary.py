"""A comparison in plain words. The command and the report both say these."""

from cellplan._model.comparison import Comparison, Scenario, counts_holding
from cellplan._model.plan_summary import trips_as_lots, unmade
from cellplan._wording import counted, measured, number, percent

# Warnings that hold for one plan, and not for its plant.
_OF_ONE_PLAN = {
    *("balance_on_paper", "dearer_than_staying", "idle_cell", "uneven_loads"),
    *("full_station", "longer_lead_time", "max_load"),
}


def is_limited(comparison: Comparison) -> bool:
    """All scenarios have a limit or none has, so one with no plan goes by the others."""
    return not any(s.plan and s.plan.rules.max_spread is None for s in comparison.scenarios)


def spread_limit(scenario: Scenario, comparison: Comparison) -> str:
    return percent(scenario.max_spread) if is_limited(comparison) else "none"


def queue_columns(comparison: Comparison) -> dict[str, list[str]]:
    """Holding cost and lead time by scenario, if any plan has them."""
    plans = [scenario.plan for scenario in comparison.scenarios]
    costs = [plan.holding_cost if plan else None for plan in plans]
    stays = [p.lead_times.overall.planned if p and p.lead_times else None for p in plans]
    columns = {
        "Holding cost": [number(cost) if cost else "" for cost in costs],
        "Lead time, h": [measured(s.hours) if s and s.hours is not None else "" for s in stays],
    }
    return {title: column for title, column in columns.items() if any(column)}


def unbeaten(comparison: Comparison) -> str:
    held = ", with holding cost counted" * counts_holding(comparison)
    return f"other plan is both cheaper and more even{held}."


def cautions(comparison: Comparison) -> list[str]:
    """Why scenarios have no plan or miss their limit, and the plans' warnings, each once."""
    lines = []
    for scenario in comparison.scenarios:
        cells = counted(scenario.cells, "cell")
        if not scenario.plan:
            lines.append(f"No plan with {cells}: {scenario.refusal}.")
            continue
        lines += [f"With {cells}: {rule.message}" for rule in scenario.plan.broken_rules[:1]]
        lines += [
            f"With {cells}: {warning.message}" if warning.code in _OF_ONE_PLAN else warning.message
            for warning in scenario.plan.warnings
        ]
        lines += [f"With {cells}: {sentence}" for sentence in unmade(scenario.plan)]
        lines += trips_as_lots(scenario.plan)
    return list(dict.fromkeys(lines))
