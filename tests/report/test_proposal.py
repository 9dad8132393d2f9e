"""A proposal's files and page."""

import dataclasses
import itertools
import re

import pytest

from cellplan import Installation, InvalidInputError, Plan
from cellplan.report import write_plan, write_proposal
from cellplan.tables import inspect_plant, read_plant
from tests.plants import example
from tests.proposal.shops import planted, random_routings
from tests.report.page import Page, rows_in, shown
from tests.report.test_browser import CUT_OFF, MISPLACED_LABELS, PAPER, SMALL_TEXT


@pytest.fixture(scope="module")
def proposal(local):
    return local.propose(example("job-shop"))


@pytest.fixture(scope="module")
def folder(proposal, tmp_path_factory):
    write_proposal(proposal, folder := tmp_path_factory.mktemp("proposal"))
    return folder


@pytest.fixture(scope="module")
def awkward(local, tmp_path_factory):
    """With names of 60 characters that hold markup, a layout, and no lot size."""

    def long(name):
        return "=<img src=x><b>Süd".ljust(60 - len(name), "W") + name

    def renamed(step):
        ways = [dataclasses.replace(way, machine=long(way.machine)) for way in step.alternatives]
        return dataclasses.replace(step, name=long(step.name), alternatives=ways)

    plant, cells = planted(0, (4, 4, 3), parts=40, everywhere=["Bench"])
    parts = [
        dataclasses.replace(p, name=long(p.name), operations=list(map(renamed, p.operations)))
        for p in plant.parts
    ]
    machines = sorted(itertools.chain(*cells))
    layout = [Installation(long(name), f"Bay {n % 2}") for n, name in enumerate(machines)]
    proposal = local.propose(dataclasses.replace(plant, parts=parts, layout=layout), duplicates=1)
    write_proposal(proposal, folder := tmp_path_factory.mktemp("awkward"))
    return proposal, folder


def test_the_first_screen_follows_from_the_csv_files(folder):
    tiles, stops = Page(folder / "report.html").tiles, rows_in(folder / "routes.csv")
    lots = {row["part"]: row["lot_size"] for row in rows_in(folder / "plant/parts.csv")}
    orders = in_one_cell = between = 0
    for (part, _), route in itertools.groupby(stops, lambda row: (row["part"], row["route"])):
        route = list(route)
        cells, count = (
            [row["cell"] for row in route if row["cell"]],
            route[0]["pieces"] / lots[part],
        )
        crossings = sum(a != b for a, b in itertools.pairwise(cells))
        orders += count
        in_one_cell += count * (not crossings)
        between += count * crossings
    times = rows_in(folder / "lead_times.csv")
    pieces = {row["part"]: row["pieces"] for row in rows_in(folder / "pareto.csv")}
    figures = {
        "cell-count": len({row["cell"] for row in rows_in(folder / "machine_cells.csv")}),
        "one-cell-share": in_one_cell / orders,
        "trips-between": between,
        "highest-load": max(row["load"] for row in rows_in(folder / "stations.csv")),
        "lead-time": sum(r["hours"] * pieces[r["part"]] for r in times) / sum(pieces.values()),
    }
    assert figures == {name: shown(text) for name, text in tiles.items()}
    (option,) = (row for row in rows_in(folder / "options.csv") if row["recommended"] == "True")
    columns = "cells", "one_cell_share", "trips_between", "highest_load", "lead_time_hours"
    assert [option[name] for name in columns] == [shown(tiles[name]) for name in figures]
    assert sum(row["trips"] for row in rows_in(folder / "flows.csv")) == pytest.approx(between)
    flows = rows_in(folder / "machine_flows.csv")
    assert sum(row["trips_between_cells"] for row in flows) == pytest.approx(between)


def test_no_money_is_stated(proposal, folder):
    for path in (*folder.glob("*.csv"), folder / "summary.json"):
        assert not re.search(r'cost|saving|price"', path.read_text("utf-8").replace("costs to", ""))
    assert not re.search(r"(?i)cost(s|ing)? \d|sav(es|ed|ing)", Page(folder / "report.html").text)
    assert proposal.summary().startswith("Cells would help this shop")
    assert "40 hours a week" in proposal.summary()
    assert repr(proposal).startswith("<Proposal: cells would help, 4 cells, ")


def test_the_plant_reads_back_with_its_costs_blank(proposal, folder):
    reading = inspect_plant(folder / "plant")
    assert not reading.warnings
    assert reading.plant.periods == proposal.plant.periods
    assert reading.plant.machines == proposal.plant.machines
    (period,) = rows_in(folder / "plant/periods.csv")
    assert (period["transfer_cost"], period["relocation_cost"]) == (None, None)
    assert Plan.load(folder / "plan.json").schedule == proposal.plan.schedule


def test_only_an_untouched_proposal_is_replaced(proposal, tmp_path):
    for _ in range(2):
        write_proposal(proposal, tmp_path)
    with (tmp_path / "plant/cells.csv").open("a") as file:
        file.write("Annex,3\n")
    (tmp_path / "report.html").unlink()
    with pytest.raises(InvalidInputError, match=r"cells\.csv: has been edited"):
        write_proposal(proposal, tmp_path)
    assert not (tmp_path / "report.html").exists()
    write_plan(proposal.plan, tmp_path / "plan")
    assert rows_in(tmp_path / "plan/machine_flows.csv") == rows_in(tmp_path / "machine_flows.csv")
    with pytest.raises(InvalidInputError, match="of another result"):
        write_proposal(proposal, tmp_path / "plan")


def test_where_cells_would_not_help_no_design_is_sold(local, tmp_path):
    write_proposal(local.propose(random_routings(0, 10, parts=60)), tmp_path)
    text = Page(tmp_path / "report.html").text
    said = (
        "Cells would not help",
        "is not recommended",
        "Orders finished in one",
        "Do not rearrange",
    )
    assert list(map(text.index, said)) == sorted(map(text.index, said))
    assert {row["recommended"] for row in rows_in(tmp_path / "options.csv")} == {"False"}


def test_names_stay_text_and_today_is_an_option(awkward):
    proposal, folder = awkward
    page = Page(folder / "report.html")
    assert not page.tags & {"script", "img", "b"}
    assert proposal.parts[0].part in page.text
    assert "is the one asked for" in page.text
    assert rows_in(folder / "options.csv")[-1]["design"] == "today"
    assert read_plant(folder / "plant").machines == proposal.plant.machines


def test_the_page_fits_a_phone_and_paper(browser, folder, awkward):
    page = browser.new_page()
    for each in (folder, awkward[1]):
        page.goto((each / "report.html").as_uri())
        for width, media in (1280, "screen"), (390, "screen"), (PAPER, "print"):
            page.set_viewport_size({"width": width, "height": 800})
            page.emulate_media(media=media)
            assert page.evaluate(MISPLACED_LABELS) == []
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            assert width != 390 or page.evaluate(SMALL_TEXT, 11) == []
            assert media != "print" or page.evaluate(CUT_OFF) == []
