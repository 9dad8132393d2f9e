"""What moves are worth, the order of machines in a cell, and made-up demands, for both methods."""

import itertools
import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from cellplan import InvalidInputError, Machine
from cellplan_services.assignment.answer import line, move_values
from cellplan_services.assignment.flow import proof
from tests.flow.shops import QUICK, as_it_stands, part, random_shop, shop
from tests.plants import example

QUARTERS = "Q1", "Q2", "Q3", "Q4"
METHODS = pytest.mark.parametrize("method", ["flow", "families"])


def steady(pieces):
    return dict.fromkeys(QUARTERS, pieces)


def test_a_move_saves_its_trips_less_its_cost_and_pays_back_in_time(planner):
    plant = shop(
        [part("shaft", steady(40), {"saw": 6}, {"mill": 6})], ["saw", "mill"], (), QUARTERS
    )
    plan = planner.plan(plant, **QUICK)
    assert [(m.saves, m.pays_back_in, m.group) for m in plan.moves] == [(4 * 400 - 1000, "Q3", 1)]
    assert plan.move_groups[0].saving_so_far == pytest.approx(plan.saving)


@METHODS
def test_a_swap_between_full_cells_is_one_group(local, method):
    parts = [part(name, steady(900), {name + "1": 1}, {name + "2": 1}) for name in "ab"]
    plant = shop(parts, ["a1 b1", "a2 b2"], (), QUARTERS, room=2)
    plan = local.plan(plant, method=method, effort=0.05)
    (group,) = plan.move_groups
    assert [move.group for move in plan.moves] == [1, 1]
    assert (group.saves, group.cost) == (pytest.approx(plan.saving), 2000)


def test_machines_that_only_pay_if_they_move_together_are_one_group(local):
    parts = [part("pair", 900, {"a": 1}, {"b": 1}), part("fixed", 300, {"b": 1}, {"oven": 1})]
    plan = local.plan(shop(parts, ["a b", "oven"], [Machine("oven", kind="fixed")]), **QUICK)
    assert [(group.saves, group.cost) for group in plan.move_groups] == [(3000 - 2000, 2000)]


def test_a_purchase_counts_its_price_and_may_be_needed(local):
    def bought(**settings):
        parts = [part("shaft", steady(1200), {"mill": 6})]
        mill = Machine("mill", price=2000, **settings)
        (group,) = local.plan(shop(parts, ["mill"], [mill], QUARTERS), **QUICK).move_groups
        return group.saves and round(group.saves), group.pays_back_in, group.cost, group.needed

    assert bought(overtime_cost=50, max_overtime=0.5) == (4 * 1000 - 2500, "Q3", 2500, False)
    assert bought() == (None, None, 2500, True)


def by_hand(plan, moves):
    """The schedule with the moves undone to the end, or None if a copy has gone on before that."""
    return with_moves(plan, {(e.cell, e.period): e.machines for e in plan.schedule}, moves, -1)


def with_moves(plan, machines, moves, way):
    """`machines` is by cell and period. `way` is 1 to make the moves, and -1 to undo them."""
    names = [period.period for period in plan.periods]
    counts = {place: Counter(each) for place, each in machines.items()}
    for move in moves:
        for period in names[names.index(move.period) :]:
            for cell, sign in ((move.from_cell, -way), (move.to_cell, way)):
                if cell:
                    counts[cell, period][move.machine] += sign * move.count
    if any(n < 0 for each in counts.values() for n in each.values()):
        return None
    return [replace(e, machines=dict(+counts[e.cell, e.period])) for e in plan.schedule]


@METHODS
def test_undoing_a_move_by_hand_gives_what_it_saves(local, method):
    checked = 0
    for plant in (example("existing-shop"), *(random_shop(s, 30, 6, 4, 3, False) for s in (1, 3))):
        plant = replace(plant, cells=[replace(c, max_space=c.max_space + 2) for c in plant.cells])
        plan = local.plan(plant, method=method, effort=0.03)
        saves = [group.saves for group in plan.move_groups if not group.needed]
        assert saves == sorted(saves, reverse=True)
        for group in plan.move_groups[: len(saves)]:
            if schedule := by_hand(plan, [m for m in plan.moves if m.group == group.number]):
                without = local.evaluate(plant, replace(plan, schedule=schedule), with_saving=False)
                assert without.total_cost - plan.total_cost == pytest.approx(group.saves, abs=1e-3)
                assert not without.broken_rules
                checked += 1
    assert checked >= 5


@pytest.mark.parametrize(("method", "seeds"), [("flow", (6, 8)), ("families", (0, 1, 7))])
def test_a_running_total_is_what_evaluate_gives_for_those_moves(local, monkeypatch, method, seeds):
    monkeypatch.setattr(proof, "is_within_reach", lambda _: False)
    checked = 0
    for seed in seeds:
        plant = random_shop(seed, 12, 5, 2, 3, False)
        plan = local.plan(plant, method=method, effort=0.02)
        today = {(e.cell, e.period): Counter() for e in plan.schedule}
        for entry in as_it_stands(plant):
            today[entry.cell, entry.period].update(entry.machines)
        needed = {group.number for group in plan.move_groups if group.needed}
        for group in (g for g in plan.move_groups if g.saving_so_far is not None):
            first = set(range(1, group.number + 1))
            for made in (first, first | needed):
                moves = [m for m in plan.moves if m.group in made]
                if schedule := with_moves(plan, today, moves, 1):
                    stopped = local.evaluate(
                        plant, replace(plan, schedule=schedule), with_saving=False
                    )
                    lack = sum(row.hours for row in stopped.unmade)
                    if (
                        not stopped.broken_rules
                        and lack <= sum(r.hours for r in plan.unmade) + 1e-6
                    ):
                        break
            saved = plan.staying_put.total_cost - stopped.total_cost
            assert group.saving_so_far == pytest.approx(saved, abs=1e-3)
            checked += 1
    assert checked >= 3


