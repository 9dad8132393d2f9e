"""Made-up plants of any size."""

from dataclasses import replace

import numpy as np

from cellplan import Alternative, Cell, Installation, Machine, Operation, Part, Period, Plant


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


def made_up_shop(parts: int, machines: int, periods: int, cells: int, seed: int) -> Plant:
    """The same plant for the flow method, with prices, overtime and cells 25 apart on a grid.

    Every fourth type has a slower stand-in. Today, like machines stand together.
    """
    plant, rng = made_up_plant(parts, machines, periods, cells, seed), np.random.default_rng(seed)
    names, hours = [machine.name for machine in plant.machines], plant.periods[0].hours or 1
    stand_in = {name: names[n - 1] for n, name in enumerate(names) if n % 4 == 3}

    def with_operations(part: Part) -> Part:
        steps = [
            [Alternative(name, minutes)]
            + [Alternative(stand_in.get(name, ""), 1.3 * minutes)] * (name in stand_in)
            for name, minutes in part.minutes.items()
        ]
        operations = [Operation(str(10 * n), ways) for n, ways in enumerate(steps, 1)]
        return replace(part, operations=operations, pieces_per_trip=int(rng.choice([15, 30, 60])))

    def with_prices(machine: Machine) -> Machine:
        price = round((machine.relocation_cost or 1) * periods * rng.uniform(1, 4))
        overtime = round(price / periods / hours, 2)
        return replace(
            machine, price=price, upkeep=price / 50, overtime_cost=overtime, max_overtime=0.15
        )

    work = [
        [
            sum(p.minutes.get(name, 0) * p.demand.get(t.name, 0) for p in plant.parts)
            for t in plant.periods
        ]
        for name in names
    ]
    needed = np.ceil(np.array(work) / 60 / 0.8 / hours).astype(int)
    standing, across = np.repeat(names, needed[:, 0]).tolist(), int(np.ceil(cells**0.5))
    room = int(np.ceil(1.25 * needed.max(axis=1).sum() / cells))
    return replace(
        plant,
        parts=[*map(with_operations, plant.parts)],
        machines=[*map(with_prices, plant.machines)],
        cells=[
            Cell(f"C{j + 1}", max_space=room, x=25 * (j % across), y=25 * (j // across))
            for j in range(cells)
        ],
        layout=[
            Installation(m, f"C{n * cells // len(standing) + 1}") for n, m in enumerate(standing)
        ],
    )


def with_lots(shop: Plant, seed: int) -> Plant:
    """Each part gets lots of about a 500th of a period a step, and a holding cost.

    A fifth of each step's time becomes set-up, most of which is saved after a part that starts on
    the same machine.
    """
    rng, hours = np.random.default_rng(seed), shop.periods[0].hours or 1

    def in_lots(part: Part) -> Part:
        first = [step.alternatives[0] for step in part.operations]
        lot = 1 + int(60 * hours / 500 / np.mean([way.minutes or 0 for way in first]))

        def with_setup(way: Alternative) -> Alternative:
            setup, family = lot * (way.minutes or 0) / 5, first[0].machine
            return replace(
                way, setup_minutes=setup, setup_family=family, minor_setup_minutes=setup / 4
            )

        steps = [
            replace(o, alternatives=[*map(with_setup, o.alternatives)]) for o in part.operations
        ]
        cost = round(30 * rng.lognormal(0, 0.5))
        return replace(part, operations=steps, lot_size=lot, holding_cost=cost)

    periods = [replace(period, move_hours=hours / 250) for period in shop.periods]
    return replace(shop, parts=[*map(in_lots, shop.parts)], periods=periods)
