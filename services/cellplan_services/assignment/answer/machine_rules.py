"""Lists each rule on machines that a placement breaks."""

from collections.abc import Iterator
from typing import Any

from cellplan.v1.common_pb2 import Notice
from cellplan_services.arrays import Ints
from cellplan_services.assignment.answer.notices import notices
from cellplan_services.assignment.model.floor import TOLERANCE, Floor
from cellplan_services.wording import amount, counted, quoted


def broken_machine_rules(floor: Floor, placed: Ints) -> Iterator[Notice]:
    machines, cells = ([quoted(name) for name in names] for names in (floor.machines, floor.cells))
    during = [f"In period {quoted(name)}," for name in floor.periods]
    total, space = placed.sum(axis=1), floor.space_used(placed)
    changes = floor.change_counts(placed)

    def copies(i: int, count: Any) -> str:
        return f"{counted(count, 'copy', 'copies')} of {machines[i]}"

    yield from notices(
        "coverage",
        total < floor.least,
        lambda i, k: (
            f"{during[k]} the cells have {copies(i, total[i, k])}, "
            f"and the work needs {floor.least[i, k]}."
        ),
    )
    yield from notices(
        "fleet",
        total > floor.most,
        lambda i, k: (
            f"{during[k]} the cells have {copies(i, total[i, k])}, "
            f"and the fleet has {floor.most[i, k]}."
        ),
    )
    yield from notices(
        "fixed_machine",
        (floor.stays.sum(axis=1) > 0)[:, None, None] & (placed != floor.stays[:, :, None]),
        lambda i, j, k: (
            f"{during[k]} cell {cells[j]} has {copies(i, placed[i, j, k])}, "
            f"which is fixed at {floor.stays[i, j]} there."
        ),
    )
    yield from notices(
        "space",
        space > floor.max_space * (1 + TOLERANCE),
        lambda j, k: (
            f"{during[k]} cell {cells[j]} needs {amount(space.item(j, k))} of space "
            f"and has {amount(floor.max_space.item(j, k))}."
        ),
    )
    yield from notices(
        "changes",
        changes > floor.max_changes,
        lambda k: (
            f"{during[k]} the plan makes {counted(changes.item(k), 'change')}, "
            f"and the budget is {floor.max_changes[k]:.0f}."
        ),
    )
