"""Works out how many pieces each row's time is for: one, a base quantity or a whole lot."""

import re
import statistics
from collections.abc import Sequence

from cellplan._wording import quoted
from cellplan.tables._columns.numbers import Numbers, numbers
from cellplan.tables._columns.parents import with_parts_figure
from cellplan.tables._findings import and_more_rows
from cellplan.tables._schemas import ROUTINGS
from cellplan.tables._spelling.headings import match, says
from cellplan.tables._spelling.values import Value, as_text, is_nothing
from cellplan.tables._spelling.vocabulary import key, listed, section, words
from cellplan.tables._tables.column import BadValueError, Column
from cellplan.tables._tables.table import Table

_A_LOT = -1.0  # Stands for the row's lot size.
_MOST_BASES = 6


def lot_sizes(table: Table, elsewhere: Sequence[float | None]) -> list[float | None]:
    """Each row's own lot size, or else the flag's, or else what is known from `elsewhere`."""
    flagged = table.options.lot_size
    usual: list[float | None] = [flagged] * len(table) if flagged else list(elsewhere)
    if "lot_size" not in table:
        return usual
    column = with_parts_figure(table, table["lot_size"])
    sizes = column.convert(Numbers(table, "lot_size", [column]).optional)
    return [size or other for size, other in zip(sizes, usual, strict=True)]


def base_quantities(
    table: Table, lots: Sequence[float | None], units: Column | None
) -> list[float]:
    """`units` is the column of each row's unit, which may say "min/lot"."""
    if has_basis_column(table):
        return _by_row(table, lots)
    if units and (rows := units.rows_with(lambda value: says(as_text(value), "lots"))):
        return _with_lots(table, units, dict.fromkeys(rows, _A_LOT), lots)
    if says(table["minutes"].heading, "lots"):
        if len(table) and not any(lots):
            table.findings.fault(
                table.header_place(table.taken["minutes"]),
                "gives times for a lot, but no lot size; add a column lot_size, or give --lot-size",
            )
        table.note("times are for a whole lot")
        return [lot or 1 for lot in lots]
    if "lot_size" in table and is_business_central(table):
        table.note("times are for a whole lot, as in Business Central")
        return [lot or 1 for lot in numbers(table, "lot_size")]
    _warn_of_unused_quantities(table)
    return [1] * len(table)


def has_basis_column(table: Table) -> bool:
    """Whether a column says what each time is for. One of "piece" and "lot" needs no heading."""
    if "base_quantity" not in table and table.chosen("base_quantity") is None:
        for n in table.unread_columns():
            values = table.column_at(n).distinct if _named_basis(table.row(0)[n]) else ()
            bases = {_named_basis(value) for value in values if not is_nothing(value)}
            if len(values) <= _MOST_BASES and len(bases) > 1 and None not in bases:
                table.taken["base_quantity"] = n
    return "base_quantity" in table


def _named_basis(value: Value) -> float | None:
    """The pieces in "piece", "per 100 pcs" or "lot"."""
    said = [word for word in words(as_text(value)) if word not in listed("per")]
    if not said or not isinstance(value, str) or (value.strip()[0].isdigit() and len(said) == 1):
        return None
    if all(word in listed("lots") or word in listed("per_lot") for word in said):
        return _A_LOT
    count = said.pop(0) if said[0].isdigit() and "000" not in said else "1"
    is_pieces = all(word in listed("pieces") or word in listed("per_piece") for word in said)
    return float(count) if is_pieces and (said or value[:1].isalpha()) else None


def _for_codes(table: Table, column: Column) -> dict[Value, float]:
    """Of a system's own two marks, such as "U" and "L", that beside the longer times is a lot's."""
    texts = [as_text(value).strip() for value in column.distinct]
    is_known = all(key(text) in section("base_quantities") or _named_basis(text) for text in texts)
    if len(texts) != 2 or is_known or not all(text[:1].isalpha() for text in texts):
        return {}
    times: dict[Value, list[float]] = {code: [] for code in column.distinct}
    for code, time in zip(column.values, numbers(table, "minutes"), strict=True):
        times[code].append(time or 0)
    piece, lot = sorted(times, key=lambda code: statistics.median(times[code]))
    table.note(f"times beside {quoted(as_text(lot))}, the longer ones, are for a whole lot")
    return {piece: 1, lot: _A_LOT}


def _by_row(table: Table, lots: Sequence[float | None]) -> list[float]:
    column = with_parts_figure(table, table["base_quantity"])
    if codes := _for_codes(table, column):
        return _with_lots(
            table, column, dict(enumerate(map(codes.__getitem__, column.values))), lots
        )
    reader = Numbers(table, "base_quantity", [column])

    def read(value: Value) -> float | None:
        coded = section("base_quantities").get(key(as_text(value)))
        is_figure = not isinstance(value, str) or value.strip()[:1].isdigit()
        base = coded or (None if is_figure else _named_basis(value)) or reader.optional(value)
        if base == 0:
            raise BadValueError("must be above 0")
        return base

    table.note(f"times are for the number of pieces in {quoted(column.heading)}")
    bases = column.convert(read)
    pairs = zip(bases, table["minutes"].values, strict=True)
    lacking = [n for n, (base, time) in enumerate(pairs) if not (base or is_nothing(time))]
    if lacking and any(bases) and "time_format" not in table:
        message = f"{column.place(lacking[0])} is empty, and was read as one piece"
        table.findings.warn("blank_base_quantity", f"{message}{and_more_rows(len(lacking) - 1)}.")
    return _with_lots(table, column, {n: base for n, base in enumerate(bases) if base}, lots)


def _with_lots(
    table: Table, column: Column, bases: dict[int, float], lots: Sequence[float | None]
) -> list[float]:
    for_lots = [n for n, base in bases.items() if base == _A_LOT]
    if lacking := [n for n in for_lots if not lots[n]]:
        cause = "the time is for a lot of unknown size; add a column lot_size, or give --lot-size"
        column.fault_in_rows(lacking, cause)
    bases |= {n: lots[n] or 1 for n in for_lots}
    return [bases.get(n, 1) for n in range(len(table))]


def is_business_central(table: Table) -> bool:
    signs = not listed("lot_time_signs").keys().isdisjoint(map(key, table.headings))
    return signs and key(table["minutes"].heading) in listed("lot_times")


def _warn_of_unused_quantities(table: Table) -> None:
    """Whether a time is for one piece or for a bill's quantity depends on how the plant works."""
    if (
        table.header.across
        or table.chosen("base_quantity") is not None
        or "order" in table
        or table.schema is not ROUTINGS
    ):
        return
    doubtful = [
        n
        for n in table.free_columns()
        if (m := match(table.headings[n], "quantity")) and not m.is_child
    ]
    doubtful += (
        [table.taken["quantity"]] if "quantity" in table and not table.is_child("quantity") else []
    )
    if "lot_size" in table and "setup_minutes" not in table:
        doubtful.append(table.taken["lot_size"])
    for column in map(table.column_at, doubtful):
        if any(not re.fullmatch(r"\s*([01]([.,]0*)?)?\s*", as_text(v)) for v in column.distinct):
            table.findings.warn(
                "ignored_base_quantity",
                f"{table.grid.place}: times were read as for one piece. If they are for the pieces "
                f"in {quoted(column.heading)}, give "
                f'--column "routings.base_quantity={column.heading}".',
            )
