"""Reads routings that stand once for each part, or for each of its variants."""

import itertools
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from cellplan.tables._apply.alike_rows import first_alike
from cellplan.tables._apply.columns.lots import lot_sizes
from cellplan.tables._apply.records.parts import PartSettings
from cellplan.tables._apply.table import Table
from cellplan.tables._apply.work.minutes import first_lots, minutes_a_piece
from cellplan.tables._apply.work.setup_families import read_setup_families
from cellplan.tables._apply.work.steps import Steps
from cellplan.tables._values.labels import is_total
from cellplan.tables._values.values import as_text, is_blank, is_nothing


def plain_steps(table: Table, lot_of_part: Mapping[str, float], settings: PartSettings) -> Steps:
    parts = table["part"].names()
    operations = table["operation"].names(required=False)
    machines = table["machine"].names(required=False)
    orders = (
        first_alike(parts, table["variant"].values) if "variant" in table else first_alike(parts)
    )
    lots = lot_sizes(table, [lot_of_part.get(part or "") for part in parts])
    minutes: Sequence[float] = [1.0] * len(table)  # Visits with no times are enough for families.
    setups, carried = None, _carried(table, parts, orders, settings)
    if "minutes" in table:
        sizes = [lot or carried.get(order) for lot, order in zip(lots, orders, strict=True)]
        times, setups = minutes_a_piece(table, sizes)
        if table.recipe.unpivot:
            machines = [m if time else None for m, time in zip(machines, times, strict=True)]
        else:
            _refuse_half_rows(table, parts, operations, times)
        # A faulty time is reported already. Its machine is kept, so that no false faults follow.
        minutes = [time or 0.0 for time in times]
        machines = _without_totals(table, parts, machines, minutes)
    return Steps(
        table=table,
        orders=orders,
        pieces=dict.fromkeys(orders, 1.0),
        parts=parts,
        operations=operations,
        machines=machines,
        minutes=minutes,
        setups=setups,
        lots=first_lots(orders, lots),
        carried=carried,
        families=read_setup_families(table, setups),
    )


def _carried(
    table: Table, parts: Sequence[str | None], orders: Sequence[int], settings: PartSettings
) -> dict[int, float]:
    """Where a part has no lot size, a lot is its variant's, or else what one trip carries."""
    variants, sizes = table["variant"].names(required=False), {}
    for order in set(orders) if settings else ():
        part = parts[order] or ""
        own = settings.get((part, None), {}) | settings.get((part, variants[order]), {})
        if size := own.get("lot_size") or own.get("pieces_per_trip"):
            sizes[order] = size
    return sizes


def _refuse_half_rows(
    table: Table,
    parts: Sequence[str | None],
    operations: Sequence[str | None],
    minutes: Sequence[float | None],
) -> None:
    """A row with neither machine nor time only brings in its part. Half of a pair is a fault."""
    machines, times = table["machine"], table["minutes"]
    no_machine = machines.rows_with(is_blank)
    if rows := [n for n in no_machine if minutes[n]]:
        machines.fault_in_rows(rows, "is empty, though the row has a time")
    elif table["operation"].heading == "operation" and (
        rows := [n for n in no_machine if operations[n]]
    ):
        machines.fault_in_rows(rows, "is empty, though the row has an operation")
    # A part with no time on any step is one of those that --skip-unrouted leaves out.
    timed = set(itertools.compress(parts, minutes) if table.options.skip_unrouted else parts)
    vendors = table["vendor"].values
    blank = (n for n in times.rows_with(is_nothing) if is_blank(vendors[n]))
    outside = {"", *table.recipe.outside, *table.options.outside}
    blank = (n for n in blank if as_text(machines.values[n]).strip() not in outside)
    if rows := [n for n in blank if parts[n] in timed]:
        times.fault_in_rows(rows, "is empty; write the time, or 0 for none")


def _without_totals(
    table: Table, parts: Sequence[str | None], machines: list[str | None], minutes: Sequence[float]
) -> list[str | None]:
    """A machine called "Total" is none, if its time is the sum of the part's so far."""
    if totals := {name for name in set(machines) if name and is_total(name)}:
        so_far, rows = defaultdict[str | None, float](float), []
        for n, (part, name, time) in enumerate(zip(parts, machines, minutes, strict=True)):
            if name in totals and so_far[part] and math.isclose(time, so_far[part]):
                rows.append(n)
                machines[n] = None
            else:
                so_far[part] += time
        table.record(rows, "total", "a total")
    return machines
