"""The kernel's running sums against a fresh pricing."""

import numpy as np
import pytest

from cellplan import ConflictError
from cellplan._codec import to_message
from cellplan.v1 import assignment_pb2
from cellplan_services.assignment.family.part_rules import obey, spread_pins
from cellplan_services.assignment.family.problem import Solution
from cellplan_services.assignment.family.read import read_problem
from cellplan_services.assignment.family.refinement import kernel, proposals
from cellplan_services.assignment.family.refinement.levelling import reachable_goal
from cellplan_services.assignment.family.refinement.state import COST, SWITCHES, StateMaker
from cellplan_services.assignment.model.feasibility import any_placement
from cellplan_services.kernels import new_dice
from cellplan_services.shop.shop import read_shop
from cellplan_services.watch import Watch
from tests.plants import random_plant, with_constraints
from tests.truth import Truth


def starts():
    for seed in range(40):
        plant, rules = with_constraints(random_plant(seed, 15, 5, 1 + seed % 9, 3), seed)
        request = to_message(assignment_pb2.EvaluateRequest, plant=plant, rules=rules)
        shop = read_shop(request.plant)
        try:
            problem = spread_pins(read_problem(request.plant, shop, shop.cells, request.rules))
            drawn = np.random.default_rng(seed).integers(3, size=shop.demand.shape)
            cell_of = obey(problem, drawn)
            placed = any_placement(problem.floor, problem.work(cell_of), Watch())
        except ConflictError:
            continue
        yield (
            Truth(plant, shop.cells, **rules | {"switch_cost": 0}),
            problem,
            Solution(cell_of, placed),
        )


@pytest.mark.parametrize("temperature", [1e9, 30.0])
def test_running_totals_equal_a_fresh_pricing_after_random_moves(temperature):
    moved = 0
    for truth, problem, start in starts():
        maker = StateMaker(problem, reachable_goal(problem, start.cell_of, Watch())[0])
        state, shop = maker.state(start), problem.shop
        kernel.anneal(
            state,
            kernel.Stability(not problem.rules.forbid_switches, 1.0, 3.0),
            kernel.Climate(temperature, 10.0, 1.0, 1.0, 1.0, 1.0, 3.0),
            np.linspace(0, 1, proposals.KINDS + 1)[1:].copy(),
            20,
            500,
            new_dice(0),
        )
        cell_of, placed = state.cell_of, state.layout.placed
        homes = {
            (shop.parts[p], shop.periods[k]): shop.cells[j] for (p, k), j in np.ndenumerate(cell_of)
        }
        copies = {
            (shop.machines[i], shop.cells[j], shop.periods[k]): n
            for (i, j, k), n in np.ndenumerate(placed)
        }
        assert state.totals[COST] == pytest.approx(truth.cost(homes, copies), abs=1e-6)
        assert state.totals[SWITCHES] == truth.switches(homes)
        assert truth.faults(homes, copies) <= {"spread", "empty_cell"}

        fresh = maker.state(Solution(cell_of, placed))
        running = (
            *state.work,
            *state.layout,
            *state.tally,
            state.balance.load,
            state.balance.parts,
        )
        expected = (
            *fresh.work,
            *fresh.layout,
            *fresh.tally,
            fresh.balance.load,
            fresh.balance.parts,
        )
        for have, want in zip(running, expected, strict=True):
            np.testing.assert_allclose(have, want, atol=1e-6)
        moved += (cell_of != start.cell_of).any() and (placed != start.placed).any()
    assert moved >= 10
