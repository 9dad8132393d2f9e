"""Cases small enough to work out on paper. `two_lines` describes the plant."""

from dataclasses import replace

import pytest

from cellplan import (
    Cell,
    CellPeriod,
    ConflictError,
    Families,
    Family,
    Installation,
    InvalidInputError,
    Machine,
    MachinePeriod,
    Membership,
    Part,
    Pin,
    Plant,
)
from tests.plants import example, periods, two_lines
from tests.truth import decisions

QUICK = {"effort": 0.1}
IN_ORDER = tuple(map(Installation, ("saw", "lathe", "mill", "drill"), "AABB"))
DRILL_ASTRAY = (*IN_ORDER[:3], Installation("drill", "A"))


def with_machine(plant, name, **changes):
    machines = [replace(m, **changes) if m.name == name else m for m in plant.machines]
    return replace(plant, machines=machines)


def with_budgets(plant, *budgets):
    pairs = zip(plant.periods, budgets, strict=True)
    return replace(plant, periods=[replace(period, max_changes=n) for period, n in pairs])


def test_separate_lines_get_a_cell_each(planner):
    plan = planner.plan(two_lines(), cells=2, **QUICK)
    assert (plan.total_cost, plan.costs.transfer, plan.worst_spread) == (200, 0, 0)
    assert {(e.parts, tuple(e.machines)) for e in plan.schedule} == {
        (("axle", "shaft"), ("lathe", "saw")),
        (("cover", "plate"), ("drill", "mill")),
    }
    assert [(p.period, p.count) for p in plan.purchases] == [("Q1", 1)] * 4


def test_todays_layout_costs_nothing_when_it_is_right(planner):
    plan = planner.plan(two_lines(layout=IN_ORDER), **QUICK)
    assert (plan.cells, plan.total_cost, plan.saving) == (("A", "B"), 0, 0)
    assert not plan.moves + plan.purchases


def test_the_saving_is_against_the_best_use_of_the_machines_as_they_stand(planner):
    plan = planner.plan(two_lines(layout=DRILL_ASTRAY), **QUICK)
    assert [(m.machine, m.from_cell, m.to_cell) for m in plan.moves] == [("drill", "A", "B")]
    # Staying put, 200 plates and covers a period go to the drill.
    assert (plan.total_cost, plan.staying_put.total_cost, plan.saving) == (100, 400, 300)


def test_a_fixed_machine_stays_and_the_rest_come_to_it(local):
    plant = with_machine(two_lines(layout=DRILL_ASTRAY), "drill", kind="fixed")
    plan = local.plan(plant, **QUICK)
    assert {move.machine for move in plan.moves} == {"saw", "lathe", "mill"}
    assert plan.total_cost == 300


def test_a_change_budget_puts_a_move_off(local):
    plan = local.plan(with_budgets(two_lines(layout=DRILL_ASTRAY), 1, 2), **QUICK)
    assert [(move.period, move.machine) for move in plan.moves] == [("Q2", "drill")]
    assert plan.total_cost == 200 + 100


def test_a_full_cell_takes_no_machine(local):
    plant = two_lines(layout=DRILL_ASTRAY, cells=[Cell("A"), Cell("B", max_space=1)])
    plan = local.plan(plant, **QUICK)
    assert plan.total_cost == 400
    assert [period.space_used["B"] for period in plan.periods] == [1, 1]


def test_a_shared_machine_is_neither_placed_nor_charged_but_its_load_is_checked(local):
    plant = two_lines()
    plant = replace(
        plant,
        parts=[replace(part, minutes={**part.minutes, "pack": 15}) for part in plant.parts],
        machines=[*plant.machines, Machine("pack", kind="shared", available=1)],
    )
    plan = local.plan(plant, cells=2, **QUICK)
    assert plan.total_cost == 200
    assert [(s.hours_required, s.utilisation) for s in plan.shared_loads] == [(100, 1.25)] * 2
    assert [(s.machine, s.hours, s.needed) for s in plan.shortages] == [("pack", 20, 2)] * 2


