"""Routes as arrays, and all that follows from them: hours, trips and costs."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cellplan_services.arrays import Bools, Floats, Ints
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.routing.basis import Routes
from cellplan_services.assignment.flow.routing.paths import (
    BOUGHT,
    CELL_BITS,
    CELL_MASK,
    IDLE_STOP_HOURS,
)


class Legs(NamedTuple):
    """Each step from one operation to the next, passing over those outside the cells."""

    route: Ints
    source: Ints  # a stop
    target: Ints  # a stop


@dataclass(frozen=True)
class RouteTable:
    problem: FlowProblem
    # By route:
    period: Ints
    part: Ints
    pieces: Floats
    bought: Bools
    stops: Ints  # those of every route that is not bought, one route after the other

    @classmethod
    def of(
        cls, problem: FlowProblem, period: Ints, part: Ints, pieces: Floats, rows: np.ndarray
    ) -> "RouteTable":
        """From a row of stops for each route, which may be longer than the route."""
        bought = rows[:, 0] == BOUGHT
        lengths = np.diff(problem.routings.first_operation)[part] * ~bought
        stops = rows[np.arange(rows.shape[1]) < lengths[:, None]].astype(np.int64)
        return cls(problem, period, part, pieces, bought, stops)

    @classmethod
    def in_slot(cls, problem: FlowProblem, routes: Routes, k: int) -> "RouteTable":
        """The routes that the simplex method has for a period."""
        first, count = problem.routings.first_operation, routes.furthers[k]
        part, share = routes.further_part[k, :count], routes.further_share[k, :count]
        demand = problem.demand[:, k]
        further = cls.of(
            problem, np.full(count, k), part, share * demand[part], routes.further[k, :count]
        )
        pieces = demand * (1 - np.bincount(part, share, len(demand)))
        part = np.flatnonzero(demand)
        bought = routes.main[k, first[part]] == BOUGHT
        made = np.zeros(len(demand), bool)
        made[part] = ~bought
        stops = routes.main[k, np.repeat(made, np.diff(first))].astype(np.int64)
        main = cls(problem, np.full(len(part), k), part, pieces[part].clip(min=0), bought, stops)
        return cls.joined([main, further])

    @classmethod
    def joined(cls, tables: Sequence["RouteTable"]) -> "RouteTable":
        columns = "period", "part", "pieces", "bought", "stops"
        return cls(
            tables[0].problem,
            *(np.concatenate([getattr(table, name) for table in tables]) for name in columns),
        )

    def __len__(self) -> int:
        return len(self.part)

    def take(self, routes: Ints, pieces: Floats | None = None) -> "RouteTable":
        """Some of the routes, in the order given, perhaps with other numbers of pieces."""
        lengths = np.diff(self.first_stop)[routes]
        shift = np.repeat(self.first_stop[routes] - (np.cumsum(lengths) - lengths), lengths)
        return RouteTable(
            self.problem,
            self.period[routes],
            self.part[routes],
            self.pieces[routes] if pieces is None else pieces,
            self.bought[routes],
            self.stops[shift + np.arange(len(shift))],
        )

    def for_cells(self, problem: FlowProblem, order: Ints) -> "RouteTable":
        """Routes for `problem.with_cells(order)`, in the cells of the problem itself."""
        stops = self.way << CELL_BITS | np.append(order, problem.outside)[self.cell]
        return dataclasses.replace(self, problem=problem, stops=stops)

    @cached_property
    def first_stop(self) -> Ints:
        """By route, and then the number of stops."""
        lengths = np.diff(self.problem.routings.first_operation)[self.part] * ~self.bought
        first: Ints = np.concatenate([[0], np.cumsum(lengths)])
        return first

    @cached_property
    def route(self) -> Ints:
        """By stop."""
        route: Ints = np.repeat(np.arange(len(self)), np.diff(self.first_stop))
        return route

    @cached_property
    def way(self) -> Ints:
        """By stop."""
        return self.stops >> CELL_BITS

    @cached_property
    def cell(self) -> Ints:
        """By stop."""
        cell: Ints = self.stops & CELL_MASK
        return cell

    @cached_property
    def machine(self) -> Ints:
        """By stop."""
        return self.problem.routings.machine[self.way]

    def hours_a_piece(self, copies: Ints) -> Floats:
        """By stop. `copies` is a placement with the shared machines."""
        hours = self.problem.routings.hours[self.way]
        absent = copies[self.machine, self.cell, self.period[self.route]] == 0
        return np.where(absent & (hours == 0), IDLE_STOP_HOURS, hours)

    def loads(self, copies: Ints) -> Floats:
        """Machine x cell x period, in hours."""
        at = np.ravel_multi_index((self.machine, self.cell, self.period[self.route]), copies.shape)
        hours = self.hours_a_piece(copies) * self.pieces[self.route]
        return np.bincount(at, hours, copies.size).astype(float).reshape(copies.shape)

    @cached_property
    def legs(self) -> Legs:
        inside = np.flatnonzero(self.cell != self.problem.outside)
        follows = self.route[inside[1:]] == self.route[inside[:-1]]
        source, target = inside[:-1][follows], inside[1:][follows]
        return Legs(self.route[source], source, target)

    @cached_property
    def trips(self) -> Floats:
        """By route: how often each of its legs is travelled."""
        return self.pieces * self.problem.trips_a_piece[self.part]

    @cached_property
    def lengths(self) -> Floats:
        """By route: the distance that it covers."""
        legs = self.legs
        lengths = self.problem.distance[self.cell[legs.source], self.cell[legs.target]]
        return np.bincount(legs.route, lengths, len(self)).astype(float)

    @cached_property
    def steps(self) -> Ints:
        """The stops whose next one is at another station, be that in a cell or not."""
        goes_on = self.route[1:] == self.route[:-1]
        return np.flatnonzero(goes_on & ((np.diff(self.machine) != 0) | (np.diff(self.cell) != 0)))

    @cached_property
    def crossings(self) -> Legs:
        """The legs that go from one cell to another."""
        crosses = self.cell[self.legs.source] != self.cell[self.legs.target]
        return Legs(*(column[crosses] for column in self.legs))

    @cached_property
    def lot_hours(self) -> Floats:
        """By stop: the working hours that a lot takes there, with its set-up in full."""
        problem, route = self.problem, self.route
        work = problem.lots.size[self.part[route]] * problem.routings.hours[self.way]
        return work / problem.lots.speed[self.machine, self.period[route]]

    @cached_property
    def move_hours(self) -> Floats:
        """By stop: the working hours on the way to it."""
        hours, (route, _, target) = np.zeros(len(self.stops)), self.crossings
        hours[target] = self.problem.lots.move_hours[self.period[route]]
        return hours

    @property
    def holding_a_piece(self) -> Floats:
        """By route: the holding cost, if no lot ever had to wait."""
        hours = np.bincount(self.route, self.lot_hours + self.move_hours, len(self))
        return hours * self.problem.lots.value[self.part, self.period]

    def costs_a_piece(self, copies: Ints) -> dict[str, Floats]:
        """By kind of cost, and then by route."""
        problem = self.problem
        fare = problem.transfer_cost[self.period] * problem.trips_a_piece[self.part]
        running = self.hours_a_piece(copies) * problem.prices.hourly[self.machine]
        return {
            "transfer": fare * self.lengths,
            "running": np.bincount(self.route, running, len(self)).astype(float),
            "subcontract": np.where(self.bought, problem.subcontract_cost[self.part], 0),
        }
