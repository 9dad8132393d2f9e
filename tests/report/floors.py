"""Floors of awkward shapes, priced as they stand."""

import random

from cellplan import (
    Alternative,
    Cell,
    CellPeriod,
    Distance,
    Installation,
    Machine,
    Operation,
    Part,
    Plant,
)
from tests.plants import periods


def floor_plan(planner, cells, names, distances=()):
    """`cells` gives each name its x and y, or None. The machine types are dealt out among them,
    and in the second period each stands one cell further on."""
    rng, places = random.Random(0), list(cells)

    def part(name):
        route = rng.sample(names, min(len(names), 4))
        steps = [Operation(str(n), [Alternative(m, 0.1)]) for n, m in enumerate(route)]
        return Part(name, demand=dict.fromkeys(("T1", "T2"), rng.randint(1, 999)), operations=steps)

    def home(n, shift):
        return places[(n + shift) % len(places)]

    plant = Plant(
        list(map(part, names)),
        periods("T1", "T2"),
        list(map(Machine, names)),
        cells=[
            Cell(name, max_space=99, x=at and at[0], y=at and at[1]) for name, at in cells.items()
        ],
        layout=[Installation(name, home(n, 0)) for n, name in enumerate(names)],
        distances=[Distance(*each) for each in distances],
    )
    schedule = [
        CellPeriod(cell, period, (), {m: 1 for n, m in enumerate(names) if home(n, k) == cell})
        for k, period in enumerate(("T1", "T2"))
        for cell in cells
    ]
    return planner.evaluate(plant, schedule, method="flow")


def numbered(prefix, count):
    return [f"{prefix}{n}" for n in range(1, count + 1)]


MARKUP = [
    "</script><b>x",
    '"><img src=x>',
    "<!--<script>",
    "</title></svg>&amp;",
    "W" * 90,
    "部" * 40,
]
FLOORS = {
    "one-cell": ({"Hall": (0, 0)}, numbered("M", 5)),
    "row": ({f"Bay {n}": (10 * n, 0) for n in range(4)}, numbered("Turning centre ", 12)),
    "same-spot": (dict.fromkeys(numbered("Bay ", 5), (3, 3)), numbered("M", 15)),
    "36-cells": ({f"Site {n}": (n % 9, n // 9) for n in range(36)}, numbered("M", 36)),
    "100-cells": (dict.fromkeys(numbered("Cell ", 100)), numbered("M", 100)),
    "markup": ({f"{name}.": (n % 2, n // 2) for n, name in enumerate(MARKUP)}, MARKUP),
}
