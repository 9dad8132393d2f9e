"""Other shops' ways to write each form, which only the values give away. All are made up."""

import pytest

from cellplan import InvalidInputError
from cellplan.tables import ReadOptions, inspect_plant
from tests.tables.shop import (
    DEMAND,
    ROUTINGS,
    answered,
    is_the_shop,
    question_about,
    read_twice,
    save,
)

LOG = (
    "Lot,Part,Mach Grp,Start_ts,End_ts,Cycle time (h),Units OK\n"
    "L1,Axle,Saw,2027-03-15 06:00,2027-03-15 11:00,5,150\n"
    "L1,Axle,Lathe,2027-03-16 06:00,2027-03-16 21:00,15,150\n"
    "L2,Cam,Lathe,2027-04-15 06:00,2027-04-15 09:00,3,40\n"
    "L2,Cam,Mill,2027-04-16 06:00,2027-04-16 12:00,6,40\n"
)


@pytest.mark.parametrize(
    ("first", "other"), [("1", "2"), ("Primary", "Backup"), ("X", ""), ("N", "Y")]
)
def test_the_preferred_machine_is_marked_under_any_heading(tmp_path, first, other):
    routings = (
        f"Part,Op,Machine,Minutes,Valinta\nAxle,10,Saw,2,{first}\nAxle,20,Mill,8,{other}\n"
        f"Axle,20,Lathe,6,{first}\nCam,10,Lathe,4.5,{first}\nCam,20,Mill,9,{first}\n"
    )
    assert is_the_shop(read_twice(save(tmp_path, routings=routings, demand=DEMAND)))


def test_a_cycle_time_that_lasts_from_start_to_end_is_the_bookings(tmp_path):
    assert is_the_shop(read_twice(save(tmp_path, export=LOG)))


def test_times_from_start_to_end_have_no_unit_to_check(tmp_path):
    log = (
        LOG.replace("Cycle time (h)", "Note") + "L3,Pin,Saw,2027-04-19 06:00,2027-04-19 21:00,,1\n"
    )
    reading = read_twice(save(tmp_path, export=log))
    assert "odd_time" not in [warning.code for warning in reading.warnings]


@pytest.mark.parametrize(
    "demand",
    [
        "Customer,Model,Year,Units\nAcme,Axle,2027,150\nAcme,Cam,2027,40\n",
        "Part,Pcs/Year\nAxle,150\nCam,40\n",
        ",Jan 2027,,Feb 2027,\nPart,Qty,Value,Qty,Value\nAxle,100,950,50,475\nCam,0,0,40,80\n",
        ",Week 1,Week 2\nCode,pcs,pcs\nAxle,100,50\nCam,0,40\n",
    ],
)
def test_other_shapes_of_demand(tmp_path, demand):
    assert is_the_shop(read_twice(save(tmp_path, routings=ROUTINGS, demand=demand)))


def test_machines_are_known_by_their_names_in_the_routings(tmp_path):
    machines = "Maschinen,Bezeichnung\n1,Saw\n3,Lathe\n2,Mill\n"
    plant = read_twice(save(tmp_path, routings=ROUTINGS, demand=DEMAND, machines=machines)).plant
    assert {m.name: m.available for m in plant.machines} == {"Saw": 1, "Lathe": 3, "Mill": 2}


def test_a_components_quantity_is_not_that_of_a_job(tmp_path):
    routings = (
        "Part,Op,Machine,Time (min),Component,Qty\nAxle,10,Saw,2,Bar,2\nAxle,10,Saw,2,Bush,3\n"
        "Axle,20,Lathe,6,Bar,2\nCam,10,Lathe,4.5,Bar,2\nCam,20,Mill,9,Bar,2\n"
    )
    assert is_the_shop(read_twice(save(tmp_path, routings=routings, demand=DEMAND)))


@pytest.mark.parametrize("none", ["N/A", "-"])
def test_a_mark_for_no_part_is_not_a_part(tmp_path, none):
    path = save(tmp_path, export=f"{LOG}L3,{none},Saw,2027-04-19 06:00,2027-04-19 08:00,2,1\n")
    assert is_the_shop(answered(path, question_about(path), "--skip-unrouted"))


