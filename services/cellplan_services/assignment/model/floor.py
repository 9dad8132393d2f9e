"""The machine side of a plan: all that placement needs to know, with no word of parts."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from cellplan_services.arrays import Floats, Ints, ratio
from cellplan_services.assignment.model.limit import TOLERANCE as TOLERANCE
from cellplan_services.assignment.model.limit import ChangeLimit, CopyLimit, Limit

SPACE = "space"  # the name of the limit on floor space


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
    stays: Ints  # machine x cell, copies that stand there in every period
    space: Floats  # machine x period, of one copy
    limits: tuple[Limit, ...] = ()

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.machines), len(self.cells), len(self.periods)

    @property
    def joined(self) -> bool:
        """Whether a limit ties the machine types together."""
        return any(limit.is_set for limit in self.limits)

    @property
    def copy_limits(self) -> list[CopyLimit]:
        return [limit for limit in self.limits if isinstance(limit, CopyLimit)]

    @property
    def change_limits(self) -> list[ChangeLimit]:
        return [limit for limit in self.limits if isinstance(limit, ChangeLimit)]

    @property
    def max_space(self) -> Floats:
        """Cell x period. For what concerns space alone, such as its default."""
        return next(limit.bound for limit in self.limits if limit.name == SPACE)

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
        """By period: copies gained plus lost."""
        counts: Ints = np.abs(self.changes(placed)).sum(axis=(0, 1))
        return counts

    def space_used(self, placed: Ints) -> Floats:
        """Cell x period."""
        used: Floats = (self.space[:, None] * placed).sum(axis=0)
        return used

    def level(self, limit: Limit, placed: Ints) -> Floats:
        """What the placement uses of a limit, in the shape of its bound."""
        return limit.level(placed, self.changes(placed))

    def overfull(self, placed: Ints) -> Floats:
        """Cell x period: how far it is past what it may hold, or 0."""
        past = np.zeros(self.shape[1:])
        for limit in self.copy_limits:
            past += np.maximum(limit.held(placed) - limit.bound * (1 + limit.tolerance), 0)
        return past

    def room(self, placed: Ints) -> Floats:
        """Cell x period: what its tightest limit leaves, as the space of that many machines."""
        room, typical = np.full(self.shape[1:], np.inf), float(self.space.mean()) or 1.0
        for limit in self.copy_limits:
            room = np.minimum(room, (limit.bound - limit.held(placed)) * (typical / limit.typical))
        return room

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
            and not any(n.is_passed(self.level(n, placed)).any() for n in self.limits if n.is_set)
        )

    def with_cells(self, order: Ints) -> "Floor":
        """The same floor with its cells in another order."""
        return dataclasses.replace(
            self,
            cells=tuple(self.cells[j] for j in order),
            today=self.today[:, order],
            stays=self.stays[:, order],
            limits=tuple(n.with_bound(n.bound[order]) if n.is_by_cell else n for n in self.limits),
        )

    def with_machines(self, chosen: slice) -> "Floor":
        """The floor of some machine types alone, which is meaningful unless it is joined."""
        by_machine = "machines capacity relocation_cost least most today stays space"
        return dataclasses.replace(
            self, limits=(), **{name: getattr(self, name)[chosen] for name in by_machine.split()}
        )

    def staying_put(self) -> "Floor":
        """The floor on which today's machines never leave. Others on hand may be added."""
        return dataclasses.replace(self, stays=self.today)
