"""Accounts for every row and column of a table: used, merged or left out, and why."""

import dataclasses
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from cellplan._wording import joined
from cellplan.tables._apply.assembly import Applied
from cellplan.tables._apply.body import SKIPPED
from cellplan.tables._apply.columns.bookings import read_bookings
from cellplan.tables._apply.columns.lots import lot_sizes
from cellplan.tables._apply.columns.numbers import numbers
from cellplan.tables._apply.header import as_written
from cellplan.tables._apply.table import Entry, Table
from cellplan.tables._apply.work.minutes import minutes_a_piece, minutes_in_all
from cellplan.tables._apply.work.orders import find_orders
from cellplan.tables._findings import Findings
from cellplan.tables._reading import Account, Fate, TableReading
from cellplan.tables._recipe.steps import columns_made
from cellplan.tables._schemas import DEMAND, ROUTINGS, VISITS, WORKLIST
from cellplan.tables._values.names import tidy
from cellplan.tables._values.values import as_text

# A part's pieces, and the minutes of one.
PartLoads = Mapping[str, tuple[float, float]]


def table_reading(table: Table) -> TableReading:
    skipped: dict[str, list[int]] = defaultdict(list)
    for entry, rows in _entries(table):
        if entry.fate == "left out":
            skipped[entry.reason] += (table.frame.numbered_place(n).row or 0 for n in rows)
    used = {*table.recipe.used(), *table.frame.homed}
    unread = [h for h in table.written if h not in used and h in table.frame and as_written(h)]
    return TableReading(
        table=table.schema.name,
        source=table.grid.place,
        dialect=table.grid.dialect,
        rows=len(table),
        columns={role: table.recipe.columns[role] for role in table.schema.roles if role in table},
        ignored_columns=tuple(unread),
        skipped_rows={reason: tuple(rows) for reason, rows in skipped.items()},
        notes=tuple(table.findings.notes[table.schema.name]),
    )


def audit(applied: Applied) -> Iterator[Account]:
    """The entries of all tables, with the plant as it was read, before any option changed it."""
    parts = applied.plant.parts
    loads = {part.name: (sum(part.demand.values()), sum(part.minutes.values())) for part in parts}
    pieces = sum(count for count, _ in loads.values())
    hours = sum(count * minutes for count, minutes in loads.values()) / 60
    in_all = {"worklist": (pieces, hours), "routings": (None, hours), "demand": (pieces, None)}
    for table in applied.tables:
        yield from _accounts(table, loads, in_all.get(table.schema.name, (None, None)))


def _accounts(
    table: Table, loads: PartLoads, in_all: tuple[float | None, float | None]
) -> Iterator[Account]:
    """`in_all` are the pieces and the hours of the rows that were used."""
    frame, name = table.frame, table.schema.name
    entries = list(_entries(table))
    others = set().union(*(rows for _, rows in entries))
    numbers = frame.numbers if isinstance(frame.numbers, range) else dict.fromkeys(frame.numbers)
    is_log = table.recipe.row == "booking"
    yield Account(
        table=name,
        subject="rows",
        fate="merged" if is_log else "used",
        code="bookings" if is_log else "data",
        reason="bookings, which add up to their operations" if is_log else "data",
        place=frame.place(0) if len(frame) else table.place,
        count=len(numbers) - sum(n in numbers for n in others),
        pieces=in_all[0],
        hours=in_all[1],
    )
    for entry, rows in entries:
        places = list(map(frame.numbered_place, rows))
        pieces, hours = _weight(table, entry, loads)
        yield Account(
            table=name,
            subject="rows",
            fate=entry.fate,
            code=entry.code,
            reason=entry.reason,
            place=places[0],
            count=len(rows),
            rows=tuple(place.row or 0 for place in places),
            pieces=pieces,
            hours=hours,
        )
    yield from _columns(table)


def _entries(table: Table) -> Iterator[tuple[Entry, list[int]]]:
    """Each row is told once. One that became several is data unless all of those are gone."""
    told: set[int] = set()
    if any(columns_made(step) for step in table.recipe.steps):
        recorded = Counter(n for entry in table.ledger if entry.is_kept for n in entry.numbers)
        told = set(Counter(table.frame.numbers) - recorded)
    for entry in table.ledger:
        if rows := [n for n in dict.fromkeys(entry.numbers) if n not in told]:
            told.update(rows)
            yield entry, rows


def _columns(table: Table) -> Iterator[Account]:
    recipe, used = table.recipe, set(table.recipe.used())
    for heading in table.written:
        fate: Fate = "used"
        if roles := [role for role, own in recipe.columns.items() if own == heading]:
            code, reason = "role", f"the {joined(roles)}".replace("_", " ")
        elif heading in used or heading not in table.frame or heading in recipe.labels:
            code, reason = "step", "goes into a step of the recipe"
        elif heading in recipe.ignored or not as_written(heading):
            fate, code, reason = "left out", "ignored", "ignored"
        else:
            fate, code, reason = "left out", "unknown", "not in the recipe"
        yield Account(
            table=table.schema.name,
            subject="column",
            fate=fate,
            code=code,
            reason=reason,
            place=table.frame.header_place(heading),
        )


def _weight(table: Table, entry: Entry, loads: PartLoads) -> tuple[float | None, float | None]:
    """The pieces and the hours that rows would have brought, if they can be read at all."""
    frame, findings = entry.frame, Findings()
    needed = table.recipe.columns.values()
    if entry.code in SKIPPED or not frame or not all(heading in frame for heading in needed):
        return None, None
    context = dataclasses.replace(table.context, findings=findings)
    gone = Table(table.schema, table.recipe, context, frame)
    of_part = [loads.get(tidy(as_text(part)), (0, 0)) for part in gone["part"].values]
    with findings.collecting_faults():
        if table.schema is DEMAND:
            quantities = [count or 0 for count in numbers(gone, "quantity")]
            minutes = sum(
                count * each for count, (_, each) in zip(quantities, of_part, strict=True)
            )
            return (None, None) if findings.faults else (sum(quantities), minutes / 60)
        if table.schema.name in (ROUTINGS.name, WORKLIST.name) and table.schema is not VISITS:
            if table.recipe.row == "step":
                times, _ = minutes_a_piece(gone, lot_sizes(gone, [None] * len(gone)))
                minutes = sum(
                    (each or 0) * count for each, (count, _) in zip(times, of_part, strict=True)
                )
                return None, None if findings.faults else minutes / 60
            return _weight_of_orders(table, gone, entry)
    return None, None


def _weight_of_orders(table: Table, gone: Table, entry: Entry) -> tuple[float | None, float | None]:
    """An order's pieces are concerned only if none of its rows is left."""
    parts = [as_text(part) for part in gone["part"].values]
    steps = [
        as_text(step) for step in gone["operation" if "operation" in gone else "machine"].values
    ]
    bookings = read_bookings(gone) if "start" in gone and "end" in gone else None
    orders = find_orders(gone, parts, steps, None, {}, {})
    if not orders.are_counted and table.schema is not WORKLIST:
        return None, None
    minutes, _ = minutes_in_all(gone, orders, steps, lot_sizes(gone, [None] * len(gone)), bookings)
    left = table["order"].distinct if "order" in table and not entry.is_kept else ()
    names = gone["order"].values
    pieces = sum(count for order, count in orders.pieces.items() if names[order] not in left)
    if gone.findings.faults:
        return None, None
    return pieces * (entry.code != "copy"), sum(filter(None, minutes)) / 60
