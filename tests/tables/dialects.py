"""Makes random plants and saves them in random dialects, with none of the product's code."""

import csv
import datetime as dt
import io
import random
from dataclasses import dataclass
from pathlib import Path

from cellplan import Machine, Part, Period, Plant
from tests.tables.samples import save_workbook

PARTS = ["000123", "0040", "Welle Ø20", 'Rohr 1/2"', "A;B", "x, y", "NA", "1E5", "Bügel", "3.10"]
MACHINES = ["Säge", "Fräse 2", "NA", "null", "010", "Mill|Turn", "Lathe (old)", "Härterei"]
HEADERS = [
    ("part", "machine", "Minutes", "period", "quantity"),
    ("Item No.", "Work Center", "Run Time (min)", "Due Date", "Qty"),
    ("Material", "Arbeitsplatz", "Stückzeit in Minuten", "Liefertermin", "Menge"),
]
DATES = ["%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%y", "%Y%m%d", "%d-%b-%Y", "%Y-%m-%dT08:15:00"]
MARKS = [(".", ""), (",", ""), (".", ","), (",", "."), (",", "\xa0"), (".", "'")]


def random_plant(rng: random.Random) -> Plant:
    months = [f"{2027 + n // 12}-{n % 12 + 1:02}" for n in range(10, 10 + rng.randint(2, 5))]
    machines = rng.sample(MACHINES, rng.randint(2, 6))
    parts = [
        Part(
            name,
            {m: rng.randint(1, 400) * 0.75 for m in rng.sample(machines, rng.randint(1, 2))},
            {
                month: rng.randint(2, 10 ** rng.randint(1, 5))
                for month in months
                if rng.random() < 0.8
            },
        )
        for name in rng.sample(PARTS, rng.randint(3, 9))
    ]
    return Plant(
        tuple(parts),
        tuple(
            Period(m, hours=rng.randint(100, 2000), transfer_cost=rng.randint(1, 99) / 4)
            for m in months
        ),
        tuple(
            Machine(
                m, relocation_cost=rng.randint(1, 50_000), availability=rng.randint(50, 99) / 100
            )
            for m in machines
        ),
    )


@dataclass
class Dialect:
    """One way of saving, with further choices drawn table by table."""

    rng: random.Random

    def __post_init__(self) -> None:
        self.is_workbook = self.rng.random() < 0.15
        self.separator = self.rng.choice(",;\t|")
        self.encoding = self.rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
        self.decimal, self.thousands = self.rng.choice(MARKS)
        self.date = self.rng.choice(DATES)
        self.part, self.machine, self.time, self.period, self.quantity = self.rng.choice(HEADERS)

    def save(self, plant: Plant, folder: Path) -> Path:
        tables = {
            "routings": self._routings(plant),
            "demand": self._demand(plant),
            "periods": [["period", "hours", "Transfer cost"]]
            + [[p.name, p.hours, p.transfer_cost] for p in plant.periods],
            "machines": [[self.machine, "relocation_cost", "availability"]]
            + [[m.name, m.relocation_cost, m.availability] for m in plant.machines],
        }
        tables = {self._recased(name): self._framed(rows) for name, rows in tables.items()}
        if self.is_workbook:
            return save_workbook(folder / "plant.xlsx", tables)
        for name, rows in tables.items():
            text = io.StringIO()
            quoting = self.rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
            ends = self.rng.choice(["\n", "\r\n"])
            writer = csv.writer(
                text, delimiter=self.separator, quoting=quoting, lineterminator=ends
            )
            writer.writerows([self._spelt(value) for value in row] for row in rows)
            path = folder / f"{name}.{self.rng.choice(['csv', 'CSV', 'txt'])}"
            path.write_bytes(text.getvalue().encode(self.encoding))
        return folder

    def _routings(self, plant: Plant) -> list[list]:
        form = self.rng.choice(["long", "nested", "units", "wide"])
        steps = [(p.name, m, t) for p in plant.parts for m, t in p.minutes.items()]
        if form == "wide":
            names = [machine.name for machine in plant.machines]
            rows = [[p.name, *map(p.minutes.get, names)] for p in plant.parts]
            return [[f"{self.part} (minutes)", *names], *rows]
        if form == "units":
            rows = [
                [p, m, *self.rng.choice([(t * 600, "S"), (t * 10, "MIN"), (t / 6, "H")]), 10]
                for p, m, t in steps
            ]
            return [["MATNR", "ARBPL", "VGW02", "VGE02", "BMSCH"], *rows]
        rows = [list(step) for step in steps]
        for n in range(1, len(rows) if form == "nested" else 0):
            rows[n][0] = None if steps[n][0] == steps[n - 1][0] else steps[n][0]
        return [list(map(self._recased, (self.part, self.machine, self.time))), *rows]

    def _demand(self, plant: Plant) -> list[list]:
        firsts = {p.name: dt.date.fromisoformat(f"{p.name}-01") for p in plant.periods}
        if self.rng.random() < 0.3:
            rows = [[p.name, *map(p.demand.get, firsts)] for p in plant.parts]
            return [[self.part, *(day.strftime("%b %Y") for day in firsts.values())], *rows]
        rows = [
            [part.name, firsts[month].replace(day=day), share]
            for part in plant.parts
            for month, pieces in part.demand.items()
            for day, share in ((self.rng.randint(1, 28), pieces // 2), (20, pieces - pieces // 2))
        ]
        self.rng.shuffle(rows)
        return [list(map(self._recased, (self.part, self.period, self.quantity))), *rows]

    def _framed(self, rows: list[list]) -> list[list]:
        def sometimes(extra: list[list]) -> list[list]:
            return extra if self.rng.random() < 0.3 else []

        total = [self.rng.choice(["Total", "Summe"]), *[None] * (len(rows[0]) - 2), 1]
        title = [["Export; plant 7, hall B"], []]
        return sometimes(title) + rows[:2] + sometimes([[]]) + rows[2:] + sometimes([total])

    def _recased(self, text: str) -> str:
        return self.rng.choice([str, str.upper, str.title, "{} ".format])(text)

    def _spelt(self, value: object) -> object:
        if isinstance(value, dt.date):
            return value.strftime(self.date)
        if isinstance(value, int | float):
            marks = str.maketrans({".": self.decimal, ",": self.thousands})
            return f"{value:,.12g}".translate(marks)
        return value
