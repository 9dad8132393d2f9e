"""The other forms in which shops keep routings and demand. All are made up."""

import pytest

from cellplan import InvalidInputError
from cellplan.tables import ReadOptions, inspect_plant, read_matrix, read_plant
from tests.tables.samples import minutes, periods, pieces, routes, warning
from tests.tables.shop import (
    DEMAND,
    ROUTES,
    ROUTINGS,
    answered,
    is_the_shop,
    question_about,
    read_twice,
    save,
)

ROUTING_FORMS = {
    "steps across, in pairs": """\
Part,Op 10 machine,Op 10 time (min),Op 20 machine,Op 20 time (min),Op 30 machine,Op 30 time (min)
Axle,Saw,2,Lathe,6,,0
Cam,Lathe,3,Mill,9,Lathe,1.5
""",
    "steps across, under a second row": """\
Part,Op 10,,Op 20,,Op 30,
,Machine,Minutes,Machine,Minutes,Machine,Minutes
Axle,Saw,2,Lathe,6,,
Cam,Lathe,3,Mill,9,Lathe,1.5
""",
    "steps across, with times in their cells": """\
Part,Step 1,Step 2,Step 3
Axle,Saw (2 min),Lathe (6 min),
Cam,Lathe (3 min),Mill (9 min),Lathe (90 s)
""",
    "a route and its times in two cells": """\
Part;Route;Times (min)
Axle;Saw-Lathe;2-6
Cam;Lathe-Mill-Lathe;3-9-1,5
""",
    "a route with its times": """\
Part,Route (min)
Axle,Saw:2; Lathe:6
Cam,Lathe:3; Mill:9; Lathe:1.5
""",
    "a route in JSON": """\
Part;Plan of work
Axle;[{'machine': 'Saw', 'min': 2}, {'machine': 'Lathe', 'min': 6}]
Cam;[{'machine':'Lathe','min':3},{'machine':'Mill','min':9},{'machine':'Lathe','min':1.5}]
""",
    "a list of eligible machines": """\
Part,Seq,Eligible machines,Minutes
Axle,1,Saw,2
Axle,2,Lathe;Mill,6
Cam,1,Lathe,3
Cam,2,Mill;Lathe,9
Cam,3,Lathe,1.5
""",
    "alternatives by priority": """\
Part,Operation,Machine,Minutes,Priority
Axle,10,Saw,2,1
Axle,20,Old lathe,8,2
Axle,20,Lathe,6,1
Cam,30,Lathe,1.5,1
Cam,10,Lathe,3,1
Cam,20,Mill,9,1
""",
    "alternatives by a flag": """\
Part,Op,Machine,Minutes,Alternate
Axle,10,Saw,2,N
Axle,20,Old lathe,8,Y
Axle,20,Lathe,6,N
Cam,10,Lathe,3,N
Cam,20,Mill,9,N
Cam,30,Lathe,1.5,N
""",
    "an alternative in its own column": """\
Part,Op,Machine,Minutes,Alt machine,Alt minutes
Axle,10,Saw,2,,
Axle,20,Lathe,6,Old lathe,8
Cam,10,Lathe,3,Old lathe,
Cam,20,Mill,9,,
Cam,30,Lathe,1.5,,
""",
    "a row for each operation, and machines across": """\
Minutes per piece
Part,Operation,Saw,Lathe,Mill
Axle,1,2,,
Axle,2,,6,7
Cam,1,,3,
Cam,2,,,9
Cam,3,,1.5,
""",
    "an operation's name twice": """\
Part,Operation,Work center,Minutes
Axle,Cut,Saw,2
Axle,Turn,Lathe,6
Cam,Turn,Lathe,3
Cam,Slot,Mill,9
Cam,Turn,Lathe,1.5
""",
    "the order of steps under Order": """\
Part,Order,Machine,Minutes
Axle,2,Lathe,6
Axle,1,Saw,2
Cam,3,Lathe,1.5
Cam,1,Lathe,3
Cam,2,Mill,9
""",
    "repeated for each material": """\
Part,Seq,Work center,Minutes,Takes
Axle,1,Saw,2,Bar
Axle,2,Lathe,6,Bar
Axle,1,Saw,2,Bush
Axle,2,Lathe,6,Bush
Cam,1,Lathe,3,Disc
Cam,2,Mill,9,Disc
Cam,3,Lathe,1.5,Disc
""",
    "repeated for each order": """\
Work order,Part,Work center,Minutes
W1,Axle,Saw,2
W1,Axle,Lathe,6
W2,Axle,Saw,2
W2,Axle,Lathe,6
W3,Cam,Lathe,3
W3,Cam,Mill,9
W3,Cam,Lathe,1.5
""",
    "totals for another quantity": """\
Part,Job qty,Seq,Work center,Total hours
Axle,30,1,Saw,1
Axle,30,2,Lathe,3
Cam,80,1,Lathe,4
Cam,80,2,Mill,12
Cam,80,3,Lathe,2
""",
    "a time basis for each row": """\
Part,Op,Machine,Minutes,Kind,Lot size
Axle,1,Saw,2,per piece,20
Axle,2,Lathe,120,per lot,20
Cam,1,Lathe,300,per 100,10
Cam,2,Mill,90,batch,10
Cam,3,Lathe,1.5,each,10
""",
    "raw stock beside the drawing, and counts beside the work centre": """\
Material,Drawing no,Machines,Work centre,Op,Minutes
C45,Axle,1,Saw,1,2
C45,Axle,3,Lathe,2,6
C45,Cam,3,Lathe,1,3
C45,Cam,2,Mill,2,9
C45,Cam,3,Lathe,3,1.5
""",
    "a wrapped header": """\
Part,Op,Work,Run time
number,no,center,(min)
Axle,1,Saw,2
Axle,2,Lathe,6
Cam,1,Lathe,3
Cam,2,Mill,9
Cam,3,Lathe,1.5
""",
}
DEMAND_FORMS = {
    "no period": """\
Part,Annual demand
Axle,150
Cam,40
""",
    "dates under an unknown header": """\
Part,Wanted,Quantity
Axle,2027-03-01,100
Axle,2027-04-01,50
Cam,2027-04-01,40
""",
    "months above the header": """\
,,janvier,février
Size,Part,,
20,Axle,100,50
30,Cam,40,
""",
    "years above months": """\
,2027,,2028
Part,Nov,Dec,Jan
Axle,100,25,25
Cam,,,40
""",
    "numbered periods beside a size": """\
Part,Bore,T1,T2,T3
Axle,20,100,25,25
Cam,30,,,40
""",
    "a row for each operation": """\
Order,Part,Op,Order qty,Due
1,Axle,10,150,2027-03-01
1,Axle,20,150,2027-03-09
2,Cam,10,40,2027-04-01
2,Cam,20,38,2027-04-02
""",
    "a table below it": """\
Part,Period,Quantity
Axle,2027,150
Cam,2027,40

Customer,Region,Share
Acme,North,40
""",
}
BILL = "Parent,Component,Qty per\nPump,Drive,2\nPump,Cam,4\nDrive,Axle,7.5\nDrive,Seal,1\n"
PUMPS = "Product,Period,Quantity\nPump,2027,10\n"


