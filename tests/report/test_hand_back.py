"""work_centres.csv and new_routings.csv, as an integrator would use them. All shops are made up."""

import csv
import io
import itertools
import random
from collections import Counter, defaultdict
from dataclasses import replace

import openpyxl
import pytest

from cellplan import (
    Alternative,
    Cell,
    CellPeriod,
    Installation,
    Machine,
    Operation,
    Part,
    Plant,
    Variant,
)
from cellplan._model.routings import routings
from cellplan.report import write_workbook
from cellplan.report._hand_back import hand_back
from cellplan.report._writing import plan_in_memory, proposal_in_memory
from cellplan.tables import ReadOptions, read_plant
from cellplan.tables._csv_writing import csv_bytes
from cellplan.tables._plant.reading import inspect_given
from cellplan.tables._values.names import unguard
from examples.tryton import apply
from tests.plants import periods

POOLS = {"Lathe": ["L1", "L2", "L3"]}
OWN = "L1", "L2", "L3", "Mill", "Mill-2", "=Saw", "Drill"


def rows_of(content):
    return [
        {k: unguard(v) for k, v in row.items()}
        for row in csv.DictReader(io.StringIO(content.decode()))
    ]


def tables(plan, reading=None):
    return [rows_of(csv_bytes(*sheet)) for sheet in hand_back(plan, reading).values()]


def shop(seed):
    """With a pool, variants, alternatives, a shared oven, a vendor, and too little room."""
    rng = random.Random(seed)
    spans = "t1", "t2", "t3"

    def part(n):
        def step(number, machine):
            other = [Alternative("Drill", 9)] * (machine == "Mill" and rng.random() < 0.5)
            return Operation(str(10 * number), [Alternative(machine, rng.randint(2, 9)), *other])

        stops = rng.sample([*OWN, "Oven", "Plater"], 3) + rng.sample(OWN, 1)
        steps = [step(*each) for each in enumerate(stops, 1)]
        demand = {t: rng.randint(20, 260) for t in spans if t == "t2" or rng.random() < 0.8}
        if n % 3:
            return Part(f"{n:03}", {}, demand, operations=steps, subcontract_cost=n == 1 or None)
        # The last differs only in its lathe, if it has one, so that pooling merges the two.
        swapped = [
            Operation(s.name, [replace(w, machine=w.machine.replace("L1", "L2")) for w in ways])
            for s in steps
            for ways in [s.alternatives]
        ]
        ways = {"long": steps, "short": steps[1:], "other": swapped}
        thirds = {t: pieces / 3 for t, pieces in demand.items()}
        return Part(f"{n:03}", variants=[Variant(*way, thirds) for way in ways.items()])

    def with_minutes(part):
        minutes = Counter()
        for step in part.operations:
            minutes[step.alternatives[0].machine] += step.alternatives[0].minutes
        return replace(part, minutes=minutes, subcontract_cost=part.subcontract_cost and 0.5)

    plant = Plant(
        [with_minutes(part(n)) for n in range(12)],
        periods(*spans, hours=60, relocation_cost=rng.choice([2, 40])),
        [
            *(Machine(name, available=1 if name == "Mill-2" else None) for name in OWN),
            Machine("Oven", kind="shared"),
            Machine("Plater", kind="outside"),
        ],
        cells=[Cell(name, max_space=6) for name in "ABC"],
        layout=[Installation(name, rng.choice("ABC")) for name in OWN[:6]],
    )
    return inspect_given(plant, ReadOptions(pools=POOLS))


def in_force(rows, spans):
    """By period: each operation's latest rows."""
    latest = {}
    for period in spans:
        own = (row for row in rows if row["from_period"] == period)
        for key, group in itertools.groupby(
            own, lambda r: (r["part"], r["variant"], r["operation"])
        ):
            latest[key] = list(group)
        yield period, latest


def hours_when_applied(plant, period, latest):
    """Put the new work centres into the plant's tables, and read those."""
    steps, demand = [], []
    for part in plant.parts:
        for routing in routings(part):
            pieces = sum(routing.demand.values()) if period == "all" else routing.demand.get(period)
            for step in routing.operations if pieces else ():
                rows = latest[part.name, routing.name, step.name]
                assert sum(float(row["share"]) for row in rows) == pytest.approx(1)
                assert {row["old_work_centre"] for row in rows} == {step.alternatives[0].machine}
                for row in (row for row in rows if row["new_work_centre"]):
                    assert float(row["minutes"]) in [way.minutes for way in step.alternatives]
                    lot = {"part": f"share {len(steps)}"}
                    steps.append(
                        lot | {"machine": row["new_work_centre"], "minutes": row["minutes"]}
                    )
                    demand.append(lot | {"period": "t", "quantity": pieces * float(row["share"])})
    hours = Counter()
    for part in read_plant({"routings": steps, "demand": demand}).parts if steps else ():
        hours.update({m: time * part.demand["t"] / 60 for m, time in part.minutes.items()})
    del hours["Plater"]
    return hours


