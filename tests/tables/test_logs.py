"""What a log shows of variability and lead time."""

import dataclasses
import datetime as dt
import math
import random

import pytest

from cellplan.tables import ReadOptions, inspect_plant, read_plant, write_plant
from cellplan.tables._fingerprints import fingerprints
from cellplan.tables._plant.summary import totals_in_words

CLOCKED = "Job,Part,Order qty,Op,Work center,Start,End"
SCATTER = {"Saw": 0.2, "Lathe": 0.5, "Mill": 1.0}


def log(scatter=SCATTER, sizes=(20,), jobs=900, header=CLOCKED):
    """Six parts whose times differ tenfold. Each operation is booked in two halves."""
    rng, rows = random.Random(1), [header]
    for job in range(jobs):
        part, pieces = job % 6, rng.choice(sizes)
        now = dt.datetime(2027, 1, 1) + dt.timedelta(hours=job)
        for step, (machine, own) in enumerate(scatter.items(), 1):
            luck = rng.gammavariate(own**-2, own**2) if own else 1
            half = dt.timedelta(seconds=round(30 * pieces * (1 + 2 * part) * luck))
            for _ in range(2):
                rows.append(f"J{job},P{part},{pieces},{10 * step},{machine},{now},{now + half}")
                now += half
    return "\n".join(rows)


@pytest.fixture
def inspect(tmp_path):
    def inspect(text, name="log.csv", **options):
        (tmp_path / name).write_text(text)
        return inspect_plant(tmp_path / name, ReadOptions(**options))

    return inspect


def variability(reading):
    return {m.name: m.variability for m in reading.plant.machines if m.variability is not None}


def lead_times(reading):
    parts = reading.plant.parts
    return {p.name: p.recorded_lead_time for p in parts if p.recorded_lead_time is not None}


def test_variability_is_found_however_much_the_parts_differ(inspect):
    assert variability(inspect(log())) == pytest.approx(SCATTER, rel=0.1)


def test_uneven_lots_add_to_it(inspect):
    """Lots of 10 and 30 have a variability of 0.5, and independent factors multiply."""
    both = math.sqrt((1 + 0.5**2) * (1 + 0.3**2) - 1)
    found = variability(inspect(log({"Saw": 0.3}, sizes=(10, 30))))
    assert found == pytest.approx({"Saw": both}, rel=0.1)


def test_few_lots_and_standard_times_give_none(inspect):
    assert not inspect(log(jobs=24)).plant.machines
    assert not inspect(log({"Saw": 0}, sizes=(10, 20, 30), jobs=60)).plant.machines
    assert not inspect(log(jobs=60), lot_size=5).plant.machines


@pytest.mark.parametrize(
    ("header", "name"),
    [
        (CLOCKED.replace("Start,End", "Planned start,Planned end"), "log.csv"),
        (CLOCKED, "schedule.csv"),
    ],
)
def test_a_plan_is_no_record(inspect, header, name):
    reading = inspect(log(jobs=60, header=header), name)
    assert not variability(reading)
    assert not lead_times(reading)


def test_lead_time_is_the_mean_over_the_pieces_of_finished_orders(inspect):
    reading = inspect(
        f"{CLOCKED}\n"
        "J1,A,10,10,Saw,2027-01-04 08:00,2027-01-04 09:00\n"
        "J1,A,10,20,Mill,2027-01-05 08:00,2027-01-05 14:00\n"
        "J1,A,10,20,Mill,2027-01-05 09:00,2027-01-05 10:00\n"
        "J2,A,30,10,Saw,2027-01-04 09:00,2027-01-04 10:00\n"
        "J2,A,30,20,Mill,2027-01-04 17:00,2027-01-04 19:00\n"
        "J3,A,50,10,Saw,2027-01-06 09:00,2027-01-06 10:00\n"
        "J3,A,50,20,Mill,2027-01-06 11:00,\n"
    )
    assert lead_times(reading) == {"A": (10 * 30 + 30 * 10) / 40}
    assert "Recorded lead time: 15 hours" in "".join(totals_in_words(reading))


@pytest.mark.parametrize(("heading", "found"), [("Booking date", {"A": 50}), ("Due date", {})])
def test_days_give_it_only_if_work_was_done_on_them(inspect, heading, found):
    rows = "J1,A,10,10,Saw,2027-01-04,1\nJ1,A,10,20,Mill,2027-01-06,2\n"
    reading = inspect(f"Job,Part,Order qty,Op,Work center,{heading},Actual hours\n{rows}")
    assert lead_times(reading) == found


def test_both_survive_a_recipe_writing_scaling_and_pooling(inspect, tmp_path):
    text = log(jobs=60)
    reading, pools = inspect(text), {"Cutters": ["Lathe", "Mill"]}
    own = variability(reading)
    assert "Variability" in "".join(totals_in_words(reading))
    saved = ReadOptions.from_toml(reading.settings)
    assert read_plant(tmp_path / "log.csv", saved) == reading.plant
    write_plant(reading.plant, tmp_path / "tables")
    assert read_plant(tmp_path / "tables") == reading.plant
    changed = inspect(text, demand_scale=2, pools=pools)
    assert lead_times(changed) == lead_times(reading) != {}
    assert variability(changed)["Saw"] == own["Saw"]
    assert own["Lathe"] < variability(changed)["Cutters"] < own["Mill"]


def test_a_machines_table_has_the_last_word(tmp_path):
    (tmp_path / "worklist.csv").write_text(log(jobs=60))
    (tmp_path / "machines.csv").write_text("machine,variability\nSaw,0\nLathe,\nMill,3\n")
    found = variability(inspect_plant(tmp_path))
    assert found == {"Saw": 0, "Lathe": pytest.approx(0.5, abs=0.2), "Mill": 3}


@pytest.mark.parametrize("pools", [{}, {"Cutters": ["Lathe", "Mill"]}])
def test_a_plan_from_before_they_were_estimated_still_knows_its_plant(inspect, pools):
    plant = inspect(log(jobs=60), pools=pools).plant
    earlier = inspect(log(jobs=60), "schedule.csv", pools=pools).plant
    assert plant != earlier
    assert fingerprints((), (), plant) == fingerprints((), (), earlier)
    other = dataclasses.replace(plant, parts=plant.parts[1:])
    assert fingerprints((), (), other) != fingerprints((), (), earlier)