@pytest.mark.parametrize("form", ROUTING_FORMS)
def test_routings_are_read_in_order(tmp_path, form):
    path = save(tmp_path, routings=ROUTING_FORMS[form], demand=DEMAND)
    assert is_the_shop(read_twice(path))
    (tmp_path / "parts.csv").write_text("part,pieces_per_trip\nCam,5\n")  # This needs an order.
    found = routes(read_plant(path))
    assert {part: [step.split("|")[0] for step in found[part]] for part in found} == ROUTES
    assert ("|" in found["Axle"][1]) == any(
        word in form for word in ("alternative", "eligible", "machines across")
    )


@pytest.mark.parametrize("form", DEMAND_FORMS)
def test_demand_is_read(tmp_path, form):
    assert is_the_shop(read_twice(save(tmp_path, routings=ROUTINGS, demand=DEMAND_FORMS[form])))


@pytest.mark.parametrize(
    "files",
    [
        {"sheet": f"Routings\n{ROUTINGS}\nForecast\n{DEMAND}"},
        {"sheet": f"{DEMAND},,\n{ROUTINGS}"},
        {"routings": ROUTINGS, "forecast": PUMPS, "bom": BILL},
        {
            "routings": ROUTINGS,
            "forecast": PUMPS,
            "bom": "Level,Part,Qty\n0,Pump,1\n1,Axle,15\n1,Cam,4\n",
        },
        {
            "x": "Part,Op,Machine,Minutes,2027,2028\nAxle,1,Saw,2,99,51\nAxle,2,Lathe,6,99,51\n"
            "Cam,1,Lathe,4.5,40,\nCam,2,Mill,9,40,"
        },
        {"times": ROUTINGS, "forecast": PUMPS, "structure": BILL},
        {"routings": ROUTINGS, "demand": DEMAND, "bom": "Parent,Component,Qty\nAxle,Cam,3\n"},
        {
            "operations": "Operation,Item,Minutes\na,Axle,2\nb,Axle,6\nc,Cam,4.5\nd,Cam,9\n",
            "where": "Operation,Resource\na,Saw\nb,Lathe\nc,Lathe\nd,Mill\n",
            "demand": DEMAND,
        },
        {
            "a": "Job,Op,Machine,Total hours\n1,1,Saw,1\n1,2,Lathe,15\n2,1,Saw,4\n3,1,Lathe,3\n"
            "3,2,Mill,6",
            "b": "Job,Part,Qty,Due\n1,Axle,100,2027-03-02\n2,Axle,50,2027-03-02\n"
            "3,Cam,40,2027-04-02",
        },
        {
            "routings": "Routing No.,Op,Machine,Minutes\nR1,1,Saw,2\nR1,2,Lathe,6\nR2,1,Lathe,4.5\n"
            "R2,2,Mill,9",
            "items": "Item No.,Routing No.\nAxle,R1\nCam,R2\n",
            "demand": DEMAND,
        },
        {
            "routings": ROUTINGS,
            "order lines": "Order no,Item,Qty\n1,Axle,150\n2,Cam,40\n",
            "heads": "Order no,Customer,Due date\n1,A,2027-03-02\n2,B,2027-04-02\n",
        },
        {
            "routings": "Minutes\nPart,Step 1,Step 2\nAxle,2,6\nCam,4.5,9\n",
            "where": "Part,Step 1,Step 2\nCam,Lathe,Mill\nAxle,Saw,Lathe\n",
            "demand": DEMAND,
        },
        {
            "routings": "part,machine,minutes,setup_minutes\nAxle,Saw,1,50\nAxle,Lathe,6,0\n"
            "Cam,Lathe,4.5,0\nCam,Mill,3,60",
            "demand": "part,period,quantity,lot size\nAxle,T1,150,50\nCam,T1,40,10\n",
        },
    ],
)
def test_tables_are_stacked_joined_or_exploded(tmp_path, files):
    assert is_the_shop(read_twice(save(tmp_path, **files)))


