"""What holds for any plant, on seeded random ones too large to search."""

import random
from dataclasses import replace

import pytest

from cellplan import CellPeriod, ConflictError, GeneticOptions, Installation, Pin
from tests.plants import random_plant, with_constraints
from tests.truth import Truth, decisions

FEW_GENERATIONS = GeneticOptions(population=8, max_generations=2)  # Any families will do here.


def planned(planner, seeds):
    for seed in seeds:
        shape = 12 + seed % 14, 4 + seed % 4, 1 + seed % 6, 2 + seed % 3
        plant, rules = with_constraints(random_plant(seed, *shape), seed)
        try:
            plan = planner.plan(plant, effort=0.05, seed=seed, genetic=FEW_GENERATIONS, **rules)
        except ConflictError:
            continue
        yield plant, rules, plan


@pytest.fixture(scope="module")
def cases(local):
    cases = list(planned(local, range(50)))
    assert len(cases) >= 20
    return cases


def test_every_plan_obeys_every_constraint(local, cases):
    for plant, rules, plan in cases:
        truth, judged = (
            Truth(plant, plan.cells, **rules),
            local.evaluate(plant, plan, with_saving=False),
        )
        faults = truth.faults(*decisions(plan.schedule))
        assert faults <= {"spread"}
        assert faults == {rule.code for rule in plan.broken_rules}
        assert faults == {rule.code for rule in judged.broken_rules}
        assert plan.total_cost == pytest.approx(truth.cost(*decisions(plan.schedule)))
        assert judged.total_cost == plan.total_cost
    assert sum(bool(plan.broken_rules) for *_, plan in cases) <= len(cases) // 4


def test_the_tables_of_a_plan_add_up(cases):
    for plant, _, plan in cases:
        costs = plan.costs
        assert plan.total_cost == pytest.approx(costs.relocation + costs.transfer + costs.switches)
        assert sum(move.cost for move in plan.moves) == pytest.approx(costs.relocation)
        assert sum(p.costs.switches for p in plan.periods) == pytest.approx(costs.switches)
        for carried in (
            [load.transfer_cost for load in plan.machine_loads],
            [flow.cost for flow in plan.flows],
            [part.cost for part in plan.carried_parts],
            [period.costs.transfer for period in plan.periods],
        ):
            assert sum(carried) == pytest.approx(costs.transfer, abs=1e-6)
        assert_all_hours_are_run(plan)
        assert floor_after_the_moves(plant, plan) == decisions(plan.schedule)[1]


def assert_all_hours_are_run(plan):
    short = {(s.machine, s.period) for s in plan.shortages}
    for at in {(e.machine, e.period) for e in plan.machine_loads if e.count}:
        loads = [e for e in plan.machine_loads if (e.machine, e.period) == at]
        required = sum(e.hours_required for e in loads)
        assert sum(e.hours_run for e in loads) == pytest.approx(required)
        assert all((e.real_utilisation > 1 + 1e-9) == (at in short) for e in loads if e.count)


def floor_after_the_moves(plant, plan):
    truth = Truth(plant, plan.cells)
    now = {(m.name, c): truth.today(m, c) for m in truth.machines for c in plan.cells}
    placed = {}
    for period in plant.periods:
        for move in plan.moves:
            for cell, sign in ((move.from_cell, -1), (move.to_cell, 1)):
                if move.period == period.name and cell is not None:
                    now[move.machine, cell] += sign * move.count
        placed |= {(m, c, period.name): count for (m, c), count in now.items() if count}
    return placed


