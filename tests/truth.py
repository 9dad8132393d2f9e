"""The model of docs/method.md in plain loops. It shares no code with the services."""

import itertools
import math

import numpy as np


class Truth:
    """A plan is two mappings: (part, period) to cell, and (machine, cell, period) to copies."""

    def __init__(self, plant, cells, **rules):
        self.plant, self.cells, self.rules = plant, list(cells), rules
        self.machines = [machine for machine in plant.machines if machine.kind != "shared"]
        self.jobs = [(p, t) for t in plant.periods for p in plant.parts if p.demand.get(t.name)]

    def setting(self, machine, period, name, default):
        rows = [row for row in machine.by_period if row.period == period.name]
        values = (getattr(source, name) for source in (*rows, machine))
        return next((value for value in values if value is not None), default)

    def today(self, machine, cell):
        return sum(
            r.count for r in self.plant.layout if (r.machine, r.cell) == (machine.name, cell)
        )

    def capacity(self, machine, period):
        return period.hours * self.setting(machine, period, "availability", 0.8)

    def need(self, machine, period):
        minutes = sum(
            part.minutes.get(machine.name, 0) * part.demand.get(period.name, 0)
            for part in self.plant.parts
        )
        return math.ceil(minutes / 60 / self.capacity(machine, period) - 1e-9)

    def fleet(self, machine, period):
        installed = sum(self.today(machine, cell) for cell in self.cells)
        so_far = self.plant.periods[: self.plant.periods.index(period) + 1]
        grown = max(installed, *(self.need(machine, t) for t in so_far))
        given = self.setting(machine, period, "available", None)
        if machine.kind == "fixed":
            return installed if given is None else min(given, installed)
        return grown if given is None else given

    def transfer_cost(self, homes, machine, cell, period, copies):
        here = [p for p, t in self.jobs if t == period and homes[p.name, t.name] == cell]
        users = [part for part in here if part.minutes.get(machine.name)]
        hours = sum(p.minutes[machine.name] * p.demand[period.name] for p in users) / 60
        if hours == 0:
            return 0
        rate = period.transfer_cost * sum(p.demand[period.name] for p in users) / hours
        return rate * max(0, hours - self.capacity(machine, period) * copies)

    def relocation_cost(self, machine, period):
        return self.setting(machine, period, "relocation_cost", period.relocation_cost) or 0

    def switches(self, homes):
        paths = ([homes[p.name, t.name] for q, t in self.jobs if q is p] for p in self.plant.parts)
        return sum(a != b for path in paths for a, b in itertools.pairwise(path))

    def spread(self, homes, period):
        loads = dict.fromkeys(self.cells, 0)
        for part, t in self.jobs:
            if t == period:
                hours = sum(part.minutes.get(m.name, 0) for m in self.machines) / 60
                weight = hours if self.rules.get("balance_by") == "hours" else 1
                loads[homes[part.name, t.name]] += weight * part.demand[t.name]
        mean = sum(loads.values()) / len(loads)
        return (max(loads.values()) - min(loads.values())) / mean if mean else 0

    def cost(self, homes, placed):
        total = (self.rules.get("switch_cost") or 0) * self.switches(homes)
        for machine, cell in itertools.product(self.machines, self.cells):
            before = self.today(machine, cell)
            for period in self.plant.periods:
                now = placed.get((machine.name, cell, period.name), 0)
                total += self.relocation_cost(machine, period) * abs(now - before)
                total += self.transfer_cost(homes, machine, cell, period, now)
                before = now
        return total

    def part_faults(self, homes):
        """The codes of the rules on parts that are broken."""
        faults = set()
        for period in self.plant.periods:
            made = [part.name for part, t in self.jobs if t == period]
            pins = [
                p for p in self.plant.pins if p.period in (None, period.name) and p.part in made
            ]
            if any(homes[pin.part, period.name] != pin.cell for pin in pins):
                faults.add("pin")
            fillable = len({p.cell for p in pins}) + len(set(made) - {p.part for p in pins})
            filled = len({homes[part, period.name] for part in made})
            if "max_spread" in self.rules and filled < min(fillable, len(self.cells)):
                faults.add("empty_cell")
            if self.spread(homes, period) > self.rules.get("max_spread", math.inf) + 1e-9:
                faults.add("spread")
        if self.rules.get("forbid_switches") and self.switches(homes):
            faults.add("switch")
        return faults

    def floor_faults(self, period, counts):
        """The same for one period's placement: `counts` is by machine, and then by cell."""
        faults = set()
        for machine, row in zip(self.machines, counts, strict=True):
            if sum(row) < min(self.need(machine, period), self.fleet(machine, period)):
                faults.add("coverage")
            if sum(row) > self.fleet(machine, period):
                faults.add("fleet")
            if machine.kind == "fixed" and list(row) != [
                self.today(machine, c) for c in self.cells
            ]:
                faults.add("fixed_machine")
        for cell in self.plant.cells:
            limit = cell.max_space_by_period.get(period.name, cell.max_space)
            used = sum(
                self.setting(machine, period, "space", 1) * row[self.cells.index(cell.name)]
                for machine, row in zip(self.machines, counts, strict=True)
            )
            if limit is not None and used > limit + 1e-9:
                faults.add("space")
        return faults

    def faults(self, homes, placed):
        faults, before = self.part_faults(homes), self._today()
        for period in self.plant.periods:
            now = np.array(
                [
                    [placed.get((m.name, c, period.name), 0) for c in self.cells]
                    for m in self.machines
                ]
            )
            faults |= self.floor_faults(period, now)
            if period.max_changes is not None and abs(now - before).sum() > period.max_changes:
                faults.add("changes")
            before = now
        return faults

    def strays(self, homes, placed):
        """Parts, with the period, whose machines stand in other cells only."""

        def cells_with_its_machines(part, period):
            return {c for (m, c, t), n in placed.items() if n and t == period and m in part.minutes}

        return {
            (part.name, t.name)
            for part, t in self.jobs
            if (cells := cells_with_its_machines(part, t.name))
            and homes[part.name, t.name] not in cells
        }

    def every_homes(self):
        keys = [(part.name, period.name) for part, period in self.jobs]
        for cells in itertools.product(self.cells, repeat=len(keys)):
            yield dict(zip(keys, cells, strict=True))

    def least_cost(self, candidates):
        """Over the given homes and every placement, by dynamic programming. Infinite if none."""
        steps, before = [], self._today()[None]
        for period in self.plant.periods:
            now = self._placements(period)
            if not len(now):
                return math.inf
            changes = abs(now[None] - before[:, None]).sum(axis=3)
            prices = changes @ [float(self.relocation_cost(m, period)) for m in self.machines]
            if period.max_changes is not None:
                prices[changes.sum(axis=2) > period.max_changes] = math.inf
            moves = (before[:, None] - now[None]).clip(0).sum(axis=(2, 3))
            steps.append((period, now, prices, moves * ("max_moves" in self.rules)))
            before = now
        least = math.inf
        for homes in candidates:
            # Row n has the least cost of reaching each placement in at most n moves.
            rows = range(self.rules.get("max_moves", 0) + 1)
            costs = np.full(
                (len(rows), 1), self.switches(homes) * (self.rules.get("switch_cost") or 0)
            )
            for period, now, prices, moves in steps:
                costs = np.array(
                    [
                        np.min(
                            [
                                costs[n - m, :, None] + np.where(moves == m, prices, math.inf)
                                for m in range(n + 1)
                            ],
                            axis=(0, 1),
                        )
                        for n in rows
                    ]
                )
                for (i, m), (j, c) in itertools.product(
                    *map(enumerate, (self.machines, self.cells))
                ):
                    copies = range(now[:, i, j].max() + 1)
                    table = np.array([self.transfer_cost(homes, m, c, period, n) for n in copies])
                    costs = costs + table[now[:, i, j]]
            least = min(least, costs.min())
        return least

    def _today(self):
        return np.array([[self.today(m, cell) for cell in self.cells] for m in self.machines])

    def _placements(self, period):
        def rows(machine):
            most = self.fleet(machine, period)
            every = itertools.product(range(most + 1), repeat=len(self.cells))
            return [row for row in every if sum(row) <= most]

        every = itertools.product(*map(rows, self.machines))
        return np.array([counts for counts in every if not self.floor_faults(period, counts)])


def decisions(schedule):
    homes = {(part, e.period): e.cell for e in schedule for part in e.parts}
    placed = {(m, e.cell, e.period): n for e in schedule for m, n in e.machines.items()}
    return homes, placed
