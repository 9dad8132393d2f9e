"""Plans read back from their files, as written and as edited."""

import datetime as dt
import json

import pytest

from cellplan import (
    Alternative,
    CellPeriod,
    Costs,
    InvalidInputError,
    Operation,
    Part,
    Period,
    Plan,
    Plant,
    Rules,
)
from cellplan.tables import SavedPlan, read_plan
from cellplan.tables._csv_writing import csv_bytes
from tests.tables.samples import save_workbook

PLANT = Plant(
    (Part("007", {"Saw": 1}), Part("=1+1", {"NA": 1})), (Period("2027-01"), Period("2027-02"))
)
PARTS = [
    ["part", "period", "cell"],
    ["007", "2027-01", "B"],
    ["=1+1", "2027-01", "B"],
    ["007", "2027-02", "A"],
]
MACHINES = [
    ["machine", "cell", "period", "count"],
    ["Saw", "B", "2027-01", 2],
    ["NA", "A", "2027-02", 0],
]
RULES = Rules(method="best", max_spread=0.125, forbid_switches=True)
SCHEDULE = (
    CellPeriod("A", "2027-01"),
    CellPeriod("B", "2027-01", ("007", "=1+1"), {"Saw": 2}),
    CellPeriod("C", "2027-01"),
    CellPeriod("A", "2027-02", ("007",)),
    CellPeriod("B", "2027-02"),
    CellPeriod("C", "2027-02"),
)


@pytest.fixture
def plan(tmp_path):
    for name, (header, *rows) in (("part_cells", PARTS), ("machine_cells", MACHINES)):
        (tmp_path / f"{name}.csv").write_bytes(csv_bytes(header, rows))
    rules = {"method": "best", "max_spread": 0.125, "switch_cost": None, "forbid_switches": True}
    (tmp_path / "summary.json").write_text(json.dumps({"cells": ["A", "B", "C"], "rules": rules}))
    Plan(
        cells=("Z",),
        schedule=(CellPeriod("Z", "T1"),),
        total_cost=0,
        costs=Costs(relocation=0, transfer=0, switches=0),
        worst_spread=0,
        part_switches=0,
        periods=(),
        rules=Rules(max_spread=1),
    ).save(tmp_path / "plan.json")
    return tmp_path


def edit(plan, old, new, table="part_cells"):
    path = plan / f"{table}.csv"
    path.write_text(path.read_text().replace(old, new))


@pytest.mark.parametrize("plant", [PLANT, None])
@pytest.mark.parametrize("entry", ["", "part_cells.csv"])
def test_the_tables_win_over_the_json_beside_them(plan, plant, entry):
    assert read_plan(plan / entry, plant) == SavedPlan(schedule=SCHEDULE, rules=RULES)


def test_the_json_is_read_when_named_or_alone(plan):
    expected = SavedPlan(schedule=(CellPeriod("Z", "T1"),), rules=Rules(max_spread=1))
    assert read_plan(plan / "plan.json") == expected
    (plan / "part_cells.csv").unlink()
    with pytest.raises(InvalidInputError, match="has no part_cells table"):
        read_plan(plan)
    (plan / "machine_cells.csv").unlink()
    assert read_plan(plan) == expected


@pytest.mark.parametrize(
    "months",
    [
        ("Jan-27", "Feb-27"),
        ("1/1/2027", "2/1/2027"),
        ("01/01/2027", "01/02/2027"),
        ("01.01.2027", "01.02.2027"),
    ],
)
def test_periods_that_a_spreadsheet_made_dates_of_are_found_again(plan, months):
    for old, new in (("2027-01", months[0]), ("2027-02", months[1]), (",", ";")):
        edit(plan, old, new)
    assert read_plan(plan, PLANT).schedule == SCHEDULE