def test_moves_that_are_left_out_are_counted(local, monkeypatch):
    monkeypatch.setattr(move_values, "_MOST_ENTRIES", 2 * 12 * 3 * 6)
    plan = local.plan(example("existing-shop"), effort=0.03)
    (warning,) = (each for each in plan.warnings if each.code == "moves_not_valued")
    assert f"{len(plan.moves) - 2} of the {len(plan.moves)} moves" in warning.message


def travel(order, trips, lengths):
    centres = dict(zip(order, np.cumsum(lengths[order]) - lengths[order] / 2, strict=True))
    return sum(
        trips[a, b] * abs(centres[a] - centres[b]) for a, b in itertools.combinations(order, 2)
    )


def random_line(seed, count):
    rng = np.random.default_rng(seed)
    trips = np.triu(rng.integers(0, 9, (count, count)) * (rng.random((count, count)) < 0.5), 1)
    return (trips + trips.T) * 1.0, rng.integers(1, 9, count) * 1.0


@pytest.mark.parametrize("seed", range(5))
def test_a_short_line_is_the_best_of_all_orders(seed):
    case = random_line(seed, 2 + seed)
    best = min(travel(list(order), *case) for order in itertools.permutations(range(2 + seed)))
    assert travel(line.best_order(*case, 1), *case) == best


@pytest.mark.parametrize("seed", range(3))
def test_the_search_for_a_long_line_reaches_the_exact_order(seed):
    case = random_line(seed, line.EXACT + 2)
    assert travel(line.best_order(*case, 300), *case) == travel(line._exact_order(*case), *case)


@METHODS
def test_machines_stand_in_the_order_of_their_work_and_keep_it(local, method):
    names = random.Random(0).sample("abcdef", 6)
    parts = [
        part("line", steady(90), *({name: 1} for name in names)),
        part("now and then", {"Q2": 95}, {names[0]: 1}, {names[2]: 1}),
    ]
    plant = shop(parts, ["a b c d e f"], (), QUARTERS)
    orders = local.plan(plant, method=method, effort=0.01).machine_orders
    assert [order.period for order in orders] == list(QUARTERS)
    assert {order.machines for order in orders} in ({tuple(names)}, {tuple(names[::-1])})


@METHODS
def test_with_no_swing_every_draw_costs_what_the_plan_does(planner, method):
    plant = example("existing-shop")
    plan = planner.plan(plant, method=method, effort=0.03)
    result = planner.stress(plant, plan, swing=0, draws=2)
    assert (result.method, result.wins, result.losses) == (method, 2, 0)
    for draw in (result.forecast, *result.draws):
        assert (draw.total_cost, draw.saving) == pytest.approx((plan.total_cost, plan.saving))


def test_draws_vary_demand_within_the_swing_and_show_what_runs_out(planner):
    plant = shop([part("shaft", 900, {"saw": 1}, {"mill": 6})], ["saw", "mill"])
    plan = planner.plan(plant, **QUICK)
    options = {"swing": 0.5, "common_swing": 0, "draws": 40, "seed": 4}
    result = planner.stress(plant, plan.schedule, **options)
    made = [draw.staying_put_cost / 10 for draw in result.draws]
    pieces = [n + draw.hours_unmade * 60 / 7 for n, draw in zip(made, result.draws, strict=True)]
    assert max(made) == pytest.approx(1000)
    assert 450 <= min(pieces) < 600 < 1200 < max(pieces) <= 1350
    short = [max(n / 10 - 100, 0) for n in pieces]
    assert [draw.hours_short for draw in result.draws] == pytest.approx(short)
    assert {draw.total_cost for draw in result.draws} == {1000}
    first, second = result.bottlenecks
    assert (first.machine, first.draws_short) == ("mill", np.count_nonzero(short))
    assert (second.draws_short, second.peak_utilisation) == (0, pytest.approx(max(pieces) / 6000))
    assert result == planner.stress(plant, plan, **options)


def test_a_bare_floor_has_nothing_to_compare_with(local):
    plant = shop([part("shaft", 9, {"saw": 1})], ["saw"])
    result = local.stress(replace(plant, layout=()), as_it_stands(plant), draws=1)
    assert (result.wins, [w.code for w in result.warnings]) == (None, ["nothing_to_compare"])


@pytest.mark.parametrize("option", [{"swing": 20}, {"swing": -0.1}, {"draws": 0}, {"draws": 10**6}])
def test_bad_options_are_named(local, option):
    plant = shop([part("shaft", 9, {"saw": 1})], ["saw"])
    with pytest.raises(InvalidInputError, match=f"{next(iter(option))}: must be from"):
        local.stress(plant, as_it_stands(plant), **option)


def test_a_machine_that_is_put_away_and_back_is_one_group_and_buys_nothing(local):
    parts = [part("shaft", {"Q1": 50, "Q4": 50}, {"mill": 6})]
    plant = shop(parts, ["mill"], [Machine("mill", price=90_000, upkeep=700)], QUARTERS)
    (group,) = local.plan(plant, **QUICK).move_groups
    assert (group.saves, group.cost) == (2 * 700 - 1000, 1000)


def test_a_plan_that_breaks_a_rule_is_not_stressed_in_silence(local):
    plant = shop([part("shaft", 9, {"saw": 1}, {"mill": 1})], ["saw", "mill"], room=1)
    overfull = [replace(entry, cell="A") for entry in as_it_stands(plant)]
    assert "space" in [w.code for w in local.stress(plant, overfull, draws=1).warnings]
