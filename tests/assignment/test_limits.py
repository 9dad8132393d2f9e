"""Limits that no plant can state as yet, to show that all else follows from their data."""

import itertools
import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from cellplan import Cell, ConflictError, Machine
from cellplan_services.assignment.answer.machine_rules import broken_machine_rules
from cellplan_services.assignment.family.place import place
from cellplan_services.assignment.flow import proof
from cellplan_services.assignment.model.feasibility import any_placement
from cellplan_services.assignment.model.floor import Floor, Work
from cellplan_services.assignment.model.limit import ChangeLimit, CopyLimit
from cellplan_services.assignment.model.tally import (
    count_change,
    count_copies,
    new_tally,
    total_excess,
)
from cellplan_services.assignment.request import plant as reading
from cellplan_services.watch import Watch
from tests.flow.shops import as_it_stands, part, shop

SHAPE = 2, 2, 2
PLACEMENTS = [
    placed
    for copies in itertools.product(range(3), repeat=8)
    if (placed := np.reshape(copies, SHAPE)).sum(axis=1).max() <= 2
]


def on_copies(weight, bound):
    words = {"field": "plant.cells", "unit": ("place", "places"), "no_more": "no place is free"}
    return CopyLimit(name="places", weight=weight, bound=np.array(bound, float), **words)


def on_changes(gain, loss, bound):
    words = {"field": "options.moves", "unit": ("move", "moves"), "no_more": "no move is left"}
    return ChangeLimit(name="moves", gain=gain, loss=loss, bound=np.array(bound, float), **words)


def random_floor(seed):
    """Its budget is for the whole plan, for each period, or for each cell and period."""
    draw = np.random.default_rng(seed).integers
    axes = seed % 3
    floor = Floor(
        machines=("saw", "mill"),
        cells=("A", "B"),
        periods=("Q1", "Q2"),
        capacity=np.full((2, 2), 10.0),
        relocation_cost=draw(1, 9, (2, 2)) * 1.0,
        least=draw(0, 3, (2, 2)),
        most=np.full((2, 2), 2),
        today=draw(0, 2, (2, 2)),
        stays=np.zeros((2, 2), int),
        space=np.ones((2, 2)),
        limits=(
            on_copies(draw(1, 3, (2, 2)) * 1.0, draw(1, 6, (2, 2))),
            on_changes(*draw(0, 3, (2, 2, 2)), draw(0, 5 - axes, (2,) * axes)),
        ),
    )
    return floor, Work(draw(0, 25, SHAPE) * 1.0, draw(0, 99, SHAPE) * 1.0)


def excesses(floor, placed):
    """For each bound that is passed, by how much, in plain loops."""
    (places, moves), past = floor.limits, Counter()
    for i, j, k in np.ndindex(SHAPE):
        step = placed[i, j, k] - (placed[i, j, k - 1] if k else floor.today[i, j])
        past[0, (j, k)] += places.weight[i, k] * placed[i, j, k]
        at = [(), (k,), (j, k)][moves.bound.ndim]
        past[1, at] += abs(step) * (moves.gain if step > 0 else moves.loss)[i, k]
    past.subtract({(n, at): floor.limits[n].bound[at] for n, at in past})
    return list((+past).values())


@pytest.mark.parametrize("seed", range(12))
def test_the_floor_and_its_program_agree_with_exhaustive_search(seed):
    floor, work = random_floor(seed)
    covering = [each for each in PLACEMENTS if (each.sum(axis=1) >= floor.least).all()]
    allowed = []
    for placed in covering:
        passed = len(excesses(floor, placed))
        assert floor.allows(placed) == (not passed)
        assert len([*broken_machine_rules(floor, placed)]) == passed
        allowed += [placed] * (not passed)
    if not allowed:
        with pytest.raises(ConflictError):
            any_placement(floor, work, Watch())
        return
    best = place(floor, work, any_placement(floor, work, Watch()), Watch())
    assert best.cost == pytest.approx(min(floor.cost(work, placed) for placed in allowed))
    assert best.gap == 0
    assert floor.with_cells(np.array([1, 0])).allows(best.placed[:, ::-1])


