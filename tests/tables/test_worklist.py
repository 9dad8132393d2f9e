"""Work lists and logs, in which one table holds routings and demand. All are made up."""

import datetime as dt

import pytest

from cellplan.tables import ReadOptions, inspect_plant, read_plant, write_plant
from tests.tables.samples import minutes, pieces, routes, rows_of, save_workbook, variants, warning
from tests.tables.shop import (
    DEMAND,
    ROUTES,
    answered,
    is_the_shop,
    question_about,
    read_twice,
    save,
)

LISTS = {
    "orders by operation": """\
Job,Part,Qty,Due date,Seq,Work center,Run time (min/pc)
J1,Axle,100,2027-03-15,10,Saw,2
J1,Axle,100,2027-03-15,20,Lathe,6
J2,Axle,50,2027-03-23,10,Saw,2
J2,Axle,50,2027-03-23,20,Lathe,6
J3,Cam,40,2027-04-19,10,Lathe,3
J3,Cam,40,2027-04-19,20,Mill,9
J3,Cam,40,2027-04-19,30,Lathe,1.5
""",
    "sorted by machine, with times that differ by order": """\
Work Centre,Op No,WO#,Item Code,Order Qty,Cycle time (s),Promise date
Lathe,30,3,Cam,40,90,19/04/2027
Lathe,20,1,Axle,100,300,15/03/2027
Lathe,10,3,Cam,40,180,19/04/2027
Lathe,20,2,Axle,50,480,22/03/2027
Mill,20,3,Cam,40,540,19/04/2027
Saw,10,2,Axle,50,120,22/03/2027
Saw,10,1,Axle,100,120,15/03/2027
""",
    "hours that grow with the quantity": """\
Order,Product,Quantity,Step,Resource,Est. hours
A,Axle,120,1,Saw,4
A,Axle,120,2,Lathe,12
B,Axle,30,1,Saw,1
B,Axle,30,2,Lathe,3
C,Cam,40,1,Lathe,2
C,Cam,40,2,Mill,6
C,Cam,40,3,Lathe,1
""",
    "an order's cells on its first row alone, and set-up once an order": """\
Job No,Part No,Job Qty,Due,Op,Machine,Setup (min),Minutes each
J1,Axle,150,2027-03-15,10,Saw,150,1
,,,,20,Lathe,0,6
J3,Cam,40,2027-04-19,10,Lathe,40,2
,,,,20,Mill,80,7
,,,,30,Lathe,0,1.5
""",
    "no order numbers": """\
Part,Annual demand,Op,Machine,Minutes
Axle,150,10,Saw,2
Axle,150,20,Lathe,6
Cam,40,10,Lathe,3
Cam,40,20,Mill,9
Cam,40,30,Lathe,1.5
""",
    "two like orders with no numbers": """\
Part,Month,Quantity,Op,Machine,Minutes
Axle,2027-03,75,10,Saw,2
Axle,2027-03,75,20,Lathe,6
Axle,2027-03,75,10,Saw,2
Axle,2027-03,75,20,Lathe,6
Cam,2027-04,40,10,Lathe,3
Cam,2027-04,40,20,Mill,9
Cam,2027-04,40,30,Lathe,1.5
""",
    "an order with two deliveries, and a cancelled one": """\
Order,Part,Qty,Due date,Op,Machine,Minutes,Status
1,Axle,90,2027-03-01,10,Saw,2,Open
1,Axle,90,2027-03-01,20,Lathe,6,Open
1,Axle,60,2027-04-01,10,Saw,2,Open
1,Axle,60,2027-04-01,20,Lathe,6,Open
2,Cam,40,2027-04-01,10,Lathe,3,Closed
2,Cam,40,2027-04-01,20,Mill,9,Closed
2,Cam,40,2027-04-01,30,Lathe,1.5,Closed
3,Cam,99,2027-04-01,10,Saw,9,Cancelled
""",
    "joined to its materials, each with a quantity": """\
Job,Part,Qty,Job qty,Seq,Work center,Total hours,Component
J1,Axle,3,150,10,Saw,5,Bar
J1,Axle,300,150,10,Saw,5,Pin
J1,Axle,3,150,20,Lathe,15,Bar
J1,Axle,300,150,20,Lathe,15,Pin
J2,Cam,1,40,10,Lathe,2,Disc
J2,Cam,1,40,20,Mill,6,Disc
J2,Cam,1,40,30,Lathe,1,Disc
""",
    "each operation a work order of its own": """\
Work order,Product,Operation,Work center,Quantity,Expected duration
WO/1,Axle,Cut,Saw,150,300
WO/2,Axle,Turn,Lathe,150,900
WO/3,Cam,Rough,Lathe,40,120
WO/4,Cam,Slot,Mill,40,360
WO/5,Cam,Finish,Lathe,40,60
""",
    "a log with good pieces and no operations": """\
Order,Part,Resource,Started,Finished,Good qty
W1,Axle,Saw,2027-03-15 06:00,2027-03-15 09:00,90
W1,Axle,Lathe,2027-03-15 08:00,2027-03-15 17:00,90
W1,Axle,Saw,2027-03-16 06:00,2027-03-16 08:00,60
W1,Axle,Lathe,2027-03-16 22:00,2027-03-17 04:00,60
W2,Cam,Lathe,2027-04-07 06:00,2027-04-07 07:00,40
W2,Cam,Mill,2027-04-06 06:00,2027-04-06 12:00,40
W2,Cam,Lathe,2027-04-05 06:00,2027-04-05 08:00,40
""",
    "a German log, with the day apart and a night shift": """\
Auftragsnr.;Artikelnr.;AG;Arbeitsplatz;Datum;Beginn;Ende;Auftragsmenge;Gutmenge
1;Axle;10;Saw;15.03.2027;06:00;11:00;150;148
1;Axle;20;Lathe;15.03.2027;22:00;06:00;150;80
1;Axle;20;Lathe;16.03.2027;06:00;13:00;150;68
2;Cam;10;Lathe;05.04.2027;06:00;08:00;40;40
2;Cam;20;Mill;05.04.2027;08:00;14:00;40;40
2;Cam;30;Lathe;05.04.2027;14:00;15:00;40;40
""",
    "an American log, with a booking exported twice": """\
Employee,Job #,Part #,Job Qty,Activity,Machine,Clock In,Clock Out
Al,1,Axle,150,Cut,Saw,3/15/2027 9:00 AM,3/15/2027 2:00 PM
Bo,1,Axle,150,Turn,Lathe,3/16/2027 12:30 AM,3/16/2027 3:30 PM
Bo,1,Axle,150,Turn,Lathe,3/16/2027 12:30 AM,3/16/2027 3:30 PM
Al,2,Cam,40,Rough,Lathe,4/5/2027 11:00 AM,4/5/2027 1:00 PM
Al,2,Cam,40,Slot,Mill,4/5/2027 1:00 PM,4/5/2027 7:00 PM
Al,2,Cam,40,Finish,Lathe,4/15/2027 7:00 AM,4/15/2027 8:00 AM
""",
    "labour tickets, some of them equal": """\
Date,Employee,Job,Part,Op,Work center,Hours,Qty
2027-03-15,Al,1,Axle,10,Saw,2.5,75
2027-03-16,Al,1,Axle,10,Saw,2.5,75
2027-03-31,Bo,1,Axle,20,Lathe,8,80
2027-04-01,Bo,1,Axle,20,Lathe,7,70
2027-04-05,Al,2,Cam,10,Lathe,2,40
2027-04-05,Al,2,Cam,20,Mill,6,40
2027-04-06,Al,2,Cam,30,Lathe,1,40
""",
    "a duration with no unit, and 0 where it was not kept": """\
Case,Part,Order qty,Task,Resource,Start,End,Duration
1,Axle,150,Cut,Saw,2027-03-15T06:00:00Z,2027-03-15T11:00:00Z,05:00
1,Axle,150,Turn,Lathe,2027-03-16T06:00:00Z,2027-03-16T21:00:00Z,00:00
2,Cam,40,Rough,Lathe,2027-04-05T06:00:00Z,2027-04-05T08:00:00Z,02:00
2,Cam,40,Slot,Mill,2027-04-05T08:00:00Z,2027-04-05T14:00:00Z,06:00
2,Cam,40,Finish,Lathe,2027-04-05T14:00:00Z,2027-04-05T15:30:00Z,01:00
""",
    "a row for each start and each end": """\
Case ID,Part,Order qty,Activity,Resource,Lifecycle,Timestamp
1,Axle,150,Cut,Saw,start,2027-03-15 06:00
1,Axle,150,Turn,Lathe,start,2027-03-15 07:00
1,Axle,150,Cut,Saw,complete,2027-03-15 11:00
1,Axle,150,Turn,Lathe,complete,2027-03-15 22:00
2,Cam,40,Rough,Lathe,start,2027-04-05 06:00
2,Cam,40,Rough,Lathe,complete,2027-04-05 08:00
2,Cam,40,Slot,Mill,start,2027-04-05 08:00
2,Cam,40,Slot,Mill,complete,2027-04-05 14:00
2,Cam,40,Finish,Lathe,start,2027-04-05 14:00
2,Cam,40,Finish,Lathe,complete,2027-04-05 15:00
""",
    "French": """\
N° OF;Code article;Qté;Délai;Phase;Poste de charge;Temps unitaire (min)
1;Axle;150;15/03/2027;10;Saw;2
1;Axle;150;15/03/2027;20;Lathe;6
2;Cam;40;19/04/2027;10;Lathe;3
2;Cam;40;19/04/2027;20;Mill;9
2;Cam;40;19/04/2027;30;Lathe;1,5
""",
    "Spanish": """\
Orden;Artículo;Cantidad;Operación;Máquina;Horas totales;Fecha entrega
1;Axle;150;10;Saw;5;15/03/2027
1;Axle;150;20;Lathe;15;15/03/2027
2;Cam;40;10;Lathe;2;19/04/2027
2;Cam;40;20;Mill;6;19/04/2027
2;Cam;40;30;Lathe;1,0;19/04/2027
""",
    "Epicor": """\
JobNum,PartNum,ProdQty,OprSeq,ResourceGrpID,ProdStandard,StdFormat,EstProdHours,ReqDueDate
1,Axle,150,10,Saw,30,PH,5,2027-03-15
1,Axle,150,20,Lathe,6,MP,15,2027-03-15
2,Cam,40,10,Lathe,0.05,HP,2,2027-04-19
2,Cam,40,20,Mill,9,MP,6,2027-04-19
2,Cam,40,30,Lathe,40,PH,1,2027-04-19
""",
    "a printed report": """\
Open jobs
Job: 1,Part: Axle,Qty: 150
Op,Work center,Minutes per piece
10,Saw,2
20,Lathe,6

Job: 2,Part: Cam,Qty: 40
Op,Work center,Minutes per piece
10,Lathe,3
20,Mill,9
30,Lathe,1.5
""",
    "steps across": """\
Part,Volume,Machine,Time (min/pc),Machine,Time (min/pc),Machine,Time (min/pc)
Axle,150,Saw,2,Lathe,6,,
Cam,40,Lathe,3,Mill,9,Lathe,1.5
""",
    "a route in a cell": """\
Job,Part,Quantity,Routing,Minutes per piece
1,Axle,150,Saw > Lathe,2 / 6
2,Cam,40,Lathe > Mill > Lathe,3 / 9 / 1.5
""",
}
JOBS = LISTS["orders by operation"]


