"""Variants, lots, pools and outside work in a plan's files."""

import csv
from dataclasses import replace

import pytest

from cellplan import Machine, Part
from cellplan.report import write_plan
from tests.flow.shops import QUICK, part, shop, variant
from tests.report.page import Page

LOTS = "the transfer cost is for one trip of a whole lot"


@pytest.fixture(scope="module")
def plant():
    variants = [
        variant("plated", 90, {"saw": 6}, {"plater": 60}, {"mill": 6}, pieces_per_trip=30),
        variant("plain", 10, {"saw": 6}, lot_size=10, pieces_per_trip=10),
    ]
    return shop(
        [Part("shaft", variants=variants, lot_size=30), part("nut", 5, {"mill": 3})],
        ["saw", "mill"],
        [Machine("plater", kind="outside"), Machine("mill", members=["Mill 1", "Mill 2"])],
    )


def routes_in(folder):
    return list(csv.reader((folder / "routes.csv").read_text("utf-8").splitlines()))


def test_routes_are_numbered_through_a_parts_variants(local, plant, tmp_path):
    write_plan(local.plan(plant, **QUICK), tmp_path)
    assert [(row[0], row[2], *row[5:]) for row in routes_in(tmp_path)] == [
        ("part", "route", "machine", "cell", "variant"),
        ("nut", "1", "mill", "B", ""),
        ("shaft", "1", "saw", "A", "plain"),
        ("shaft", "2", "saw", "A", "plated"),
        ("shaft", "2", "plater", "", "plated"),
        ("shaft", "2", "mill", "B", "plated"),
    ]
    write_plan(local.plan(replace(plant, parts=plant.parts[1:]), **QUICK), tmp_path)
    assert {len(row) for row in routes_in(tmp_path)} == {7}


def test_the_report_tells_of_them(local, plant, tmp_path):
    write_plan(local.plan(plant, **QUICK), tmp_path)
    page = Page(tmp_path / "report.html")
    shaft = next(row for row in page.tables["routes"] if row[0].startswith("shaft"))
    assert shaft[0].endswith("100 in Q1; 90.0 % take this route in the plan (variant plated)")
    assert shaft[1:] == ["A sawOutside platerB mill"] * 2
    assert '"mill" stands for "Mill 1", "Mill 2".' in page.text
    assert "2 routes for 1 part." in page.text
    assert "Taken as not yet on the floor" not in page.text
    assert LOTS in page.text


def test_the_summary_says_when_trips_are_lots(local, plant):
    shaft, nut = plant.parts
    assert "For 1 part, a trip carries a whole lot, of 10 to 30 pieces." in (
        local.plan(plant, **QUICK).summary()
    )
    in_lots = replace(plant, parts=[shaft, replace(nut, pieces_per_trip=5, lot_size=5)])
    assert f"A trip carries a whole lot, of 5 to 30 pieces. So {LOTS}" in (
        local.plan(in_lots, **QUICK).summary()
    )
    assert LOTS not in local.plan(in_lots, method="families", effort=0.02).summary()
    in_trays = replace(plant, parts=[replace(nut, pieces_per_trip=2, lot_size=5)])
    assert LOTS not in local.plan(in_trays, **QUICK).summary()
