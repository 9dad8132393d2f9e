"""The plant keeps the routes that orders took, their lots, like machines and outside work."""

import itertools
from collections import Counter

import pytest

from cellplan import InvalidInputError
from cellplan.tables import ReadOptions, inspect_plant, read_plant, write_plant
from tests.tables.job_shop import JobShop, save
from tests.tables.samples import warning

JOBS = """Job,Part,Qty,Op,Work center,Setup (min),Cycle time (min),Vendor
J1,Axle,100,10,Saw,30,2,
J1,Axle,100,20,Lathe 1,60,6,
J1,Axle,100,30,Hardening,,,Acme
J2,Axle,50,10,Saw,30,2,
J2,Axle,50,20,Lathe 2,60,8,
J2,Axle,50,30,Hardening,,,Acme
J3,Cam,40,10,Mill,45,9,
J3,Cam,40,20,Paint,,,
J4,Cam,20,10,Mill,45,9,
J4,Cam,20,20,Paint,,,
"""


@pytest.fixture
def jobs(tmp_path):
    (path := tmp_path / "jobs.csv").write_text(JOBS)
    return path


def route(made):
    return [operation.alternatives[0].machine for operation in made.operations]


def moves_in(plant):
    moves = Counter()
    for made in (own for part in plant.parts for own in part.variants or [part]):
        for pair in itertools.pairwise(route(made)):
            moves[pair] += sum(made.demand.values())
    return moves


@pytest.mark.parametrize("form", ["work_list", "job_totals", "log"])
@pytest.mark.parametrize("seed", range(4))
def test_no_move_is_invented_and_none_is_lost(form, seed, tmp_path):
    shop = JobShop(seed)
    reading = inspect_plant(save(tmp_path / "export", getattr(shop, form)()))
    assert moves_in(reading.plant) == shop.moves
    assert reading.totals.moves == shop.moves.total()
    assert reading.totals.hours_by_machine == pytest.approx(shop.hours_by_machine, rel=1e-4)

    write_plant(reading.plant, tmp_path / "clean")
    again = inspect_plant(tmp_path / "clean")
    assert moves_in(again.plant) == shop.moves
    assert again.totals.hours_by_machine == pytest.approx(reading.totals.hours_by_machine)


def test_a_part_keeps_its_total_demand_and_mean_minutes(jobs):
    axle, _ = read_plant(jobs).parts
    assert [(route(own), own.demand) for own in axle.variants] == [
        (["Saw", "Lathe 1", "Hardening"], {"1": 100}),
        (["Saw", "Lathe 2", "Hardening"], {"1": 50}),
    ]
    assert axle.demand == {"1": 150}
    in_all = {"Saw": 60 + 300, "Lathe 1": 60 + 600, "Lathe 2": 60 + 400}
    assert {m: 150 * t for m, t in axle.minutes.items() if t} == pytest.approx(in_all)


def test_set_up_and_lots_are_kept_apart_and_a_trip_is_a_lot(jobs):
    _, cam = read_plant(jobs).parts
    mill = cam.operations[0].alternatives[0]
    assert (cam.lot_size, cam.pieces_per_trip) == (30, 30)
    assert (mill.setup_minutes, mill.minutes) == (45, 9 + 45 / 30)
    assert read_plant(jobs, ReadOptions(trips="pieces")).parts[1].pieces_per_trip in (None, 1)


def test_a_vendor_is_no_machine_and_one_with_no_time_may_be_a_vendor(jobs):
    reading = inspect_plant(jobs)
    assert [m.name for m in reading.plant.machines if m.kind == "outside"] == ["Hardening"]
    assert reading.totals.machines == 5
    (suggestion,) = (own for own in reading.suggestions if own.code == "outside_work")
    told = inspect_plant(jobs, ReadOptions().updated(suggestion.answers[0].settings))
    assert {m.name for m in told.plant.machines if m.kind == "outside"} == {"Hardening", "Paint"}


def test_like_machines_are_pooled_only_on_the_users_word(jobs, tmp_path):
    reading = inspect_plant(jobs)
    assert {"Lathe 1", "Lathe 2"} <= reading.totals.hours_by_machine.keys()
    (suggestion,) = (own for own in reading.suggestions if own.code == "like_machines")
    pooled = inspect_plant(jobs, ReadOptions().updated(suggestion.answers[0].settings))
    (lathe,) = (machine for machine in pooled.plant.machines if machine.members)
    assert (lathe.name, lathe.available) == ("Lathe", 2)
    assert list(lathe.members) == ["Lathe 1", "Lathe 2"]
    assert pooled.totals.hours_by_machine["Lathe"] == pytest.approx((660 + 460) / 60)
    assert moves_in(pooled.plant)["Saw", "Lathe"] == 150
    assert read_plant(jobs, ReadOptions.from_toml(pooled.settings)) == pooled.plant

    write_plant(pooled.plant, tmp_path / "clean")
    assert read_plant(tmp_path / "clean").machines == pooled.plant.machines


def test_a_machine_of_a_saved_pool_may_have_no_work_next_month(jobs):
    recipe = inspect_plant(jobs, ReadOptions(pools={"Lathe": []})).settings
    jobs.write_text(JOBS.replace("Lathe 2", "Lathe 1"))
    reading = inspect_plant(jobs, ReadOptions.from_toml(recipe))
    assert [m.available for m in reading.plant.machines if m.members] == [2]
    assert "Lathe 2" in warning(reading, "idle_member")


def test_machines_with_unlike_names_are_suggested_by_the_orders(tmp_path):
    (path := tmp_path / "jobs.csv").write_text(
        JOBS.replace("Lathe 1", "Okuma").replace("Lathe 2", "Mazak")
    )
    pools = [own.answers[0].settings.get("pools") for own in inspect_plant(path).suggestions]
    assert {"Mazak or Okuma": ["Mazak", "Okuma"]} in pools


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (ReadOptions(pools={"Mill": []}), 'no pool "Mill"; the suggested ones are "Lathe"'),
        (ReadOptions(pools={"Turning": ["Lathe 1", "Lathe 3"]}), "Lathe 3"),
        (ReadOptions(outside=["Plating"]), "Plating"),
    ],
)
def test_a_name_that_is_not_in_the_plant_is_refused(jobs, options, cause):
    with pytest.raises(InvalidInputError, match=cause):
        read_plant(jobs, options)


@pytest.mark.parametrize("form", ["work_list", "log"])
def test_more_demand_is_more_hours_too(form, tmp_path):
    shop = JobShop(5)
    folder = save(tmp_path, getattr(shop, form)())
    totals = inspect_plant(folder, ReadOptions(demand_scale=1.3)).totals
    expected = 1.3 * shop.pieces, 1.3 * shop.hours, 1.3 * shop.moves.total()
    assert (totals.pieces, totals.hours, totals.moves) == pytest.approx(expected, rel=1e-4)
