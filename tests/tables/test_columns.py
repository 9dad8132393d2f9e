"""The declared columns of figures, and the columns for set-up families."""

import dataclasses

import pytest

from cellplan import Alternative, Cell, Machine, MachinePeriod, Part, Period, Variant
from cellplan._model.columns import SETTINGS
from cellplan.tables import ReadOptions, read_plant, write_plant
from tests.tables.samples import warning

KINDS = {"parts": Part, "periods": Period, "machines": Machine, "cells": Cell}
NAMES = {
    "parts": ("part", "007", "Bolt"),
    "periods": ("period", "2027-01", "2027-02"),
    "machines": ("machine", "Säge", "NA"),
    "cells": ("cell", "A", "B"),
}
DECLARED = [(table, own) for table in SETTINGS for own in SETTINGS[table] if not own.is_signed]
each_column = pytest.mark.parametrize(
    ("table", "setting"), DECLARED, ids=[f"{table}.{own.name}" for table, own in DECLARED]
)
STEPS = "part,operation,machine,minutes,setup_minutes,setup_family,minor_setup_minutes\n"
FAMILIES = f"{STEPS}007,10,Säge,2,30,round,6\n007,20,NA,1,20,,\nBolt,10,Säge,3,40,round,0\n"
LOTS = "part,lot_size\n007,10\nBolt,4\n"


def figures(kind):
    return {f.name for f in dataclasses.fields(kind) if f.type in (float | None, int | None)}


def with_column(table, heading, value):
    role, *names = NAMES[table]
    return {table: f"{role},{heading}\n" + "".join(f"{name},{value}\n" for name in names)}


def first_way(plant):
    return plant.parts[0].operations[0].alternatives[0]


def test_every_figure_is_declared_and_varies_as_the_contract_has_it():
    maps = {f.name.removesuffix("_by_period") for f in dataclasses.fields(Cell) if "_by_" in f.name}
    varying = {"parts": figures(Variant), "machines": figures(MachinePeriod), "cells": maps}
    for table, kind in KINDS.items():
        assert {own.name for own in SETTINGS[table]} == figures(kind)
        assert {own.name for own in SETTINGS[table] if own.varies} == varying.get(table, set())


@each_column
def test_a_declared_column_is_read_written_and_held_to_its_range(folder, tmp_path, table, setting):
    plant = folder.read(**with_column(table, setting.name, 1))
    assert [getattr(own, setting.name) for own in getattr(plant, table)] == [1, 1]
    write_plant(plant, tmp_path / "again")
    assert read_plant(tmp_path / "again") == plant
    beyond = -1 if setting.most is None else setting.most + 1
    refusal = folder.refusal(**with_column(table, setting.name, beyond))
    assert f'{table}.csv, row 2, column "{setting.name}"' in refusal


@pytest.mark.parametrize(
    ("table", "heading", "role"),
    [("machines", "variabilty", "variability"), ("periods", "move_hour", "move_hours")],
)
def test_a_misspelt_heading_is_named(folder, table, heading, role):
    reading = folder.inspect(**with_column(table, heading, 1))
    assert f'"{table}.{role}={heading}"' in warning(reading, "ignored_column")


def test_a_parts_table_is_not_passed_over_for_a_misspelt_holding_cost(folder):
    assert "parts.holding_cost=holdng_cost" in folder.refusal(parts="part,holdng_cost\n007,2\n")


@pytest.mark.parametrize("heading", ["Holding cost", "Tooling cost"])
def test_the_costs_in_an_exported_list_of_parts_are_left_alone(folder, heading):
    assert folder.read(parts=f"Item No.,{heading}\n007,20\nOther,20\n") == folder.read(parts=None)


def test_attendance_is_a_share(folder, tmp_path):
    plant = folder.read(machines="machine,Attendance\nSäge,50%\nNA,1200%\n")
    assert [machine.attendance for machine in plant.machines] == [0.5, 12]
    write_plant(plant, tmp_path / "again")
    assert read_plant(tmp_path / "again") == plant
    assert "must be a share" in folder.refusal(machines="machine,attendance\nSäge,50\nNA,1\n")
    assert not folder.read(machines="machine,Attendance\nSäge,manned\n").machines[0].attendance


@pytest.mark.parametrize("size", ["lot_size", "pieces_per_trip"])
def test_set_up_is_spread_over_the_lot_or_else_the_trip(folder, tmp_path, size):
    reading = folder.inspect(routings=FAMILIES, parts=LOTS.replace("lot_size", size))
    ways = [step.alternatives[0] for part in reading.plant.parts for step in part.operations]
    assert ways == [
        Alternative("Säge", 5, setup_minutes=30, setup_family="round", minor_setup_minutes=6),
        Alternative("NA", 3, setup_minutes=20),
        Alternative("Säge", 13, setup_minutes=40, setup_family="round", minor_setup_minutes=0),
    ]
    assert not reading.warnings
    write_plant(reading.plant, tmp_path / "again")
    assert read_plant(tmp_path / "again") == reading.plant


@pytest.mark.parametrize(
    ("heading", "value"), [("Minor setup", 0.1), ("Minor setup (min)", 6), ("Minor setup", "360 s")]
)
def test_a_minor_set_up_is_in_its_own_unit_or_else_in_that_of_the_set_up(folder, heading, value):
    routings = (
        f"Part,Op,Machine,Run (min),Setup (h),Setup group,{heading}\n"
        f"007,10,Säge,2,0.5,round,{value}\nBolt,10,NA,3,0.5,,\n"
    )
    reading = folder.inspect(routings=routings, parts=LOTS)
    way = first_way(reading.plant)
    assert (way.setup_minutes, way.setup_family, way.minor_setup_minutes) == (30, "round", 6)
    assert read_plant(folder.path, ReadOptions.from_toml(reading.settings)) == reading.plant


def test_a_minor_set_up_is_at_most_the_set_up(folder):
    refusal = folder.refusal(routings=FAMILIES.replace("round,6", "round,31"), parts=LOTS)
    assert (
        'row 2, column "minor_setup_minutes": is 31 minutes, but the whole set-up is 30' in refusal
    )


def test_a_minor_set_up_needs_its_family(folder):
    reading = folder.inspect(routings=FAMILIES.replace("setup_family", "famly"), parts=LOTS)
    assert "saves nothing" in warning(reading, "no_setup_family")