@pytest.mark.parametrize("seed", range(6))
def test_the_running_sums_follow_a_placement(seed):
    floor, _ = random_floor(seed)
    old = PLACEMENTS[seed]
    tally = new_tally(floor, old)
    excess = total_excess(tally)
    for new in PLACEMENTS[100::97]:
        was, now = floor.changes(old), floor.changes(new)
        for at in np.ndindex(SHAPE):
            i, j, k = at
            excess += count_copies(tally, k, i, j, new[at] - old[at])
            excess += count_change(tally, k, i, j, was[at], now[at])
        assert excess == pytest.approx(sum(excesses(floor, new)), abs=1e-6)
        old = new


@pytest.fixture
def declare(monkeypatch):
    """Adds a limit on the machines in each cell, and one on moves over all periods."""

    def with_limits(places=math.inf, moves=math.inf, released=reading.read_limits):
        def read(given):
            bound = np.broadcast_to(places, (len(given.plant.periods), len(given.cells))).T
            return (
                *released(given),
                on_copies(given.each(1), bound),
                on_changes(given.each(0), given.each(1), moves),
            )

        monkeypatch.setattr(reading, "read_limits", read)

    return with_limits


def two_strays():
    """The drill belongs in A from Q1 and the press from Q2. The drill saves more."""
    parts = [
        part("shaft", {"Q1": 3000, "Q2": 3000}, {"saw": 1}, {"drill": 1}),
        part("plate", {"Q2": 2000}, {"saw": 1}, {"press": 1}),
        part("cover", {"Q1": 1500, "Q2": 1}, {"oven": 1}, {"press": 1}),
        part("tray", {"Q1": 4000, "Q2": 4000}, {"oven": 1}),
    ]
    fixed = [Machine(name, kind="fixed") for name in ("saw", "oven")]
    return shop(parts, ["saw", "drill press oven"], fixed, periods=("Q1", "Q2"))


@pytest.mark.parametrize("way", ["families", "flow", "flow with no proof"])
@pytest.mark.parametrize(
    ("limits", "moved"),
    [
        ({"moves": 2}, [("Q1", "drill"), ("Q2", "press")]),
        ({"moves": 1}, [("Q1", "drill")]),
        ({"places": [2, 3]}, [("Q1", "drill")]),
    ],
)
def test_both_methods_make_the_best_moves_that_are_allowed(
    local, declare, monkeypatch, way, limits, moved
):
    declare(**limits)
    monkeypatch.setattr(proof, "is_within_reach", lambda _: way == "flow")
    rules = {"max_spread": 3} if way == "families" else {}
    plan = local.plan(two_strays(), method=way.split()[0], effort=0.01, **rules)
    assert [(move.period, move.machine) for move in plan.moves] == moved
    assert not plan.broken_rules


def test_a_passed_limit_is_told_in_its_own_words(local, declare):
    declare(places=2, moves=0)
    plant = two_strays()
    schedule = [
        replace(entry, cell="A") if "drill" in entry.machines and entry.period == "Q2" else entry
        for entry in as_it_stands(plant)
    ]
    broken = local.evaluate(plant, schedule, method="flow").broken_rules
    assert [(notice.code, notice.message) for notice in broken] == [
        ("places", 'In period "Q1", cell "B" needs 3 places and has 2.'),
        ("moves", "Over all periods, the plan makes 1 move, and the budget is 0."),
    ]
    with pytest.raises(ConflictError, match=r'"B" in period "Q." and at most 0 moves over all'):
        local.plan(plant, method="families")


def test_a_shortage_names_the_limit_that_keeps_it(local, declare):
    declare(places=1)
    plant = shop([part("shaft", 9000, {"saw": 1})], ["saw"], [Machine("saw", price=1)])
    plan = local.plan(plant, method="flow", effort=0.01)
    assert any("cannot be added, as no place is free." in n.message for n in plan.warnings)


def test_default_space_has_room_for_what_another_cell_may_not_hold(local, declare):
    declare(places=[0, 9])
    plant = shop([part("shaft", 10, *({name: 1} for name in "abcd"))], ["a b", "c d"])
    plan = local.plan(replace(plant, cells=[Cell("A"), Cell("B")]), method="flow", effort=0.01)
    assert plan.periods[0].space_used == {"A": 0, "B": 4}
