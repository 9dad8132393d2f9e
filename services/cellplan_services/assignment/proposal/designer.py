"""Makes the designs for one picture of demand."""

from collections.abc import Iterator

import numpy as np

from cellplan_services.arrays import Ints, ratio
from cellplan_services.assignment.proposal.affinity import Visits
from cellplan_services.assignment.proposal.copies import Arranger
from cellplan_services.assignment.proposal.design import Design
from cellplan_services.assignment.proposal.grouping import Grouper, Grouping
from cellplan_services.assignment.proposal.picture import Picture
from cellplan_services.assignment.proposal.sharing import is_a_service, to_share
from cellplan_services.faults import Faults
from cellplan_services.shop.shop import natural_order, pick, positions
from cellplan_services.watch import Watch


class Designer:
    def __init__(self, picture: Picture, seed: int, watch: Watch) -> None:
        self._picture, self._watch = picture, watch
        self.orders = picture.orders.sum(axis=1)
        self._orders_a_piece = ratio(self.orders, picture.history.sum(axis=1))
        self.shared: list[str] = []
        """The types that are proposed as shared, besides those that are already."""
        visits = self._take_types()
        may_share = is_a_service(self._hours, self._known)
        is_shared = to_share(visits, self.orders, self._copies, may_share, seed, watch)
        if is_shared.any():
            self.shared = pick(self._types, is_shared)
            visits = self._take_types()
        self.grouper = Grouper(visits, self._copies, seed, watch)

    def _take_types(self) -> Visits:
        problem = self._picture.problem(self.shared, _names(1))
        self._types, self._copies = problem.floor.machines, problem.floor.most[:, 0]
        self._known = np.array([self._picture.known[name] for name in self._types])
        with Faults() as faults:
            if np.count_nonzero(self._copies) < 2:
                faults.add("plant.machines", "cells need copies of at least two machine types")
        visits = Visits.of(problem).without(self._copies == 0)
        self._hours = problem.fleet.hours_required[: len(self._types), 0]
        return visits

    def design(self, cells: int) -> Design:
        grouping = self._busiest_first(self.grouper.into(cells))
        problem = self._picture.problem(self.shared, _names(cells))
        # Copies that were only assumed may be one large machine, so they stay together.
        layout = Arranger(problem, self._watch).arranged(grouping, self._known > 1)
        return Design.of(problem, layout, self._orders_a_piece, self._watch)

    def duplicating(self, design: Design) -> Iterator[Ints]:
        """Its layout with one more copy each time, for as long as that saves trips."""
        arranger, layout = (
            Arranger(design.routed.problem, self._watch),
            design.routed.placed[..., 0],
        )
        while (more := arranger.with_duplicate(layout)) is not None:
            yield (layout := more)

    def with_layout(self, layout: Ints) -> Design:
        added = np.repeat(np.arange(len(layout)), layout.sum(axis=1) - self._copies)
        duplicates = tuple(self._types[i] for i in added)
        problem = self._picture.problem(self.shared, _names(layout.shape[1]), duplicates)
        return Design.of(problem, layout, self._orders_a_piece, self._watch, duplicates)

    def pooled(self, design: Design) -> Design | None:
        """The same cells with each type's copies all together, if the design parts any."""
        layout = design.routed.placed[..., 0]
        if (np.count_nonzero(layout, axis=1) < 2).all():
            return None
        together = np.eye(layout.shape[1], dtype=np.int64)[layout.argmax(axis=1)]
        together *= layout.sum(axis=1, keepdims=True)
        return Design.of(design.routed.problem, together, self._orders_a_piece, self._watch)

    def today(self) -> Design | None:
        """Copies that today's layout lacks stand with the most of their like, or else by their
        closest ties, so that the machines are the same as in the designs."""
        type_at = positions(self._types)
        standing = {at: n for at, n in self._picture.today().items() if at[0] in type_at}
        cells = sorted({cell for _, cell in standing}, key=natural_order)
        if not cells:
            return None
        layout = np.zeros((len(type_at), len(cells)), np.int64)
        for (machine, cell), count in standing.items():
            layout[type_at[machine], cells.index(cell)] = count
        beside = (layout + self.grouper.visits.ties @ (layout > 0)).argmax(axis=1)
        layout[np.arange(len(layout)), beside] += (self._copies - layout.sum(axis=1)).clip(min=0)
        problem = self._picture.problem(self.shared, cells)
        return Design.of(problem, layout, self._orders_a_piece, self._watch)

    def _busiest_first(self, grouping: Grouping) -> Grouping:
        """A remainder cell stays last."""
        hours = self._hours @ (grouping.cell_of[:, None] == np.arange(grouping.cells))
        hours[-1] = -1 if grouping.has_remainder else hours[-1]
        place = np.argsort(np.argsort(-hours, kind="stable"))
        return grouping._replace(cell_of=np.where(self._copies, place[grouping.cell_of], -1))


def _names(cells: int) -> list[str]:
    return [f"Cell {n + 1}" for n in range(cells)]
