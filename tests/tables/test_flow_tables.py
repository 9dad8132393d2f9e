"""Operations, and the tables and columns that only the flow method uses."""

import pytest

from cellplan import Alternative, Cell, Distance, Machine, Operation, Part, Plant
from cellplan.tables import ReadOptions, read_plant, write_plant
from tests.tables.samples import MINUTES, PERIODS, minutes, routes, warning

TABLES = {
    "routings": "part,operation,machine,minutes\n007,100,Säge,0.5\n007,20,NA,12\n007,20,Old,15\n"
    "007,10,Säge,1\nBolt,10,NA,30\nBolt,20,Wash,0\n",
    "parts": "part,pieces_per_trip,subcontract_cost\n007,50,\nBolt,,2.5\n",
    "machines": "machine,price,upkeep,hourly_cost,overtime_cost,max_overtime\nSäge,9000,1,2,3,15%\n"
    "NA,,,,,\nOld,,,,,\nWash,,,,,\n",
    "cells": "cell,max_space,x,y\nA,9,-30,0\nB,9,0,-2.5\n",
    "distances": "from_cell,to_cell,distance\nA,B,40\nB,A,45\n",
}


def test_every_flow_input_is_read_and_survives_the_clean_form(folder, tmp_path):
    reading = folder.inspect(**TABLES)
    plant, (screw, bolt) = reading.plant, reading.plant.parts
    assert screw.operations == (
        Operation("10", (Alternative("Säge", 1),)),
        Operation("20", (Alternative("NA", 12), Alternative("Old", 15))),
        Operation("100", (Alternative("Säge", 0.5),)),
    )
    assert bolt.operations[1] == Operation("20", (Alternative("Wash", 0),))
    assert screw.minutes == MINUTES["007"]
    assert (screw.pieces_per_trip, bolt.subcontract_cost) == (50, 2.5)
    assert plant.machines[0] == Machine(
        "Säge", price=9000, upkeep=1, hourly_cost=2, overtime_cost=3, max_overtime=0.15
    )
    assert plant.cells == (Cell("A", max_space=9, x=-30, y=0), Cell("B", max_space=9, x=0, y=-2.5))
    assert plant.distances == (Distance("A", "B", 40), Distance("B", "A", 45))
    assert not reading.warnings
    write_plant(plant, tmp_path / "clean")
    assert read_plant(tmp_path / "clean") == plant


@pytest.mark.parametrize(
    ("table", "old", "new", "fault"),
    [
        ("distances", "B,A", "B,C", 'row 3, column "to_cell": "C" is not in the cells'),
        ("distances", "B,A", "A,B", 'row 3, column "distance": differs'),
        ("distances", ",distance", ",metres", "row 1: no column for distance"),
        ("distances", "to_cell", "goal", "row 1: no column for to_cell"),
        ("cells", "-2.5", "", 'row 3, column "y": is empty'),
        ("routings", "Wash,0", ",", 'row 7, column "machine": is empty'),
        ("machines", "9000", "-9", 'row 2, column "price": "-9" is negative'),
        ("machines", "15%", "15", 'row 2, column "max_overtime": "15" must be a share'),
        ("parts", "50", "0", 'row 2, column "pieces_per_trip": must be above 0'),
        ("parts", "Bolt", "Nut", 'row 3, column "part": "Nut" is not in the routings'),
    ],
)
def test_a_fault_names_its_file_row_and_column(folder, table, old, new, fault):
    assert f"{table}.csv, {fault}" in folder.refusal(
        **TABLES | {table: TABLES[table].replace(old, new)}
    )


def test_strays_of_an_export_are_not_taken_for_flow_inputs(folder):
    tables = {
        "machines": "Work center,Price\nSäge,9000\nNA,100\n",
        "cells": "cell,x\nA,3\n",
        "parts": "Part,Description,Price\n007,Screw,2\nNut,Nut,1\n",
    }
    reading = folder.inspect(**tables)
    assert reading.plant.machines == (Machine("Säge"), Machine("NA"))
    assert reading.plant.cells == (Cell("A"),)
    assert not any(part.operations for part in reading.plant.parts)
    assert any('--column "machines.price=Price"' in w.message for w in reading.warnings)
    options = ReadOptions(columns={"machines.price": "Price"}, tables={"parts": ""})
    chosen = folder.read(options, **tables)
    assert chosen.machines[0].price == 9000


def test_flow_inputs_make_the_order_of_the_rows_the_order_of_operations(folder):
    reading = folder.inspect(machines="machine,price\nSäge,9000\nNA,\n")
    assert routes(reading.plant) == {"007": ["Säge", "NA"], "Bolt": ["NA"]}
    assert minutes(reading.plant) == MINUTES
    assert "order of each part's rows" in warning(reading, "assumed_order")


def test_a_period_with_no_demand_may_have_no_hours(folder):
    assert folder.read(periods=PERIODS + "2027-03,0,2\n").periods[2].hours == 0


@pytest.mark.parametrize("name", ["distances", "parts"])
def test_a_damaged_table_is_not_passed_over(folder, name):
    damaged = "from_cell,to_cell,distance\nSüd,Nörd,5\nSüd,".encode() + b"\xebst,3\n"
    assert f"{name}.csv, row 3" in folder.refusal(**{name: damaged})


def test_a_machine_named_after_two_others_survives_the_clean_form(tmp_path):
    machines = "Mill", "Turn", "Mill/Turn"
    steps = tuple(Operation(str(n), (Alternative(m, 1),)) for n, m in enumerate(machines, 1))
    part = Part("Hub", dict.fromkeys(machines, 1), {"1": 5}, operations=steps)
    write_plant(Plant([part]), tmp_path)
    assert read_plant(tmp_path).parts == (part,)