@pytest.mark.parametrize("kind", LISTS)
def test_a_work_list_is_read_unaided(tmp_path, kind):
    reading = read_twice(save(tmp_path, export=LISTS[kind]))
    assert is_the_shop(reading)
    assert routes(reading.plant) == ROUTES
    write_plant(reading.plant, tmp_path / "clean")
    assert read_plant(tmp_path / "clean") == reading.plant


def test_a_slip_in_letter_case_does_not_make_another_order(tmp_path):
    reading = inspect_plant(save(tmp_path, export=JOBS.replace("J3,Cam", "j3,CAM", 1)))
    assert is_the_shop(reading)


def test_snapshots_of_the_same_orders_are_not_added_up(tmp_path):
    header, *rows = (
        LISTS["hours that grow with the quantity"].replace("Est. hours", "Total hours").splitlines()
    )
    lines = [f"{day},{row}" for day in ("2027-01-05", "2027-01-12") for row in rows]
    path = save(tmp_path, export="\n".join([f"As of,{header}", *lines]))
    assert is_the_shop(answered(path, question_about(path), "--repeated-rows once"))


def test_the_account_has_orders_pieces_and_hours(tmp_path):
    reading = inspect_plant(save(tmp_path, export=JOBS))
    totals = reading.totals
    assert (totals.orders, totals.parts, totals.pieces, totals.hours) == (3, 2, 190, 29)
    assert list(totals.hours_by_machine) == ["Lathe", "Mill", "Saw"]
    assert pieces(reading.plant) == {"Axle": {"2027-03": 150}, "Cam": {"2027-04": 40}}


