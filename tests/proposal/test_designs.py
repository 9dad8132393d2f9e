"""Which cells are proposed, on shops where the answer is known."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from cellplan import Machine
from cellplan_services.assignment.proposal.affinity import Visits
from cellplan_services.assignment.proposal.grouping import Grouper
from cellplan_services.watch import Watch
from tests.flow.shops import part
from tests.proposal.shops import planted, random_routings


def groups(proposal):
    return {frozenset(cell.machines) for cell in proposal.cells}


@pytest.mark.parametrize(
    ("seed", "sizes"),
    [*enumerate([(8, 8), (4, 4, 4), (3, 5, 8, 6), (5,) * 5, (9, 3, 4, 7, 5, 4), (4,) * 9])],
)
def test_planted_cells_and_their_number_are_found_despite_stray_operations(local, seed, sizes):
    plant, cells = planted(seed, sizes, parts=30 * len(sizes))
    proposal = local.propose(plant)
    assert (groups(proposal), proposal.shared) == (cells, ())
    assert (proposal.cells_help, proposal.design.recommended) == (True, True)
    assert len(proposal.designs) >= 3
    for design in proposal.designs:
        counts = [sum(entry.machines.values()) for entry in design.layout]
        assert min(counts) >= 2
        assert design.cells == 2 or 2 * max(counts) <= sum(counts)


@pytest.mark.parametrize(("seed", "machines"), [*enumerate([8, 12, 20, 20, 35])])
def test_cells_would_not_help_random_routings(local, seed, machines):
    proposal = local.propose(random_routings(seed, machines))
    assert not proposal.cells_help
    assert not any(design.recommended for design in proposal.designs)
    assert "would not help" in proposal.reasons[0]


def test_machines_that_everything_visits_are_shared(planner):
    plant, cells = planted(7, (5, 4, 6), everywhere=("inspection", "packing"))
    proposal = planner.propose(plant)
    assert [(each.machine, each.order_share) for each in proposal.shared] == [
        ("inspection", pytest.approx(1)),
        ("packing", pytest.approx(1)),
    ]
    assert groups(proposal) == cells
    assert {m.name for m in proposal.plant.machines if m.kind == "shared"} == {
        "inspection",
        "packing",
    }


def test_the_machines_of_rare_parts_make_a_remainder_cell(local):
    plant, cells = planted(8, (5, 4, 6))
    odd = [
        part("relic", {"2027-01": 1}, {"shaper": 5}, {"M0": 1}),
        part("oddity", {"2027-02": 1}, {"M1": 1}, {"broach": 5}),
    ]
    proposal = local.propose(replace(plant, parts=[*plant.parts, *odd]))
    assert groups(proposal) == cells | {frozenset(["shaper", "broach"])}
    assert [cell.remainder for cell in proposal.cells] == [False, False, False, True]


@pytest.mark.parametrize("seed", range(4))
def test_the_grouping_is_the_best_of_all_within_its_limits(seed):
    random, types = np.random.default_rng(seed), 8
    part_of = np.repeat(range(40), 3)
    ways = part_of, random.integers(types, size=120), np.ones(120), np.ones(120, bool)
    visits, copies = Visits(types, random.lognormal(size=40), *ways), random.integers(1, 4, types)
    every = np.array([*itertools.product(range(3), repeat=types)])
    member = every[:, :, None] == np.arange(3)
    fits = (member.sum(axis=1) >= 2) & (2 * copies @ member <= copies.sum())
    best = max(visits.surplus[cell[:, None] == cell].sum() for cell in every[fits.all(axis=1)])
    assert Grouper(visits, copies, 0, Watch()).into(3).modularity == pytest.approx(best)


def two_lines_and_a_drill(drill):
    """Both lines need the drill between two of their own machines."""
    plant, _ = planted(0, (2, 2))
    lines = {"saw": "lathe", "press": "brake"}
    parts = [
        part(f"{first} {n}", {"2027-01": 10}, *({name: 6} for name in steps), lot_size=5)
        for first, last in lines.items()
        for n in range(20)
        for steps in [[first, "drill", last] if n < (5 if first == "saw" else 3) else [first, last]]
    ]
    machines = [*map(Machine, (*lines, *lines.values())), drill]
    return replace(plant, parts=parts, machines=machines)


def test_the_duplicate_that_ends_the_trips_is_offered_and_can_be_chosen(local):
    plant = two_lines_and_a_drill(Machine("drill"))
    proposal = local.propose(plant)
    assert [(d.duplicates, d.trips_between, d.one_cell_share) for d in proposal.designs] == [
        ((), 3 * 10 * 2, 37 / 40),
        (("drill",), 0, 1),
    ]
    [obstacle] = proposal.obstacles
    assert (obstacle.machine, obstacle.cure, obstacle.operations) == (
        "drill",
        "duplicate",
        ("20",) * 3,
    )
    assert (obstacle.orders, obstacle.orders_cured, obstacle.trips, obstacle.hours) == (6, 6, 60, 3)
    doubled = local.propose(plant, duplicates=5)
    assert (doubled.design.duplicates, doubled.obstacles) == (("drill",), ())
    assert [m.available for m in doubled.plant.machines if m.name == "drill"] == [2]


def test_a_spare_copy_goes_where_it_is_needed_and_is_no_duplicate(local):
    proposal = local.propose(two_lines_and_a_drill(Machine("drill", available=2)))
    assert [cell.machines["drill"] for cell in proposal.cells] == [1, 1]
    assert (proposal.design.trips_between, proposal.design.duplicates) == (0, ())
    assert any(reason.lower().count("lead time") for reason in proposal.reasons)


def test_a_popular_machine_that_does_most_of_the_work_is_not_shared(local):
    plant, _ = planted(7, (5, 4, 6))

    def also(minutes):
        more = part("", 0, {"centre": minutes}).operations[0]
        parts = [
            replace(
                each, operations=[*each.operations, replace(more, name="99")][: 99 if n % 2 else -1]
            )
            for n, each in enumerate(plant.parts)
        ]
        return [each.machine for each in local.propose(replace(plant, parts=parts)).shared]

    assert (also(1), also(60)) == (["centre"], [])
