"""Lead time, holding cost, stations and people, in words, in the files and on the pages."""

import json
from dataclasses import replace

import openpyxl
import pytest

from cellplan import Comparison, Draw, Notice, Scenario, Stay, StressResult
from cellplan._model import stress_summary
from cellplan.report import write_comparison, write_plan, write_stress
from cellplan.tables import read_plan, write_plant
from tests.report.page import Page, rows_in
from tests.report.queues import FULL, stay, with_full_lathe


@pytest.fixture(scope="module")
def folder(slow_plan, tmp_path_factory):
    folder = tmp_path_factory.mktemp("slow")
    write_plan(with_full_lathe(slow_plan), folder)
    return folder


def test_the_summary(slow_plan):
    summary = slow_plan.summary()
    for words in (
        "Holding its work in progress costs a further 130.",
        "With holding cost counted, it saves 330 (47.1 %)",
        "Holding cost aside, it saves 360.",
        "The load limit of 90 % costs about 25, holding cost included.",
        "Mean lead time is 13.0 ± 0.65 working hours, with 26.0 pieces in progress.",
        "On today's layout it is 10.0 ± 0.50, with 20.0 pieces in progress.",
        "30.0 % longer than today. A piece waits longer at lathe (from 1.0 to 6.0 h).",
        "95.0 hours by the clock, against 10.0 working hours simulated for today's layout. Nights",
        "up to 4 operators at a time, against 2",
    ):
        assert words in summary


def test_an_alarm_is_not_repeated_after_a_warning_or_raised_for_little(slow_plan):
    warned = replace(slow_plan, warnings=[Notice("longer_lead_time", "It is slower.")])
    slight = replace(slow_plan, lead_times=replace(slow_plan.lead_times, change=0.05))
    assert "waits longer" not in warned.summary() + slight.summary()


def test_spending_more_to_hold_less_is_no_loss(slow_plan, tmp_path):
    staying = replace(slow_plan.staying_put, total_cost=200, holding_cost=500)
    plan = replace(slow_plan, staying_put=staying, saving=-40)
    assert "it saves 330 (47.1 %)" in plan.summary()
    assert "Holding cost aside, it spends 40 more." in plan.summary()
    write_plan(plan, tmp_path)
    page = Page(tmp_path / "report.html")
    assert (page.tiles["saving"], page.tiles["payback"]) == ("330", "Q3")
    assert "only with holding cost" in page.text
    summary = json.loads((tmp_path / "summary.json").read_text())
    figures = "total_cost", "holding_cost", "saving", "saving_with_holding_cost", "max_load_cost"
    assert [summary[name] for name in figures] == [240, 130, -40, 330, 25]


def test_a_full_station_is_named_and_gives_no_figure(folder):
    page = Page(folder / "report.html")
    assert page.tiles["lead-time"] == "No figure"
    assert "has no figure: lathe in East (Q2). Today's layout has none." in page.text
    assert page.tables["lead-times"][1:3] == [
        ["Q1", "10.0 ± 0.50", "13.0 ± 0.65", "20.0", "26.0"],
        ["Q2", "10.0 ± 0.50", "full", "20.0", ""],
    ]
    assert page.tables["cell-hours"][2] == ["East plan", "16.0 ± 0.80", "full", "16.0 ± 0.80"]
    assert [row[:2] for row in page.tables["operators"][1:3]] == [
        ["East today", "1 (90 h)"],
        ["East plan", "2 (120 h)"],
    ]
    assert [row[0] for row in page.tables["longer-parts"][1:]] == ["shaft"]
    summary = json.loads((folder / "summary.json").read_text())
    assert [summary[name] for name in ("holding_cost", "lead_time_hours")] == [None, None]
    assert [p["lead_time_hours"] for p in summary["lead_time_by_period"]] == [13, None, 13]


