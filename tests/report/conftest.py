from dataclasses import replace

import pytest

from tests.plants import example


@pytest.fixture(scope="session")
def plan(local):
    """A plan with something in every table."""
    plant = example("existing-shop")
    capped = [replace(m, available=3) if m.name == "Gear hobber" else m for m in plant.machines]
    plan = local.plan(replace(plant, machines=capped), max_spread=0.2, switch_cost=150, effort=0.1)
    assert all((plan.shortages, plan.purchases, plan.saving, plan.part_switches, plan.shared_loads))
    return plan
