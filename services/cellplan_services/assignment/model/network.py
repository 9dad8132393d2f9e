"""The placement model in its network form.

A cell's deficit cost is convex in its copies: each fully used copy saves the same, the one partly
used copy saves less, and idle copies save nothing. With a column for each of the three, and one
each for gains and losses, every machine type is a network flow, whose linear program has whole
optima. Only the floor's limits, which join the types, need branching.

Columns count the copies beyond those that never leave.
"""

import numpy as np
from scipy.sparse import csc_array

from cellplan_services.arrays import Floats, Ints, ratio
from cellplan_services.assignment.model.floor import Floor, Work
from cellplan_services.assignment.model.highs import Program

_FULL, _PARTLY, _IDLE, _GAINED, _LOST = range(5)
_COPIES = slice(_FULL, _IDLE + 1)
_CHANGES = slice(_GAINED, _LOST + 1)

# HiGHS's tolerances are absolute, so money is rescaled until a typical cost is this. Of
# carrying and moving, the cheaper is taken, as the other may be priced so as to forbid it.
_TYPICAL_COST = 1e3
_HIGHEST_COST = 1e15
_HIGHEST_EXACT_COST = 1e10  # Beside a higher one, rounding swallows the typical costs.
_CEILING = 1e7
# Among placements of equal cost, prefers the one with fewest changes.
_RELUCTANCE = 1e-5


class Network:
    def __init__(self, floor: Floor, work: Work, ceiling: float | None = None) -> None:
        """`ceiling` is the cost of a known placement, to scale the money by."""
        self._floor = floor
        self._stays = np.broadcast_to(floor.stays[:, :, None], floor.shape)
        capacity = np.broadcast_to(floor.capacity[:, None], floor.shape)
        hours = floor.deficit_hours(work, self._stays)
        self._full = np.floor(ratio(hours, capacity))
        rest = np.maximum(hours - self._full * capacity, 0)

        cost, upper = np.zeros((2, 5, *floor.shape))
        cost[_FULL] = -work.stake * ratio(np.minimum(capacity, hours), work.hours)
        cost[_PARTLY] = -work.stake * ratio(rest, work.hours)
        cost[_CHANGES] = floor.relocation_cost[:, None]
        upper[:] = np.maximum(floor.most - floor.stays.sum(axis=1, keepdims=True), 0)[:, None]
        upper[_FULL] = np.minimum(upper[_FULL], self._full)
        upper[_PARTLY] = np.minimum(upper[_PARTLY], rest > 0)
        upper[_GAINED, :, :, 0] += np.maximum(floor.stays - floor.today, 0)
        upper[_LOST] = np.inf
        self._upper = upper

        if ceiling:
            # No cheaper placement pays any one cost above the ceiling, so those may be cut.
            self._money, highest = ceiling / _CEILING, 2 * _CEILING
        else:
            kinds = [np.abs(kind[kind != 0]) for kind in (cost[_COPIES], cost[_CHANGES])]
            medians = [float(np.median(kind)) for kind in kinds if len(kind)]
            self._money = min(medians, default=_TYPICAL_COST) / _TYPICAL_COST
            highest = _HIGHEST_COST
        cost = np.clip(cost / self._money, -highest, highest)
        self.is_well_scaled = bool(np.abs(cost).max() <= _HIGHEST_EXACT_COST)
        """Whether the solver's bound can be trusted."""
        lacking = (self._full - upper[_FULL]) * capacity + (1 - upper[_PARTLY]) * rest
        offset = (work.stake * ratio(lacking, work.hours)).sum() / self._money
        offset -= (cost[_COPIES] * upper[_COPIES]).sum()
        cost[_CHANGES] += _RELUCTANCE
        whole = np.zeros(cost.shape, dtype=bool)
        whole[_COPIES] = True
        matrix, lower, row_upper = self._rows()
        self.program = Program(
            offset=offset,
            cost=cost.ravel(),
            upper=upper.ravel(),
            matrix=matrix,
            row_lower=lower,
            row_upper=row_upper,
            whole=whole.ravel() if floor.joined else None,
        )

    def money(self, objective: float) -> float:
        return objective * self._money

    def placed(self, values: Floats) -> Ints:
        copies = values.reshape(5, *self._floor.shape)[_COPIES].sum(axis=0)
        placed: Ints = np.rint(copies).astype(np.int64) + self._stays
        return placed

    def values(self, placed: Ints) -> Floats:
        free, changes = placed - self._stays, self._floor.changes(placed)
        full = np.minimum(free, self._upper[_FULL])
        partly = np.minimum(free - full, self._upper[_PARTLY])
        columns = full, partly, free - full - partly, changes.clip(min=0), (-changes).clip(min=0)
        return np.concatenate(columns, axis=None)

    def _rows(self) -> tuple[csc_array, Floats, Floats]:
        floor = self._floor
        column = np.arange(5 * np.prod(floor.shape)).reshape(5, *floor.shape)
        copies = column[_COPIES]
        rows = _Rows()

        # Copies now - copies before - gained + lost = 0, where before the first period is today.
        arriving = np.zeros(floor.shape)
        arriving[:, :, 0] = floor.today - floor.stays
        carried = rows.add(arriving, arriving)
        rows.put(carried, copies, 1)
        rows.put(carried[..., 1:], copies[..., :-1], -1)
        rows.put(carried, column[_GAINED], -1)
        rows.put(carried, column[_LOST], 1)

        staying = floor.stays.sum(axis=1, keepdims=True)
        rows.put(rows.add(floor.least - staying, floor.most - staying)[:, None], copies, 1)

        if floor.joined:
            for limit in floor.copy_limits:
                # Each bound is scaled to 1, so that the solver's tolerance on it is relative.
                unit = np.where(np.isfinite(limit.bound) & (limit.bound > 0), limit.bound, 1)
                room = np.maximum(limit.bound - limit.held(self._stays), 0) / unit
                weight = np.minimum(limit.weight[:, None] / unit, 2)
                rows.put(rows.add(-np.inf, room), copies, weight)
            for budget in floor.change_limits:
                weights = np.array([budget.gain, budget.loss], float)[:, :, None]
                rows.put(rows.add(-np.inf, budget.bound), column[_CHANGES], weights)
        return rows.finish(column.size)


class _Rows:
    """Builds a sparse matrix from blocks of indices that broadcast against each other."""

    def __init__(self) -> None:
        self._count = 0
        self._bounds: list[np.ndarray] = []
        self._entries: list[np.ndarray] = []

    def add(self, lower: np.ndarray | float, upper: np.ndarray) -> Ints:
        """Add rows with these bounds, and give their numbers in the same shape."""
        self._bounds.append(np.reshape(np.broadcast_arrays(lower, upper), (2, -1)))
        self._count += upper.size
        return np.arange(self._count - upper.size, self._count).reshape(upper.shape)

    def put(self, rows: Ints, columns: Ints, values: Floats | float) -> None:
        self._entries.append(np.reshape(np.broadcast_arrays(rows, columns, values), (3, -1)))

    def finish(self, columns: int) -> tuple[csc_array, Floats, Floats]:
        row, column, value = np.hstack(self._entries, dtype=float)
        matrix = csc_array((value, (row.astype(int), column.astype(int))), (self._count, columns))
        lower, upper = np.hstack(self._bounds, dtype=float)
        return matrix, lower, upper
