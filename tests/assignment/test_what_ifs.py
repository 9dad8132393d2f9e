"""The horizon, headroom, the common swing and the savings of a given plan, worked on paper."""

from dataclasses import astuple, replace

import pytest

from cellplan import InvalidInputError, Machine, MachinePeriod, Pin
from cellplan.report import write_plan
from cellplan.tables import read_plan
from tests.flow.shops import QUICK, as_it_stands, part, shop

METHODS = ["flow", "families"]
# Joining the two costs 1,000, and saves 10 a piece in the flow method: 100 in May and 400 in June.
SLOW = shop(
    [part("shaft", {"2027-05": 10, "2027-06": 40}, {"saw": 1}, {"lathe": 1})],
    ["saw", "lathe"],
    periods=("2027-05", "2027-06"),
)


def test_a_horizon_lets_a_move_pay_back_beyond_the_data(local, tmp_path):
    assert not local.plan(SLOW, **QUICK).moves
    plan = local.plan(SLOW, **QUICK | {"horizon": 3})
    assert [each.period for each in plan.periods][2:] == ["2027-06+1", "2027-06+2", "2027-06+3"]
    assert (plan.total_cost, plan.saving) == (1000, 100 + 4 * 400 - 1000)
    assert "pays back in period 4 of 5" in plan.summary()
    assert "60 % more work than the mean" in plan.summary()
    write_plan(plan, tmp_path)
    for path in tmp_path, tmp_path / "plan.xlsx", tmp_path / "plan.json":
        saved = read_plan(path, SLOW)
        assert saved.staying_put == plan.staying_plan.schedule
        assert local.evaluate(SLOW, saved).saving == 700
    assert local.improve(SLOW, saved, effort=0.01).saving == 700
    assert local.stress(SLOW, saved, draws=1).forecast.saving == 700
    assert [local.evaluate(SLOW, saved, horizon=n).saving for n in (0, 1, 4)] == [-500, -100, 1100]


@pytest.mark.parametrize("method", METHODS)
def test_it_is_as_if_the_last_period_were_written_out_again(local, method):
    def with_periods(*names):
        by_period = [MachinePeriod(name, space=2) for name in names]
        plant = shop(
            [part("shaft", {"a": 10} | dict.fromkeys(names, 4000), {"saw": 1}, {"lathe": 1})],
            ["saw", "lathe"],
            machines=[Machine("saw", by_period=by_period)],
            periods=("a", *names),
            pins=[Pin("shaft", "B", name) for name in names],
        )
        small = replace(plant.cells[0], max_space_by_period=dict.fromkeys(names, 2))
        return replace(plant, cells=[small, plant.cells[1]])

    carried = local.plan(with_periods("b"), method=method, effort=0.01, horizon=2)
    written = local.plan(with_periods("b", "b+1", "b+2"), method=method, effort=0.01)
    assert (carried.schedule, carried.periods) == (written.schedule, written.periods)


@pytest.mark.parametrize(
    ("periods", "horizon", "words"),
    [
        (("Q1",), -1, "must be from 0"),
        (("Q0", "Q1"), 259, "261 is past the limit"),
        (("Q1", "Q2"), 1, "has no demand to carry on"),
        (("Q1+1", "Q1"), 1, "has already"),
    ],
)
def test_a_bad_horizon_is_refused(local, periods, horizon, words):
    plant = shop([part("shaft", 10, {"saw": 1})], ["saw"], periods=periods)
    with pytest.raises(InvalidInputError, match=f"horizon: .*{words}"):
        local.evaluate(plant, as_it_stands(plant), horizon=horizon)


@pytest.mark.parametrize(("method", "to_limit"), [("flow", 0.125), ("families", 0.25)])
def test_headroom_and_a_swing_that_all_parts_share(local, method, to_limit):
    """Forty parts load the saw to 80 %. Their own swings all but cancel."""
    plant = shop([part(f"p{n}", 120, {"saw": 1}) for n in range(40)], ["saw"])
    plan = local.plan(plant, method=method, effort=0.01)
    (saw,) = plan.stations
    assert (saw.headroom_to_limit, saw.headroom_to_capacity) == pytest.approx((to_limit, 0.25))
    assert "25.0 %" in plan.summary()
    assert any(draw.hours_short for draw in local.stress(plant, plan, draws=3).draws)
    assert not any(d.hours_short for d in local.stress(plant, plan, draws=3, common_swing=0).draws)
    draws = local.stress(plant, plan, draws=3, swing=0, common_swing=0.5).draws
    assert [(d.common_factor, round(d.hours_short)) for d in draws] == [(1.5, 20), (0.5, 0), (1, 0)]


@pytest.mark.parametrize(("method", "carrying"), [("flow", 90_000), ("families", 9000)])
def test_moving_is_kept_apart_from_buying(local, method, carrying):
    """The lathe moves to the saw. The press has 150 hours of work, so a second is bought."""
    plant = shop(
        [part("shaft", 9000, {"saw": 0.1}, {"lathe": 0.1}), part("plate", 9000, {"press": 1})],
        ["saw", "lathe press"],
        machines=[Machine("saw", kind="fixed")],
    )
    *others, press = sorted(plant.machines, key=lambda machine: machine.name == "press")
    plant = replace(plant, machines=[*others, replace(press, available=None, price=700)])
    plan = local.plan(plant, method=method, effort=0.01, max_load=1)
    alone = plan.moving_alone
    assert (alone.hours_short, alone.today_hours_short) == pytest.approx((50, 50))
    assert alone.today_cost - alone.total_cost == pytest.approx(carrying - 1000)
    (costs,) = plan.staying_plan.period_costs
    assert sum(astuple(costs)) == pytest.approx(plan.staying_put.total_cost)
    # With only the schedule, staying put is sought again.
    for given in plan, plan.schedule:
        again = local.evaluate(plant, given, method=method)
        assert (again.saving, again.moving_alone) == (pytest.approx(plan.saving), alone)
    bare = [replace(entry, machines={}) for entry in plan.schedule]
    idle = local.evaluate(plant, bare, method=method)
    assert (idle.saving, "no_saving" in {each.code for each in idle.warnings}) == (None, True)
