"""A plan as it is read back from its files."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from cellplan._model.common import Notice
from cellplan._model.plan import CellPeriod, Route, Rules
from cellplan._pickles import opens_older_pickles


@opens_older_pickles
@dataclass(frozen=True, slots=True, kw_only=True)
class SavedPlan:
    """A plan's decisions, the rules that it was held to, and what was doubtful in reading it."""

    schedule: Sequence[CellPeriod]
    rules: Rules
    warnings: Sequence[Notice] = field(default=(), compare=False)
    routes: Sequence[Route] = ()
    """Those of a flow plan, unless they were found for other machines or another plant."""
    staying_put: Sequence[CellPeriod] = field(default=(), compare=False)
    """The schedule that its saving was measured against, if the plant and rules are as then."""
