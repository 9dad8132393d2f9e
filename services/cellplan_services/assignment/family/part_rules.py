"""Makes given families obey pins, a ban on switches, and the rule that no cell is empty."""

import dataclasses

import numpy as np

from cellplan import ConflictError, Fault
from cellplan_services.arrays import Ints
from cellplan_services.assignment.family.problem import Problem
from cellplan_services.shop.balance import NOWHERE
from cellplan_services.watch import Watch
from cellplan_services.wording import quoted


def spread_pins(problem: Problem) -> Problem:
    """Where switches are forbidden, a pin in one period binds the part in all."""
    if not problem.rules.forbid_switches:
        return problem
    home = problem.pinned.max(axis=1, keepdims=True)
    unpinned = problem.active & (problem.pinned == NOWHERE)
    return dataclasses.replace(problem, pinned=np.where(unpinned, home, problem.pinned))


def with_binding_pins(problem: Problem) -> Problem:
    """`spread_pins`, but raises ConflictError if pins force a switch that is forbidden."""
    if not problem.rules.forbid_switches:
        return problem
    pinned = problem.pinned
    home = pinned.max(axis=1, keepdims=True)
    elsewhere = (pinned != NOWHERE) & (pinned != home)
    faults = []
    for p in np.flatnonzero(elsewhere.any(axis=1)):
        first, second = (
            f"to cell {quoted(problem.floor.cells[pinned[p, k]])} "
            f"in period {quoted(problem.shop.periods[k])}"
            for k in sorted((pinned[p].argmax(), elsewhere[p].argmax()))
        )
        part = quoted(problem.shop.parts[p])
        faults.append(
            Fault(
                "plant.pins",
                f"part {part} is pinned {first} and {second}, but switches are forbidden",
            )
        )
    if faults:
        raise ConflictError(faults)
    return spread_pins(problem)


def obey(problem: Problem, given: Ints) -> Ints:
    """`given` (part x period) with as few changes as pins and a ban on switches call for."""
    pieces = np.zeros((len(given), problem.cells))
    part, period = np.nonzero(given != NOWHERE)
    np.add.at(pieces, (part, given[part, period]), problem.shop.demand[part, period])
    usual = pieces.argmax(axis=1)[:, None]
    if problem.rules.forbid_switches:
        home = problem.pinned.max(axis=1, keepdims=True)
        cell_of = np.repeat(np.where(home == NOWHERE, usual, home), given.shape[1], axis=1)
    else:
        cell_of = np.where(problem.active & (given != NOWHERE), given, usual)
        cell_of = np.where(problem.pinned == NOWHERE, cell_of, problem.pinned)
    return cell_of


def unavoidably_empty(problem: Problem) -> Ints:
    """By period: cells that no plan can give a part, for want of parts that are free to go."""
    free = (problem.active & (problem.pinned == NOWHERE)).sum(axis=0)
    without_pins = (problem.part_counts(problem.pinned) == 0).sum(axis=0)
    empty: Ints = np.maximum(without_pins - free, 0)
    return empty


def fill_empty_cells(problem: Problem, cell_of: Ints, watch: Watch) -> None:
    """Give each empty cell the lightest part that its own cell can spare."""
    counts = problem.part_counts(cell_of)
    periods = np.arange(counts.shape[1])
    for j, k in np.argwhere(counts == 0):
        if counts[j, k]:
            continue
        watch.check()
        span = periods if problem.rules.forbid_switches else periods[k : k + 1]
        candidates = np.flatnonzero(problem.active[:, k] & (problem.pinned[:, k] == NOWHERE))
        active = problem.active[np.ix_(candidates, span)]
        is_last = active & (counts[cell_of[np.ix_(candidates, span)], span] == 1)
        spare = candidates[~is_last.any(axis=1)]
        if len(spare):
            p = spare[problem.loads[spare, k].argmin()]
            counts[cell_of[p, k], span] -= problem.active[p, span]
            counts[j, span] += problem.active[p, span]
            cell_of[p, span] = j
