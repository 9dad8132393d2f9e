"""Runs HiGHS on a model given as arrays, heeding the watch."""

import math
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy.sparse import csc_array

from cellplan_services.arrays import Bools, Floats
from cellplan_services.watch import Watch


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


@dataclass(frozen=True)
class Outcome:
    values: Floats | None  # None if no solution was found
    bound: float  # a proven lower bound; infinite if there is no solution


def solve(
    program: Program,
    watch: Watch,
    *,
    seconds: float,
    start: Floats | None = None,
    options: dict[str, float] | None = None,
) -> Outcome:
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.silent()
    # Presolve costs a network flow more time than it saves.
    presolve = "off" if program.whole is None else "on"
    usual = {"threads": 1, "time_limit": max(seconds, 1e-3), "presolve": presolve}
    for name, value in (usual | (options or {})).items():
        highs.setOptionValue(name, value)
    _load(highs, program)
    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)

    def heed(event: Any) -> None:
        has_answer = event.data_out.mip_primal_bound < math.inf
        event.interrupt(watch.cancelled or (watch.settling and has_answer))

    if program.whole is not None:  # The linear programs are small enough to let finish.
        highs.cbMipInterrupt += heed
        highs.cbSimplexInterrupt += heed
    highs.run()
    watch.check()

    status, info = highs.getModelStatus(), highs.getInfo()
    statuses = highspy.HighsModelStatus
    if status in (statuses.kInfeasible, statuses.kUnboundedOrInfeasible):
        return Outcome(None, math.inf)
    watch.cut_short |= status in (statuses.kTimeLimit, statuses.kInterrupt)
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    values = np.array(highs.getSolution().col_value) if found else None
    if program.whole is not None:
        return Outcome(values, info.mip_dual_bound if found else -math.inf)
    return Outcome(
        values, info.objective_function_value if status == statuses.kOptimal else -math.inf
    )


def _load(highs: Any, program: Program) -> None:
    matrix = program.matrix
    rows, columns = matrix.shape
    whole = np.zeros(columns) if program.whole is None else program.whole
    highs.passModel(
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
