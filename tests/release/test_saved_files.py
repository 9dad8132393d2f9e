"""Files that the release saved open whole, and price the same."""

import dataclasses
import json
import pickle
import pkgutil
from pathlib import Path

import pytest

from cellplan import Families, GeneticOptions, Plan, Plant, Rules, Tls
from cellplan.report import write_plan
from cellplan.tables import ReadOptions, read_plan, read_plant
from tests.release.program import MOVE_THE_MILL, SHOP
from tests.release.test_surface import RELEASE
from tests.sdk.test_documents import holds

RECORDED = Path(__file__).parent / "recorded"


def figures_in(path):
    return json.loads(path.read_bytes(), parse_float=lambda text: round(float(text), 8))


def test_the_plant_is_the_one_that_was_saved(tmp_path):
    SHOP.save(tmp_path / "plant.json")
    plant = Plant.load(tmp_path / "plant.json")
    assert read_plant(RECORDED / "plant") == read_plant(RECORDED / "plant.json") == plant


@pytest.mark.parametrize("name", ["plan", "plan/plan.json", "plan/plan.xlsx"])
def test_a_plan_keeps_its_decisions_rules_and_price(local, name):
    saved = read_plan(RECORDED / name, SHOP)
    assert saved.schedule == Plan.load(RECORDED / "plan/plan.json").schedule
    assert saved.rules == Rules(method="best", max_spread=0.3, balance_by="pieces", switch_cost=7)
    priced = local.evaluate(SHOP, saved)
    assert (priced.total_cost, priced.broken_rules) == (MOVE_THE_MILL, ())


@pytest.mark.parametrize("name", ["plan/plan.json", "paper-plan.json"])
def test_every_figure_of_a_plan_is_kept_and_is_found_again(local, name, tmp_path):
    plan, then = Plan.load(RECORDED / name), figures_in(RECORDED / name)
    write_plan(plan, tmp_path)
    assert holds(figures_in(tmp_path / "plan.json") | {"format_version": 1}, then)
    local.evaluate(plan.plant, plan).save(tmp_path / "priced.json")
    now = figures_in(tmp_path / "priced.json")
    for figures in ("total_cost", "costs", "periods", "moves", "machine_loads", "shared_loads"):
        assert holds(now[figures], then[figures]), figures


def test_families_give_the_same_plan(local):
    families = Families.load(RECORDED / "families.json")
    assert local.assign(SHOP, families, refine=False).total_cost == MOVE_THE_MILL


def test_a_plans_files_keep_their_columns_and_keys(tmp_path):
    write_plan(Plan.load(RECORDED / "plan/plan.json"), tmp_path)
    for old in (RECORDED / "plan").glob("*.csv"):
        lines = (path.read_text("utf-8").splitlines() for path in (old, tmp_path / old.name))
        assert all(new.startswith(line) for line, new in zip(*lines, strict=True)), old.name
    old, new = (
        json.loads((f / "summary.json").read_bytes()) for f in (RECORDED / "plan", tmp_path)
    )
    assert holds(new, old)


def test_pickles_open():
    objects = pickle.loads((RECORDED / "objects.pickle").read_bytes())
    plan, *options, refusal = objects["plan"], *objects["others"]
    assert plan == dataclasses.replace(Plan.load(RECORDED / "plan/plan.json"), plant=SHOP)
    assert objects["saved_plan"] == read_plan(RECORDED / "plan")
    assert (objects["reading"].plant.parts[0].minutes, objects["reading"].settings) == (
        {"Saw": 2},
        "",
    )
    assert options == [ReadOptions(hours=8), GeneticOptions(elites=2), Tls(ca="ca")]
    assert "no routings table" in refusal.faults[0].description


def test_any_class_that_has_gained_a_field_opens_older_pickles():
    for name, entry in RELEASE.items():
        if "fields" in entry:
            kind = pkgutil.resolve_name(name)
            instance = object.__new__(kind)
            instance.__setstate__(entry["fields"])
            assert all(hasattr(instance, field.name) for field in dataclasses.fields(kind)), name
