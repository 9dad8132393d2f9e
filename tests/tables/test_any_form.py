"""Seeded random shops, written in every form, keep their pieces and every machine's hours."""

import csv
import datetime as dt
import itertools
import json
import random
from collections import Counter
from typing import NamedTuple

import pytest

from cellplan import InvalidInputError
from cellplan.tables import ReadOptions, inspect_plant

MACHINES = ["Saw", "Old lathe", "Mill 2", "Drill", "Grinder", "Oven"]


class Order(NamedTuple):
    name: str
    part: str
    pieces: int
    due: dt.date
    route: list[tuple[str, int]]  # Machines, with their minutes a piece.


class Shop:
    def __init__(self, seed, *, orders_differ):
        self.rng = rng = random.Random(seed)
        self.routes = {f"P{n}": self._route() for n in range(rng.randint(3, 7))}
        self.orders = []
        for n, part in enumerate([*self.routes, *rng.choices(list(self.routes), k=6)]):
            route = self._route() if orders_differ and rng.random() < 0.4 else self.routes[part]
            due = dt.date(2027, 1, 2) + dt.timedelta(rng.randrange(80))
            self.orders.append(Order(f"W{n}", part, rng.randint(4, 60), due, route))

    def _route(self):
        count = self.rng.randint(2, 5)
        return [(self.rng.choice(MACHINES), self.rng.randint(1, 20)) for _ in range(count)]

    def steps(self):
        return [(o, 10 * n, *step) for o in self.orders for n, step in enumerate(o.route, 1)]

    def standard_steps(self):
        return [(p, 10 * n, *step) for p, r in self.routes.items() for n, step in enumerate(r, 1)]

    def demand(self):
        rows = [[order.name, order.part, order.due, order.pieces] for order in self.orders]
        return [["Job", "Part", "Due date", "Quantity"], *rows]

    def shuffled(self, header, rows):
        columns = self.rng.sample(range(len(header)), len(header))
        return [[row[n] for n in columns] for row in (header, *self.rng.sample(rows, len(rows)))]


def by_piece(shop):
    header = ["Job", "Part", "Qty", "Due date", "Op", "Machine", "Seconds per piece"]
    rows = [[*o[:4], step, machine, 60 * each] for o, step, machine, each in shop.steps()]
    return {"list": shop.shuffled(header, rows)}


def by_job(shop):
    header = ["Order", "Item", "Order qty", "Date", "Work center", "Total minutes"]
    return {
        "list": shop.shuffled(header, [[*o[:4], m, t * o.pieces] for o, _, m, t in shop.steps()])
    }


def log(shop):
    rows, now = [], dt.datetime(2027, 1, 4, 6)
    for order, step, machine, each in shop.steps():
        first = shop.rng.randint(1, order.pieces - 1)
        for good in (first, order.pieces - first):
            start, now = now, now + dt.timedelta(minutes=good * each)
            rows.append(
                [order.name, order.part, step, machine, f"{start:%d.%m.%Y %H:%M}", now, good]
            )
    header = ["Order", "Part", "Operation", "Resource", "Start", "End", "Good qty"]
    return {"list": shop.shuffled(header, rows)}


def joined_by_order(shop):
    rows = [[o.name, step, machine, each] for o, step, machine, each in shop.steps()]
    header = ["Job", "Op", "Machine", "Cycle time (min)"]
    return {"a": shop.shuffled(header, rows), "b": shop.demand()}


def with_materials(shop):
    header = ["Job", "Part", "Qty", "Due date", "Op", "Machine", "Total minutes", "Component"]
    rows = [[*o[:4], s, m, t * o.pieces, c] for o, s, m, t in shop.steps() for c in ("Bar", "Pin")]
    return {"list": shop.shuffled(header, rows)}