def test_machines_may_run_across(tmp_path):
    text = (
        "Part,Annual demand,Saw (min/pc),Lathe (min/pc),Mill (min/pc)\nAxle,150,2,6,\nCam,40,,4.5,9"
    )
    assert is_the_shop(read_twice(save(tmp_path, export=text)))


def test_a_sheet_keeps_the_times_of_day(tmp_path):
    header, *rows = rows_of(LISTS["a log with good pieces and no operations"])
    rows = [[*row[:3], *map(dt.datetime.fromisoformat, row[3:5]), int(row[5])] for row in rows]
    book = save_workbook(tmp_path / "log.xlsx", {"Read me": [["A log"]], "Data": [header, *rows]})
    assert is_the_shop(read_twice(book))


@pytest.mark.parametrize(
    "settings",
    [
        {"tables": {"worklist": "export"}},
        {"tables": {"routings": "export", "demand": "export"}},
        {},
    ],
)
def test_any_work_list_can_be_mapped(tmp_path, settings):
    roles = ["order", "part", "quantity", "date", "operation", "machine", "minutes"]
    headings = ["Työ", "Nimike", "Määrä", "Pvm", "Vaihe", "Kone", "Aika"]
    path = save(tmp_path, export=",".join(headings) + JOBS[JOBS.index("\n") :])
    columns = {f"worklist.{role}": heading for role, heading in zip(roles, headings, strict=True)}
    assert is_the_shop(read_twice(path, ReadOptions(columns=columns, time_unit="min", **settings)))


