"""The picture of the floor, and the ranking of moves, say what the plan says."""

import itertools
import random
import re
from dataclasses import replace

import pytest

from cellplan import Cell, Notice
from cellplan.report import write_report
from cellplan.report._floor.layout import WIDTH, lay_out
from cellplan.report._floor.scenes import planned_scenes, staying_scenes
from cellplan.report._sheets import plan_sheets
from tests.report.floors import floor_plan, numbered
from tests.report.page import Page, shown


def page_of(plan, folder):
    write_report(plan, folder / "report.html")
    return Page(folder / "report.html")


def test_a_swap_worked_on_paper(swap_plan, tmp_path):
    page = page_of(swap_plan, tmp_path)
    (_, (rank, steps, *figures)) = page.tables["ranked"]
    assert (rank, figures) == ("1", ["240", "360", "Q2", "360 100.0 %"])
    assert "Move drill from East to West" in steps
    assert "Move lathe from West to East" in steps
    assert page.tables["from-to-today"][1:] == [["East", "·", "300"], ["West", "300", "·"]]
    assert page.tables["from-to"][1:] == [["East", "·", ""], ["West", "", "·"]]
    assert ["shaft100 in Q1", "East sawWest lathe", "East saw → lathe"] in page.tables["routes"]
    assert "it pays back in Q2, and the plan is 360 dearer without it" in swap_plan.summary()


def test_stopping_early_is_offered_only_before_the_last_move(swap_plan):
    assert "Making only" not in swap_plan.summary()
    (last,) = swap_plan.move_groups
    plan = replace(
        swap_plan,
        moves=[replace(move, group=n) for n, move in enumerate(swap_plan.moves, 1)],
        move_groups=[replace(last, saving_so_far=90), replace(last, number=2)],
    )
    assert "Making only the best move saves 90, which is 25.0 %" in plan.summary()
    limited = replace(plan, rules=replace(plan.rules, max_spread=0.2))
    assert "whole saving. Stopping early gives up the limit on the spread" in limited.summary()


def test_a_flow_plan_has_no_warning_about_the_families_that_it_began_with(swap_plan):
    notice = Notice("indistinct_families", "The families are alike.")
    plan = replace(swap_plan, families=replace(swap_plan.families, warnings=[notice]))
    assert notice.message not in plan.summary()
    assert notice.message in replace(plan, method="families").summary()


def test_a_move_that_loses_money_on_its_own_is_said_to(swap_plan, tmp_path):
    assert "do not stop there" not in page_of(swap_plan, tmp_path).text
    plan = replace(swap_plan, move_groups=[replace(swap_plan.move_groups[0], saving_so_far=-50)])
    assert "so do not stop there" in page_of(plan, tmp_path).text
    assert "pay only once later ones are made" in plan.summary()
    assert "Making only" not in plan.summary()


def test_scenes_hold_the_machines_in_their_order_with_what_changes(flow_plan):
    periods = [period.period for period in flow_plan.periods]
    scenes = dict(zip(periods, planned_scenes(flow_plan), strict=True))
    for order in flow_plan.machine_orders:
        standing = scenes[order.period].machines[order.cell]
        assert [each.machine for each in standing if each.copies] == list(order.machines)
    for move in flow_plan.moves:
        for cell, sign in (move.from_cell, -1), (move.to_cell, 1):
            standing = scenes[move.period].machines.get(cell, ())
            assert not cell or any(
                e.machine == move.machine and e.change * sign > 0 for e in standing
            )
    today = {
        (i.machine, i.cell): i.count for i in flow_plan.plant.layout if i.machine != "Inspection"
    }
    for scene in staying_scenes(flow_plan):
        before = {
            (e.machine, c): e.copies - e.change for c, row in scene.machines.items() for e in row
        }
        assert {place: copies for place, copies in before.items() if copies} == today


def test_machines_that_stay_are_in_one_order_today_and_in_the_plan(flow_plan):
    today, planned = staying_scenes(flow_plan)[0].machines, planned_scenes(flow_plan)[0].machines
    for cell in flow_plan.cells:
        before = [each.machine for each in today[cell] if each.copies > each.change]
        after = [each.machine for each in planned[cell] if each.copies]
        assert [m for m in before if m in after] == [m for m in after if m in before]


def test_the_list_of_moves_has_the_saving_to_decide_by(swap_plan):
    moves = plan_sheets(swap_plan)["moves"]
    assert moves.header[-4:] == ("saves", "pays_back_in", "group", "saving_so_far")
    assert [row[-1] for row in moves.rows] == [360, 360]


