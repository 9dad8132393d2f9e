"""Floors of awkward shapes, priced as they stand."""

import calendar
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


def look_alike(kind, count):
    """Names of 60 characters that differ only in the middle."""
    return [
        f"{kind} of the northern works, no. {n} by the loading dock and the gate".ljust(60)[:60]
        for n in range(1, count + 1)
    ]


def long_plan(planner):
    """24 periods and long names throughout, with lots, large figures and a move in the last."""
    machines, cells = look_alike("Turning centre", 6), look_alike("Machining bay", 3)
    months = [f"{month} {year}" for year in (2027, 2028) for month in calendar.month_name[1:]]

    def part(n, name):
        steps = [Operation(str(k), [Alternative(machines[(n + k) % 6], 0.001)]) for k in range(3)]
        demand = dict.fromkeys(months, 400_000 * (n + 1))
        return Part(name, demand=demand, operations=steps, lot_size=5e4, holding_cost=0.01)

    plant = Plant(
        [part(n, name) for n, name in enumerate(look_alike("Drive_shaft", 4))],
        periods(*months),
        list(map(Machine, machines)),
        cells=[Cell(name, max_space=9, x=10 * (n % 2), y=n // 2) for n, name in enumerate(cells)],
        layout=[Installation(name, cells[n % 3]) for n, name in enumerate(machines)],
    )

    def standing(k, month):
        homes = [n // 2 if month == months[-1] else n % 3 for n in range(6)]
        return {machine: 1 for machine, home in zip(machines, homes, strict=True) if home == k}

    schedule = [CellPeriod(c, m, (), standing(k, m)) for m in months for k, c in enumerate(cells)]
    return planner.evaluate(plant, schedule, method="flow", max_load=0.9)
