"""Matrices of parts and machines."""

import pytest

from cellplan import InvalidInputError, Machine, Part, Plant
from cellplan.tables import read_matrix
from tests.tables.samples import minutes, save_workbook

VISITS = {"P1": {"M1": 1}, "P2": {"M1": 1, "M2": 1}, "P3": {}}


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "matrix.txt").write_text(text)
        return read_matrix(tmp_path / "matrix.txt")

    return read


@pytest.mark.parametrize(
    "text",
    [
        "part,M1,M2\nP1,1,0\nP2,1,1\nP3,0,0\n",
        "Machine;P1;P2;P3\nM1;1;1;0\nM2;0;1;0\n",
        "Visits\n\nPart \\ Machine,Name,M1,M2,Total\nP1,Bolt,x,,1\nP2,Nut,X,x,2\nP3,Pin,,,0\n",
        "part,M1,M2\nP1,TRUE,false\nP2,yes,1.0\nP3,,\n",
        ",P1,P2,P3\nM1,1,1,0\nM2,0,1,0\n",
        ",M1,M2\nP1,1,0\nP2,1,1\nP3,0,0\n",
    ],
)
def test_a_table_is_read_either_way_round(read, text):
    plant = read(text)
    assert minutes(plant) == VISITS
    assert (plant.machines, plant.periods) == ((Machine("M1"), Machine("M2")), ())


def test_a_sheet_is_read_past_its_notes(tmp_path):
    rows = [["part", "M1", "M2"], ["P1", 1, 0], ["P2", 1, True], ["P3", 0, 0]]
    path = save_workbook(tmp_path / "m.xlsx", {"Notes": [["Made up"]], "Matrix": rows})
    assert minutes(read_matrix(path)) == VISITS


def test_the_numbered_form_keeps_idle_parts_and_machines(read):
    assert read("# Smith, 1990\n\n3 3\n2\t1  2\n1 2 \n3") == Plant(
        (Part("1", {"2": 1}), Part("2", {"1": 1, "2": 1}), Part("3")),
        machines=(Machine("1"), Machine("2"), Machine("3")),
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2 2\n1 1\n2 3\n", "row 3: part 3 is not from 1 to 2"),
        ("2 2\n1 1\n1 2\n", "row 3: machine 1 is listed twice"),
        ("2 2\n1 1\n", "no line for machine 2"),
        ("1 2\n1 x\n", "row 2"),
        ("1 999999999\n1 1\n", "from 1 to 100,000"),
        ("part,M1,M2\nP1,1,2\n", 'row 2, column "M2": "2" is not 0 or 1'),
        ("part,M1,M2\nP1,1,0\nP1,0,1\n", "listed twice"),
        (",Saw,Mill\nBolt,1,0\n", "could be parts or machines"),
        ("1,0,1\n0,1,1\n", "with no names"),
        ("", "is empty"),
    ],
)
def test_a_faulty_matrix_is_refused(read, text, cause):
    with pytest.raises(InvalidInputError, match=cause):
        read(text)