def test_a_part_whose_times_are_all_empty_can_be_skipped(tmp_path):
    path = save(tmp_path, routings=ROUTINGS + "Lid,Plater,\n", demand=DEMAND + "Lid,2027-03,5\n")
    assert is_the_shop(read_twice(path, ReadOptions(skip_unrouted=True)))


@pytest.mark.parametrize("stock", ["1.4301", "16MnCr5", "Walnut"])
def test_grades_and_words_under_material_are_raw_stock(tmp_path, stock):
    rows = "".join(f"{row},{stock}\n" for row in ROUTINGS.split()[1:])
    path = save(tmp_path, routings=f"Benennung,Machine,Minutes,Material\n{rows}", demand=DEMAND)
    assert is_the_shop(answered(path, question_about(path), "--column routings.part=Benennung"))


@pytest.mark.parametrize("steps", ["O1,O2", "1st,2nd", "First,Second"])
def test_steps_under_any_heading_are_known_by_their_table_of_machines(tmp_path, steps):
    path = save(
        tmp_path,
        routings=f"Part,{steps}\nAxle,2,6\nCam,4.5,9\n",
        sequence=f"Part,{steps}\nAxle,Saw,Lathe\nCam,Lathe,Mill\n",
        demand=DEMAND,
    )
    assert is_the_shop(read_twice(path, ReadOptions(time_unit="minutes")))


@pytest.mark.parametrize(
    "routings",
    [
        "Part,Operations\nAxle,\"[('Saw', 2), ('Lathe', 6)]\"\n"
        "Cam,\"[('Lathe', 4.5), ('Mill', 9)]\"",
        "Part,Machines visited,Minutes\nAxle,Saw/Lathe,2/6\nCam,Lathe/Mill,4.5/9\n",
    ],
)
def test_other_routes_in_one_cell(tmp_path, routings):
    path = save(tmp_path, routings=routings, demand=DEMAND)
    assert is_the_shop(read_twice(path, ReadOptions(time_unit="minutes")))


@pytest.mark.parametrize(
    ("one", "other", "machines"),
    [
        ("V1 V2", "V2 V3", {"V1", "V2"}),
        ("V1/V2", "V2/V3", {"V1", "V2"}),
        ("V1/V2", "V3/V4", {"V1/V2", "V3/V4"}),
    ],
)
def test_sister_machines_in_a_cell_are_a_list_unless_they_are_a_pool(
    tmp_path, one, other, machines
):
    routings = f"Part,Op,Machine,Minutes\nAxle,10,{one},2\nCam,10,{other},3\nCam,20,{other},1\n"
    plant = read_twice(save(tmp_path, routings=routings, demand=DEMAND)).plant
    assert {machine for part in plant.parts for machine in part.minutes} == machines


def test_a_list_of_routings_leaves_the_steps_to_the_operations(tmp_path):
    path = save(
        tmp_path,
        routings="routing_id,product_id,status\nR1,Axle,Active\nR2,Cam,Active\n",
        operations="routing_id,op_index,machine,proc_time_min\n"
        "R1,1,Saw,2\nR1,2,Lathe,6\nR2,1,Lathe,4.5\nR2,2,Mill,9\n",
        demand=DEMAND,
    )
    assert is_the_shop(inspect_plant(path))


def test_machines_are_looked_up_by_a_process_code(tmp_path):
    path = save(
        tmp_path,
        routings="Part,Seq,Process code,Min/pc\nAxle,1,S,2\nAxle,2,T,6\nCam,1,T,4.5\nCam,2,F,9\n",
        processes="Process code,Machine\nS,Saw\nT,Lathe\nF,Mill\n",
        demand=DEMAND,
    )
    assert is_the_shop(read_twice(path))


def _answers(folder, **tables):
    with pytest.raises(InvalidInputError) as caught:
        folder.inspect(**({"routings": None, "demand": None} | tables))
    return caught.value.faults[0].answers


def test_a_row_of_data_with_telling_words_is_not_the_header(folder):
    rows = "".join(f"J{n},Axle,10,Saw,Machine,Item,Run,{n + 1}\n" for n in range(3))
    jobs = f"Job,Part,Qty,Resource,Za,Zb,Zc,Zd\n{rows}"
    assert all("Zd" in one.flag for one in _answers(folder, jobs=jobs))


