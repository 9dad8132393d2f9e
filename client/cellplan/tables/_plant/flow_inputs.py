"""Tells the flow method's inputs from incidental columns, as one changes the default method."""

from cellplan._model.plant import Plant
from cellplan.tables._schemas import MACHINE_COSTS, PART_SETTINGS
from cellplan.tables._spelling.numerals import parse_numeral
from cellplan.tables._spelling.values import as_text, is_nothing
from cellplan.tables._spelling.vocabulary import key
from cellplan.tables._tables.table import Table


def ignore_incidental_columns(table: Table, *, has_operations: bool) -> None:
    """Leave "Price" and "X" unread, unless the table was plainly made for planning.

    An asset list has a price too, which is what the machine once cost.
    """
    name = table.schema.name
    is_clean = key(table[table.schema.keys[0]].heading) == table.schema.keys[0]
    for group in (MACHINE_COSTS, ("x", "y")):
        found = [role for role in group if role in table]
        if not found or any(f"{name}.{role}" in table.options.columns for role in found):
            continue
        if len(found) > 1:
            is_meant = group == MACHINE_COSTS or any(_has_figures(table, role) for role in found)
        elif found[0] in ("price", "x", "y"):
            is_exact = table[found[0]].heading == "price"
            is_meant = is_clean and (has_operations or is_exact) and _has_figures(table, found[0])
        else:
            is_meant = True
        if not is_meant:
            for role in found:
                del table.taken[role]


def has_flow_inputs(plant: Plant) -> bool:
    """Whether it has anything, besides operations, that only the flow method can use."""
    return (
        bool(plant.distances)
        or any(cell.x is not None for cell in plant.cells)
        or any(getattr(m, cost) is not None for m in plant.machines for cost in MACHINE_COSTS)
        or any(getattr(p, name) is not None for p in plant.parts for name in PART_SETTINGS)
    )


def _has_figures(table: Table, role: str) -> bool:
    return any(not is_nothing(v) and parse_numeral(as_text(v)) for v in set(table[role].values))
