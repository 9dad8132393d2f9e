"""Lists each rule that a plan breaks."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from cellplan.v1 import common_pb2
from cellplan.v1.common_pb2 import Notice
from cellplan_services.arrays import Ints
from cellplan_services.assignment.answer.machine_rules import broken_machine_rules
from cellplan_services.assignment.answer.notices import notices
from cellplan_services.assignment.family.part_rules import spread_pins, unavoidably_empty
from cellplan_services.assignment.family.problem import Problem, Solution
from cellplan_services.assignment.family.spread_bound import SpreadBound
from cellplan_services.assignment.model.floor import TOLERANCE
from cellplan_services.shop.balance import NOWHERE, switches
from cellplan_services.shop.shop import pick
from cellplan_services.wording import listed, quoted


def broken_rules(problem: Problem, solution: Solution, *, searched: bool) -> Iterator[Notice]:
    """`searched` says that a search has already tried to meet the rules on balance."""
    yield from _part_rules(problem, solution.cell_of)
    yield from broken_machine_rules(problem.floor, solution.placed)
    yield from _balance_rules(spread_pins(problem), solution.cell_of, searched)


def repeated_parts(repeats: list[tuple[str, str]]) -> Iterator[Notice]:
    return notices(
        "repeated_part",
        np.ones(len(repeats)),
        lambda n: (
            f"Part {quoted(repeats[n][0])} is listed more than once in period "
            f"{quoted(repeats[n][1])}. Only the first listing is priced."
        ),
    )


def _part_rules(problem: Problem, cell_of: Ints) -> Iterator[Notice]:
    shop, pinned = problem.shop, problem.pinned

    def part(p: int, k: int) -> str:
        return f"In period {quoted(shop.periods[k])}, part {quoted(shop.parts[p])}"

    def cell(j: Any) -> str:
        return f"cell {quoted(problem.floor.cells[j])}"

    yield from notices(
        "homeless_part",
        problem.active & (cell_of == NOWHERE),
        lambda p, k: f"{part(p, k)} has demand but no cell, so its work is not priced.",
    )
    yield from notices(
        "pin",
        (pinned != NOWHERE) & (cell_of != NOWHERE) & (cell_of != pinned),
        lambda p, k: (
            f"{part(p, k)} is pinned to {cell(pinned[p, k])} but made in {cell(cell_of[p, k])}."
        ),
    )
    if problem.rules.forbid_switches:
        yield from notices(
            "switch",
            switches(cell_of, problem.active),
            lambda p, k: (
                f"{part(p, k)} switches to {cell(cell_of[p, k])}, but switches are forbidden."
            ),
        )


def _balance_rules(problem: Problem, cell_of: Ints, searched: bool) -> Iterator[Notice]:
    rules, periods = problem.rules, problem.shop.periods
    held = " while switches are forbidden" if rules.forbid_switches else ""
    if not rules.HasField("max_spread"):
        return
    if rules.method != common_pb2.METHOD_PAPER:
        empty = problem.part_counts(cell_of) == 0
        excuse = f" No way was found to avoid that{held}." if searched else ""
        yield from notices(
            "empty_cell",
            empty.sum(axis=0) > unavoidably_empty(problem),
            lambda k: (
                f"In period {quoted(periods[k])}, cell "
                f"{listed(pick(problem.floor.cells, empty[:, k]))} makes nothing.{excuse}"
            ),
        )
    spreads, bound = problem.spreads(cell_of), SpreadBound(problem)

    def uneven(k: int) -> str:
        fact = (
            f"In period {quoted(periods[k])}, the spread is {spreads[k]:.4g}, "
            f"above the limit of {rules.max_spread:g}."
        )
        if bound.least[k] > rules.max_spread:
            return f"{fact} No plan can go below {bound.least[k]:.4g}: {bound.cause(k)}."
        if searched:
            return f"{fact} No way was found to reach the limit{held}: {bound.cause(k)}."
        return fact

    yield from notices("spread", spreads > rules.max_spread + TOLERANCE, uneven)
