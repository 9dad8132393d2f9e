"""The limit on all moves: against exhaustive search, and side by side in a comparison."""

from dataclasses import replace

import pytest

from cellplan import (
    Comparison,
    ConflictError,
    Installation,
    InvalidInputError,
    Scenario,
)
from cellplan._calls.fewer_moves import never_worse
from cellplan._model.comparison import against_today
from cellplan.tables import write_plant
from cellplan_services.assignment.flow import proof
from tests import truth
from tests.flow import truth as flow_truth
from tests.flow.shops import QUICK, part, random_shop, shop
from tests.plants import random_plant
from tests.report.page import rows_in

# Each move joins one part's two machines, and saves its pieces x 10 of distance for 1,000.
THREE_MOVES = shop(
    [part(a, pieces, {a: 1}, {b: 1}) for (a, b), pieces in [("ab", 900), ("cd", 500), ("ef", 200)]],
    ["a c e", "b d f"],
)


def moved(plan):
    return sum(move.count for move in plan.moves if move.from_cell)


@pytest.mark.parametrize(("seed", "most"), [(0, 0), (1, 1), (2, 1), (3, 2), (4, 1)])
def test_the_family_method_finds_the_best_of_all_plans(local, seed, most):
    plant = random_plant(seed, 3, 3, 2, 2)
    plant = replace(plant, layout=[Installation(m.name, "c0") for m in plant.machines])
    rules = {"max_spread": 2, "switch_cost": 0, "max_moves": most}
    every = truth.Truth(plant, ["c0", "c1"], **rules)
    plan = local.plan(plant, effort=0.1, **rules)
    best = every.least_cost(homes for homes in every.every_homes() if not every.part_faults(homes))
    assert (moved(plan) <= most, plan.total_cost) == (True, pytest.approx(best))


@pytest.mark.parametrize(("seed", "most"), [(0, 0), (23, 1)])
def test_the_flow_method_does_too_with_and_without_its_proof(local, monkeypatch, seed, most):
    plant = random_shop(seed, parts=3, machines=2, spans=2, cells=2, rules=False)
    # With no limit, each of these plans makes one more move.
    layout = [Installation("m0", "c0"), Installation("m1", "c1")]
    machines = [replace(m, relocation_cost=1, available=m.available or 1) for m in plant.machines]
    plant = replace(plant, layout=layout, machines=machines)
    every = flow_truth.Truth(plant, max_moves=most)
    unmade, cost = every.optimum()
    for _ in range(2):
        plan = local.plan(plant, **QUICK | {"max_moves": most, "effort": 0.05})
        found = sum(each.hours for each in plan.unmade), plan.total_cost
        assert found == pytest.approx(every.cheapest(flow_truth.placement(plan.schedule)), abs=1e-4)
        assert found <= (unmade + 1e-4, cost + 1e-3)  # It may have more copies than were tried.
        monkeypatch.setattr(proof, "is_within_reach", lambda _: False)


def test_the_limit_is_kept_with_the_plan_and_judged(local):
    plan = local.plan(THREE_MOVES, **QUICK | {"max_moves": 2})
    assert (plan.rules.max_moves, moved(plan), plan.saving) == (2, 2, 8000 + 4000)
    assert moved(local.improve(THREE_MOVES, plan, effort=0.01)) == 2
    assert local.evaluate(THREE_MOVES, plan, method="families").rules.max_moves == 2
    (rule,) = local.evaluate(THREE_MOVES, plan, max_moves=1).broken_rules
    assert rule.message == "Over all periods, the plan makes 2 moves, and the budget is 1."


def test_bad_limits_are_refused(local):
    with pytest.raises(InvalidInputError, match="max_moves: must be from 0"):
        local.plan(THREE_MOVES, max_moves=-1)
    with pytest.raises(InvalidInputError, match="max_moves: must be whole numbers"):
        local.compare(THREE_MOVES, max_moves=[1, -1])
    cramped = replace(THREE_MOVES.cells[0], max_space=2)
    with pytest.raises(ConflictError, match="moves"):
        local.plan(replace(THREE_MOVES, cells=[cramped, THREE_MOVES.cells[1]]), max_moves=0)


def test_the_command_gives_the_saving_against_the_moves(cellplan, tmp_path):
    write_plant(THREE_MOVES, tmp_path / "plant")
    flags = "--max-moves 0 1-2 none --effort 0.01 --out"
    cellplan("compare", tmp_path / "plant", *flags.split(), tmp_path / "out")
    rows = rows_in(tmp_path / "out" / "comparison.csv")
    names = "max_moves", "method", "saving", "break_even_relocation_cost", "distance"
    assert [tuple(map(row.get, names)) for row in rows] == [
        (0, "flow", 0, None, 16000),
        (1, "flow", 8000, 9000, 7000),
        (2, "flow", 12000, 14000, 2000),
        (None, "flow", 13000, 16000, 0),
    ]
    assert "Saving against moves" in (tmp_path / "out" / "report.html").read_text("utf-8")


def test_the_saving_never_falls_as_more_moves_are_allowed(local):
    good = local.plan(THREE_MOVES, **QUICK | {"max_moves": 1})
    poor = replace(
        good,
        total_cost=good.total_cost + 5,
        staying_put=replace(good.staying_put, total_cost=good.staying_put.total_cost - 7),
        saving=good.saving - 12,
        rules=replace(good.rules, max_moves=2),
    )
    lucky = replace(poor, total_cost=good.total_cost - 1, saving=good.saving - 6)

    def savings(*plans):
        runs = [Scenario(cells=2, max_spread=0.2, max_moves=n, plan=p) for n, p in enumerate(plans)]
        return [(p.saving, p.lower_bound) for p in against_today(never_worse(Comparison(runs)))]

    assert savings(good, poor) == [(8000, good.lower_bound), (8000, None)]
    assert [saving for saving, _ in savings(good, lucky)] == [7993, 7994]
