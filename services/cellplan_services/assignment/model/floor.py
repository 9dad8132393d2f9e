"""The machine side of a plan: all that placement needs to know, with no word of parts."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from cellplan_services.arrays import Floats, Ints, ratio

# Forgives rounding in sums of space, hours and loads.
TOLERANCE = 1e-9


def token_price(units: float, *costs: Floats | float) -> float:
    """A price at which so many units together cost a millionth of the least real cost."""
    real = np.concatenate(costs, axis=None)
    return 1e-6 * float(real[real > 0].min() if real.any() else 1) / max(units, 1)


@dataclass(frozen=True)
class Work:
    """What each cell's parts ask of each machine type. Both are machine x cell x period."""

    hours: Floats
    stake: Floats  # money, if all of those hours were done in other cells


@dataclass(frozen=True, kw_only=True)
class Floor:
    """`placed` is always machine x cell x period, in copies."""

    machines: tuple[str, ...]
    cells: tuple[str, ...]
    periods: tuple[str, ...]
    capacity: Floats  # machine x period, hours that one copy gives
    relocation_cost: Floats  # machine x period, money for gaining or losing one copy
    least: Ints  # machine x period, copies that must stand in cells
    most: Ints  # machine x period, copies that may
    today: Ints  # machine x cell, copies before the first period
    stays: Ints  # machine x cell, copies that never leave
    space: Floats  # machine x period, of one copy
    max_space: Floats  # cell x period; infinite for no limit
    max_changes: Floats  # by period, copies gained plus lost; infinite for no limit

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.machines), len(self.cells), len(self.periods)

    @property
    def joined(self) -> bool:
        """Whether a limit ties the machine types together."""
        return bool(np.isfinite(self.max_space).any() or np.isfinite(self.max_changes).any())

    @property
    def as_today(self) -> Ints:
        """The placement that keeps today's layout in every period."""
        return np.repeat(self.today[:, :, None], len(self.periods), axis=2)

    @property
    def no_work(self) -> Work:
        """For when only the limits matter."""
        return Work(*np.zeros((2, *self.shape)))

    def changes(self, placed: Ints) -> Ints:
        """Machine x cell x period: copies gained, or lost if negative."""
        return np.diff(placed, prepend=self.today[:, :, None])

    def change_counts(self, placed: Ints) -> Ints:
        """By period: copies gained plus lost, as `max_changes` counts them."""
        counts: Ints = np.abs(self.changes(placed)).sum(axis=(0, 1))
        return counts

    def space_used(self, placed: Ints) -> Floats:
        """Cell x period."""
        used: Floats = (self.space[:, None] * placed).sum(axis=0)
        return used

    def overfull(self, placed: Ints) -> Floats:
        """Cell x period: how far it is past what it may hold, or 0."""
        return np.maximum(self.space_used(placed) - self.max_space * (1 + TOLERANCE), 0)

    def deficit_hours(self, work: Work, placed: Ints) -> Floats:
        deficit: Floats = np.maximum(work.hours - self.capacity[:, None] * placed, 0)
        return deficit

    def relocation_costs(self, placed: Ints) -> Floats:
        return self.relocation_cost[:, None] * np.abs(self.changes(placed))

    def transfer_costs(self, work: Work, placed: Ints) -> Floats:
        return work.stake * ratio(self.deficit_hours(work, placed), work.hours)

    def hours_run(self, work: Work, placed: Ints) -> Floats:
        """What the copies really run, with the hours that other cells lack.

        Those go to cells in proportion to their spare hours. Any beyond that overload all copies
        alike.
        """
        supply = self.capacity[:, None] * placed
        own = np.minimum(work.hours, supply)
        sent, spare = (work.hours - own).sum(axis=1, keepdims=True), supply - own
        room = spare.sum(axis=1, keepdims=True)
        taken = np.minimum(sent, room) * ratio(spare, room)
        beyond = np.maximum(sent - room, 0) * ratio(supply, supply.sum(axis=1, keepdims=True))
        run: Floats = own + taken + beyond
        return run

    def cost(self, work: Work, placed: Ints) -> float:
        return float(self.relocation_costs(placed).sum() + self.transfer_costs(work, placed).sum())

    def allows(self, placed: Ints) -> bool:
        total = placed.sum(axis=1)
        return bool(
            (placed >= self.stays[:, :, None]).all()
            and ((self.least <= total) & (total <= self.most)).all()
            and not self.overfull(placed).any()
            and (self.change_counts(placed) <= self.max_changes).all()
        )

    def with_cells(self, order: Ints) -> "Floor":
        """The same floor with its cells in another order."""
        return dataclasses.replace(
            self,
            cells=tuple(self.cells[j] for j in order),
            today=self.today[:, order],
            stays=self.stays[:, order],
            max_space=self.max_space[order],
        )

    def with_machines(self, chosen: slice) -> "Floor":
        """The floor of some machine types alone, which is meaningful unless it is joined."""
        by_machine = "machines capacity relocation_cost least most today stays space"
        return dataclasses.replace(
            self, **{name: getattr(self, name)[chosen] for name in by_machine.split()}
        )

    def staying_put(self) -> "Floor":
        """The floor on which today's machines never leave. Others on hand may be added."""
        return dataclasses.replace(self, stays=self.today)