def alternatives(shop):
    rows = [[*step, 1] for step in shop.standard_steps()]
    rows += [[part, step, "Spare", 30, 2] for part, step, *_ in rows[::2]]
    header = ["Part", "Op", "Machine", "Minutes", "Priority"]
    return {"routings": shop.shuffled(header, rows), "demand": shop.demand()}


def versions(shop):
    rows = [[*step, "B", "Active"] for step in shop.standard_steps()]
    rows += [[part, step, "Spare", 30, "A", "Obsolete"] for part, step, *_ in rows]
    header = ["Part", "Op", "Machine", "Minutes", "Revision", "Status"]
    return {"routings": shop.shuffled(header, rows), "demand": shop.demand()}


def steps_across(shop):
    header = ["Part", *(f"{word} {n}" for n in range(1, 6) for word in ("Machine", "Minutes"))]
    rows = [[part, *itertools.chain(*route)] for part, route in shop.routes.items()]
    return {"routings": [header, *rows], "demand": shop.demand()}


def route_in_a_cell(shop):
    between = shop.rng.choice([",", " > ", "; ", "-", "/", " -> "])
    rows = [
        [part, between.join(m for m, _ in route), "; ".join(str(t) for _, t in route)]
        for part, route in shop.routes.items()
    ]
    return {"routings": [["Part", "Route", "Minutes"], *rows], "demand": shop.demand()}


def route_in_json(shop):
    rows = [
        [*o[:4], json.dumps([{"machine": m, "minutes": t} for m, t in o.route])]
        for o in shop.orders
    ]
    return {"list": [["Job", "Part", "Qty", "Due date", "Steps"], *rows]}


def stacked(shop):
    routings = [["Part", "Op", "Machine", "Minutes"], *shop.standard_steps()]
    return {"sheet": [*routings, [], *shop.demand()]}


def time_basis(shop):
    rows = [
        [part, step, machine, *shop.rng.choice([(each, "piece"), (25 * each, "lot")]), 25]
        for part, step, machine, each in shop.standard_steps()
    ]
    header = ["Part", "Op", "Machine", "Minutes", "Time per", "Lot size"]
    return {"routings": shop.shuffled(header, rows), "demand": shop.demand()}


def through_a_bill(shop):
    return {
        "routings": [["Part", "Op", "Machine", "Minutes"], *shop.standard_steps()],
        "demand": [["Product", "Quantity"], *([f"Kit {o.name}", 2] for o in shop.orders)],
        "bom": [
            ["Parent", "Child", "Qty per"],
            *([f"Kit {o.name}", o.part, o.pieces / 2] for o in shop.orders),
        ],
    }


OF_ORDERS = [by_piece, by_job, log, joined_by_order, with_materials, route_in_json]
OF_PARTS = [
    alternatives,
    versions,
    steps_across,
    route_in_a_cell,
    stacked,
    time_basis,
    through_a_bill,
]


@pytest.mark.parametrize("form", OF_ORDERS + OF_PARTS, ids=lambda form: form.__name__)
def test_a_shop_in_any_form_keeps_its_pieces_and_hours(tmp_path, form):
    for seed in range(15):
        shop = Shop(seed, orders_differ=form in OF_ORDERS)
        separator = shop.rng.choice(",;\t")
        for name, rows in form(shop).items():
            with (tmp_path / f"{name}.csv").open("w", newline="") as file:
                csv.writer(file, delimiter=separator).writerows(rows)
        pieces, hours = Counter(), Counter()
        for order in shop.orders:
            pieces[order.part] += order.pieces
            for machine, each in order.route:
                hours[machine] += order.pieces * each / 60
        try:
            parts = inspect_plant(tmp_path, ReadOptions()).plant.parts
        except InvalidInputError as error:
            pytest.fail(f"seed {seed}: {error}")
        read = Counter()
        for part in parts:
            for machine, each in part.minutes.items():
                read[machine] += sum(part.demand.values()) * each / 60
        assert {part.name: sum(part.demand.values()) for part in parts} == pieces, seed
        assert dict(read) == pytest.approx(dict(hours)), seed
