"""Users' text stays text."""

import csv

import openpyxl
import pytest

from cellplan import Installation, Machine, Part, Plan, Plant
from cellplan.tables import read_plan, write_plant
from tests.plants import periods
from tests.report.page import Page
from tests.truth import decisions

PARTS = [
    "<b>x</b>",
    "=1+1",
    "[red]y[/red]",
    "{{ 7 * 7 }}",
    "$a^{$",
    "<r>z</r>",
    "部品",
    "'=2",
    "007",
]
MACHINES = ["<script>m</script>", "@SUM(A1)", "-5", "a\x1b[31mb"]
CELLS, PERIODS = ["+cell", "[/bold]<b>"], ["=T1", "<b>T2</b>"]


@pytest.fixture
def outcome(cellplan, tmp_path):
    demand = dict.fromkeys(PERIODS, 10)
    plant = Plant(
        [
            Part(name, {MACHINES[n % 4]: 1, MACHINES[n % 3]: 2}, demand)
            for n, name in enumerate(PARTS)
        ],
        periods(*PERIODS),
        list(map(Machine, MACHINES)),
        layout=list(map(Installation, MACHINES, CELLS)),
    )
    write_plant(plant, tmp_path / "plant")
    return cellplan("plan", tmp_path / "plant", "--out", tmp_path / "out", "--effort", 0.01)


def test_in_the_terminal(outcome):
    assert outcome.code == 0
    assert all(name in outcome.output for name in (*CELLS, *MACHINES[:3], r"a\x1b[31mb"))
    assert "\x1b" not in outcome.output


@pytest.mark.usefixtures("outcome")
def test_in_the_files_and_back(tmp_path):
    out = tmp_path / "out"
    page = Page(out / "report.html")
    assert not page.tags & {"b", "script", "r"}
    assert all(name in page.text for name in PARTS + MACHINES + CELLS + PERIODS)

    book = openpyxl.load_workbook(out / "plan.xlsx")
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    assert {row[0] for row in book["part_cells"].values} == {"part", *PARTS}
    for path in out.glob("*.csv"):
        fields = [f for row in csv.reader(path.read_text("utf-8").splitlines()) for f in row]
        assert not any(field.startswith(tuple("=+-@")) for field in fields)

    plan = Plan.load(out / "plan.json")
    assert {part for entry in plan.schedule for part in entry.parts} == set(PARTS)
    for form in (out, out / "plan.xlsx"):
        assert decisions(read_plan(form, plan.plant).schedule) == decisions(plan.schedule)
