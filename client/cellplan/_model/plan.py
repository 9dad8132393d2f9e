"""Stage two's answer. Its fields are in `plan_fields`, and its words in `plan_summary`."""

from dataclasses import dataclass

from cellplan._documents import Document
from cellplan._model import plan_summary
from cellplan._model.plan_fields import CellPeriod, PlanFields, Route, Rules, StayingPlan, Stop
from cellplan._pickles import opens_older_pickles

__all__ = ["CellPeriod", "Plan", "Route", "Rules", "StayingPlan", "Stop"]


@opens_older_pickles
@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class Plan(PlanFields, Document):
    """The decisions, in `schedule`, and all that follows from them."""

    def summary(self) -> str:
        """The answer in plain words, a sentence or two a line. The wording may change."""
        broken = [f"Broken rule: {rule.message}" for rule in self.broken_rules]
        warnings = [f"Warning: {message}" for message in plan_summary.cautions(self)]
        return "\n".join([*plan_summary.sentences(self), *broken, *warnings])

    def __repr__(self) -> str:
        return (
            f"<Plan: {len(self.cells)} cells, {len(self.periods)} periods, "
            f"cost {self.total_cost:,.0f}, worst spread {self.worst_spread:.3f}, "
            f"{self.part_switches} part switches>"
        )