def assert_hours_are_the_plans(plan, plant, centres, changes):
    planned = {(x.period, x.machine, x.cell): x.hours_run for x in plan.machine_loads}
    planned |= {(x.period, x.machine, ""): x.hours_required for x in plan.shared_loads}
    for period, latest in in_force(changes, [each.period for each in plan.periods]):
        listed, places = Counter(), {}
        for row in (r for r in centres if r["from_period"] == period and r["change"] != "closed"):
            place = period, row["machine"], row["cell"]
            assert places.setdefault(row["work_centre"], place) == place
            listed[row["work_centre"]] += float(row["hours"] or 0)
        applied = hours_when_applied(plant, period if plan.periods[1:] else "all", latest)
        assert applied.keys() <= places.keys()
        for name, place in places.items():
            assert applied[name] == pytest.approx(planned.pop(place, 0), abs=1e-5)
            assert applied[name] == pytest.approx(listed[name], abs=1e-5)
    assert not any(planned.values())


def any_schedule(plant, seed):
    """Which may leave a cell, or the whole floor, short of a machine."""
    rng = random.Random(seed)
    types = [machine.name for machine in plant.machines if not machine.kind]
    for period in (period.name for period in plant.periods):
        wanted = (part for part in plant.parts if period in routings(part)[0].demand)
        homes = {part.name: rng.choice("ABC") for part in wanted}
        copies = [(name, rng.choice("ABC")) for name in types for _ in range(rng.randint(1, 3))]
        for cell in "ABC":
            parts = [name for name, home in homes.items() if home == cell]
            own = Counter(name for name, home in copies[seed % 2 :] if home == cell)
            yield CellPeriod(cell, period, parts, own)


@pytest.mark.parametrize("method", ["flow", "families"])
def test_applied_to_the_plant_the_routings_give_each_work_centre_its_planned_hours(local, method):
    seen = defaultdict(set)
    for seed in range(4):
        reading = shop(seed)
        plan = local.evaluate(reading.plant, [*any_schedule(reading.plant, seed)], method=method)
        centres, changes = tables(plan, reading)
        assert_hours_are_the_plans(plan, reading.unpooled, centres, changes)
        copies = Counter()
        for row in (row for row in centres if row["cell"] and row["copies"] != "0"):
            copies[row["from_period"], row["cell"], row["machine"]] += int(row["copies"])
        schedule = plan.schedule
        assert copies == {(e.period, e.cell, m): n for e in schedule for m, n in e.machines.items()}
        members = Counter((row["from_period"], row["member"]) for row in centres if row["member"])
        assert set(members.values()) <= {1}
        for row, column in itertools.product(changes, ("basis", "change", "from_period")):
            seen[column].add(row[column])
    assert seen["change"] >= {"", "moved", "split"}
    assert seen["from_period"] == {"t1", "t2", "t3"}
    assert seen["basis"] >= ({"bought", "unmade"} if method == "flow" else {"estimated"})


def test_so_do_a_proposals(local):
    reading = shop(5)
    proposal = local.propose(replace(reading.plant, cells=()), cells=2)
    files = proposal_in_memory(proposal, reading)
    centres, changes = (rows_of(files[f"{name}.csv"]) for name in ("work_centres", "new_routings"))
    assert_hours_are_the_plans(proposal.plan, reading.unpooled, centres, changes)
    today = {row.machine: row.cell for row in reading.unpooled.layout}
    assert all(row["old_cell"] == today[row["member"]] for row in centres if row["member"])


