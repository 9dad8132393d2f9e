"""Columns that would change the load much, whatever their headings. All are made up."""

import pytest

from cellplan.tables import ReadOptions
from cellplan.tables._plant.summary import in_brief
from tests.tables.shop import (
    DEMAND,
    ROUTINGS,
    answered,
    is_the_shop,
    question_about,
    read_twice,
    save,
)

# Part, pieces, machine, and the minutes of one piece. They are 29 hours in all.
STEPS = [
    ("Axle", 150, "Saw", 2),
    ("Axle", 150, "Lathe", 6),
    ("Cam", 40, "Lathe", 4.5),
    ("Cam", 40, "Mill", 9),
]
SETUPS = {"Saw": 90, "Lathe": 60, "Mill": 30}  # Once for each order, they add 4 hours.


def routings(header, cells):
    rows = (f"{part},{machine},{cells(n, machine, each)}\n" for part, n, machine, each in STEPS)
    return f"Part,Machine,{header}\n{''.join(rows)}"


def test_a_lot_size_left_at_one_is_asked_about(tmp_path):
    text = routings("Setup (min),Run (min),Lot Size", lambda _, m, t: f"{SETUPS[m]},{t},1")
    path = save(tmp_path, routings=text, demand=DEMAND)
    question = question_about(path)
    readings = [read_twice(path, ReadOptions().updated(a.settings)) for a in question.answers]
    setups = (150 * 150 + 40 * 90) / 60
    assert question.answers[1].flag == "--column routings.lot_size= --lot-size 95"
    assert [r.totals.hours - 29 for r in readings] == pytest.approx([4, setups / 95, setups])


def test_a_work_lists_lot_size_of_one_may_give_way_to_its_orders(tmp_path):
    text = routings("Qty,Setup (min),Min/pc,Lot size", lambda n, m, t: f"{n},{SETUPS[m]},{t},1")
    path = save(tmp_path, export=text)
    reading = answered(path, question_about(path), "--column worklist.lot_size=")
    assert reading.totals.hours == pytest.approx(33)


@pytest.mark.parametrize(
    ("header", "setup", "pieces", "hours"),
    [
        ("Lot size", 0.5, 60, 6.5),  # No more than loading a piece.
        ("Lot size", 54, 2, 2),  # Pieces are made one by one.
        ("lot_size", 54, 60, 60),
    ],
)
def test_a_lot_size_of_one_may_well_be_meant(tmp_path, header, setup, pieces, hours):
    path = save(
        tmp_path,
        routings=f"part,machine,minutes,setup_minutes,{header}\nAxle,Saw,6,{setup},1\n",
        demand=f"part,period,quantity\nAxle,2027,{pieces}\n",
    )
    assert read_twice(path).totals.hours == pytest.approx(hours)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Time (min),PE", lambda n, m, t: f"{t * 100},100"),
        ("Time (min),PE", lambda n, m, t: f"{t * 100},100" if m == "Lathe" else f"{t},1"),
        ("Time (min),Nb pièces", lambda n, m, t: f"{t * n},{n}"),
        ("Time (min),Batch qty", lambda n, m, t: f"{t * n},{n}"),
        ("Lot size,Time (min),Code", lambda n, m, t: f"20,{t * 20},L" if t > 6 else f"20,{t},U"),
        (
            "Lot size,Time (min),Nature",
            lambda n, m, t: f"20,{t * 20},Forfait" if t > 6 else f"20,{t},Proportionnel",
        ),
    ],
)
def test_what_a_time_is_for_is_asked_under_any_heading(tmp_path, header, cells):
    path = save(tmp_path, routings=routings(header, cells), demand=DEMAND)
    answers = question_about(path).answers
    readings = [read_twice(path, ReadOptions().updated(a.settings)) for a in answers]
    assert sorted(map(is_the_shop, readings)) == [False, True]


def test_a_unit_for_lots_overrules_that_of_the_heading(tmp_path):
    text = routings(
        "Lot size,Time (min),UOM", lambda n, m, t: "20,3,h/lot" if t > 6 else f"20,{t},min/pc"
    )
    assert is_the_shop(read_twice(save(tmp_path, routings=text, demand=DEMAND)))


@pytest.mark.parametrize("heading", ["Asetus(min)", "Asetus"])
def test_a_set_up_under_an_unknown_heading_is_asked_about(tmp_path, heading):
    text = routings(f"Qty,Min/pc,{heading}", lambda n, m, t: f"{n},{t},{SETUPS[m] * 2}")
    path = save(tmp_path, export=text)
    options = ReadOptions(setup_unit="minutes").updated(question_about(path).answers[0].settings)
    assert read_twice(path, options).totals.hours == pytest.approx(37)


def test_figures_that_are_no_load_are_only_listed(tmp_path):
    text = routings(
        "Qty,Cycle time (min),Queue (h),Efficiency,Open mins,Pack",
        lambda n, m, t: f"{n},{t},8,100,{n * t},100",
    )
    reading = read_twice(save(tmp_path, export=text))
    assert is_the_shop(reading)
    assert 'not read: "Queue (h)", "Efficiency", "Open mins"' in next(in_brief(reading))


def test_long_times_beside_a_plants_code_are_for_a_piece(tmp_path):
    text = "BU,Part,Machine,Time (min)\n1000,Axle,Saw,40\n1000,Cam,Mill,90\n"
    assert read_twice(save(tmp_path, routings=text, demand=DEMAND)).totals.hours == 160


def test_a_batch_in_the_demand_may_be_the_lot_size(tmp_path):
    text = routings("Setup (min),Run (min)", lambda _, m, t: f"{SETUPS[m]},{t}")
    demand = "Part,Year,Qty,Batch\nAxle,2027,150,75\nCam,2027,40,20\n"
    path = save(tmp_path, routings=text, demand=demand)
    reading = answered(path, question_about(path), "--column demand.lot_size=Batch")
    assert reading.totals.hours == pytest.approx(37)


def test_withdrawn_rows_of_routings_and_demand_are_asked_about(tmp_path):
    text = routings("Minutes,Tila", lambda n, m, t: f"{t},OK") + "Cam,Saw,20,Deleted\n"
    path = save(tmp_path, routings=text, demand=DEMAND)
    assert is_the_shop(answered(path, question_about(path), "--column routings.status=Tila"))
    demand = "Part,Year,Qty,Tila\nAxle,2027,150,Open\nCam,2027,40,Open\nCam,2027,9,Cancelled\n"
    save(tmp_path, routings=ROUTINGS, demand=demand)
    assert is_the_shop(answered(path, question_about(path), "--column demand.status=Tila"))


def test_an_obsolete_operation_is_left_out_under_any_heading(tmp_path):
    text = routings("Minutes,Tila", lambda n, m, t: f"{t},Active") + "Cam,Saw,20,Obsolete\n"
    assert is_the_shop(read_twice(save(tmp_path, routings=text, demand=DEMAND)))


def test_a_mark_beside_short_steps_is_no_doubt_of_the_long_ones(tmp_path):
    text = routings("Qty,Run time (min),QC", lambda n, m, t: f"{n},{t},N") + "Cam,Mill,40,0.3,Y\n"
    assert read_twice(save(tmp_path, export=text)).totals.hours == pytest.approx(29.2)