def versions(heading, old, new):
    """The shop's routings, and before them others for the axle that are not in use."""
    rows = ["Axle,10,Saw,5", "Axle,20,Mill,7", "Axle,30,Mill,1"]
    in_use = ["Axle,10,Saw,2", "Axle,20,Lathe,6", "Cam,10,Lathe,4.5", "Cam,20,Mill,9"]
    lines = [f"{row},{old}" for row in rows] + [f"{row},{new}" for row in in_use]
    return "\n".join([f"Part,Op,Machine,Minutes,{heading}", *lines])


@pytest.mark.parametrize(
    "routings",
    [
        versions("Version,Status", "2,Under development", "1,Certified"),
        versions("Revision,Active", "B,No", "A,Yes"),
        versions("Routing no,Default", "R1,0", "R2,1"),
        versions("Alternative", "2", "1"),
        versions("Valid from", "2020-01-01", "2026-06-01"),
        versions("Valid from", "2031-01-01", "2026-06-01"),
        versions("Valid from,Valid to", "01.01.2020,31.12.2026", "01.01.2027,31.12.9999"),
        "Part,Op,Machine,Minutes,Valid from\nAxle,10,Saw,2,2020-01-01\nAxle,20,Mill,7,2020-01-01\n"
        "Axle,20,Lathe,6,2026-01-01\nCam,10,Lathe,4.5,2020-01-01\nCam,20,Mill,9,2024-01-01\n",
    ],
)
def test_the_routing_in_force_is_chosen(tmp_path, routings):
    reading = read_twice(save(tmp_path, routings=routings, demand=DEMAND))
    assert is_the_shop(reading)
    assert '"Axle"' in warning(reading, "several_routings")