def test_a_machine_that_nearly_all_parts_visit_is_suggested_as_shared(local):
    parts = [Part(f"p{n}", {"pack": 1, f"m{n % 2}": 1}, {"Q1": 1}) for n in range(10)]
    (warning,) = local.check(Plant(parts, periods("Q1")))
    assert warning.code == "suggest_shared"
    assert '"pack"' in warning.message


def busier_in_q2(plant):
    return replace(plant, parts=[replace(p, demand={"Q1": 100, "Q2": 200}) for p in plant.parts])


def test_growth_is_bought_for_unless_the_fleet_is_capped(local):
    # In Q2 the lathe and the mill have 100 hours of work each, and a copy gives 80.
    plant = with_machine(busier_in_q2(two_lines(layout=IN_ORDER)), "mill", available=1)
    plan = local.plan(plant, **QUICK)
    assert [(p.period, p.machine, p.count) for p in plan.purchases] == [("Q2", "lathe", 1)]
    assert [(s.period, s.machine, s.hours) for s in plan.shortages] == [("Q2", "mill", 20)]
    assert plan.total_cost == pytest.approx(50 + 400 * 20 / 100)
    assert [(flow.from_cell, flow.to_cell) for flow in plan.flows] == [("B", None)]


@pytest.mark.parametrize(("pieces", "warned"), [(80, False), (81, True), (82, False)])
def test_a_copy_bought_for_a_sliver_of_work_is_pointed_out(local, pieces, warned):
    # A piece takes an hour, a copy gives 80, and 2 % of that is 1.6.
    plant = Plant([Part("shaft", {"lathe": 60}, {"Q1": 50, "Q2": pieces})], periods("Q1", "Q2"))
    warnings = [w for w in local.plan(plant, cells=1).warnings if w.code != "full_station"]
    assert [warning.code for warning in warnings] == ["barely_needed"] * warned
    assert all('"lathe" (for up to 1 h a period)' in warning.message for warning in warnings)


def test_a_shared_machine_that_the_layout_lacks_is_not_bought_silently(local):
    plant = with_machine(two_lines(layout=IN_ORDER[:3]), "drill", kind="shared")
    plan = local.plan(plant, **QUICK)
    assert [purchase.machine for purchase in plan.purchases] == ["drill"]
    assert [warning.code for warning in plan.warnings] == ["shared_not_in_layout"]
    plan = local.plan(with_machine(plant, "drill", available=1), **QUICK)
    assert not plan.purchases + plan.warnings


def test_only_copies_that_the_plan_installs_are_bought(local):
    # Q1 needs five lathes and may have one. Later, one is enough.
    plant = Plant(
        [Part("shaft", {"lathe": 60}, {"Q1": 400, "Q2": 80})],
        periods("Q1", "Q2"),
        [Machine("lathe", by_period=[MachinePeriod("Q1", available=1)])],
        layout=[Installation("lathe", "A")],
    )
    assert not local.plan(plant).purchases
    # By the paper's method, no machine is worth installing at this price.
    plant = replace(two_lines(), periods=periods("Q1", "Q2", relocation_cost=1e4))
    assert not local.plan(plant, cells=2, method="paper").purchases


def test_a_plan_that_opens_a_cell_is_compared_with_todays_cells(local):
    all_in_one = [Installation(row.machine, "A") for row in IN_ORDER]
    plan = local.plan(two_lines(layout=all_in_one), cells=2, **QUICK)
    # Today nothing is carried. The second cell takes two machines, at 100 a move.
    assert (plan.total_cost, plan.staying_put.total_cost, plan.saving) == (200, 0, -200)
    assert "costs 200 more than leaving the machines where they are" in plan.summary()
    assert 'the rule that all 2 cells make parts, which opens "Cell 1"' in plan.summary()


