"""Made-up plants of any size."""

import numpy as np

from cellplan import Machine, Part, Period, Plant


def made_up_plant(parts: int, machines: int, periods: int, cells: int, seed: int) -> Plant:
    """A plant whose parts come in `cells` product lines, with demand that rises and fades.

    Each line favours its own stretch of the machine types, which overlaps its neighbours'. One
    step in four goes to any type at all. Hours are such that a typical type has one copy for every
    three cells, and moving a copy costs about as much as carrying a period's work to it.
    """
    rng = np.random.default_rng(seed)
    reach = max(3, round(1.5 * machines / cells))
    appeal = rng.lognormal(0, 0.9, machines)
    minutes = np.zeros((parts, machines))
    for row, line in zip(minutes, rng.integers(cells, size=parts), strict=True):
        steps = rng.integers(3, 9)
        near = (
            line * machines // cells + (reach * rng.random(steps) ** 1.5).astype(int)
        ) % machines
        anywhere = rng.choice(machines, steps, p=appeal / appeal.sum())
        row[np.where(rng.random(steps) < 0.25, anywhere, near)] = rng.gamma(3, 2, steps) + 0.1
    minutes = minutes.round(1)

    age = np.linspace(0, 1, periods) - rng.uniform(-0.2, 1.2, (parts, 1))
    life_cycle = 1 / (1 + (age / rng.uniform(0.15, 0.6, (parts, 1))) ** 4)
    volume = rng.lognormal(7, 1, (parts, 1))
    demand = np.round(volume * life_cycle * rng.uniform(0.75, 1.25, (parts, periods)))

    copies = max(1, cells / 3)
    hours = max(1, round((minutes.T @ demand).mean() / 60 / 0.8 / copies))
    pieces = ((minutes.T > 0) @ demand).mean() / copies
    period_names = [f"T{k + 1}" for k in range(periods)]
    return Plant(
        parts=tuple(
            Part(
                f"P{p + 1}",
                {f"M{i + 1}": float(minutes[p, i]) for i in np.flatnonzero(minutes[p])},
                {period_names[k]: float(demand[p, k]) for k in np.flatnonzero(demand[p])},
            )
            for p in range(parts)
        ),
        periods=tuple(Period(name, hours=hours, transfer_cost=1) for name in period_names),
        machines=tuple(
            Machine(f"M{i + 1}", relocation_cost=round(pieces * rng.uniform(0.15, 0.8)))
            for i in range(machines)
        ),
    )