@pytest.mark.parametrize(
    ("files", "cause", "flag"),
    [
        ({"routings": versions("Version", "V9", "V10")}, '"V9", "V10"', "--routing-version last"),
        (
            {
                "routings": "Product,Operations/Work Center,Operations/Manual Duration\n"
                "Axle,Saw,2\n,Lathe,6\nCam,Lathe,4.5\n,Mill,9\nAxle,Saw,3\n"
            },
            "routing versions",
            "--routing-version first",
        ),
        (
            {
                "routings": "Part,Operation,Machine,Minutes\nAxle,Cut,Saw,2\nAxle,Turn,Lathe,6\n"
                "Cam,Shape,Lathe,4.5\nCam,Shape,Mill,9\n"
            },
            "on another machine",
            "--repeated-rows add",
        ),
        (
            {
                "routings": "Part,Machine,Minutes,Takes\nAxle,Saw,2,a\nAxle,Saw,2,b\n"
                "Axle,Lathe,6,a\nAxle,Lathe,6,b\nCam,Lathe,4.5,c\nCam,Mill,9,c\n"
            },
            "all its machines again",
            "--repeated-rows once",
        ),
        (
            {
                "routings": "Piirros,Material,Machine,Minutes\nAxle,Steel,Saw,2\n"
                "Axle,Steel,Lathe,6\nCam,Steel,Lathe,4.5\nCam,Steel,Mill,9\n"
            },
            "raw stock",
            "--column routings.part=Piirros",
        ),
        (
            {
                "demand": "Part,Period,Qty,Scenario\nAxle,T1,150,Base\nAxle,T1,200,High\n"
                "Cam,T1,40,Base"
            },
            "stand in for each other",
            "--only Scenario=Base",
        ),
        (
            {
                "routings": "Part,Vaihe,Machine,Minutes\nAxle,10,Saw,2\nAxle,20,Lathe,6\n"
                "Axle,20,Old,8\nCam,10,Lathe,4.5\nCam,20,Mill,9"
            },
            "counts up",
            "--column routings.operation=Vaihe",
        ),
        (
            {
                "routings": "Part,Qty,Machine,Hours\nAxle,30,Saw,1\nAxle,30,Lathe,3\n"
                "Cam,40,Lathe,3\nCam,40,Mill,6"
            },
            "whole job",
            "--column routings.total_minutes=Hours",
        ),
        (
            {
                "routings": "Job,Part,Machine,Hours\n1,Axle,Saw,5\n1,Axle,Lathe,15\n2,Cam,Lathe,3\n"
                "2,Cam,Mill,6"
            },
            "no column gives their pieces",
            "--column routings.total_minutes=Hours",
        ),
        (
            {"demand": "Part,Machine,2027,2028\nAxle,Saw,99,51\nAxle,Lathe,99,51\nCam,Mill,40,\n"},
            "quantity of row 2",
            "--repeated-rows once",
        ),
        (
            {"demand": "Part,Jakso,Qty\nAxle,a,100\nAxle,b,50\nCam,a,40\n"},
            "no column for period",
            "--column demand.period=Jakso",
        ),
        (
            {"demand": PUMPS.replace("10", "8") + "Axle,2027,30\nCam,2027,8\n", "bom": BILL},
            "demand of its own",
            "--table bom=bom.csv",
        ),
    ],
)
def test_a_doubt_is_one_question_whose_answer_gives_the_shop(tmp_path, files, cause, flag):
    path = save(tmp_path, **{"routings": ROUTINGS, "demand": DEMAND} | files)
    question = question_about(path)
    assert cause in question.cause
    assert flag in question.description
    assert is_the_shop(answered(path, question, flag))


