"""Plants for tests."""

import random
from dataclasses import replace
from importlib.resources import files

from cellplan import Cell, Installation, Machine, MachinePeriod, Part, Period, Pin, Plant
from cellplan.tables import read_plant


def example(name="new-shop"):
    return read_plant(str(files("cellplan.cli") / "examples" / name))


def periods(*names, hours=100, transfer_cost=1, relocation_cost=50):
    return tuple(
        Period(name, hours=hours, transfer_cost=transfer_cost, relocation_cost=relocation_cost)
        for name in names
    )


def two_lines(**changes):
    """Shafts go to the saw and the lathe, and plates to the mill and the drill.

    One copy of each machine is enough, so the best plan for two cells installs four for 200.
    """
    both = {"Q1": 100, "Q2": 100}
    plant = Plant(
        parts=(
            Part("shaft", {"saw": 6, "lathe": 12}, both),
            Part("axle", {"saw": 6, "lathe": 18}, both),
            Part("plate", {"mill": 12, "drill": 6}, both),
            Part("cover", {"mill": 18, "drill": 6}, both),
        ),
        periods=periods("Q1", "Q2"),
        machines=tuple(map(Machine, ("saw", "lathe", "mill", "drill"))),
    )
    return replace(plant, **changes)


def random_plant(seed, parts, machines, spans, cells):
    """A plant that names its cells and has no constraints. Some demand is 0."""
    rng = random.Random(seed)
    types, names = [f"m{i}" for i in range(machines)], [f"t{k}" for k in range(spans)]
    minutes_a_copy = 60 * 100 * 0.8
    typical = minutes_a_copy * machines / parts / 60 / 1.6

    def part(n):
        route = rng.sample(types, rng.randint(1, min(3, machines)))
        demand = {t: rng.randint(10, 100) for t in names if rng.random() < 0.85}
        minutes = {m: round(typical * rng.uniform(0.5, 1.6), 1) for m in route}
        return Part(f"p{n}", minutes, demand if n else demand | {names[0]: 50})

    return Plant(
        parts=tuple(map(part, range(parts))),
        periods=tuple(Period(t, hours=100, transfer_cost=rng.choice([1, 2, 3])) for t in names),
        machines=tuple(Machine(m, relocation_cost=rng.randint(0, 90)) for m in types),
        cells=tuple(Cell(f"c{j}") for j in range(cells)),
    )


def perfect_layout(seed):
    """Lines that have all the machines and hours that their parts need, however uneven the demand.

    There may be a store room, an empty cell, a shutdown, and a part on a shared bench alone.
    """
    rng = random.Random(seed)
    spans = [f"t{k}" for k in range(rng.randint(1, 4))]
    shut = rng.choice(spans[1:]) if len(spans) > 1 and rng.random() < 0.3 else None
    bench = {"bench": 0.01} if rng.random() < 0.5 else {}
    common = ["deburr"] * (rng.random() < 0.4)  # Every line has copies of its own.
    parts, layout = [], [Installation("bench", "", 99)] * len(bench)
    for line in range(rng.randint(1, 4)):
        types = [f"m{line}.{i}" for i in range(rng.randint(2, 3))]
        size, made = rng.choice([1, 30, 30, 1000]), []
        for n in range(rng.randint(1, 5)):
            route = types if n == 0 else rng.sample(types, rng.randint(1, len(types)))
            minutes = {m: rng.randint(1, 9) for m in route + common * rng.randint(0, 1)}
            busy = [t for t in spans if t != shut and (rng.random() < 0.8 or (n, t) == (0, "t0"))]
            demand = {t: size * rng.randint(1, 9) for t in busy}
            made.append(Part(f"p{line}.{n}", minutes | bench, demand))
        for m in types + common:
            peak = max(sum(p.minutes.get(m, 0) * p.demand.get(t, 0) for p in made) for t in spans)
            layout.append(Installation(m, f"line {line}", int(peak / 60 / 80) + 1))
        parts += made
    if bench and rng.random() < 0.7:
        parts.append(Part("kit", bench, {t: 50_000 for t in spans if t != shut}))
    if rng.random() < 0.5:
        layout.append(Installation(rng.choice(["m0.0", "old press"]), "store"))
    cells = sorted({row.cell for row in layout} - {""}) + ["hall"] * (rng.random() < 0.4)
    prices = {"transfer_cost": rng.choice([0, 1, 5]), "relocation_cost": rng.choice([0, 1, 900])}
    return Plant(
        parts=parts,
        periods=[Period(t, hours=100 * (t != shut), **prices) for t in spans],
        machines=[
            Machine(name, kind="shared" if name == "bench" else None)
            for name in sorted({row.machine for row in layout})
        ],
        cells=[*map(Cell, cells)],
        layout=layout,
    )


def with_constraints(plant, seed):
    """The plant with a random mix of all constraints, which may conflict, and rules for it."""
    rng = random.Random(seed)
    cells, spans = [c.name for c in plant.cells], [p.name for p in plant.periods]

    def sometimes(chance, value):
        return value if rng.random() < chance else None

    layout = ()
    if rng.random() < 0.6:
        rows = (m.name for m in plant.machines for _ in range(rng.choice([0, 1, 1, 1, 2])))
        layout = tuple(Installation(name, rng.choice(cells)) for name in rows)

    def machine(old):
        installed = any(row.machine == old.name for row in layout)
        always_placed = old.name in plant.parts[0].minutes
        kinds = [None] * 4 + ["fixed"] * installed + ["shared"] * (not always_placed)
        special = MachinePeriod(
            rng.choice(spans),
            relocation_cost=sometimes(0.5, rng.randint(0, 200)),
            availability=sometimes(0.5, 0.6),
            available=sometimes(0.3, rng.randint(0, 2)),
        )
        return replace(
            old,
            kind=rng.choice(kinds),
            space=sometimes(0.5, rng.choice([0.5, 2, 3])),
            available=sometimes(0.2, rng.randint(1, 3)),
            by_period=(special,) * (rng.random() < 0.4),
        )

    count, tight, budgets = len(plant.machines), rng.random() < 0.5, rng.random() < 0.5
    room = 2 * count / len(cells)
    plant = replace(
        plant,
        layout=layout,
        machines=tuple(map(machine, plant.machines)),
        cells=tuple(
            Cell(
                name,
                max_space=sometimes(0.9 * tight, round(room * rng.uniform(0.6, 1.8))),
                max_space_by_period={rng.choice(spans): room} if rng.random() < 0.15 else {},
            )
            for name in cells
        ),
        periods=tuple(
            replace(p, max_changes=sometimes(0.7 * budgets, rng.randint(0, 2) + count * (k == 0)))
            for k, p in enumerate(plant.periods)
        ),
        pins=tuple(
            Pin(rng.choice(plant.parts).name, rng.choice(cells), sometimes(0.6, rng.choice(spans)))
            for _ in range(rng.choice([0, 0, 1, 2, 3]))
        ),
    )
    rules = {
        "max_spread": rng.choice([0.3, 0.6, 1.0, 3.0]),
        "balance_by": rng.choice(["pieces", "hours"]),
        "switch_cost": rng.choice([0, 0, 25]),
        "forbid_switches": rng.random() < 0.25,
    }
    return plant, rules