def test_evaluate_agrees_with_a_separate_check_on_spoiled_plans(local, cases):
    rng, seen = random.Random(0), set()
    for turn, (plant, rules, plan) in enumerate(cases * 4):
        homes, placed = decisions(plan.schedule)
        for key in rng.sample(sorted(homes), rng.choice([0, 2, len(homes)])):
            homes[key] = rng.choice(plan.cells[: rng.randint(1, len(plan.cells))])
        for key in rng.sample(sorted(placed), min(2, len(placed))):
            placed[key] += rng.choice([-1, 1, 2])
        schedule = [
            CellPeriod(
                e.cell,
                e.period,
                [part for (part, t), cell in homes.items() if (cell, t) == (e.cell, e.period)],
                {m: n for (m, c, t), n in placed.items() if (c, t) == (e.cell, e.period)},
            )
            for e in plan.schedule
        ]
        truth, judged = (
            Truth(plant, plan.cells, **rules),
            local.evaluate(plant, schedule, with_saving=False, **rules),
        )
        assert {rule.code for rule in judged.broken_rules} == truth.faults(homes, placed)
        assert judged.total_cost == pytest.approx(truth.cost(homes, placed))
        seen |= truth.faults(homes, placed)

        if turn < len(cases):
            repaired = local.improve(plant, schedule, effort=0.01, **rules)
            assert truth.faults(*decisions(repaired.schedule)) <= {"spread"}
    assert len(seen) == 9


def test_refining_never_costs_more_than_a_valid_start(local, cases):
    for plant, rules, plan in cases:
        if not plan.broken_rules:
            assert local.improve(plant, plan, effort=0.001).total_cost <= plan.total_cost + 1e-9
        two_stage = local.assign(plant, plan.families, refine=False, **rules)
        assert two_stage.total_cost == pytest.approx(plan.before_refinement.total_cost)
        if not two_stage.broken_rules:
            assert plan.total_cost <= two_stage.total_cost + 1e-9
        if plan.staying_put:
            assert (plan.saving < 0) == any(w.code == "dearer_than_staying" for w in plan.warnings)


@pytest.mark.parametrize("seed", range(5))
def test_names_and_order_of_cells_do_not_change_the_cost(local, seed):
    plant = replace(random_plant(seed, 18, 7, 3, 3), cells=())
    steady = [
        replace(p, demand=dict.fromkeys(("t0", "t1", "t2"), 50 + n))
        for n, p in enumerate(plant.parts)
    ]
    plant = replace(plant, parts=steady)
    as_formed = {"refine": False, "max_spread": 3}
    first = local.plan(plant, cells=3, **as_formed)
    rows = [(m, e.cell, n) for e in first.schedule[:3] for m, n in e.machines.items()]
    if len({cell for _, cell, _ in rows}) < 3:
        pytest.skip("a cell has no machines, so the layout cannot name it")

    costs = set()
    for names in ("ABC", "CAB", ("Cell 3", "Cell 1", "Cell 2")):
        name_of = dict(zip(first.cells, names, strict=True))
        layout = [Installation(m, name_of[cell], n) for m, cell, n in rows]
        random.Random(str(names)).shuffle(layout)
        today = replace(plant, layout=layout)
        again = local.plan(today, **as_formed)
        assert again.costs.transfer <= first.costs.transfer + 1e-6
        assert not again.moves
        costs.add(round(local.plan(today, effort=0.05).total_cost, 6))
    assert len(costs) == 1


def test_the_order_of_rows_does_not_change_the_plan(local):
    plant = random_plant(3, 20, 6, 3, 3)
    shuffled = replace(plant, parts=plant.parts[::-1], machines=plant.machines[::-1])
    assert local.plan(plant, effort=0.1).schedule == local.plan(shuffled, effort=0.1).schedule


def test_a_fully_pinned_plant_is_not_searched(local):
    plant = random_plant(1, 30, 6, 4, 3)
    pins = [Pin(part.name, f"c{n % 3}") for n, part in enumerate(plant.parts)]
    stages = set()
    plan = local.plan(
        replace(plant, pins=pins), effort=1000, progress=lambda p: stages.add(p.stage)
    )
    assert "refinement" not in stages
    assert (plan.stopped_by, plan.placement.status, plan.part_switches) == (None, "optimal", 0)
