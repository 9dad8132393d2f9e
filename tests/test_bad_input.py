"""Each case breaks one thing in a valid request. Odd but valid plants follow."""

import math
from dataclasses import replace

import pytest

from cellplan import (
    Alternative,
    Cell,
    CellPeriod,
    GeneticOptions,
    Installation,
    InvalidInputError,
    Machine,
    MachinePeriod,
    Operation,
    Part,
    Period,
    Pin,
    Plant,
    Variant,
)
from tests.plants import periods, two_lines
from tests.truth import Truth, decisions


def first(table, **changes):
    rows = getattr(two_lines(), table)
    return two_lines(**{table: [replace(rows[0], **changes), *rows[1:]]})


def many(kind, count):
    return [kind(str(n)) for n in range(count)]


def sawing(minutes=1, **settings):
    return [Operation("10", [Alternative("saw", minutes, **settings)])]


def second_variant(**changes):
    good = Variant("a", sawing(), {"Q1": 1})
    return first("parts", variants=[good, replace(good, **{"name": "b"} | changes)])


VARIANT = "plant.parts[0].variants[1]"
WAY = f"{VARIANT}.operations[0].alternatives[0]"
PLANTS = [
    (two_lines(parts=[]), "plant.parts", "at least one"),
    (first("parts", name=" "), "plant.parts[0].name", "required"),
    (first("parts", name="x" * 201), "plant.parts[0].name", "limit of 200"),
    (first("parts", name="axle"), "plant.parts[1].name", "also given"),
    (first("parts", holding_cost=-1), "plant.parts[0].holding_cost", '"shaft", not -1'),
    (first("periods", move_hours=math.nan), "plant.periods[0].move_hours", "not nan"),
    (first("machines", variability=11), "plant.machines[0].variability", "to 10"),
    (first("machines", attendance=101), "plant.machines[0].attendance", "to 100"),
    (
        second_variant(operations=sawing(setup_minutes=5, minor_setup_minutes=6)),
        f"{WAY}.minor_setup_minutes",
        "from 0 to 5",
    ),
    (first("parts", name=7), "plant.parts[0].name", "must be text"),
    (first("parts", minutes={"saw": -1}), 'plant.parts[0].minutes["saw"]', '"shaft", not -1'),
    (first("parts", minutes={"saw": math.nan}), 'plant.parts[0].minutes["saw"]', "not nan"),
    (first("parts", minutes={"saw": "6"}), 'plant.parts[0].minutes["saw"]', "must be a number"),
    (first("parts", minutes={"sow": 1}), 'plant.parts[0].minutes["sow"]', "no machine"),
    (first("parts", minutes={"saw": 0}), "plant.parts[0].minutes", "demand but no routing"),
    (first("parts", minutes={"saw": 1e11}), "plant.parts", 'copies of "saw"'),
    (first("parts", demand={"Q1": math.inf}), 'plant.parts[0].demand["Q1"]', "not inf"),
    (first("parts", demand={"Q9": 1}), 'plant.parts[0].demand["Q9"]', "no period"),
    (first("parts", lot_size=0), "plant.parts[0].lot_size", "above 0"),
    (
        first("parts", operations=sawing(), variants=[Variant("a", sawing(), {})]),
        "plant.parts[0].operations",
        "has variants",
    ),
    (second_variant(name="a"), f"{VARIANT}.name", "also given"),
    (second_variant(name=""), f"{VARIANT}.name", "required"),
    (second_variant(operations=[]), f"{VARIANT}.operations", "has none"),
    (second_variant(operations=sawing(None)), f"{WAY}.minutes", "required"),
    (second_variant(operations=sawing(setup_minutes=-1)), f"{WAY}.setup_minutes", "not -1"),
    (second_variant(demand={"Q9": 1}), f'{VARIANT}.demand["Q9"]', "no period"),
    (second_variant(demand={"Q1": math.nan}), f'{VARIANT}.demand["Q1"]', "not nan"),
    (second_variant(pieces_per_trip=0), f"{VARIANT}.pieces_per_trip", "above 0"),
    (second_variant(lot_size=-1), f"{VARIANT}.lot_size", "not -1"),
    (
        Plant([Part("p", variants=[Variant("a", sawing(), {"Q1": 1})])], [Period("Q1", hours=0)]),
        "plant.periods[0].hours",
        "above 0",
    ),
    (
        Plant([Part("p", variants=[Variant("a", (), {})] * 12_000)], many(Period, 260)),
        "plant",
        "parts and variants x periods",
    ),
    (first("machines", members=["S1", "S1"]), "plant.machines[0].members[1]", "also given"),
    (first("machines", members="S1"), "plant.machines[0].members", "a sequence"),
    (first("periods", hours=0), "plant.periods[0].hours", "above 0"),
    (first("periods", hours=None), "plant.periods[0].hours", "required"),
    (first("periods", transfer_cost=None), "plant.periods[0].transfer_cost", "required"),
    (first("periods", relocation_cost=None), "plant.periods[0].relocation_cost", "required"),
    (first("periods", max_changes=-1), "plant.periods[0].max_changes", "not -1"),
    (first("periods", max_changes=1.5), "plant.periods[0].max_changes", "whole number"),
    (first("machines", availability=80), "plant.machines[0].availability", "at most 1"),
    (first("machines", kind="fixed"), "plant.machines[0].kind", "layout has it nowhere"),
    (first("machines", kind="bolted"), "plant.machines[0].kind", "'movable' or 'fixed'"),
    (
        first("machines", by_period=[MachinePeriod("Q9")]),
        "plant.machines[0].by_period[0].period",
        "no period",
    ),
    (two_lines(cells=[Cell("A", max_space=-1)]), "plant.cells[0].max_space", "not -1"),
    (two_lines(layout=[Installation("sow", "A")]), "plant.layout[0].machine", "no machine"),
    (two_lines(layout=[Installation("saw", "A", None)]), "plant.layout[0].count", "required"),
    (two_lines(pins=[Pin("nut", "A")]), "plant.pins[0].part", "no part"),
    (two_lines(periods=many(Period, 261)), "plant.periods", "limit of 260"),
    (two_lines(machines=many(Machine, 2001)), "plant.machines", "limit of 2,000"),
    (Plant(many(Part, 12_000), many(Period, 260)), "plant", "parts x periods"),
]
OPTIONS = [
    ({"cells": 0}, "options.cells", "from 1 to 100"),
    ({"cells": 3}, "options.cells", "4 parts with 2 distinct routings can fill"),
    ({"fuzziness": 1}, "options.fuzziness", "from 1.05 to 5"),
    ({"seed": -1}, "options.seed", "not -1"),
    ({"effort": 0}, "options.effort", "above 0"),
    ({"effort": 1e6}, "options.effort", "at most 1,000"),
    ({"max_spread": math.nan}, "options.rules.max_spread", "not nan"),
    ({"time_limit": -1}, "time_limit", "above 0"),
    ({"method": "paper", "refine": True}, "options.refine", "not possible"),
    ({"method": "paper", "objective": "efficacy"}, "options.objective", "search of its own"),
    ({"genetic": GeneticOptions(population=10**6)}, "options.genetic.population", "to 1,000"),
    ({"genetic": GeneticOptions(elites=40)}, "options.genetic.elites", "to 39"),
]