def test_a_layout_of_fixed_machines_alone_has_no_saving_or_loss(local):
    plant = with_machine(two_lines(layout=IN_ORDER[:1]), "saw", kind="fixed")
    plan = local.plan(plant, cells=2, **QUICK)
    assert (plan.total_cost, plan.saving) == (150, 0)


def test_moves_found_in_too_little_time_are_not_trusted(local):
    plant = example("existing-shop")
    plan = local.improve(plant, local.plan(plant, refine=False), time_limit=1e-6)
    assert {"time_limit", "moves_unproven"} <= {warning.code for warning in plan.warnings}
    assert "A placement up to 100 % cheaper may exist" in plan.summary()


def test_limits_that_do_not_hold_as_they_seem_to_are_pointed_out(local):
    plan = local.plan(two_lines(cells=[Cell("A", max_space=4)]), cells=2, max_spread=20, **QUICK)
    assert [warning.code for warning in plan.warnings] == ["no_spread_limit", "unlimited_space"]


def test_a_pin_to_an_unknown_cell_is_blamed_on_the_pin(local):
    with pytest.raises(InvalidInputError, match=r'plant\.pins: parts are pinned to cell "b"'):
        local.plan(two_lines(layout=IN_ORDER, pins=[Pin("plate", "b")]))


@pytest.mark.parametrize("price", [1e6, 1e12])
def test_prohibitive_prices_do_not_hide_a_cheap_move(local, price):
    heavy = ["oven", "press", "bath", "kiln"]
    plant = Plant(
        [Part("a", dict.fromkeys(heavy, 1), {"Q1": 1000}), Part("b", {"drill": 1}, {"Q1": 1000})],
        periods("Q1", relocation_cost=price),
        [*map(Machine, heavy), Machine("drill", relocation_cost=50)],
        layout=[Installation(machine, "A") for machine in [*heavy, "drill"]],
        pins=[Pin("a", "A"), Pin("b", "B")],
    )
    assert local.plan(plant, cells=2).total_cost == 100


def test_a_hopeless_period_does_not_spoil_another_when_switches_are_forbidden(local):
    # Q1 is least uneven with the bolt alone, but Q2 is even only with a nut beside it.
    nuts = [
        Part(f"nut {n}", {"lathe": 1}, {"Q1": 300, "Q2": q}) for n, q in enumerate((10, 25, 25))
    ]
    plant = Plant([Part("bolt", {"saw": 1}, {"Q1": 1200, "Q2": 40}), *nuts], periods("Q1", "Q2"))
    plan = local.plan(plant, cells=2, max_spread=0.2, forbid_switches=True, **QUICK)
    assert plan.periods[1].spread == 0


def test_evaluate_knows_that_a_pin_binds_for_good_when_switches_are_forbidden(local):
    plant = two_lines(layout=IN_ORDER, pins=[Pin(part, "A", "Q1") for part in ("shaft", "axle")])
    gone = [replace(part, demand={"Q1": 100}) for part in plant.parts[2:]]
    plant = replace(plant, parts=[*plant.parts[:2], *gone])
    plan = local.plan(plant, forbid_switches=True, max_spread=2, **QUICK)
    assert local.evaluate(plant, plan).broken_rules == plan.broken_rules == ()


def test_no_part_below_an_even_share_is_blamed_for_the_spread(local):
    plant = two_lines(cells=[*map(Cell, "ABC")])
    (rule, _) = local.plan(plant, cells=3, max_spread=0.2, **QUICK).broken_rules
    assert rule.message.endswith("4 parts are too coarse to share evenly among 3 cells.")


def test_improving_a_plan_of_the_papers_says_that_it_is_priced_again(local):
    plan = local.plan(two_lines(), cells=2, method="paper")
    assert [w.code for w in local.improve(two_lines(), plan, **QUICK).warnings] == ["repriced"]