def test_a_version_can_be_named(tmp_path):
    path = save(tmp_path, routings=versions("Version", "07", "02"), demand=DEMAND)
    assert is_the_shop(inspect_plant(path, ReadOptions(routing_version="2")))


def test_a_part_keeps_an_expired_routing_if_it_has_no_other(tmp_path):
    routings = "part,machine,minutes,Valid to\nAxle,Saw,2,2020-01-01\nCam,Saw,1,\n"
    reading = inspect_plant(save(tmp_path, routings=routings, demand=DEMAND))
    assert "row 2" in warning(reading, "expired_rows")


def test_a_row_under_another_spelling_of_its_part_is_not_lost(tmp_path):
    path = save(tmp_path, routings=ROUTINGS.replace("Cam", "CAM", 1), demand=DEMAND)
    with pytest.raises(InvalidInputError, match=r"row 4.*letter case"):
        read_plant(path)


def test_a_faulty_row_after_a_gap_starts_no_other_table(tmp_path):
    demand = DEMAND + "\nLid,2027-05,open\nAxle,2027-06,5\n"
    with pytest.raises(InvalidInputError, match='"open" is not a number'):
        read_plant(save(tmp_path, routings=ROUTINGS + "Lid,Saw,1\n", demand=demand))


def test_steps_are_not_machines(tmp_path):
    path = save(
        tmp_path, routings="Minutes\nPart,Step 1,Step 2\nAxle,2,6\nCam,4.5,9\n", demand=DEMAND
    )
    assert "are steps" in question_about(path).cause


def test_names_with_commas_and_dashes_are_not_lists(tmp_path):
    names = ["Saw, large", "Mill/Turn", "CNC-1", "Lathe 2 - old", "Mill"]
    routings = (
        "Part;Machine;Minutes\n" + "".join(f"Axle;{name};1\n" for name in names) + "Cam;Mill;1"
    )
    assert (
        list(minutes(read_plant(save(tmp_path, routings=routings, demand=DEMAND)))["Axle"]) == names
    )


def test_counts_are_not_names_and_a_table_below_is_no_part_of_the_first(tmp_path):
    machines = "Work center,Machines\nSaw,1\nLathe,3\nMill,2\n,\nGrade,Rate\nSetter,48\n"
    reading = inspect_plant(save(tmp_path, routings=ROUTINGS, demand=DEMAND, machines=machines))
    assert {m.name: m.available for m in reading.plant.machines} == {
        "Saw": 1,
        "Lathe": 3,
        "Mill": 2,
    }
    assert "row 6: another table" in warning(reading, "ignored_table")


def test_a_part_with_no_work_can_be_left_out(tmp_path):
    path = save(tmp_path, routings=ROUTINGS + "Lid,Plater,0\n", demand=DEMAND + "Lid,2027-03,9\n")
    assert "row 6" in warning(inspect_plant(path), "no_work")
    assert is_the_shop(inspect_plant(path, ReadOptions(skip_unrouted=True)))


def test_a_bill_may_not_go_in_a_circle(tmp_path):
    path = save(tmp_path, routings=ROUTINGS, demand=PUMPS, bom=BILL + "Seal,Pump,1\n")
    with pytest.raises(InvalidInputError, match=r"bom.csv, row \d.*component of itself"):
        read_plant(path)


@pytest.mark.parametrize(
    ("demand", "period"),
    [
        ("part,year,quantity\nAxle,2032.0,5\n", "2032"),
        ("part,2032.0,2033.0\nAxle,5,\n", "2032"),
        ("part,year,month,quantity\nAxle,2032.0,3.0,5\n", "2032-03"),
    ],
)
def test_a_year_may_be_saved_as_a_decimal(tmp_path, demand, period):
    plant = read_plant(save(tmp_path, routings=ROUTINGS, demand=demand))
    assert (periods(plant)[0], pieces(plant)) == (period, {"Axle": {period: 5}})


def test_a_matrix_with_no_names_is_read_once_its_sides_are_told(tmp_path):
    path = save(tmp_path, matrix="1,0,1\n0,1,1\n")
    plant = read_matrix(path, ReadOptions(columns={"routings.part": "rows"}))
    assert minutes(plant) == {"1": {"1": 1, "3": 1}, "2": {"2": 1, "3": 1}}
