"""A table, a column or a row that is missed must not change the plan quietly."""

import pytest

from cellplan import InvalidInputError
from cellplan.tables import inspect_plant, write_plant
from cellplan.tables._plant.missing_inputs import lacking
from tests.tables.samples import DEMAND, PERIODS, ROUTINGS, rows_of, save_workbook, warning
from tests.tables.shop import answered, question_about

CELLS = "cell,x,y\nA,0,0\nB,9,0\n"
MACHINES = "machine,relocation_cost\nSäge,5\nNA,5\n"


@pytest.mark.parametrize(
    ("header", "cells", "lacks", "flag"),
    [
        (
            "part,pieces per pallet",
            None,
            "pieces_per_trip",
            '"parts.pieces_per_trip=pieces per pallet"',
        ),
        ("part,piece_per_trip", None, "pieces_per_trip", "parts.pieces_per_trip=piece_per_trip"),
        ("part,load", CELLS, "pieces_per_trip or subcontract_cost", "parts.pieces_per_trip=load"),
        ("thing,pieces_per_trip", None, "part", "parts.part=thing"),
    ],
)
def test_a_misnamed_column_of_parts_is_asked_about(folder, header, cells, lacks, flag):
    path = folder.save(parts=f"{header}\n007,50\nBolt,8\n", cells=cells)
    question = question_about(path)
    assert question.field.endswith("parts.csv, row 1")
    assert question.cause == 'no column for {} among "{}", "{}"'.format(lacks, *header.split(","))
    assert answered(path, question, f"--column {flag}").plant.parts[0].pieces_per_trip == 50
    assert answered(path, question, "--table parts=").ignored == ("parts.csv",)


@pytest.mark.parametrize(("name", "lacks"), [("Parts", "part"), ("Distances", "from_cell")])
def test_a_sheet_with_a_tables_name_and_none_of_its_columns_is_refused(tmp_path, name, lacks):
    tables = {"routings": ROUTINGS, "demand": DEMAND, "cells": CELLS, name: "aa,bb,cc\nA,B,4\n"}
    book = save_workbook(tmp_path / "plant.xlsx", {k: rows_of(v) for k, v in tables.items()})
    with pytest.raises(
        InvalidInputError, match=f'{name}.*no column for {lacks} among "aa", "bb", "cc"'
    ):
        inspect_plant(book)


@pytest.mark.parametrize(
    ("parts", "cells"),
    [("Code,Text,Weight\n007,Screw,2\n", None), ("part,description\n007,Screw\n", CELLS)],
)
def test_a_list_of_parts_that_cannot_bear_on_the_plan_is_passed_over(folder, parts, cells):
    assert folder.inspect(parts=parts, cells=cells).ignored == ("parts.csv",)


@pytest.mark.parametrize("name", ["parts", "distances"])
def test_an_empty_file_is_refused(folder, name):
    assert f"{name}.csv: is empty" in folder.refusal(cells=CELLS, **{name: ""})


@pytest.mark.parametrize("heading", ["per pallet", "load"])
def test_figures_beside_a_setting_of_parts_are_not_dropped_quietly(folder, heading):
    reading = folder.inspect(parts=f"part,subcontract_cost,{heading}\n007,2,50\nBolt,3,8\n")
    assert heading in warning(reading, "ignored_column")


def test_a_part_with_demand_and_no_row_is_named(folder, tmp_path):
    reading = folder.inspect(
        routings=ROUTINGS + "Idle,NA,2\n", parts="part,pieces_per_trip\n007,50\n"
    )
    assert warning(reading, "unlisted_part").endswith(
        'parts.csv lacks 1 part with demand, planned as carried one piece a trip: "Bolt".'
    )
    write_plant(reading.plant, tmp_path / "clean")
    assert [notice.code for notice in inspect_plant(tmp_path / "clean").warnings] == ["no_demand"]


def test_a_machine_with_work_and_no_place_is_named(folder):
    layout = "machine,cell,count\nNA,A,1\n"
    message = warning(folder.inspect(layout=layout), "unplaced_machine")
    assert 'lacks 1 machine with work, planned as not yet on the floor: "Säge".' in message
    assert not folder.inspect(layout=layout + "Säge,A,0\n").warnings
    assert not folder.inspect(layout=layout, machines="machine,kind\nSäge,shared\nNA,\n").warnings


def test_a_misspelt_machine_in_the_layout_is_told_from_its_near_name(folder):
    layout = "machine,cell,count\nNA,A,1\nSÄGEN,A,1\n"
    refusal = folder.refusal(layout=layout, machines=MACHINES)
    assert 'layout.csv, row 3, column "machine": "SÄGEN" is not in the routings' in refusal
    assert '"Säge" has work but is not in the layout' in refusal
    assert folder.read(layout=layout, machines=MACHINES + "SÄGEN,5\n")
    unsure = folder.inspect(layout=layout, machines=None)
    assert 'Is "SÄGEN" meant to be "Säge"?' in warning(unsure, "unplaced_machine")


def test_a_cost_is_not_asked_for_an_unused_machine_without_doubting_its_name(folder):
    layout = "machine,cell,count\nNA,A,1\nCutter,A,1\n"
    (cause,) = lacking(folder.read(layout=layout, machines=MACHINES, periods=PERIODS))
    assert cause.endswith('No routing uses "Cutter", so first check the spelling')
