"""Lists each rule on machines that a placement breaks."""

from collections.abc import Iterator
from typing import Any

from cellplan.v1.common_pb2 import Notice
from cellplan_services.arrays import Ints
from cellplan_services.assignment.answer.notices import notices
from cellplan_services.assignment.model.floor import Floor
from cellplan_services.assignment.model.limit import CopyLimit, Limit
from cellplan_services.wording import amount, counted, quoted


def broken_machine_rules(floor: Floor, placed: Ints) -> Iterator[Notice]:
    machines, cells = ([quoted(name) for name in names] for names in (floor.machines, floor.cells))
    during = [f"In period {quoted(name)}," for name in floor.periods]
    total = placed.sum(axis=1)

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
    for limit in floor.limits:
        yield from _passed(floor, limit, placed)


def _passed(floor: Floor, limit: Limit, placed: Ints) -> Iterator[Notice]:
    level = floor.level(limit, placed)

    def in_words(*at: int) -> str:
        when = f"In period {quoted(floor.periods[at[-1]])}" if at else "Over all periods"
        who = f"cell {quoted(floor.cells[at[0]])}" if limit.is_by_cell else "the plan"
        used, bound = limit.in_words(level.item(at)), limit.bound.item(at)
        if isinstance(limit, CopyLimit):
            return f"{when}, {who} needs {used} and has {amount(bound)}."
        return f"{when}, {who} makes {used}, and the budget is {bound:.0f}."

    return notices(limit.name, limit.is_passed(level), in_words)
