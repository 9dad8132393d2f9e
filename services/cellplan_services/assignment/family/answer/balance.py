"""What a plan's loads mean on the floor."""

from collections.abc import Iterator

import numpy as np

from cellplan.v1.common_pb2 import Notice
from cellplan_services.assignment.answer.notices import notices
from cellplan_services.assignment.family.problem import Problem, Solution
from cellplan_services.assignment.family.strays import strays
from cellplan_services.assignment.family.without_limit import EVEN_SPREAD
from cellplan_services.assignment.model.floor import TOLERANCE
from cellplan_services.shop.balance import NOWHERE, spreads
from cellplan_services.shop.shop import pick
from cellplan_services.wording import listed, quoted

_MOST_PARTS = 200


def balance_warnings(problem: Problem, solution: Solution) -> Iterator[Notice]:
    if problem.cells > 1:
        yield from _on_paper(problem, solution)
        if not problem.rules.HasField("max_spread"):
            yield from _uneven(problem.in_cells_only(), solution)


def _on_paper(problem: Problem, solution: Solution) -> Iterator[Notice]:
    shop, cells = problem.shop, problem.floor.cells
    astray = strays(problem, solution)

    def describe(j: int) -> str:
        here = astray & (solution.cell_of == j)
        return (
            f"Cell {quoted(cells[j])} makes part "
            f"{listed(pick(shop.parts, here.any(axis=1)), _MOST_PARTS)} only on paper, in period "
            f"{listed(pick(shop.periods, here.any(axis=0)))}. Such a part counts in the cell's "
            "load, but none of its machines stands there, so other cells do all of the work."
        )

    homes = np.where(astray, solution.cell_of, NOWHERE)
    yield from notices("balance_on_paper", problem.has_parts(homes), describe)
    if outside := pick(shop.parts, ~problem.needs_a_cell & problem.loads.any(axis=1)):
        used = "shared machines or outside work" if shop.outside_work else "shared machines"
        yield Notice(
            code="shared_only",
            message=f"Part {listed(outside, _MOST_PARTS)} uses only {used}. Such a part "
            "counts in a cell's load and in the spread only on paper, as it gives no cell work.",
        )


def _uneven(problem: Problem, solution: Solution) -> Iterator[Notice]:
    cells, loads = problem.floor.cells, problem.cell_loads(solution.cell_of)
    working = loads.sum(axis=1) > 0
    if not working.all():
        yield Notice(
            code="idle_cell",
            message=f"Cell {listed(pick(cells, ~working))} makes nothing, so the loads are uneven. "
            "With a limit on the spread, every cell is given parts.",
        )
    spread = spreads(loads[working]) if working.any() else np.zeros(1)
    if spread.max() > EVEN_SPREAD + TOLERANCE:
        k, names = spread.argmax(), pick(cells, working)
        shares = loads[working, k] / loads[:, k].sum()
        yield Notice(
            code="uneven_loads",
            message=f"The loads are uneven: in period {quoted(problem.shop.periods[k])}, cell "
            f"{quoted(names[shares.argmax()])} has {shares.max():.0%} of the load and cell "
            f"{quoted(names[shares.argmin()])} has {shares.min():.0%}. Set a limit on the spread "
            "to see what more balance costs.",
        )
