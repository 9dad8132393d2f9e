from dataclasses import replace

import pytest

from cellplan import Alternative, Cell, Installation, Machine, Operation, Part, Plant
from tests.plants import example, periods
from tests.report.queues import with_queues


@pytest.fixture(scope="session")
def plan(local):
    """A plan with something in every table."""
    plant = example("existing-shop")
    capped = [replace(m, available=3) if m.name == "Gear hobber" else m for m in plant.machines]
    plan = local.plan(replace(plant, machines=capped), max_spread=0.2, switch_cost=150, effort=0.1)
    assert all((plan.shortages, plan.purchases, plan.saving, plan.part_switches, plan.shared_loads))
    return plan


@pytest.fixture(scope="session")
def flow_plan(local):
    """With purchases, overtime and bought pieces."""
    plant = example("existing-shop")
    parts = [replace(p, subcontract_cost=0.01) if p.name == "Tie rod" else p for p in plant.parts]
    plan = local.plan(replace(plant, parts=parts), effort=0.1)
    assert all((plan.costs.purchase, plan.costs.overtime, plan.costs.subcontract, plan.saving))
    return plan


@pytest.fixture(scope="session")
def swap_plan(local):
    """Worked on paper. Each cell has room for two machines, and one of each pair is misplaced.

    A period's 100 shafts and 100 plates each cross once, for 200. Swapping two machines costs
    4 x 60, so over three periods it saves 360, and has paid for itself in the second.
    """

    def part(name, *machines):
        steps = [Operation(machine, [Alternative(machine, 6)]) for machine in machines]
        return Part(name, demand=dict.fromkeys(("Q1", "Q2", "Q3"), 100), operations=steps)

    homes = {"saw": "East", "drill": "East", "mill": "West", "lathe": "West"}
    plant = Plant(
        [part("shaft", "saw", "lathe"), part("plate", "mill", "drill")],
        periods("Q1", "Q2", "Q3", relocation_cost=60),
        [Machine(name, kind="fixed" if name == "saw" else None) for name in homes],
        cells=[Cell("East", max_space=2, x=1, y=0), Cell("West", max_space=2, x=0, y=0)],
        layout=[Installation(*home) for home in homes.items()],
    )
    return local.plan(plant, effort=0.1)


@pytest.fixture(scope="session")
def slow_plan(swap_plan):
    return with_queues(swap_plan)
