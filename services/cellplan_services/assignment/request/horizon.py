"""Carries a request on past the plant's last period, so that no method need know of a horizon."""

import copy
from collections.abc import Iterator, MutableSequence, Sequence
from typing import Any, TypeVar

from cellplan._model.columns import SETTINGS
from cellplan._model.horizon import added_periods
from cellplan.v1 import plan_pb2, plant_pb2
from cellplan.v1.common_pb2 import Notice
from cellplan_services import limits
from cellplan_services.arrays import ratio
from cellplan_services.faults import Faults
from cellplan_services.shop.shop import Shop
from cellplan_services.wording import counted, listed, percent, quoted

Request = TypeVar("Request", bound=Any)

_UNUSUAL = 0.15  # A period's work differs from the mean by this share of it.


def carried_on(request: Request, rules: plan_pb2.Rules, field: str) -> Request:
    """The request with the added periods. Its plant has been checked; `field` names its rules."""
    if not rules.HasField("horizon") or not request.plant.periods:
        return request
    last, own = request.plant.periods[-1].name, {each.name for each in request.plant.periods}
    added = added_periods(last, rules.horizon)
    if added:
        _check(request.plant, added, f"{field}.horizon")
    # A plan for a longer horizon holds one for this.
    beyond = set(added_periods(last, limits.PERIODS)) - own - set(added)
    request = copy.deepcopy(request)
    _extend_plant(request.plant, last, added)
    fields = request.DESCRIPTOR.fields_by_name
    if "families" in fields:
        _repeat(request.families.periods, last, added)
    for name in ("schedule", "start_from", "staying_put", "routes"):
        if name in fields:
            _extend_decisions(getattr(request, name), [last, *added], beyond)
    return request


def horizon_notices(shop: Shop, horizon: int) -> Iterator[Notice]:
    """`shop` has the added periods."""
    if not horizon:
        return
    last, *added = shop.periods[-horizon - 1 :]
    span = " to ".join(map(quoted, dict.fromkeys((added[0], added[-1]))))
    work = (shop.hours.T @ shop.demand[:, :-horizon]).sum(axis=0)
    off = float(ratio(work[-1:], work.mean(keepdims=True))[0]) - 1
    unusual = (
        f" That period has {percent(round(abs(off), 2))} {'more' if off > 0 else 'less'} work than "
        "the mean of the data, so check that it is complete and will last."
    )
    yield Notice(
        code="horizon",
        message=f"The horizon adds {counted(horizon, 'period')} to the data, {span}, with the "
        f"demand, hours, costs and limits of {quoted(last)}. The costs and any saving include what "
        f"is added, which is no forecast.{unusual * (abs(off) > _UNUSUAL)}",
    )


def _check(plant: plant_pb2.Plant, added: Sequence[str], field: str) -> None:
    last, periods = plant.periods[-1].name, len(plant.periods) + len(added)
    parts = sum(len(part.variants) or 1 for part in plant.parts)
    with Faults() as faults:
        faults.size(field, "periods", periods, limits.PERIODS)
        faults.size(field, "parts x periods", parts * periods, limits.PARTS_BY_PERIODS)
        if taken := [each.name for each in plant.periods if each.name in added]:
            faults.add(field, f"would add period {listed(taken)}, which the plant has already")
        if not any(demand.get(last) for demand in _demands(plant)):
            faults.add(field, f"the last period, {quoted(last)}, has no demand to carry on")
        faults.size(field, "characters in a period's name", len(added[-1]), limits.NAME_LENGTH)


def _demands(plant: plant_pb2.Plant) -> list[Any]:
    variants = [variant.demand for part in plant.parts for variant in part.variants]
    return [*(part.demand for part in plant.parts), *variants]


def _extend_plant(plant: plant_pb2.Plant, last: str, added: Sequence[str]) -> None:
    varying = [own.by_period for own in SETTINGS["cells"] if own.varies]
    of_cells = [getattr(cell, name) for cell in plant.cells for name in varying]
    for by_period in (*_demands(plant), *of_cells):
        if last in by_period:
            by_period.update(dict.fromkeys(added, by_period[last]))
    _repeat(plant.periods, last, added, key="name")
    for rows in (plant.pins, *(machine.by_period for machine in plant.machines)):
        _repeat(rows, last, added)


def _extend_decisions(rows: MutableSequence[Any], periods: list[str], beyond: set[str]) -> None:
    """What is decided for the latest of these periods holds for the rest of them."""
    given = {row.period for row in rows}
    for n in reversed(range(len(rows) if given & beyond else 0)):
        if rows[n].period in beyond:
            del rows[n]
    latest = max((k for k, period in enumerate(periods) if period in given), default=0)
    _repeat(rows, periods[latest], periods[latest + 1 :])


def _repeat(rows: Any, source: str, periods: Sequence[str], key: str = "period") -> None:
    originals = [row for row in rows if getattr(row, key) == source]
    for period in periods:
        for row in originals:
            rows.append(row)
            setattr(rows[-1], key, period)
