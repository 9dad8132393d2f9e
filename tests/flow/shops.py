"""Plants for the flow method."""

import random
from dataclasses import replace

from cellplan import (
    Alternative,
    Cell,
    CellPeriod,
    Distance,
    Installation,
    Machine,
    Operation,
    Part,
    Period,
    Pin,
    Plant,
    Variant,
)

QUICK = {"method": "flow", "effort": 0.02, "max_load": 1}


def part(name, pieces, *steps, **settings):
    """Each step is a mapping of its machines to their minutes. `pieces` is by period, or for Q1."""
    operations = [
        Operation(str(10 * n), [Alternative(*way) for way in step.items()])
        for n, step in enumerate(steps, 1)
    ]
    demand = pieces if isinstance(pieces, dict) else {"Q1": pieces}
    return Part(name, demand=demand, operations=operations, **settings)


def with_setups(made, minutes, family=None, minor=None):
    """The part with a set-up for each lot at every step. Its minutes must include their share."""
    timing = {"setup_minutes": minutes, "setup_family": family, "minor_setup_minutes": minor}
    operations = [
        replace(step, alternatives=[replace(way, **timing) for way in step.alternatives])
        for step in made.operations
    ]
    return replace(made, operations=operations)


def variant(name, pieces, *steps, **settings):
    """Spelt like a part."""
    made = part(name, pieces, *steps)
    return Variant(name, made.operations, made.demand, **settings)


def with_variants(name, parts, **settings):
    """One part that has these parts as its variants."""
    variants = [
        Variant(each.name, each.operations, each.demand, pieces_per_trip=each.pieces_per_trip)
        for each in parts
    ]
    return Part(name, variants=variants, **settings)


def shop(parts, layout, machines=(), periods=("Q1",), room=9, move_hours=None, **more):
    """Cells A, B and C stand 10 apart on a line. A copy gives 100 hours, and a move costs 1,000.

    `layout` has a text of machine names for each cell. Every type has only the copies in it.
    """
    standing = [
        (m, cell) for cell, names in zip("ABC", layout, strict=False) for m in names.split()
    ]
    given = {machine.name: machine for machine in machines}
    steps = [step for p in parts for each in (p, *p.variants) for step in each.operations]
    used = {way.machine for step in steps for way in step.alternatives}

    def machine(name):
        own = given.get(name, Machine(name))
        count = sum(m == name for m, _ in standing) if own.available is None else own.available
        return own if own.kind == "outside" else replace(own, availability=1, available=count)

    return Plant(
        parts,
        [
            Period(name, hours=100, transfer_cost=1, relocation_cost=500, move_hours=move_hours)
            for name in periods
        ],
        [machine(name) for name in sorted(used | given.keys() | {m for m, _ in standing})],
        cells=[Cell(c, max_space=room, x=10 * n, y=0) for n, c in enumerate("ABC"[: len(layout)])],
        layout=[Installation(*place) for place in standing],
        **more,
    )


def as_it_stands(plant):
    """Today's layout in every period, as a schedule."""
    shared = {machine.name for machine in plant.machines if machine.kind == "shared"}
    return [
        CellPeriod(row.cell, period.name, machines={row.machine: row.count})
        for period in plant.periods
        for row in plant.layout
        if row.machine not in shared
    ]


def random_shop(seed, parts, machines, spans, cells, rules=True):
    """A random mix of every feature. With `rules`, also of pins, budgets and kinds of machine."""
    rng = random.Random(seed)
    types, places = [f"m{i}" for i in range(machines)], [f"c{j}" for j in range(cells)]
    names = [f"t{k}" for k in range(spans)]
    typical = 60 * 80 * machines / parts / 55 / 3

    def sometimes(chance, value):
        return value if rng.random() < chance else None

    def step():
        ways = rng.sample(types, rng.choice([1, 1, 2]))
        return {m: round(typical * rng.uniform(0.3, 1.5), 1) * (rng.random() < 0.95) for m in ways}

    made = [
        part(
            f"p{n}",
            {t: rng.randint(10, 100) for t in names if rng.random() < 0.85 or (n, t) == (0, "t0")},
            *([{"m0": typical}] if n == 0 else []),
            *(step() for _ in range(rng.randint(1, 3))),
            pieces_per_trip=sometimes(0.5, rng.choice([2, 5])),
            subcontract_cost=sometimes(0.25, rng.randint(1, 12)),
        )
        for n in range(parts)
    ]
    layout = [
        Installation(m, rng.choice(places)) for m in types for _ in range(rng.choice([0, 1, 1]))
    ]

    def machine(name):
        installed = sum(row.machine == name for row in layout)
        kinds = [None] * 5 + ["fixed"] * installed + ["shared"] * (name != "m0")
        kind = rng.choice(kinds) if rules else None
        price = sometimes(0.5 * (kind is None), rng.randint(50, 600))
        return Machine(
            name,
            kind=kind,
            relocation_cost=rng.randint(0, 90),
            available=installed if price or kind == "fixed" else rng.randint(max(installed, 1), 2),
            price=price,
            upkeep=sometimes(0.5, rng.randint(1, 40)),
            hourly_cost=sometimes(0.4, rng.randint(1, 3)),
            overtime_cost=sometimes(0.7, rng.randint(1, 5)),
            max_overtime=sometimes(0.5, 0.25),
        )

    room, located = machines * 2 // cells + rng.randint(0, 1), rng.random() < 0.6
    pairs = [(a, b) for a in places for b in places if a != b]
    return Plant(
        made,
        [
            Period(
                t,
                hours=100,
                transfer_cost=rng.choice([0.5, 1]),
                max_changes=sometimes(0.2 * rules, rng.randint(2, 6)),
            )
            for t in names
        ],
        [*map(machine, types)],
        cells=[
            Cell(c, max_space=room, **({"x": rng.randint(-3, 3), "y": n} if located else {}))
            for n, c in enumerate(places)
        ],
        layout=layout,
        pins=[Pin(p.name, rng.choice(places)) for p in made if rules and rng.random() < 0.12],
        distances=[
            Distance(*pair, rng.randint(1, 6)) for pair in pairs if located and rng.random() < 0.3
        ],
    )
