"""Finds the columns of a row that could have each role, and shares them out."""

from collections.abc import Mapping, Sequence

from cellplan.tables._options import ReadOptions
from cellplan.tables._schemas import BOM, Schema
from cellplan.tables._spelling.dates import is_a_calendar_date
from cellplan.tables._spelling.headings import Match, is_remark, match
from cellplan.tables._spelling.values import Row
from cellplan.tables._spelling.vocabulary import key, listed
from cellplan.tables._tables.header.sample import Sample

CHOSEN = Match((-1,), "", is_child=False)
# Two columns for one of these are no reason to stop, as neither would change the load.
_NO_BEARING_ON_LOAD = {
    "order",
    "order_line",
    "operation",
    "priority",
    "component",
    "worker",
    "start",
    "end",
    "good_quantity",
    "total_minutes",
}


def matches(row: Row, role: str, schema: Schema, options: ReadOptions) -> list[tuple[Match, int]]:
    """The columns that could have a role, best first."""
    ignored = set(map(key, options.ignore_columns))
    texts = [(n, cell) for n, cell in enumerate(row) if isinstance(cell, str) and cell.strip()]
    if (chosen := options.columns.get(f"{schema.name}.{role}")) is not None:
        exact = [(CHOSEN, n) for n, cell in texts if cell.strip() == chosen]
        return exact or [(CHOSEN, n) for n, cell in texts if chosen and key(cell) == key(chosen)]
    texts = [(n, cell) for n, cell in texts if not cell[0].isdigit() and key(cell) not in ignored]
    found = sorted((fit, n) for n, cell in texts if (fit := match(cell, role)))
    if role == "period" and role in schema.optional:
        # A machine's "Year" or "Date" is more likely when it was bought.
        return [(fit, n) for fit, n in found if fit.word in listed("periods")]
    if not found and schema.keys == (role,):
        ranks = listed("own_names")
        own = ((ranks[key(cell)], n) for n, cell in texts if key(cell) in ranks)
        return sorted((Match((rank,), "", is_child=False), n) for rank, n in own)
    if role == "lot_size" and schema.name != "routings":
        # Beside an order, "Lot" and "Batch" are its number.
        return [(fit, n) for fit, n in found if fit.word not in listed("lots")]
    if role == "quantity" and schema is BOM:
        return (
            sorted((fit, n) for n, cell in texts if (fit := match(cell, "quantity_per"))) or found
        )
    if not found and role in ("parent", "component") and schema is BOM:
        return sorted((fit, n) for n, cell in texts if (fit := match(cell, "part")))
    return found


def assigned(candidates: Mapping[str, Sequence[int]], fixed: Mapping[str, int]) -> dict[str, int]:
    """Each role's best column that no earlier role has. The `fixed` ones are settled already."""
    columns = dict(fixed)
    for role, found in candidates.items():
        if role not in columns and (free := [n for n in found if n not in columns.values()]):
            columns[role] = free[0]
    return {role: columns[role] for role in candidates if role in columns}


def matters(role: str, schema: Schema) -> bool:
    is_aside = role in _NO_BEARING_ON_LOAD or (role == "quantity" and schema.name == "routings")
    return role in schema.required or not is_aside or "order" not in schema.roles


def orders_are_parts(columns: Mapping[str, int], sample: Sample) -> bool:
    """A jobbing shop names only its jobs. Any other column that goes with them may be the part."""
    free = (n for n in range(len(sample.headings)) if n not in columns.values())
    named = (
        n
        for n in free
        if sample.filled(n)
        and not is_remark(sample.headings[n])
        and not sample.mostly(n, is_a_calendar_date)
    )
    return "order" in columns and not any(sample.determines(columns["order"], n) for n in named)
