"""The network form against the model as printed, and against every placement."""

import itertools
import random

import pytest

from benchmarks.printed_model import solve_as_printed
from cellplan import InvalidInputError, Requirement, Supply, Workload, WorkloadPeriod


def random_workload(seed, machines, cells, periods):
    rng = random.Random(seed)
    machines, cells, periods = (
        [f"{c}{n}" for n in range(k)]
        for c, k in zip("mct", (machines, cells, periods), strict=True)
    )
    return Workload(
        [WorkloadPeriod(t, rng.choice([80, 100])) for t in periods],
        [
            Requirement(
                m,
                c,
                t,
                hours_required=rng.choice([0, rng.randint(1, 220)]),
                deficit_cost=rng.uniform(0, 4),
            )
            for m, c, t in itertools.product(machines, cells, periods)
        ],
        [
            Supply(m, t, relocation_cost=rng.randint(0, 150), available=rng.randint(0, 3))
            for m, t in itertools.product(machines, periods)
        ],
    )


@pytest.mark.parametrize("method", ["paper", "best"])
@pytest.mark.parametrize("seed", range(15))
def test_cost_equals_the_printed_model(local, seed, method):
    workload = random_workload(seed, 3, 3, 4)
    printed, proven, _ = solve_as_printed(workload, coverage=method == "best", gap=0)
    plan = local.place(workload, method=method)
    assert proven
    assert plan.total_cost == pytest.approx(printed)
    assert (plan.placement.status, plan.placement.gap) == ("optimal", 0)


@pytest.mark.parametrize("seed", range(20))
def test_cost_equals_the_least_of_all_placements(local, seed):
    workload = random_workload(seed, 1, 2, 3)
    needs = {(r.cell, r.period): r for r in workload.requirements}

    def cost(path):
        total, before = 0, (0, 0)
        for now, period, supply in zip(path, workload.periods, workload.supplies, strict=True):
            for cell, had, has in zip(("c0", "c1"), before, now, strict=True):
                need = needs[cell, period.name]
                total += supply.relocation_cost * abs(has - had)
                total += need.deficit_cost * max(0, need.hours_required - period.hours * has)
            before = now
        return total

    options = [
        [pair for pair in itertools.product(range(4), repeat=2) if sum(pair) <= supply.available]
        for supply in workload.supplies
    ]
    least = min(map(cost, itertools.product(*options)))
    assert local.place(workload, method="paper").total_cost == pytest.approx(least)


def moving_work(relocation_cost):
    """One press. Cell A has 80 hours for it and then 10, and cell B 10 and then 80."""
    hours = {("A", "1"): 80, ("B", "1"): 10, ("A", "2"): 10, ("B", "2"): 79}
    return Workload(
        [WorkloadPeriod("1", 100), WorkloadPeriod("2", 100)],
        [Requirement("press", *key, hours_required=h, deficit_cost=2) for key, h in hours.items()],
        [Supply("press", t, relocation_cost=relocation_cost, available=1) for t in "12"],
    )


def test_a_machine_moves_when_that_is_cheaper_than_carrying(planner):
    plan = planner.place(moving_work(relocation_cost=30))
    assert [(m.period, m.from_cell, m.to_cell, m.cost) for m in plan.moves] == [
        ("1", None, "A", 30),
        ("2", "A", "B", 60),
    ]
    assert (plan.costs.relocation, plan.costs.transfer) == (90, 40)
    load = next(e for e in plan.machine_loads if (e.cell, e.period) == ("A", "1"))
    assert (load.utilisation, load.surplus_hours, load.deficit_hours) == (0.8, 20, 0)


def test_a_machine_stays_when_moving_is_dearer(planner):
    plan = planner.place(moving_work(relocation_cost=70))
    assert len(plan.moves) == 1
    assert plan.total_cost == 70 + 2 * 10 + 2 * 79


def test_only_the_papers_method_leaves_a_machine_out_and_it_warns(planner):
    workload = moving_work(relocation_cost=1000)
    assert planner.place(workload).costs.relocation == 1000
    plan = planner.place(workload, method="paper")
    assert not plan.moves
    assert '"press" is left out: it stands in no cell' in plan.warnings[0].message


def test_costs_of_very_different_sizes_are_all_heeded(local):
    workload = moving_work(relocation_cost=30)
    heavy = [Supply("furnace", t, relocation_cost=1e12, available=1) for t in "12"]
    plan = local.place(
        Workload(workload.periods, workload.requirements, [*workload.supplies, *heavy])
    )
    assert plan.total_cost == 130


def test_a_workload_with_holes_is_refused(planner):
    good = moving_work(1)
    twice = [*good.requirements, good.requirements[0]]
    with pytest.raises(InvalidInputError) as refusal:
        planner.place(Workload(good.periods, twice, good.supplies[:1]))
    assert [str(fault) for fault in refusal.value.faults] == [
        'workload.requirements[4]: "press", "A", "1" is given twice',
        'workload.supplies: has no "press" in "2"',
    ]