def test_improving_does_not_depend_on_the_order_of_cells(local):
    plant = example("existing-shop")
    start = local.plan(plant, refine=False)
    forwards = local.improve(plant, start, effort=0.02)
    backwards = local.improve(replace(plant, cells=plant.cells[::-1]), start, effort=0.02)
    assert decisions(backwards.schedule) == decisions(forwards.schedule)


def test_costs_by_period_decide_when_to_move(local):
    dear_at_first = [MachinePeriod("Q1", relocation_cost=500)]
    plant = two_lines(layout=DRILL_ASTRAY)
    plant = replace(plant, machines=[replace(m, by_period=dear_at_first) for m in plant.machines])
    assert [move.period for move in local.plan(plant, **QUICK).moves] == ["Q2"]


def test_a_pin_holds_in_its_period_only(local):
    plant = two_lines(layout=IN_ORDER, pins=[Pin("shaft", "B", "Q2")])
    homes, _ = decisions(local.plan(plant, max_spread=1, **QUICK).schedule)
    assert (homes["shaft", "Q1"], homes["shaft", "Q2"]) == ("A", "B")


def test_switches_can_be_priced_or_forbidden(local):
    plant = two_lines(layout=IN_ORDER, pins=[Pin("shaft", "B", "Q2")])
    priced = local.plan(plant, max_spread=1, switch_cost=30, **QUICK)
    assert (priced.costs.switches, priced.total_cost) == (30, 230)
    dear = local.plan(plant, max_spread=1, switch_cost=1000, **QUICK)
    banned = local.plan(plant, max_spread=1, forbid_switches=True, **QUICK)
    assert (dear.part_switches, banned.part_switches) == (0, 0)
    assert dear.total_cost == banned.total_cost == 400


def test_balance_by_hours_differs_from_balance_by_pieces(local):
    parts = [Part("slow", {"a": 30}, {"Q1": 100})]
    parts += [Part(f"quick{n}", {"b": 10}, {"Q1": 100}) for n in range(3)]
    plant = Plant(parts, periods("Q1"))
    sizes = {
        measure: sorted(
            len(e.parts)
            for e in local.plan(plant, cells=2, max_spread=0.2, balance_by=measure).schedule
        )
        for measure in ("pieces", "hours")
    }
    assert sizes == {"pieces": [2, 2], "hours": [1, 3]}


def test_a_part_that_outweighs_a_cell_is_named_and_no_money_is_wasted(planner):
    plant = two_lines()
    big = Part("bolt", {"saw": 0.1}, {"Q2": 3600})
    plan = planner.plan(replace(plant, parts=[*plant.parts, big]), cells=2, max_spread=0.2, **QUICK)
    (broken,) = plan.broken_rules
    assert broken.message == (
        'In period "Q2", the spread is 1.6, above the limit of 0.2. No plan can go below 1.6: '
        'part "bolt" alone is 90% of the load, where a cell\'s even share is 50%.'
    )
    assert plan.periods[0].spread == 0


def test_no_cell_is_left_empty_even_when_that_would_be_cheaper(local):
    parts = [Part(f"p{n}", {"a": 1, f"b{n % 2}": 1}, {"Q1": 10, "Q2": 10}) for n in range(4)]
    plan = local.plan(Plant(parts, periods("Q1", "Q2")), cells=2, max_spread=5, **QUICK)
    assert all(entry.parts for entry in plan.schedule)


def test_the_papers_method_has_its_own_capacity_and_fleet(local):
    plant = Plant([Part("p", {"a": 60}, {"Q1": 90, "Q2": 10})], periods("Q1", "Q2"))
    ours, papers = (local.plan(plant, cells=1, method=method) for method in ("best", "paper"))
    assert [entry.machines["a"] for entry in ours.schedule] == [2, 2]
    assert [entry.machines["a"] for entry in papers.schedule] == [1, 1]
    assert (papers.refined, papers.families.fuzziness) == (False, 2)


