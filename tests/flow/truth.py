"""The flow model in plain loops, with every route written out. It shares no code with the product.

It takes plants that state `available` and `max_space`. A placement is {(machine, cell, period): n}.
"""

import itertools
import math
from collections import Counter
from functools import cache

import numpy as np
from scipy.optimize import linprog


def placement(schedule):
    return Counter({(m, e.cell, e.period): n for e in schedule for m, n in e.machines.items()})


def work(part):
    """The hours that an unmade piece counts for."""
    return (sum(operation.alternatives[0].minutes for operation in part.operations) or 1) / 60


class Truth:
    def __init__(self, plant, max_load=1, max_moves=math.inf):
        self.max_load, self.max_moves = max_load, max_moves
        self.plant, self.cells = plant, [cell.name for cell in plant.cells]
        self.machines = {machine.name: machine for machine in plant.machines}
        self.movers = [m for m in plant.machines if m.kind != "shared"]
        self.today = Counter()
        for row in plant.layout:
            self.today[row.machine, row.cell] += row.count
        self.routing = cache(self._routing)

    def distance(self, a, b):
        given = {(row.from_cell, row.to_cell): row.distance for row in self.plant.distances}
        one, other = (self.plant.cells[self.cells.index(name)] for name in (a, b))
        usual = a != b if one.x is None else abs(one.x - other.x) + abs(one.y - other.y)
        return given.get((a, b), given.get((b, a), usual))

    def machine_cost(self, placed):
        """Infinite if a rule on machines is broken."""
        cost, before, bought, moves = 0, self.today, Counter(), 0
        for period in self.plant.periods:
            now = Counter({key[:2]: n for key, n in placed.items() if key[2] == period.name})
            changes = 0
            for m in self.machines.values():
                if m.kind == "shared":
                    cost += m.available * (m.upkeep or 0)
                    continue
                total = sum(now[m.name, cell] for cell in self.cells)
                moved = sum(abs(now[m.name, c] - before[m.name, c]) for c in self.cells)
                if (m.kind == "fixed" and moved) or (m.price is None and total > m.available):
                    return math.inf
                price = period.relocation_cost if m.relocation_cost is None else m.relocation_cost
                cost, changes = cost + moved * price + total * (m.upkeep or 0), changes + moved
                bought[m.name] = max(bought[m.name], total - m.available)
            for cell in self.plant.cells:
                if sum(now[m.name, cell.name] for m in self.movers) > cell.max_space:
                    return math.inf
            if period.max_changes is not None and changes > period.max_changes:
                return math.inf
            moves += sum((before - now)[m.name, c] for m in self.movers for c in self.cells)
            if moves > self.max_moves:
                return math.inf
            before = now
        return cost + sum(n * (self.machines[m].price or 0) for m, n in bought.items())

    def limit(self, name, period):
        """The share of its hours that a station of the type may work."""
        most = {m: self._on_hand(m, period) * self._a_copy(m, period) for m in self.machines}
        work, second = Counter(), {}
        for part in self.plant.parts:
            for first, *others in (step.alternatives for step in part.operations):
                pieces = part.demand.get(period.name, 0)
                work[first.machine] += pieces * first.minutes / 60
                for other in others[:1]:
                    hours = pieces * np.array([first.minutes, other.minutes]) / 60
                    pair = first.machine, other.machine
                    second[pair] = second.get(pair, 0) + hours
        order = [
            m.name
            for m in sorted(self.machines.values(), key=lambda m: (m.kind == "shared", m.name))
        ]
        for a, b in sorted(second, key=lambda pair: [*map(order.index, pair)]):
            (gives, takes), room = second[a, b], self.max_load * most[b] - work[b]
            wanted = (work[a] - self.max_load * most[a]) / gives if gives else 0
            share = max(min(wanted, room / takes if takes else 1, 1), 0)
            work[a], work[b] = work[a] - share * gives, work[b] + share * takes
        even = work[name] / most[name] if most[name] else work[name] > 1e-9
        return min(even * (1 + 1e-6), 1) if even > self.max_load * (1 + 1e-6) else self.max_load

    def _a_copy(self, name, period):
        return sum(self._hours((name, ""), period, {(name, ""): 1})[:2])

    def _on_hand(self, name, period):
        """With those that work with no other way forces the plant to buy."""
        machine, forced = self.machines[name], 0
        for t in self.plant.periods[: self.plant.periods.index(period) + 1]:
            minutes = sum(
                part.demand.get(t.name, 0) * first.minutes
                for part in self.plant.parts
                for first, *others in (step.alternatives for step in part.operations)
                if first.machine == name and not others and part.subcontract_cost is None
            )
            forced = max(forced, math.ceil(minutes / 60 / self._a_copy(name, t)))
        return max(machine.available, forced if machine.price else 0)

    def ranked(self, placed):
        """With these machines, in turn the least hours unmade, hours past the limit, and cost."""
        total = np.array([0, 0, self.machine_cost(placed)], float)
        for period in self.plant.periods:
            now = frozenset(
                (key[:2], n) for key, n in placed.items() if key[2] == period.name and n
            )
            total += self.routing(period, now)
        return tuple(total)

    def cheapest(self, placed):
        """The hours unmade and the cost of that."""
        return self.ranked(placed)[::2]

    def optimum(self, most=2):
        """By trying every placement of up to `most` copies of a type."""
        counts = [
            c for c in itertools.product(range(most + 1), repeat=len(self.cells)) if sum(c) <= most
        ]
        keys = [
            (m.name, c, t.name) for t in self.plant.periods for m in self.movers for c in self.cells
        ]
        best = math.inf, math.inf, math.inf
        for choice in itertools.product(counts, repeat=len(keys) // len(self.cells)):
            placed = Counter(dict(zip(keys, itertools.chain(*choice), strict=True)))
            if self.machine_cost(placed) < math.inf:
                short, over, cost = self.ranked(placed)
                best = min(best, (round(short, 5), round(over, 4), cost))
        return best[::2]

    def walk(self, plan):
        """The hours unmade and the cost of a plan's own routes, which must be possible."""
        placed, made = placement(plan.schedule), Counter()
        short, cost = 0, self.machine_cost(placed)
        for period in self.plant.periods:
            copies = self._copies((k[:2], n) for k, n in placed.items() if k[2] == period.name)
            options = {
                part.name: dict(self._routes(part, period, copies)) for part in self.plant.parts
            }
            loads = Counter()
            for route in (route for route in plan.routes if route.period == period.name):
                money, hours = options[route.part][tuple((s.machine, s.cell) for s in route.stops)]
                cost += route.pieces * money
                loads.update({place: route.pieces * each for place, each in hours.items()})
                made[route.part, period.name] += route.pieces
            for place, load in loads.items():
                regular, extra, price = self._hours(place, period, copies)
                cost += price * min(max(load - regular, 0), extra)
                assert load <= (regular + extra) * (1 + 1e-6)
        unmade = {(row.part, row.period): row.pieces for row in plan.unmade}
        for part, period in itertools.product(self.plant.parts, self.plant.periods):
            lot, demand = (part.name, period.name), part.demand.get(period.name, 0)
            assert math.isclose(made[lot] + unmade.get(lot, 0), demand, rel_tol=1e-6)
            short += unmade.get(lot, 0) * work(part)
        return short, cost

    def _copies(self, standing):
        shared = {(m.name, ""): m.available for m in self.machines.values() if m.kind == "shared"}
        return Counter(dict(standing) | shared)

    def _hours(self, place, period, copies):
        machine = self.machines[place[0]]
        regular = copies[place] * period.hours * (machine.availability or 0.8)
        return regular, regular * (machine.max_overtime or 0), machine.overtime_cost or 0

    def _routes(self, part, period, copies):
        """Each way that a piece can go, with its cost and its hours by machine and cell."""
        pin = next((pin.cell for pin in self.plant.pins if pin.part == part.name), None)
        if part.subcontract_cost is not None:
            yield (), (part.subcontract_cost, {})
        steps = []
        for operation in part.operations:
            ways = [
                (way, cell)
                for way in operation.alternatives
                for cell in [*self.cells, ""]
                if copies[way.machine, cell]
            ]
            steps.append([way for way in ways if way[1] == pin] or ways)
        for route in itertools.product(*steps):
            hours = Counter()
            for way, cell in route:
                hours[way.machine, cell] += way.minutes / 60
            length = sum(
                itertools.starmap(self.distance, itertools.pairwise(c for _, c in route if c))
            )
            money = period.transfer_cost * length / (part.pieces_per_trip or 1)
            money += sum(h * (self.machines[m].hourly_cost or 0) for (m, _), h in hours.items())
            yield tuple((way.machine, cell) for way, cell in route), (money, hours)

    def _routing(self, period, standing):
        copies, parts = (
            self._copies(standing),
            [p for p in self.plant.parts if p.demand.get(period.name)],
        )
        if not parts:
            return 0, 0, 0
        # Part, money, hours by place, and hours unmade. Leaving a piece unmade is one more route.
        routes = [(p, *way, 0) for p in parts for _, way in self._routes(p, period, copies)]
        routes += [(p, 0, {}, work(p)) for p in parts]
        places = sorted({place for _, _, hours, _ in routes for place in hours})
        regular, extra, price = np.reshape(
            [self._hours(at, period, copies) for at in places], (-1, 3)
        ).T
        loads = np.reshape(
            [[h.get(at, 0) for _, _, h, _ in routes] for at in places], (-1, len(routes))
        )
        # After the routes come each place's hours of overtime, and then those past its limit.
        minus, none = -np.eye(len(places)), np.zeros(len(places))
        rows = np.block([[loads, minus, 0 * minus], [loads, 0 * minus, minus]])
        bounds = [*regular, *(regular + extra) * [self.limit(m, period) for m, _ in places]]
        program = {
            "A_eq": [[*(route[0] is part for route in routes), *none, *none] for part in parts],
            "b_eq": [part.demand[period.name] for part in parts],
            "bounds": [(0, None)] * len(routes) + [(0, e) for e in (*extra, *none + np.inf)],
        }
        _, money, _, unmade = zip(*routes, strict=True)
        aims = (
            [*unmade, *none, *none],
            [0] * len(routes) + [*none, *none + 1],
            [*money, *price, *none],
        )
        least = []
        for aim in aims:
            is_moot = aim is aims[1] and self.max_load == 1
            least.append(0 if is_moot else linprog(aim, rows, bounds, **program).fun)
            rows, bounds = [*rows, aim], [*bounds, least[-1] + 1e-9]
        return tuple(least)