def test_uneven_work_is_told_in_hours(swap_plan):
    uneven = replace(swap_plan.periods[1], hours_run={"East": 10, "West": 30}, hours_spread=1)
    summary = replace(swap_plan, periods=[swap_plan.periods[0], uneven]).summary()
    assert "in Q2, when machines run 30 h in West and 10 h in East. The gap is 100.0 %" in summary


def test_arrows_are_as_wide_as_the_trips(flow_plan, tmp_path):
    write_report(flow_plan, tmp_path / "report.html")
    pattern = r'class="arrow"><title>[^<]*: ([\d,.]+) trips</title><path [^>]*width="([\d.]+)"'
    pictures = re.findall('"roomy">.*?</div>', (tmp_path / "report.html").read_text("utf-8"))
    arrows = re.findall(pattern, "".join(pictures))
    trips = sorted(each.trips for each in (*flow_plan.traffic, *flow_plan.staying_plan.traffic))
    arrows.sort(key=lambda arrow: shown(arrow[0]).expected)
    for (label, width), count in zip(arrows, trips, strict=True):
        assert shown(label) == count
        assert float(width) == pytest.approx(
            max(float(arrows[-1][1]) * count / trips[-1], 0.7), abs=0.11
        )


@pytest.mark.parametrize("seed", range(40))
def test_boxes_never_overlap_and_keep_the_order_of_their_coordinates(swap_plan, seed):
    rng = random.Random(seed)
    names = numbered("c", rng.choice([1, 2, 3, 5, 8, 20, 100]))
    at = {name: (rng.randint(-9, 9), rng.randint(0, rng.choice([0, 9]))) for name in names}
    cells = [Cell(name, x=x, y=y) for name, (x, y) in at.items()]
    plan = replace(swap_plan, cells=names, plant=replace(swap_plan.plant, cells=cells))
    rows = {name: rng.randint(0, 1 + seed // 2) for name in names}
    boxes, _, basis = lay_out(plan, rows, rng.uniform(30, 300))
    assert all(abs(box.x) + box.width / 2 <= WIDTH / 2 + 1e-6 for box in boxes.values())
    for one, other in itertools.permutations(names, 2):
        assert not boxes[one].meets(boxes[other])
        if basis == "coordinates":
            assert (at[one][0] < at[other][0]) == (boxes[one].x < boxes[other].x)
            assert (at[one][1] < at[other][1]) == (boxes[one].y > boxes[other].y)


def test_without_coordinates_near_cells_are_drawn_side_by_side(local):
    near = {("a", "d"), ("b", "c")}
    distances = [(*ends, 1 if ends in near else 50) for ends in itertools.combinations("abcd", 2)]
    plan = floor_plan(local, dict.fromkeys("abcd"), numbered("M", 4), distances)
    boxes, _, basis = lay_out(plan, dict.fromkeys("abcd", 1), 100)
    assert basis == "distances"
    assert all(boxes[a].x == boxes[b].x or boxes[a].y == boxes[b].y for a, b in near)


def test_the_tables_of_a_flow_plan(flow_plan, tmp_path):
    page, plan = page_of(flow_plan, tmp_path), flow_plan
    groups = [group for group in plan.move_groups if not group.needed]
    for row, group in zip(page.tables["ranked"][1:], groups, strict=True):
        assert [shown(row[2]), shown(row[3])] == [group.cost, abs(group.saves)]
        assert all(move.machine in row[1] for move in plan.moves if move.group == group.number)
    assert len(page.tables.get("needed", [()])) - 1 == len(plan.move_groups) - len(groups)
    assert [shown(row[3]) for row in page.tables["purchases"][1:]] == [
        p.cost for p in plan.purchases
    ]
    bought = sum(route.pieces for route in plan.routes if not route.stops)
    assert [(row[0], shown(row[2])) for row in page.tables["bought"][1:]] == [("Tie rod", bought)]
    header, *rows = page.tables["from-to"]
    for (source, *row), (n, target) in itertools.product(rows, enumerate(header[1:])):
        trips = sum(t.trips for t in plan.traffic if (t.from_cell, t.to_cell) == (source, target))
        assert shown(row[n]) == trips if trips else row[n] in ("", "·")
    for load in (load for load in plan.machine_loads if load.overtime_hours > 0.1):
        header, *rows = page.tables[f"utilisation-{plan.cells.index(load.cell) + 1}"]
        entry = next(row for row in rows if row[0] == load.machine)[header.index(load.period)]
        assert shown(entry.split("+")[1]) == load.overtime_hours
    assert "Parts and machines in blocks" in page.text
    assert not re.search("two-stage|deficit|estimate", plan.summary(), re.IGNORECASE)
    words = "two-stage|deficit|spread|famil|genetic|generation|switch|refine"
    assert re.findall(words, page.text, re.IGNORECASE) == []
