"""What the solver does for a caller who tries one layout after another."""

import pytest

from cellplan import InvalidInputError
from cellplan._codec import to_message
from cellplan.v1.assignment_pb2 import AssignRequest, EvaluateRequest, PlanOptions
from cellplan_services.assignment import operations
from cellplan_services.watch import Watch
from tests.flow.shops import as_it_stands, part, random_shop, shop

PLANT = shop([part("shaft", 50, {"saw": 6}, {"mill": 6})], ["saw", "mill"])


def request_for(plant):
    rules = {"method": "flow"}
    return to_message(EvaluateRequest, plant=plant, schedule=as_it_stands(plant), rules=rules)


@pytest.mark.parametrize("seed", range(6))
def test_a_brief_answer_has_the_figures_of_the_whole(seed):
    request = request_for(random_shop(seed, parts=6, machines=4, spans=2, cells=3))
    whole = operations.evaluate(request, Watch())
    assert operations.evaluate(request, Watch()) == whole  # Now from what was kept.
    request.brief = True
    brief = operations.evaluate(request, Watch())
    for station in whole.stations:
        station.ClearField("wait_hours")
    for name in ("total_cost", "costs", "moves", "traffic", "stations", "unmade"):
        assert getattr(brief, name) == getattr(whole, name), name


def test_a_changed_plant_is_not_taken_for_the_last_one():
    request = request_for(PLANT)
    before = operations.evaluate(request, Watch()).total_cost
    request.plant.periods[0].transfer_cost *= 2
    assert operations.evaluate(request, Watch()).total_cost == 2 * before > 0


def improved(schedule, *held):
    request = request_for(PLANT)
    options = PlanOptions(rules=request.rules, effort=0.05, held_machines=held)
    for entry, machines in zip(request.schedule, schedule, strict=True):
        entry.machines.clear()
        entry.machines.update(dict.fromkeys(machines.split(), 1))
    asked = AssignRequest(plant=request.plant, start_from=request.schedule, options=options)
    return [
        " ".join(sorted(entry.machines)) for entry in operations.assign(asked, Watch()).schedule
    ]


def test_held_machines_stay_where_they_were_put():
    assert improved(["mill", "saw"]) != ["mill", "saw"]
    assert improved(["mill", "saw"], "saw") == ["", "mill saw"]
    assert improved(["mill", "saw"], "saw", "mill") == ["mill", "saw"]
    with pytest.raises(InvalidInputError, match=r"held_machines\[0\]: there is no machine"):
        improved(["mill", "saw"], "lathe")