@pytest.mark.parametrize(
    ("plant", "options", "field", "cause"),
    [(plant, {}, *fault) for plant, *fault in PLANTS] + [(two_lines(), *case) for case in OPTIONS],
)
def test_one_fault_is_named_with_its_field(planner, plant, options, field, cause):
    with pytest.raises(InvalidInputError) as refusal:
        planner.plan(plant, **options)
    (fault,) = refusal.value.faults
    assert fault.field == field
    assert cause in fault.description


def test_all_faults_are_listed_at_once(planner):
    plant = replace(first("parts", minutes={"saw": -1}, demand={"Q9": 1}), pins=[Pin("nut", "A")])
    with pytest.raises(InvalidInputError) as refusal:
        planner.plan(plant, fuzziness=9)
    assert len(refusal.value.faults) == 4


def test_a_flood_of_faults_is_cut_short_and_says_so(planner):
    with pytest.raises(InvalidInputError) as refusal:
        planner.plan(two_lines(parts=[Part(str(n), {"sow": 1}) for n in range(5000)]))
    assert len(refusal.value.faults) <= 101
    assert "more" in refusal.value.faults[-1].description


def test_fewer_cells_than_the_plant_names_are_refused(local):
    with pytest.raises(InvalidInputError, match='names 2 cells, "A" and "B"'):
        local.plan(two_lines(cells=[Cell("A"), Cell("B")]), cells=1)


def test_a_schedule_with_unknown_names_is_refused(planner):
    with pytest.raises(InvalidInputError) as refusal:
        planner.evaluate(two_lines(), [CellPeriod("A", "Q1", ["nut"], {"sow": 1, "saw": -1})])
    assert [fault.field for fault in refusal.value.faults] == [
        "schedule[0].parts[0]",
        'schedule[0].machines["saw"]',
        'schedule[0].machines["sow"]',
    ]


def demands(demand):
    return [replace(part, demand=demand) for part in two_lines().parts]


TWINS = [replace(two_lines().parts[0], name=name) for name in "wxyz"]
ODD = {
    "one period": (two_lines(parts=demands({"Q1": 100}), periods=periods("Q1")), 2, 200),
    "one cell": (two_lines(), 1, 200),
    "one part": (two_lines(parts=TWINS[:1]), None, 100),
    "a period with no demand": (two_lines(periods=periods("Q0", "Q1", "gap", "Q2")), 2, 200),
    "a part with no demand": (
        two_lines(parts=[*two_lines().parts, Part("old", {"saw": 1})]),
        2,
        200,
    ),
    "a part with nothing": (two_lines(parts=[*two_lines().parts, Part("blank")]), 2, 200),
    "identical routings": (two_lines(parts=TWINS), "auto", 100),
    "twin cells": (two_lines(parts=TWINS, cells=[Cell("A"), Cell("B")]), None, 100 + 800),
    "an unused machine": (two_lines(machines=[*two_lines().machines, Machine("idle")]), 2, 200),
    "free carrying": (two_lines(periods=periods("Q1", "Q2", transfer_cost=0)), 2, 200),
    "free moving": (two_lines(periods=periods("Q1", "Q2", relocation_cost=0)), 2, 0),
    "fractions of a piece": (two_lines(parts=demands({"Q1": 1e-3, "Q2": 0.5})), 2, 200),
    "more cells than today": (two_lines(layout=[Installation("saw", "Cell 1")]), 2, 150),
}


@pytest.mark.parametrize("case", ODD)
def test_odd_but_valid_plants_are_planned(planner, case):
    plant, cells, cost = ODD[case]
    plan = planner.plan(plant, cells=cells, effort=0.1)
    assert plan.total_cost == pytest.approx(cost)
    assert not Truth(plant, plan.cells, max_spread=0.2).faults(*decisions(plan.schedule))
