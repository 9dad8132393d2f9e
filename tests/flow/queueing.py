"""A plan's period in SimPy, with a process for each lot. It shares no code with the product."""

import random
from collections import defaultdict
from statistics import fmean

import simpy


def simulated_lead_times(plant, plan, lots, seed=0):
    """By part, in working hours. The plant has one period, and all its machines are in cells."""
    [period], rng, env = plant.periods, random.Random(seed), simpy.Environment()
    parts, machines = ({each.name: each for each in rows} for rows in (plant.parts, plant.machines))
    idle, times = {}, defaultdict(list)
    for entry in plan.schedule:
        for machine, count in entry.machines.items():
            idle[machine, entry.cell] = simpy.Store(env)  # of each idle copy's last family
            idle[machine, entry.cell].items += [None] * count

    def lot(route):
        part, released, cell = parts[route.part], env.now, route.stops[0].cell
        for stop, operation in zip(route.stops, part.operations, strict=True):
            if stop.cell != cell:
                yield env.timeout(period.move_hours)
            cell, machine = stop.cell, machines[stop.machine]
            [way] = (way for way in operation.alternatives if way.machine == stop.machine)
            last = yield idle[stop.machine, cell].get()
            minutes = part.lot_size * way.minutes
            if way.setup_family and last == way.setup_family:
                minutes -= way.setup_minutes - way.minor_setup_minutes
            scatter = (machine.variability or 0.5) ** 2
            speed = machine.availability * (1 + (machine.max_overtime or 0))
            yield env.timeout(minutes / 60 / speed * rng.gammavariate(1 / scatter, scatter))
            idle[stop.machine, cell].put(way.setup_family)
        times[route.part].append(env.now - released)

    def source():
        rates = [route.pieces / parts[route.part].lot_size / period.hours for route in plan.routes]
        for route in rng.choices(plan.routes, rates, k=lots):
            yield env.timeout(rng.expovariate(sum(rates)))
            env.process(lot(route))

    env.process(source())
    env.run()
    return {part: fmean(hours) for part, hours in times.items()}
