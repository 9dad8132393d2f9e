"""Columns and tables that only their values or their neighbours explain. All are made up."""

import pytest

from cellplan import InvalidInputError
from cellplan.tables import ReadOptions, inspect_plant
from tests.tables.samples import minutes, routes, warning
from tests.tables.shop import (
    DEMAND,
    ROUTINGS,
    answered,
    is_the_shop,
    question_about,
    read_twice,
    save,
)

# Order, part, pieces, machine, and the minutes of one piece.
STEPS = [
    (1, "Axle", 150, "Saw", 2),
    (1, "Axle", 150, "Lathe", 6),
    (2, "Cam", 40, "Lathe", 4.5),
    (2, "Cam", 40, "Mill", 9),
]
CARTS = "part,period,quantity\nCart,2027-03,10\n"


def work_list(header, times=lambda pieces, each: each):
    rows = (f"{o},{part},{n},{machine},{times(n, each)}\n" for o, part, n, machine, each in STEPS)
    return f"{header}\n{''.join(rows)}"


@pytest.mark.parametrize(
    ("header", "times"),
    [
        ("Auftrag,Material,Vorgangsmenge,Arbeitsplatz,Stückzeit (min)", lambda n, t: t),
        ("Ordre,Produit,Quantité,Poste de travail,Durée attendue", lambda n, t: n * t),
        ("Orden,Pieza,Cantidad,Máquina,Tiempos (min/pieza)", lambda n, t: t),
        ("製造指示番号,品番,指示数,設備名,加工時間(分)", lambda n, t: t),
        ("Production,Item,Qty,Resource,Run time (min),Process qty.", lambda n, t: f"{t * 10},10"),
    ],
)
def test_the_words_of_other_systems(tmp_path, header, times):
    assert is_the_shop(read_twice(save(tmp_path, export=work_list(header, times))))


def test_a_cancelled_order_under_an_unknown_heading_is_asked_about(tmp_path):
    text = work_list("Job,Part,Qty,Machine,Min/pc,Tila", lambda _, each: f"{each},Done")
    path = save(tmp_path, export=text + "3,Cam,10,Mill,9,Cancelled\n")
    question = question_about(path)
    assert is_the_shop(answered(path, question, "--column worklist.status=Tila"))
    assert answered(path, question, "--ignore-column Tila").totals.pieces == 200


@pytest.mark.parametrize(("run", "hours"), [("Est run hrs", 5), ("Act run hrs", 8)])
def test_the_set_up_is_estimated_or_actual_as_the_run_is(tmp_path, run, hours):
    header = "Job,Part,Qty,Machine,Act setup hrs,Est setup hrs,Est run hrs,Act run hrs"
    path = save(tmp_path, export=f"{header}\n1,Axle,100,Saw,2,1,4,6\n")
    options = ReadOptions(columns={"worklist.total_minutes": run})
    assert read_twice(path, options).totals.hours_by_machine == {"Saw": pytest.approx(hours)}


def test_routing_lines_get_their_parts_and_states_from_other_lists(tmp_path):
    lines = [
        f"R-{part},B,{n}0,Work Center,{m},{t}" for n, (_, part, _, m, t) in enumerate(STEPS, 1)
    ]
    header = "Routing No.,Version Code,Operation No.,Type,No.,Run Time (min)"
    path = save(
        tmp_path,
        routings="\n".join([header, *lines, "R-Axle,C,10,Work Center,Laser,1"]),
        versions="Routing No.,Version Code,Status\n"
        "R-Axle,B,Certified\nR-Axle,C,Under Development\nR-Cam,B,Certified\n",
        items="No.,Routing No.\nAxle,R-Axle\nCam,R-Cam\n",
        demand=DEMAND,
    )
    assert is_the_shop(read_twice(path))


def test_a_series_of_columns_that_goes_unread_is_named(tmp_path):
    text = "Part,Annual qty,M/C 1,Cycle (min) 1,Wait 1,M/C 2,Cycle (min) 2,Wait 2\n"
    path = save(tmp_path, export=text + "Axle,150,Saw,2,5,Lathe,6,5\nCam,40,Lathe,4.5,5,Mill,9,5\n")
    reading = read_twice(path)
    assert is_the_shop(reading)
    assert any('"Wait" is not read' in note for note in reading.tables[0].notes)