def test_families_of_ones_own_can_be_placed(planner):
    members = map(Membership, ("shaft", "plate", "axle", "cover"), "xxyy")
    families = Families(groups=[Family("x"), Family("y")], parts=list(members))
    assert planner.assign(two_lines(), families, refine=False).total_cost == 200 + 8 * 100
    assert planner.assign(two_lines(), families, **QUICK).total_cost == 200


def test_families_of_another_plant_are_refused(planner):
    plant = two_lines()
    families = planner.families(replace(plant, parts=plant.parts[1:]), cells=2)
    with pytest.raises(InvalidInputError, match='"shaft" has demand but no family'):
        planner.assign(plant, families)


def test_evaluate_lists_each_broken_rule(planner):
    schedule = [
        CellPeriod("A", "Q1", ["shaft", "axle", "plate"], {"saw": 2, "lathe": 1}),
        CellPeriod("B", "Q1", ["plate"], {"mill": 1}),
    ]
    plant = two_lines(periods=periods("Q1"))
    plant = replace(plant, parts=[replace(part, demand={"Q1": 100}) for part in plant.parts])
    plan = planner.evaluate(plant, schedule, max_spread=2)
    assert [rule.message for rule in plan.broken_rules] == [
        'In period "Q1", part "cover" has demand but no cell, so its work is not priced.',
        'In period "Q1", the cells have 0 copies of "drill", and the work needs 1.',
        'In period "Q1", the cells have 2 copies of "saw", and the fleet has 1.',
        'In period "Q1", cell "B" makes nothing.',
        'Part "plate" is listed more than once in period "Q1". Only the first listing is priced.',
    ]
    assert (plan.total_cost, plan.placement) == (4 * 50 + 2 * 100, None)


def fixed_drill(**changes):
    return with_machine(two_lines(layout=IN_ORDER, **changes), "drill", kind="fixed", space=14)


def spaces(a, b):
    return [Cell("A", max_space=a), Cell("B", max_space=b)]


CONFLICTS = {
    'cell "B" needs 14 of space for its fixed machines and has 12': fixed_drill(
        cells=spaces(9, 12)
    ),
    "take 4 of space, and all cells together have 3": two_lines(cells=spaces(1, 2)),
    '"saw" takes 5 of space, and no cell has more than 4 free': with_machine(
        two_lines(cells=spaces(4, 4)), "saw", space=5
    ),
    "takes at least 4 changes, and the budgets allow 3": with_budgets(two_lines(), 3, 9),
    '"drill" has 1 copy fixed in the layout, but 0 available': with_machine(
        fixed_drill(), "drill", available=0
    ),
    'keeps to 1.5 of space in cell "A" in period "Q1" and 2.5 of space in cell "B"': two_lines(
        cells=spaces(1.5, 2.5)
    ),
    'to 2 of space in cell "A" in period "Q1" and at most 1 change in period "Q1"$': with_budgets(
        two_lines(layout=DRILL_ASTRAY, cells=spaces(2, 9)), 1, 9
    ),
    'pinned both to cell "A" and to cell "B" in period "Q2"': two_lines(
        pins=[Pin("axle", "A"), Pin("axle", "B", "Q2")]
    ),
}


@pytest.mark.parametrize("message", CONFLICTS)
def test_conflicts_are_told_in_the_users_names(planner, message):
    for call in (planner.plan, planner.check):
        with pytest.raises(ConflictError, match=message):
            call(CONFLICTS[message])


def test_pins_can_conflict_with_a_ban_on_switches(local):
    plant = two_lines(pins=[Pin("axle", "A", "Q1"), Pin("axle", "B", "Q2")])
    with pytest.raises(ConflictError, match=r'"axle" is pinned .* but switches are forbidden'):
        local.plan(plant, forbid_switches=True)
