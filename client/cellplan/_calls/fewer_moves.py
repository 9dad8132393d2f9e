"""A plan for fewer moves is also one for more, so a comparison never shows a worse one."""

import dataclasses

from cellplan._model.common import Notice
from cellplan._model.comparison import Comparison, Scenario, by_moves, saving_counts_holding
from cellplan._model.figures import Proof
from cellplan._model.plan import Plan
from cellplan._wording import number

_NOISE = 1e-9


def never_worse(comparison: Comparison) -> Comparison:
    holds, scenarios = saving_counts_holding(comparison), list[Scenario]()
    for row in by_moves(comparison):
        best: Plan | None = None
        for scenario in row:
            if scenario.plan:
                best = _better(scenario.plan, best, holds) if best else scenario.plan
            scenarios.append(dataclasses.replace(scenario, plan=scenario.plan and best))
    return Comparison(tuple(scenarios))


def _better(own: Plan, fewer: Plan, holds: bool) -> Plan:
    """Making more, or keeping a rule, comes before cost."""
    extra = own.total_cost - fewer.total_cost
    extra += holds * ((own.holding_cost or 0) - (fewer.holding_cost or 0))
    unmade, unmade_by_fewer = (sum(each.hours for each in plan.unmade) for plan in (own, fewer))
    broken, broken_by_fewer = ({rule.code for rule in plan.broken_rules} for plan in (own, fewer))
    if unmade_by_fewer > unmade * (1 + 1e-6) or broken_by_fewer - broken:
        return own
    makes_less = unmade > unmade_by_fewer * (1 + 1e-6)
    if not makes_less and extra <= _NOISE * own.total_cost:
        return own
    worse = "makes less" if makes_less else f"costs {number(extra)} more"
    notice = Notice(
        "fewer_moves",
        f"This is the plan for a lower limit on moves. The one found for this limit {worse}, "
        "whether by chance or to ease the loads.",
    )
    return dataclasses.replace(
        fewer,
        rules=own.rules,
        # What was proven holds only under the lower limit.
        placement=Proof(status="feasible", gap=1.0),
        lower_bound=None,
        warnings=(*(each for each in fewer.warnings if each.code != notice.code), notice),
    )