def test_the_files(folder):
    first, second, *_ = rows_in(folder / "lead_times.csv")
    assert list(first.items())[:4] == [
        ("part", "shaft"),
        ("period", "Q1"),
        ("hours", 16),
        ("today_hours", 10),
    ]
    assert (first["cell"], second["hours"], second["full_share"]) == ("East", None, 0.5)
    east = rows_in(folder / "cell_totals.csv")[0]
    assert (east["work_in_progress"], east["operators"], east["today_operators"]) == (32, 2, 1)
    assert [
        (row["cell"], row["load"], row["wait_hours"], row["today_load"])
        for row in rows_in(folder / "stations.csv")
        if (row["machine"], row["period"]) == ("lathe", "Q2")
    ] == [("East", 0.99, None, None), ("West", None, None, 0.6)]
    book = openpyxl.load_workbook(folder / "plan.xlsx")
    for name in "lead_times", "cell_totals", "period_totals", "waits", "costs":
        header, *rows = book[name].values
        assert [dict(zip(header, r, strict=True)) for r in rows] == rows_in(folder / f"{name}.csv")


@pytest.mark.parametrize("name", ["", "plan.xlsx", "plan.json"])
def test_the_load_limit_is_read_back(folder, slow_plan, name):
    saved = read_plan(folder / name, slow_plan.plant)
    assert (saved.rules.max_load, list(saved.warnings)) == (0.9, [])


def test_the_commands_keep_a_plans_load_limit(cellplan, swap_plan, tmp_path):
    parts = [replace(part, lot_size=5, holding_cost=2) for part in swap_plan.plant.parts]
    write_plant(replace(swap_plan.plant, parts=parts), plant := tmp_path / "plant")
    first, again = tmp_path / "first", tmp_path / "again"
    assert cellplan("plan", plant, "--max-load", 0.7, "--effort", 0.01, "--out", first).code == 0
    assert cellplan("evaluate", plant, first, "--method", "flow", "--out", again).code == 0
    assert read_plan(again).rules.max_load == 0.7
    assert "70 % of what a station can do" in Page(again / "report.html").text
    assert rows_in(first / "lead_times.csv") == rows_in(again / "lead_times.csv") != []


def test_a_comparison_counts_holding_cost(slow_plan, tmp_path):
    lean = replace(slow_plan, total_cost=300, holding_cost=10)
    plans = {2: slow_plan, 3: lean}
    comparison = Comparison([Scenario(cells=n, max_spread=0.2, plan=p) for n, p in plans.items()])
    write_comparison(comparison, tmp_path)
    rows = rows_in(tmp_path / "comparison.csv")
    assert [(row["efficient"], row["holding_cost"]) for row in rows] == [
        ("False", 130),
        ("True", 10),
    ]
    assert Page(tmp_path / "report.html").tables["scenarios"][2][2:5] == [
        "300",
        "10",
        "13.0",
    ]


def test_a_stress_test_gives_them_too(tmp_path):
    def draw(number, lead_time, holding_cost):
        costs = {"total_cost": 100, "staying_put_cost": 90, "saving": -10, "hours_short": 0}
        staying = {"staying_put_lead_time": stay(20), "staying_put_holding_cost": 70}
        return Draw(
            number=number,
            **costs | staying | {"staying_put_hours_short": 0},
            lead_time=lead_time,
            holding_cost=holding_cost,
            plan_wins=holding_cost is not None,
        )

    draws = [draw(1, stay(8), 20), draw(2, stay(12), 40), draw(3, FULL, None)]
    result = StressResult(
        method="flow",
        swing=0.2,
        seed=0,
        wins=2,
        losses=1,
        mean_saving=-10,
        forecast=draw(0, stay(10), 30),
        draws=draws,
    )
    said = " ".join(stress_summary.sentences(result))
    assert "in the 2 draws where both sides have one, it saves 30 on average, from 20 to 40" in said
    assert "fills a station in 1 draw" in said
    assert "In the others its lead time is 8.0 to 12.0 working hours" in said
    write_stress(result, tmp_path)
    assert [row["lead_time_hours"] for row in rows_in(tmp_path / "draws.csv")] == [8, 12, None]
    tiles = Page(tmp_path / "report.html").tiles
    assert (tiles["full"], tiles["lead-time"]) == ("1 of 3", "8.0 to 12.0")
    write_stress(replace(result, draws=draws[:2]), tmp_path)
    assert Page(tmp_path / "report.html").tiles["mean-saving"] == "30"
    no_lots = replace(draws[0], lead_time=Stay(unknown_share=1), staying_put_lead_time=None)
    assert "lead time" not in " ".join(stress_summary.sentences(replace(result, draws=[no_lots])))