def test_orders_that_differ_keep_their_routes_and_every_machines_hours(tmp_path):
    text = (
        "Job,Part,Qty,Activity,Machine,Total minutes\n1,A,10,Grind,G,30\n1,A,10,Pack,P,10\n"
        "2,A,30,Cut,S,60\n2,A,30,Turn,L1,80\n2,A,30,Grind,G,90\n2,A,30,Pack,P,30\n"
        "3,A,60,Cut,S,40\n3,A,60,Turn,L2,120\n3,A,60,Pack,P,60\n"
    )
    reading = inspect_plant(save(tmp_path, export=text))
    assert minutes(reading.plant) == {"A": {"S": 1, "L1": 0.8, "L2": 1.2, "G": 1.2, "P": 1}}
    assert variants(reading.plant.parts[0]) == {"S L2 P": 60, "S L1 G P": 30, "G P": 10}


def test_orders_outside_the_periods_do_not_weigh_on_the_times(tmp_path):
    text = "Job,Part,Qty,Date,Machine,Minutes\n1,A,10,2027-03-02,S,2\n2,A,10,2029-01-02,S,8\n"
    plant = read_plant(save(tmp_path, export=text, periods="period\n2027-03\n"))
    assert (minutes(plant), pieces(plant)) == ({"A": {"S": 2}}, {"A": {"2027-03": 10}})


def test_jobs_are_the_parts_where_nothing_else_is(tmp_path):
    text = "Job,Qty,Op,Machine,Minutes\nJ1,5,1,Saw,2\nJ1,5,2,Mill,3\nJ2,7,1,Saw,1\n"
    assert minutes(read_plant(save(tmp_path, export=text))) == {
        "J1": {"Saw": 2, "Mill": 3},
        "J2": {"Saw": 1},
    }


def test_a_log_may_be_the_routings_for_a_forecast(tmp_path):
    log = LISTS["labour tickets, some of them equal"]
    assert is_the_shop(read_twice(save(tmp_path, tickets=log, demand=DEMAND)))


@pytest.mark.parametrize(
    ("kind", "old", "new", "cause", "flag"),
    [
        (
            "Spanish",
            "Horas totales",
            "Horas",
            "of the whole job of 150",
            "--column worklist.total_minutes=Horas",
        ),
        ("Spanish", "Máquina", "Kone", "no column for machine", "--column worklist.machine=Kone"),
        ("Spanish", "Cantidad", "Lkm", "no column for quantity", "--column worklist.quantity=Lkm"),
        (
            "Spanish",
            "2;Cam;40;30",
            "9;;5;10;Saw;7;19/04/2027\n2;Cam;40;30",
            "is empty",
            "--skip-unrouted",
        ),
        (
            "Spanish",
            "2;Cam;40;30",
            "2;Cam;40;20;Mill;6;19/04/2027\n2;Cam;40;30",
            "same operation",
            "--repeated-rows once",
        ),
        (
            "Epicor",
            "EstProdHours,ReqDueDate\n1,Axle,150,10,Saw,30,PH,5",
            "ActProdHours,ReqDueDate\n1,Axle,150,10,Saw,30,PH,9",
            "different loads",
            "--column worklist.minutes=ProdStandard",
        ),
    ],
)
def test_a_doubt_is_one_question_whose_answer_gives_the_shop(tmp_path, kind, old, new, cause, flag):
    path = save(tmp_path, export=LISTS[kind].replace(old, new))
    question = question_about(path)
    assert cause in question.cause
    assert is_the_shop(answered(path, question, flag))


def test_days_between_start_and_end_are_not_taken_for_work(tmp_path):
    text = "Job,Part,Qty,Machine,Start,End\n1,A,5,Saw,2027-03-01 08:00,2027-03-09 10:00\n"
    assert "nights and waiting" in question_about(save(tmp_path, export=text)).cause


def test_an_absurd_fleet_is_warned_of(tmp_path):
    path = save(tmp_path, export=JOBS.replace("min/pc", "h/pc"))
    assert '"Lathe" has 900 h' in warning(
        inspect_plant(path, ReadOptions(hours=10)), "absurd_fleet"
    )
