"""A made-up job shop with a history, and its exports. Its totals are added up here, not read."""

import csv
import datetime as dt
import itertools
import random
from collections import Counter
from typing import NamedTuple

MACHINES = ["Saw", "Lathe 1", "Lathe 2", "Mill", "Drill", "Grinder", "Washer"]


class Step(NamedTuple):
    number: int
    machine: str
    setup: int
    each: float


class Order(NamedTuple):
    name: str
    part: str
    pieces: int
    due: dt.date
    steps: list[Step]


class JobShop:
    """With `strays`, some orders take the other lathe, or skip a step."""

    def __init__(self, seed, *, strays=True):
        self.rng = rng = random.Random(seed)
        self.routes = {f"P-{101 + 7 * n}": self._route() for n in range(8)}
        self.orders = []
        for n, part in enumerate([*self.routes, *rng.choices(list(self.routes), k=22)]):
            steps = self.routes[part]
            if strays and rng.random() < 0.4:
                steps = [s._replace(machine=s.machine.replace("1", "2")) for s in steps]
            if strays and rng.random() < 0.2:
                steps = steps[:-1]
            due = dt.date(2027, 1, 4) + dt.timedelta(3 * n)
            self.orders.append(Order(f"W{500 + n}", part, rng.randint(12, 190), due, steps))

    def _route(self):
        rng = self.rng
        machines = rng.sample([m for m in MACHINES if m != "Lathe 2"], rng.randint(3, 5))
        return [
            Step(10 * n, machine, rng.choice([15, 30, 45, 60]), rng.randint(5, 60) / 10)
            for n, machine in enumerate(machines, 1)
        ]

    @property
    def pieces(self):
        return sum(order.pieces for order in self.orders)

    @property
    def hours_by_machine(self):
        hours = Counter()
        for order in self.orders:
            for step in order.steps:
                hours[step.machine] += (step.setup + step.each * order.pieces) / 60
        return dict(hours)

    @property
    def hours(self):
        return sum(self.hours_by_machine.values())

    @property
    def moves(self):
        """The pieces that go from one machine to the next, by the two."""
        moves = Counter()
        for order in self.orders:
            for pair in itertools.pairwise(step.machine for step in order.steps):
                moves[pair] += order.pieces
        return moves

    def work_list(self):
        header = ["Job", "Part", "Order qty", "Due date", "Op", "Work center"]
        rows = [[*o[:4], *step] for o in self.orders for step in o.steps]
        return {"jobs": [[*header, "Setup (min)", "Cycle time (min)"], *rows]}

    def job_totals(self):
        header = ["Work order", "Item", "Qty", "Due date", "Operation", "Machine", "Total hours"]
        rows = [
            [*o[:4], s.number, s.machine, round((s.setup + s.each * o.pieces) / 60, 5)]
            for o in self.orders
            for s in o.steps
        ]
        return {"jobs": [header, *rows]}

    def log(self):
        """Each operation is booked in two goes, with its start and its end."""
        rows = [["Order", "Part", "Order qty", "Op", "Machine", "Start", "End", "Good qty"]]
        for order in self.orders:
            clock = dt.datetime.combine(order.due, dt.time(6))
            for step in order.steps:
                first = order.pieces // 3
                for setup, pieces in ((step.setup, first), (0, order.pieces - first)):
                    end = clock + dt.timedelta(minutes=setup + step.each * pieces)
                    rows.append([*order[:3], *step[:2], clock, end, pieces])
                    clock = end + dt.timedelta(minutes=self.rng.randint(5, 90))
        return {"log": rows}

    def standards(self):
        """Routings and orders apart. It needs a shop with no strays."""
        header = ["Item", "Op", "Work center", "Setup (min)", "Run time (min)"]
        steps = [[part, *step] for part, route in self.routes.items() for step in route]
        orders = [[*order[:4], order.pieces] for order in self.orders]
        return {
            "routings": [header, *steps],
            "orders": [["Order", "Item", "Quantity", "Due date", "Lot size"], *orders],
        }


def save(folder, tables, delimiter=","):
    folder.mkdir(exist_ok=True)
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, delimiter=delimiter).writerows(rows)
    return folder
