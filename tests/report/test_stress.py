"""`cellplan stress`, and its files."""

import csv
import json

import pytest

from cellplan import InvalidInputError
from cellplan.report import write_plan, write_stress
from cellplan.tables import write_plant
from tests.plants import two_lines
from tests.report.page import Page, shown


@pytest.fixture
def stress(cellplan, swap_plan, tmp_path):
    write_plant(swap_plan.plant, tmp_path / "plant")
    write_plan(swap_plan, tmp_path / "plan")
    return lambda name, *flags: cellplan("stress", tmp_path / "plant", tmp_path / name, *flags)


def draws_in(folder):
    return list(csv.DictReader((folder / "draws.csv").read_text("utf-8").splitlines()))


@pytest.mark.parametrize("name", ["plan", "plan/plan.json", "plan/plan.xlsx"])
def test_with_no_swing_every_draw_costs_what_the_plan_does(stress, tmp_path, name):
    outcome = stress(name, "--swing", 0, "--draws", 3, "--out", tmp_path / "out")
    assert outcome.code == 0
    assert "beats staying put in 3 of 3 draws" in outcome.output
    figures = "draw", "total_cost", "staying_put_cost", "hours_short", "saving"
    assert [[float(row[name]) for name in figures] for row in draws_in(tmp_path / "out")] == [
        [n, 240, 600, 0, 360] for n in (1, 2, 3)
    ]


def test_the_page_and_the_summary_agree_with_the_draws(stress, tmp_path):
    (tmp_path / "plan/plan.json").write_text("{")  # The CSV files are enough.
    assert stress("plan", "--swing", 1, "--seed", 3, "--out", tmp_path / "out").code == 0
    savings = [float(row["saving"]) for row in draws_in(tmp_path / "out")]
    wins = sum(saving > 0 for saving in savings)
    assert 0 < wins < len(savings) == 50
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert (summary["wins"], summary["draws"], summary["seed"]) == (wins, 50, 3)
    page = Page(tmp_path / "out/report.html")
    assert page.tiles["wins"] == f"{wins} of 50"
    assert shown(page.tiles["mean-saving"]) == sum(savings) / 50
    assert "made up around the forecast" in page.text
    assert "Hours short have no price" in page.text


def test_a_plans_own_report_is_never_replaced(stress, local, swap_plan, tmp_path):
    before = (tmp_path / "plan/report.html").read_bytes()
    outcome = stress("plan", "--out", tmp_path / "plan")
    assert outcome.code == 2
    assert "write to another folder" in outcome.output
    with pytest.raises(InvalidInputError, match="another folder"):
        write_stress(local.stress(swap_plan.plant, swap_plan, draws=1), tmp_path / "plan")
    assert (tmp_path / "plan/report.html").read_bytes() == before


@pytest.mark.parametrize(("flag", "value"), [("--swing", 20), ("--draws", 0), ("--seed", -1)])
def test_a_bad_flag_is_named(stress, flag, value):
    outcome = stress("plan", flag, value)
    assert outcome.code == 2
    assert flag in outcome.output


def test_a_bare_floor_has_costs_and_bottlenecks_but_no_wins(local, tmp_path):
    plan = local.plan(two_lines(), cells=2, effort=0.01)
    write_stress(local.stress(plan.plant, plan, swing=1, draws=30), tmp_path)
    page = Page(tmp_path / "report.html")
    assert "wins" not in page.tiles
    assert {row["staying_put_cost"] for row in draws_in(tmp_path)} == {""}
    assert page.tables["bottlenecks"][1][0] in ("lathe", "mill")  # 50 of their 80 hours
