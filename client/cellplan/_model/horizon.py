"""The names of the periods that a horizon adds. The service and the reader of plans share them."""

from cellplan._model.plan_fields import PlanFields


def added_periods(last: str, horizon: int) -> list[str]:
    return [f"{last}+{n}" for n in range(1, horizon + 1)]


def spoken(plan: PlanFields, period: str) -> str:
    """For a sentence. An added period goes by its number: "Jan to Mar+3" tells a reader little."""
    names = [each.period for each in plan.periods] if plan.rules.horizon else []
    if period in names[_count_given(plan) :]:
        return f"period {names.index(period) + 1:,} of {len(names):,}"
    return period


def covered(plan: PlanFields) -> str:
    """All the plan's periods, in a few words."""
    given = [each.period for each in plan.periods[: _count_given(plan)]]
    span = " to ".join(dict.fromkeys((given[0], given[-1])))
    if not (added := len(plan.periods) - len(given)):
        return span
    like = "the last" if given[1:] else "it"
    return f"{len(plan.periods):,} periods: {span}, and {added:,} more like {like}"


def _count_given(plan: PlanFields) -> int:
    return max(len(plan.periods) - (plan.rules.horizon or 0), 1)