def test_a_bill_of_material_is_known_by_its_values(tmp_path):
    bill = "Ylä,Ala,Kpl\nCart,Axle,15\nCart,Cam,4\n"
    path = save(tmp_path, routings=ROUTINGS + "Cart,Bench,0\n", demand=CARTS, rakenne=bill)
    is_one, is_not = (one.flag for one in question_about(path).answers)
    reading = answered(path, question_about(path), is_one)
    assert {name: h for name, h in reading.totals.hours_by_machine.items() if h} == pytest.approx(
        {"Saw": 5, "Lathe": 18, "Mill": 6}
    )
    assert answered(path, question_about(path), is_not).totals.pieces == 10


@pytest.mark.parametrize("slip", ["Crat", "CART"])
def test_a_misspelt_parent_is_named_as_the_cause(tmp_path, slip):
    bill = f"Parent,Component,Qty per\n{slip},Axle,15\n{slip},Cam,4\n"
    with pytest.raises(InvalidInputError, match=rf'row 2, column "Parent".*"{slip}", but "Cart"'):
        inspect_plant(save(tmp_path, routings=ROUTINGS, demand=CARTS, bom=bill))


def test_a_parent_that_is_misspelt_in_one_row_is_warned_of(tmp_path):
    bill = "Parent,Component,Qty per\nCart,Axle,15\nCrat,Cam,4\n"
    reading = inspect_plant(save(tmp_path, routings=ROUTINGS, demand=CARTS, bom=bill))
    assert 'row 3, column "Parent"' in warning(reading, "similar_names")


def test_demand_that_lacks_only_its_quantity_is_asked_for_that(tmp_path):
    path = save(tmp_path, a=ROUTINGS, b=DEMAND.replace("quantity", "Kpl"))
    assert is_the_shop(answered(path, question_about(path), "--column demand.quantity=Kpl"))


@pytest.mark.parametrize(
    ("header", "figures"),
    [
        ("Minutes,Output", (30, 20, 15)),
        ("Cycle time (min),Yield", ("98%", "95%", "100%")),
        ("Time (min),Yield", (0.98, 0.95, 1)),
        ("Time (min),Annual demand", (1280, 1280, 5)),
        ("Time (min),Qty", (1, 2, 1)),
    ],
)
def test_a_figure_beside_a_plain_routing_does_not_make_it_a_job(folder, header, figures):
    routings = "Part,Machine,{}\n007,Säge,25,{}\n007,NA,30,{}\nBolt,NA,40,{}\n"
    plant = folder.read(routings=routings.format(header, *figures))
    assert minutes(plant) == {"007": {"Säge": 25, "NA": 30}, "Bolt": {"NA": 40}}


def test_a_lot_sizing_rule_in_the_demand_is_no_lot_size(folder):
    assert folder.inspect(demand="Part,Period,Qty,Lot size\nBolt,2027,5,EX\n").totals.pieces == 5


def test_each_order_can_be_a_part_of_its_own(tmp_path):
    rows = "J1,Axle,10,10,Saw,2\nJ1,Axle,10,20,Lathe,6\nJ2,Axle,30,10,Saw,2\nJ2,Axle,30,20,Mill,9\n"
    path = save(tmp_path, export=f"Job,Part,Qty,Op,Machine,Min/pc\n{rows}")
    apart = read_twice(path, ReadOptions(columns={"worklist.part": "Job"}))
    assert routes(apart.plant) == {"J1": ["Saw", "Lathe"], "J2": ["Saw", "Mill"]}
    assert apart.totals.orders == 2


def test_polish_with_few_accents_is_not_taken_for_western(folder):
    demand = "Indeks;Termin;Ilość zlecona\nBolt;2027-01-14;5\n".encode("cp1250")
    assert folder.inspect(demand=demand).totals.pieces == 5
