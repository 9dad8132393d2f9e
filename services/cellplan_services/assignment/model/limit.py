"""A limit on a placement, as data: weights on copies or on changes, and a bound on their sum."""

import dataclasses
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from cellplan_services.arrays import Bools, Floats, Ints
from cellplan_services.wording import amount

# Forgives rounding in sums of space, hours and loads.
TOLERANCE = 1e-9


@dataclass(frozen=True, kw_only=True)
class Limit(ABC):
    """No weight is negative. `placed` and `changes` are machine x cell x period, as on a floor."""

    name: str  # also the code of the notice for a plan that breaks it
    field: str  # of the request, to blame for a conflict; {k} stands for the period's number
    unit: tuple[str, str]  # the words after an amount of one, and after any other
    no_more: str  # why it keeps a machine short: "copies cannot be added, as ..."
    bound: Floats
    """Cell x period, or by period for all cells together, or with no axis for the whole plan.

    It is infinite where there is no limit.
    """

    tolerance: ClassVar[float]

    @abstractmethod
    def weighed(self, placed: Ints, changes: Ints, machines: int | slice = slice(None)) -> Floats:
        """What each entry adds to the sum. The arrays have only the `machines` given."""

    @abstractmethod
    def merged(self, starts: Ints) -> Self:
        """The limit for runs of periods, within which nothing changes."""

    @property
    def is_set(self) -> bool:
        return bool(np.isfinite(self.bound).any())

    @property
    def is_by_cell(self) -> bool:
        return self.bound.ndim == 2

    def level(self, placed: Ints, changes: Ints) -> Floats:
        """The sums, in the shape of the bound."""
        return np.asarray(self.weighed(placed, changes).sum(tuple(range(3 - self.bound.ndim))))

    def is_passed(self, level: Floats) -> Bools:
        return level > self.bound * (1 + self.tolerance)

    def with_bound(self, bound: Floats) -> Self:
        return dataclasses.replace(self, bound=bound)

    def in_words(self, level: float) -> str:
        return f"{amount(level)} {self.unit[bool(level != 1)]}"


@dataclass(frozen=True, kw_only=True)
class CopyLimit(Limit):
    """On what a cell holds. Its bound is always cell x period."""

    weight: Floats | Ints  # machine x period, of one copy

    tolerance = TOLERANCE

    @property
    def typical(self) -> float:
        """The weight of a typical machine, by which limits in different units compare."""
        return float(self.weight.mean()) or 1.0

    def held(self, placed: Ints) -> Floats:
        """Cell x period."""
        held: Floats = (self.weight[:, None] * placed).sum(axis=0)
        return held

    def weighed(self, placed: Ints, changes: Ints, machines: int | slice = slice(None)) -> Floats:
        return np.asarray(self.weight[machines, None] * placed, float)

    def merged(self, starts: Ints) -> Self:
        return dataclasses.replace(
            self,
            weight=np.maximum.reduceat(self.weight, starts, axis=1),
            bound=np.minimum.reduceat(self.bound, starts, axis=1),
        )


@dataclass(frozen=True, kw_only=True)
class ChangeLimit(Limit):
    """A budget for the copies that cells gain and lose. A move is a loss and a gain."""

    gain: Ints  # machine x period, the weight of a copy gained
    loss: Ints  # and of one lost

    tolerance = 0.0  # Whole numbers need none.

    def weighed(self, placed: Ints, changes: Ints, machines: int | slice = slice(None)) -> Floats:
        gain, loss = self.gain[machines, None], self.loss[machines, None]
        weighed: Floats = np.maximum(gain * changes, -loss * changes, dtype=float)
        return weighed

    def merged(self, starts: Ints) -> Self:
        bound = self.bound[..., starts] if self.bound.ndim else self.bound
        return dataclasses.replace(
            self, gain=self.gain[:, starts], loss=self.loss[:, starts], bound=bound
        )
