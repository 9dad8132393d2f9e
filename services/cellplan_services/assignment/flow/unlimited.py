"""Holds a search's best against the best with no load limit, for two ends: to tell what the limit
costs, and to see that no machine is bought for it alone."""

import dataclasses
from typing import NamedTuple

import numpy as np

from cellplan_services.arrays import Ints
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.search import initial
from cellplan_services.assignment.flow.search.search import Search, SearchOptions
from cellplan_services.watch import Watch

_EFFORT = 0.15  # These searches go on from a layout that has been searched already.


class Weighed(NamedTuple):
    search: Search  # the one given, or one that may buy less and so lets the limit give way
    limit_cost: float | None  # money; None if it could not be told


def weighed(search: Search, options: SearchOptions, watch: Watch) -> Weighed:
    problem, best = search.problem, search.best
    if problem.max_load == 1 or best.short or watch.seconds_left() <= 0:
        return Weighed(search, None)
    options = dataclasses.replace(options, effort=options.effort * _EFFORT)
    with watch.sharing(0.6), watch.noting_hurry() as was_hurried:
        free = _searched(problem.without_load_limit(), best.placed, options, watch).best
    search.offer(free.placed)  # Or the first search's own slack would be blamed on the limit.
    bought, needed = (problem.bought(each.placed).sum(axis=1) for each in (search.best, free))
    if (bought > needed).any():
        thrifty = _searched(_buying_at_most(problem, needed), free.placed, options, watch)
        if thrifty.best.over > search.best.over and thrifty.best.cost < search.best.cost:
            thrifty.history, thrifty.work, search = search.history, search.work, thrifty
        else:
            search.offer(thrifty.best.placed)
    dearer = search.best.cost - free.cost if search.best.cost > free.cost * (1 + 1e-7) else 0.0
    return Weighed(search, None if was_hurried() else dearer)


def _searched(problem: FlowProblem, placed: Ints, options: SearchOptions, watch: Watch) -> Search:
    search = Search(problem, watch)
    search.offer(placed)
    search.run([initial.from_plan(placed)], options)
    return search


def _buying_at_most(problem: FlowProblem, copies: Ints) -> FlowProblem:
    floor, prices = problem.floor, problem.prices
    most = np.where(np.isnan(prices.purchase), np.inf, copies)[:, None] + prices.on_hand
    most = np.minimum(floor.most, most[: len(floor.machines)]).astype(np.int64)
    return dataclasses.replace(problem, floor=dataclasses.replace(floor, most=most))
