"""What a call takes over from a plan that it is given."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any, Protocol, runtime_checkable

from cellplan._codec import to_json
from cellplan._model.plan import CellPeriod, Plan, Route, Rules
from cellplan._model.plant import Plant
from cellplan.v1 import plant_pb2


@runtime_checkable
class RuledSchedule(Protocol):
    """A `Plan`, or a `cellplan.tables.SavedPlan`."""

    @property
    def schedule(self) -> Sequence[CellPeriod]: ...
    @property
    def rules(self) -> Rules: ...


GivenPlan = RuledSchedule | Sequence[CellPeriod]

_BEAR_ON_STAYING = "method", "switch_cost", "forbid_switches", "max_load", "horizon"


def inherited_rules(own: Rules, asked: Mapping[str, Any]) -> dict[str, Any]:
    """A plan keeps its rules except where others are asked for, unless those change its method."""
    kept, method = dataclasses.asdict(own), _method_asked_for(asked)
    of_any_method = {"max_moves": own.max_moves, "horizon": own.horizon}
    if own.method == "flow" and method not in (None, "flow"):
        kept = of_any_method | ({"max_load": own.max_load} if method == "best" else {})
    elif own.method != "flow" and method == "flow":
        kept = of_any_method | {"max_load": own.max_load}
    elif method in ("families", "paper"):
        del kept["max_load"]
    return {name: value for name, value in kept.items() if value is not None} | dict(asked)


def _method_asked_for(asked: Mapping[str, Any]) -> str | None:
    """A rule that only one method has asks for that method."""
    method: str | None = asked.get("method")
    if method not in (None, "best"):
        return method
    if asked.get("forbid_switches") or asked.keys() & {"max_spread", "balance_by", "switch_cost"}:
        return "families"
    limit = asked.get("max_load")
    return "flow" if isinstance(limit, int | float) and limit < 1 else method


def routes_to_price(given: GivenPlan, plant: Plant | None) -> Sequence[Route]:
    """A plan's routes, unless they were found for other machines or another plant."""
    if isinstance(given, Plan):
        return given.routes if given.routes and _is_as_planned(given, plant) else ()
    return getattr(given, "routes", ())


def staying_schedule(
    given: GivenPlan, plant: Plant | None, rules: Mapping[str, Any]
) -> Sequence[CellPeriod]:
    """What the plan was compared with, if that still holds for this plant and these rules."""
    if not isinstance(given, RuledSchedule):
        return ()
    own = dataclasses.asdict(given.rules)
    if any((rules.get(name) or None) != (own[name] or None) for name in _BEAR_ON_STAYING):
        return ()
    if not isinstance(given, Plan):
        return getattr(given, "staying_put", ())
    is_hurried = given.stopped_by == "time" and not given.staying_put
    if not given.staying_plan or is_hurried or not (given.plant and plant):
        return ()
    return given.staying_plan.schedule if _same(given.plant, plant) else ()


def _is_as_planned(plan: Plan, plant: Plant | None) -> bool:
    """Whether its machines, and the plant, are still those that it was priced for."""
    priced = {(m.machine, m.cell, m.period): m.count for m in plan.machine_loads if m.count}
    placed = {(m, e.cell, e.period): n for e in plan.schedule for m, n in e.machines.items() if n}
    return priced == placed and (plant is None or plan.plant is None or _same(plan.plant, plant))


def _same(one: Plant, other: Plant) -> bool:
    """Lists and tuples of the same things are the same."""
    return to_json(plant_pb2.Plant, one) == to_json(plant_pb2.Plant, other)
