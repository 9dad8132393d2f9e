"""Made-up shops whose cells are known, or that have none."""

import random

from cellplan import Part, Period, Plant
from tests.flow.shops import part


def planted(seed, sizes, parts=120, stray=0.1, everywhere=()):
    """A part visits some of one cell's machines, mostly in their order, and then `everywhere`.

    A `stray` share of the operations are on any machine of another cell. Gives the cells too.
    """
    rng = random.Random(seed)
    names = rng.sample([f"M{n}" for n in range(sum(sizes))], sum(sizes))
    cells = [names[sum(sizes[:j]) : sum(sizes[: j + 1])] for j in range(len(sizes))]

    def routing(cell):
        own = rng.sample(cell, rng.randint(2, min(len(cell), 6)))
        own = sorted(own, key=cell.index) if rng.random() < 0.7 else own
        others = [name for name in names if name not in cell]
        return [rng.choice(others) if rng.random() < stray else name for name in own]

    routings = [[*routing(cells[n % len(cells)]), *everywhere] for n in range(parts)]
    return _plant(rng, routings), {frozenset(cell) for cell in cells}


def random_routings(seed, machines, parts=120):
    """Some machines are much more used than others, but no two belong together."""
    rng = random.Random(seed)
    names = [f"M{n}" for n in range(machines)]
    appeal = [rng.lognormvariate(0, 0.5) for _ in names]
    routings = (rng.choices(names, appeal, k=rng.randint(2, 7)) for _ in range(parts))
    return _plant(rng, [list(dict.fromkeys(routing)) for routing in routings])


def _plant(rng, routings):
    months = "2027-01", "2027-02", "2027-03"

    def made(n, routing) -> Part:
        volume = rng.lognormvariate(3, 1)
        demand = {month: round(1 + volume * rng.uniform(0.5, 1.5)) for month in months}
        return part(f"P{n}", demand, *({name: rng.randint(1, 9)} for name in routing))

    return Plant([made(*row) for row in enumerate(routings)], [*map(Period, months)])
