"""Runs HiGHS on a model given as arrays, heeding the watch."""

from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy.sparse import csc_array

from cellplan_services.arrays import Bools, Floats
from cellplan_services.assignment.model.highs_process import run_in_child
from cellplan_services.assignment.model.highs_run import Solved, Task, run_here
from cellplan_services.watch import Watch

# HiGHS can work for ten seconds without asking whether to stop. Up to so many columns it is never
# silent for long, and a larger program runs in a process that can be killed.
_SMALL_INTEGER_PROGRAM, _SMALL_LINEAR_PROGRAM = 1_000, 10_000


@dataclass(frozen=True, kw_only=True)
class Program:
    """Minimise offset + cost·x with 0 <= x <= upper and row_lower <= matrix·x <= row_upper."""

    offset: float
    cost: Floats
    upper: Floats
    matrix: csc_array
    row_lower: Floats
    row_upper: Floats
    whole: Bools | None  # the columns to branch on; None for a linear program


def solve(
    program: Program,
    watch: Watch,
    *,
    seconds: float,
    start: Floats | None = None,
    options: dict[str, float] | None = None,
    is_needed: bool = False,
) -> Solved:
    """If a solution `is_needed`, a caller who asks for the best so far waits for the first."""
    is_integer = program.whole is not None
    # Presolve costs a network flow more time than it saves.
    presolve: dict[str, float | str] = {"presolve": "on" if is_integer else "off"}
    task = Task(_model(program), is_integer, presolve | (options or {}), max(seconds, 1e-3), start)

    def should_stop(best: Solved) -> bool:
        return watch.cancelled or (watch.settling and (best.values is not None or not is_needed))

    small = _SMALL_INTEGER_PROGRAM if is_integer else _SMALL_LINEAR_PROGRAM
    run = run_here if len(program.cost) <= small else run_in_child
    solved = run(task, should_stop)
    watch.check()
    watch.cut_short |= solved.is_cut_short
    return solved


def _model(program: Program) -> tuple[Any, ...]:
    matrix = program.matrix
    rows, columns = matrix.shape
    whole = np.zeros(columns) if program.whole is None else program.whole
    return (
        columns,
        rows,
        matrix.nnz,
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        program.offset,
        program.cost,
        np.zeros(columns),
        program.upper,
        program.row_lower,
        program.row_upper,
        matrix.indptr.astype(np.int32),
        matrix.indices.astype(np.int32),
        matrix.data,
        whole.astype(np.int32),
    )
