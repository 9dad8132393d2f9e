"""One run of HiGHS. It imports little, so that a child process can load it quickly."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import highspy
import numpy as np

from cellplan_services.arrays import Floats


class Task(NamedTuple):
    model: tuple[Any, ...]  # the arguments of Highs.passModel
    is_integer: bool
    options: Mapping[str, float | str]
    seconds: float
    start: Floats | None


class Solved(NamedTuple):
    values: Floats | None = None  # None if no solution was found
    bound: float = -math.inf  # a proven lower bound; infinite if there is no solution
    is_cut_short: bool = True  # by the clock or by the caller


ShouldStop = Callable[[Solved], bool]
"""Is shown the best so far."""


def run_here(task: Task, should_stop: ShouldStop) -> Solved:
    """HiGHS asks whether to stop only between its phases, and never in a linear program."""
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.silent()
    for name, value in {**task.options, "threads": 1, "time_limit": task.seconds}.items():
        highs.setOptionValue(name, value)
    highs.passModel(*task.model)
    if task.start is not None:
        highs.setSolution(len(task.start), np.arange(len(task.start), dtype=np.int32), task.start)
    best = Solved()

    def keep(event: Any) -> None:
        nonlocal best
        best = best._replace(values=np.array(event.data_out.mip_solution))
        should_stop(best)

    def ask(event: Any) -> None:
        nonlocal best
        if best.values is not None:
            best = best._replace(bound=event.data_out.mip_dual_bound)
        event.interrupt(should_stop(best))

    if task.is_integer:
        highs.cbMipImprovingSolution += keep
        highs.cbMipInterrupt += ask
    highs.run()
    return _solved(highs, task)


def _solved(highs: Any, task: Task) -> Solved:
    status, info, statuses = highs.getModelStatus(), highs.getInfo(), highspy.HighsModelStatus
    is_cut_short = status in (statuses.kTimeLimit, statuses.kInterrupt)
    if status in (statuses.kInfeasible, statuses.kUnboundedOrInfeasible):
        return Solved(None, math.inf, is_cut_short)
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return Solved(None, -math.inf, is_cut_short)
    if task.is_integer:
        bound = info.mip_dual_bound
    else:
        bound = info.objective_function_value if status == statuses.kOptimal else -math.inf
    return Solved(np.array(highs.getSolution().col_value), bound, is_cut_short)