def test_a_part_listed_twice_is_passed_on(plan):
    edit(plan, "007,2027-02,A", "007,2027-02,A\n007,2027-02,A\n007,2027-02,New")
    places = [
        entry.cell
        for entry in read_plan(plan, PLANT).schedule
        for _ in entry.parts
        if entry.period == "2027-02"
    ]
    assert places == ["A", "A", "New"]


@pytest.mark.parametrize(
    ("table", "old", "new", "cause"),
    [
        ("part_cells", "007", "7", 'row 2, column "part": .*leading zeros'),
        ("part_cells", "2027-02", "2028-02", 'row 4, column "period"'),
        ("part_cells", ",A", ",a", 'row 4, column "cell": .*letter case'),
        ("machine_cells", "Saw", "Saws", 'row 2, column "machine": .*nearest is "Saw"'),
        ("machine_cells", ",2\n", ",1.5\n", 'row 2, column "count": .*whole'),
    ],
)
def test_a_slip_is_named_with_its_row(plan, table, old, new, cause):
    edit(plan, old, new, table)
    with pytest.raises(InvalidInputError, match=f"{table}.csv, {cause}"):
        read_plan(plan, PLANT)


@pytest.mark.parametrize(
    "summary",
    [
        "{",
        "[]",
        '{"cells": 3}',
        '{"rules": {"max_spread": -1}}',
        '{"rules": {"method": [1]}}',
        '{"rules": {"spread": 1}}',
    ],
)
def test_a_faulty_summary_is_refused(plan, summary):
    (plan / "summary.json").write_text(summary)
    with pytest.raises(InvalidInputError, match=r"summary\.json"):
        read_plan(plan)


@pytest.mark.parametrize("plant", [PLANT, None])
def test_a_workbook_is_read_with_its_rules(tmp_path, plant):
    sheets = {
        "summary": [["total", 5]],
        "part_cells": [PARTS[0], ["007", dt.date(2027, 1, 1), "B"], ["007", "2027-02", "B"]],
        "machine_cells": MACHINES[:2],
        "rules": [
            ["rule", "value"],
            ["method", "Best"],
            ["max_spread", "12,5 %"],
            ["forbid_switches", True],
            ["switch_cost", None],
        ],
    }
    assert read_plan(save_workbook(tmp_path / "plan.xlsx", sheets), plant) == SavedPlan(
        schedule=(
            CellPeriod("B", "2027-01", ("007",), {"Saw": 2}),
            CellPeriod("B", "2027-02", ("007",)),
        ),
        rules=RULES,
    )


def test_operations_that_were_saved_as_decimals_are_found_again(tmp_path):
    steps = tuple(Operation(name, (Alternative("Saw", 1),)) for name in ("10", "20"))
    plant = Plant((Part("Axle", {"Saw": 2}, operations=steps),), (Period("T1"),))
    (tmp_path / "machine_cells.csv").write_text("machine,cell,period,count\nSaw,A,T1,1\n")
    (tmp_path / "routes.csv").write_text(
        "part,period,route,pieces,operation,machine,cell\n"
        "Axle,T1,1.0,5.0,20.0,Saw,A\nAxle,T1,1.0,5.0,10.0,Saw,A\n"
    )
    (route,) = read_plan(tmp_path, plant).routes
    assert [stop.operation for stop in route.stops] == ["10", "20"]


def test_an_unknown_cell_in_a_route_is_named_with_its_row(tmp_path):
    (tmp_path / "summary.json").write_text('{"rules": {"method": "flow"}}')
    (tmp_path / "machine_cells.csv").write_text("machine,cell,period,count\nSaw,North,T1,1\n")
    (tmp_path / "routes.csv").write_text(
        "part,period,route,pieces,operation,machine,cell\n"
        "Axle,T1,1,5,10,Saw,North\nAxle,T1,1,5,20,Wash,\nAxle,T1,1,5,30,Saw,Nort\n"
    )
    with pytest.raises(InvalidInputError, match=r'row 4, column "cell": "Nort" is not.*"North"'):
        read_plan(tmp_path)
