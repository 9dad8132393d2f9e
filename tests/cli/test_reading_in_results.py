"""How the plant was read travels with each result, and --demand-scale with it."""

import csv
import json
import re

import pytest
from python_calamine import CalamineWorkbook

from cellplan import Plan
from cellplan.report import write_plan
from cellplan.tables import ReadOptions, inspect_plant
from tests.cli.exports import COSTS, MINUTES, ORDERS, QUICKLY, saved
from tests.report.page import Page

LEFT_OUT = "Left out of the input: 2 rows, cancelled (100 pieces, 7.5 h)."
FLOW = *MINUTES, *COSTS, "--method", "flow"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "private").mkdir()
    saved(tmp_path / "private")


def summary(folder):
    return json.loads((folder / "summary.json").read_bytes())


def first_screen(folder):
    found = re.search(r'<p id="read-as".*?</p>', (folder / "report.html").read_text("utf-8"), re.S)
    return found[0] if found else ""


@pytest.mark.parametrize(
    "command",
    [
        ("plan", *QUICKLY),
        ("compare", *QUICKLY),
        ("evaluate", "first"),
        ("stress", "first", "--draws", "2"),
    ],
    ids=lambda command: command[0],
)
def test_every_result_has_the_reading(cellplan, tmp_path, command):
    cellplan("plan", "private/orders.csv", *FLOW, *QUICKLY, "--out", "first")
    name, *rest = command
    flags = "--recipe", "first/recipe.toml", "--method=flow", "--demand-scale=1.5", "--out=out"
    code, said = cellplan(name, "private/orders.csv", *rest, *flags)
    assert code == 0, said
    assert "1 group of like machines could be pooled" in said
    out = tmp_path / "out"
    for text in (said[said.index("\n\n") :], first_screen(out)):
        assert LEFT_OUT in text
        assert "All demand is 1.5 times" in text
    reading = summary(out)["reading"]
    assert (reading["totals"]["pieces"], reading["totals"]["hours"]) == (600, 67.5)
    places = {warning["code"]: warning["place"] for warning in reading["warnings"]}
    assert places["cancelled_orders"] == {"source": "orders.csv", "row": 8, "column": "Status"}
    assert ReadOptions.load(out / "recipe.toml").demand_scale == 1.5
    page = Page(out / "report.html")
    assert [row[2:] for row in page.tables["audit"][1:]] == [
        ["6", "400", "45"],
        ["2", "100", "7.5"],
    ]
    assert "private" not in page.text + json.dumps(reading)


def test_a_little_that_is_left_out_is_only_in_the_audit(cellplan, tmp_path):
    few = "".join(f"{n},Cover,10,Press,1,Cancelled,1.5,Bob\n" for n in range(10, 40))
    orders = ORDERS[: ORDERS.index("4,Cover")].replace("00,Open", "0000,Open")
    saved(tmp_path, orders + few)
    cellplan("plan", "orders.csv", *FLOW, *QUICKLY, "--hours=9000", "--out", "out")
    assert "Left out" not in first_screen(tmp_path / "out")
    [gone] = [e for e in summary(tmp_path / "out")["reading"]["audit"] if e["code"] == "cancelled"]
    assert (gone["count"], gone["rows"]) == (30, list(range(8, 28)))


def test_harmless_warnings_and_an_earlier_recipe_stay_out(local, tmp_path):
    tables = {
        "routings": [{"part": part, "machine": part, "minutes": 1} for part in "ABC"],
        "demand": [{"part": part, "period": "1", "quantity": 5} for part in "AB"],
        "periods": [{"period": "1", "hours": 9, "transfer_cost": 1, "relocation_cost": 1}],
    }
    reading = inspect_plant(tables)
    assert [warning.code for warning in reading.warnings] == ["no_demand"]
    stale = saved(tmp_path, "demand_scale = 2", "recipe.toml")
    write_plan(local.plan(reading.plant, cells=2, refine=False), tmp_path, reading=reading)
    assert (summary(tmp_path)["reading"]["warnings"], first_screen(tmp_path)) == ([], "")
    assert stale.read_text() == ""


def test_users_text_stays_text_and_the_workbook_reads_back(cellplan, tmp_path):
    saved(tmp_path, ORDERS.replace("Planner", "<u>Who</u>"), "=1+1 &lt.csv")
    cellplan("plan", "=1+1 &lt.csv", *FLOW, *QUICKLY, "--out", "out")
    page = Page(tmp_path / "out/report.html")
    assert ["worklist", "<u>Who</u>", "Left out: ignored"] in page.tables["audit-columns"]
    assert "u" not in page.tags
    sheet = CalamineWorkbook.from_path(tmp_path / "out/plan.xlsx").get_sheet_by_name("audit")
    assert sheet.to_python()[1][1] == "=1+1 &lt.csv, row 2"
    for plan in ("out", "out/plan.xlsx"):
        code, said = cellplan("evaluate", "=1+1 &lt.csv", plan, *FLOW, "--out", "again")
        assert (code, "was not read" in said) == (0, False)
        assert summary(tmp_path / "again")["total_cost"] == summary(tmp_path / "out")["total_cost"]


def shaft_pieces(folder):
    return sum(
        route.pieces for route in Plan.load(folder / "plan.json").routes if route.part == "Shaft"
    )


@pytest.mark.parametrize("plan", ["first", "first/plan.json", "first/plan.xlsx"])
def test_a_saved_plan_is_priced_for_the_scaled_demand(cellplan, tmp_path, plan):
    cellplan("plan", "private/orders.csv", *FLOW, *QUICKLY, "--out", "first")
    cellplan("evaluate", "private/orders.csv", plan, *FLOW, "--demand-scale=1.5", "--out=out")
    assert shaft_pieces(tmp_path / "out") == pytest.approx(300)


@pytest.mark.parametrize(("then", "now"), [(1, 1.5), (1.5, 1), (1.5, 1.5), (1.2, 1.5)])
def test_edited_routes_keep_their_shares_at_another_scale(cellplan, tmp_path, then, now):
    plant = "private/orders.csv"
    cellplan("plan", plant, *FLOW, *QUICKLY, "--demand-scale", then, "--out", "first")
    with (tmp_path / "first/routes.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    # The saw is sent to the other cell, which no cheapest route would do.
    other = {"Cell 1": "Cell 2", "Cell 2": "Cell 1"}
    [cell] = {other[row["cell"]] for row in rows if row["machine"] == "Saw"}
    with (tmp_path / "first/routes.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(row | {"cell": cell} if row["machine"] == "Saw" else row for row in rows)
    with (tmp_path / "first/machine_cells.csv").open("a", encoding="utf-8") as file:
        file.write(f"Saw,{cell},1,1\n")

    _, said = cellplan("evaluate", plant, "first", *FLOW, "--demand-scale", now, "--out=out")
    assert ("were multiplied" in said) == (then != now)
    assert shaft_pieces(tmp_path / "out") == pytest.approx(200 * now)
    stops = (stop for route in Plan.load(tmp_path / "out/plan.json").routes for stop in route.stops)
    assert {stop.cell for stop in stops if stop.machine == "Saw"} == {cell}
