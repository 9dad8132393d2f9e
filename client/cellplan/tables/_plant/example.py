"""Works one order through, as a planner knows the shop's hours and not our terms."""

import itertools

from cellplan._wording import number, quoted
from cellplan.tables._apply.assembly import Applied
from cellplan.tables._place import Place
from cellplan.tables._values.values import as_text

_ROWS_SEARCHED = 5_000


def worked_example(applied: Applied, place: Place) -> str:
    """The order or the part in the row at a place, or else the first that has pieces and time."""
    steps = applied.work.steps
    if not steps:
        return ""
    table, rows = steps.table, applied.work.counted_rows
    demand = {part.name: sum(part.demand.values()) for part in applied.plant.parts}
    is_order = "order" in table and table.recipe.row != "step"

    def pieces(n: int) -> float:
        return steps.pieces[steps.orders[n]] if is_order else demand.get(steps.parts[n] or "", 0)

    searched = range(min(len(table), _ROWS_SEARCHED))
    there = [
        n
        for n in searched
        if table.frame.numbers[n] == place.row and place.source == table.grid.place
    ]
    telling = (n for least in (1, 0) for n in searched if steps.minutes[n] and pieces(n) > least)
    if (n := next(itertools.chain(filter(pieces, there), telling), None)) is None:
        return ""
    if is_order:
        name = f"order {quoted(as_text(table['order'].values[n]).strip())}"
        minutes = sum(steps.minutes[own] for own in rows if steps.orders[own] == steps.orders[n])
    else:
        part = next(part for part in applied.plant.parts if part.name == steps.parts[n])
        name, minutes = f"part {quoted(part.name)}", sum(part.minutes.values()) * pieces(n)
    noun = "piece" if pieces(n) == 1 else "pieces"
    return f"{name}: {number(pieces(n))} {noun}, {number(minutes / 60)} h in all"