@pytest.fixture(scope="module")
def two_lathes(local):
    """L1 stands in B and L2 in A. The shaft is made in A, and so leaves L1 for L2.

    In Q2 the saw moves to B, and the second mill is taken out.
    """

    def part(name, *machines):
        steps = [Operation(str(10 * n), [Alternative(m, 6)]) for n, m in enumerate(machines, 1)]
        minutes = dict.fromkeys(machines, 6)
        return Part(name, minutes, {"Q1": 100, "Q2": 100}, operations=steps)

    homes = ("L2", "A"), ("Saw", "A"), ("Mill", "A"), ("L1", "B"), ("Mill", "B"), ("Drill", "B")
    plant = Plant(
        [part("shaft", "Saw", "L1"), part("plate", "Mill", "L1", "Drill")],
        periods("Q1", "Q2"),
        [Machine(name) for name in ("L1", "L2", "Saw", "Mill", "Drill")],
        layout=[Installation(*home) for home in homes],
    )
    reading = inspect_given(plant, ReadOptions(pools={"Lathe": ["L1", "L2"]}))
    schedule = [
        CellPeriod("A", "Q1", ["shaft"], {"Lathe": 1, "Saw": 1, "Mill": 1}),
        CellPeriod("B", "Q1", ["plate"], {"Lathe": 1, "Mill": 1, "Drill": 1}),
        CellPeriod("A", "Q2", ["shaft"], {"Lathe": 1}),
        CellPeriod("B", "Q2", ["plate"], {"Lathe": 1, "Mill": 1, "Drill": 1, "Saw": 1}),
    ]
    return local.evaluate(reading.plant, schedule, method="families"), reading


def test_members_stay_where_they_stand_and_a_work_centre_keeps_its_name_as_it_moves(two_lathes):
    files = plan_in_memory(*two_lathes)
    assert files["work_centres.csv"].decode().splitlines() == [
        "from_period,work_centre,machine,kind,cell,member,copies,hours,old_cell,change",
        "Q1,Drill,Drill,movable,B,,1,10,B,",
        "Q1,Lathe,Lathe,movable,A,L2,1,10,A,",
        "Q1,Lathe-2,Lathe,movable,B,L1,1,10,B,",
        "Q1,Mill-2,Mill,movable,A,,1,0,,new",
        "Q1,Mill,Mill,movable,B,,1,10,B,copies",
        "Q1,Saw,Saw,movable,A,,1,10,A,",
        "Q2,Drill,Drill,movable,B,,1,10,B,",
        "Q2,Lathe,Lathe,movable,A,L2,1,10,A,",
        "Q2,Lathe-2,Lathe,movable,B,L1,1,10,B,",
        "Q2,Mill,Mill,movable,B,,1,10,B,",
        "Q2,Saw,Saw,movable,B,,1,10,A,moved",
        "Q2,Mill-2,Mill,,,,0,0,A,closed",
    ]
    assert files["new_routings.csv"].decode().splitlines() == [
        "from_period,part,variant,operation,old_work_centre,new_work_centre,member,share,minutes,"
        "basis,change",
        "Q1,shaft,,10,Saw,Saw,,1,6,planned,",
        "Q1,shaft,,20,L1,Lathe,L2,1,6,planned,moved",
        "Q1,plate,,10,Mill,Mill,,1,6,planned,",
        "Q1,plate,,20,L1,Lathe-2,L1,1,6,planned,",
        "Q1,plate,,30,Drill,Drill,,1,6,planned,",
        "Q2,shaft,,10,Saw,Saw,,1,6,estimated,",
    ]


def test_no_member_is_named_if_it_is_not_known_which_stands_where(two_lathes):
    centres, changes = tables(two_lathes[0])
    assert not any(row["member"] for row in (*centres, *changes))
    assert "Lathe" in {row["old_work_centre"] for row in changes}
    assert tables(replace(two_lathes[0], plant=None))[1] == []


@pytest.mark.parametrize("name", ["L1", "L2"])
def test_a_pool_that_has_a_members_name_leaves_it_with_that_member(local, two_lathes, name):
    reading = inspect_given(two_lathes[1].unpooled, ReadOptions(pools={name: ["L1", "L2"]}))
    schedule = [
        replace(own, machines={m.replace("Lathe", name): n for m, n in own.machines.items()})
        for own in two_lathes[0].schedule
    ]
    centres, _ = tables(local.evaluate(reading.plant, schedule, method="families"), reading)
    assert {row["member"] for row in centres if row["work_centre"] == name} == {name}


def test_the_example_script_gets_back_the_erps_own_names(tmp_path):
    names = ["007", "=A1", "-5", "'=q", "10.0", "4711,00", "'007", "'t Hek", "#N/A", "1.05"]
    (tmp_path / "a.csv").write_bytes(csv_bytes(["from_period"], [[name] for name in names]))
    assert [row["from_period"] for row in apply.read(tmp_path / "a.csv")] == names


def test_the_workbook_marks_only_the_changes(two_lathes, tmp_path):
    plan, reading = two_lathes
    write_workbook(plan, tmp_path / "plan.xlsx", reading=reading)
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    marked = [
        cell.value
        for name in ("work_centres", "new_routings")
        for row in book[name].iter_rows(min_row=2)
        for cell in row
        if cell.fill.fill_type
    ]
    assert marked == ["new", "copies", "moved", "closed", "moved"]