def test_a_jobs_suffix_tells_its_lots_apart(folder):
    jobs = "Job,Job suffix,Part,Qty,Op,Machine,Cycle time (min)\n"
    jobs += "J1,0,Axle,30,10,Saw,2\nJ1,0,Axle,30,20,Mill,2\nJ1,1,Axle,60,10,Saw,2\n"
    totals = folder.inspect(routings=None, demand=None, jobs=jobs).totals
    assert totals.pieces == 90
    assert totals.hours_by_machine == pytest.approx({"Saw": 3, "Mill": 1})


def test_a_bare_unit_among_units_for_a_piece_is_for_the_lot(folder):
    jobs = "Job,Part,Qty,Machine,Run time,Time unit\n"
    jobs += (
        "J1,Axle,30,Saw,0.1,Hours/unit\nJ1,Axle,30,Mill,15,Units/hour\nJ1,Axle,30,Oven,4,Hours\n"
    )
    totals = folder.inspect(routings=None, demand=None, jobs=jobs).totals
    assert totals.hours_by_machine == {"Oven": 4, "Saw": 3, "Mill": 2}


def test_a_rate_is_offered_as_pieces_an_hour(folder):
    jobs = "Job,Part,Qty,Machine,Standard rate\nJ1,Axle,300,Saw,150\nJ1,Axle,300,Mill,25\n"
    assert _answers(folder, jobs=jobs)[0].totals.hours == 2 + 12


def test_operations_are_joined_to_their_orders_under_any_heading(folder):
    steps = "".join(f"K{n},{machine},6\n" for n in range(6) for machine in ("Saw", "Mill"))
    orders = "".join(f"K{n},P{n % 2},10\n" for n in range(6))
    tables = {"a": f"Zq,Machine,Cycle time (min)\n{steps}", "b": f"Zq,Part,Qty\n{orders}"}
    totals = folder.inspect(routings=None, demand=None, **tables).totals
    assert (totals.parts, totals.pieces, totals.hours) == (2, 60, 12)


def test_people_among_the_resources_are_asked_about(folder):
    jobs = (
        "Job,Part,Qty,Resource,Zq,Actual hours\nJ1,Axle,5,Saw,Machine,4\nJ1,Axle,5,Ann,Person,2\n"
    )
    assert [one.totals.hours for one in _answers(folder, jobs=jobs)] == [4, 6]


def test_a_run_time_and_a_set_up_are_offered_beside_a_known_time(folder):
    steps = [(n, *step) for n in range(1, 6) for step in (("Saw", 0.5), ("Mill", 1.5))]
    rows = "".join(f"J{n},Axle,{n},{m},{n},{n * n * setup},{setup}\n" for n, m, setup in steps)
    jobs = f"Job,Part,Qty,Machine,Actual hours,Run machine (h),Setup labor (h)\n{rows}"
    assert {one.totals.hours for one in _answers(folder, jobs=jobs)} >= {30, 110, 120}


def test_work_that_a_column_calls_external_needs_no_time(folder):
    routings = "Item,Work center,Zq,Cycle time (min)\n007,Saw,Interna,3\n007,T1,Esterna,\n"
    plant = folder.read(routings=routings + "Bolt,Saw,Interna,2\n")
    assert [machine.name for machine in plant.machines if machine.kind == "outside"] == ["T1"]


def test_a_heading_that_is_a_rate_needs_no_other_word(folder):
    routings = "Part,Machine,Pezzi/ora\n007,Saw,30\nBolt,Saw,10\n"
    assert folder.inspect(routings=routings).totals.hours == pytest.approx(1280 / 30 + 5 / 10)


def test_a_standard_routing_is_not_in_hours(folder):
    routings = "Item,Type,Work center,Run time\n007,STD,Saw,3\nBolt,STD,Saw,2\n"
    assert "the unit of the times is not stated" in folder.refusal(routings=routings)


def test_set_up_and_production_are_no_operations(folder):
    steps = [(m, *kind) for m in ("Saw", "Mill", "Drill") for kind in (("Setup", 0), ("Run", 20))]
    rows = "".join(f"J{n},Axle,{m},{kind},{good},1\n" for n in (1, 2) for m, kind, good in steps)
    log = f"Job,Part,Machine,Activity,Good parts,Actual hours\n{rows}"
    totals = folder.inspect(routings=None, demand=None, log=log).totals
    assert (totals.pieces, totals.hours) == (40, 12)
