"""Works out the pieces that each row's time is for, and those that share its set-up."""

import dataclasses
from collections.abc import Sequence

from cellplan._wording import counted, quoted
from cellplan.tables._apply.column import BadValueError
from cellplan.tables._apply.columns.numbers import Numbers, numbers
from cellplan.tables._apply.columns.times import minutes_in
from cellplan.tables._apply.table import Table
from cellplan.tables._findings import and_more_rows
from cellplan.tables._values.labels import A_LOT, named_basis
from cellplan.tables._values.values import Value, as_text, has_time, is_nothing
from cellplan.tables._values.words import says

_Figures = Sequence[float | None]


def lot_sizes(table: Table, elsewhere: _Figures) -> list[float | None]:
    """Each row's own lot size, or else the flag's, or else what is known from `elsewhere`."""
    flagged = table.options.lot_size
    usual: _Figures = [flagged] * len(table) if flagged else elsewhere
    if "lot_size" not in table:
        return list(usual)
    return [size or other for size, other in zip(numbers(table, "lot_size"), usual, strict=True)]


def base_quantities(table: Table, lots: _Figures) -> list[float]:
    """The pieces that each time under `minutes` is for."""
    recipe = table.recipe
    bases: _Figures
    if "base_quantity" in table:
        table.note(
            f"times are for the number of pieces in {quoted(table['base_quantity'].heading)}"
        )
        bases = _by_row(table)
    elif recipe.time_for == "lot":
        table.note("times are for a whole lot")
        bases = [A_LOT] * len(table)
    elif "time_unit" in table:  # It may say "min/lot".
        bases = table["time_unit"].convert(lambda v: A_LOT if says(as_text(v), "lots") else 1.0)
    else:
        return [1.0] * len(table)
    rows = list(zip(bases, lots, table["minutes"].values, strict=True))
    lacking = [
        n
        for n, (base, lot, time) in enumerate(rows)
        if base == A_LOT and not lot and has_time(time)
    ]
    if lacking:
        table.findings.fault(
            table["minutes"].place(lacking[0]),
            f"the time is for a lot of unknown size{and_more_rows(len(lacking) - 1)}; add a "
            "column lot_size, or give --lot-size",
        )
    return [(lot if base == A_LOT else base) or 1.0 for base, lot, _ in rows]


def _by_row(table: Table) -> _Figures:
    column, reader = table["base_quantity"], Numbers(table, "base_quantity")
    is_lot_size = column.heading == table["lot_size"].heading  # Where 0 stands for none.

    def read(value: Value) -> float | None:
        is_figure = not isinstance(value, str) or value.strip()[:1].isdigit()
        base = (None if is_figure else named_basis(value)) or reader.optional(value)
        if base == 0 and not is_lot_size:
            raise BadValueError("must be above 0")
        return base

    bases = column.convert(read)
    pairs = zip(bases, table["minutes"].values, strict=True)
    lacking = [n for n, (base, time) in enumerate(pairs) if not (base or is_nothing(time))]
    if lacking and any(bases) and "time_format" not in table and not is_lot_size:
        place = column.place(lacking[0])
        message = f"{place} is empty, and was read as one piece{and_more_rows(len(lacking) - 1)}."
        table.findings.warn("blank_base_quantity", place, message)
    return bases


def setups_a_piece(table: Table, lots: _Figures) -> list[float] | None:
    """Each row's share of its lot's set-up, in minutes. None if the table has no set-up."""
    if "setup_minutes" not in table:
        return None
    column = table["setup_minutes"]
    if not all(lots):
        pairs = list(zip(column.values, lots, strict=True))
        if lost := [n for n, (time, lot) in enumerate(pairs) if not lot and has_time(time)]:
            table.findings.warn(
                "setup_left_out",
                column.place(lost[0]),
                f"{column.place(lost[0])}: set-up time is left out of {counted(len(lost), 'row')} "
                "with no lot size to spread it over. Add a column lot_size, or give --lot-size.",
            )
        spread = {column.heading: [time if lot else "" for time, lot in pairs]}
        table = dataclasses.replace(table, frame=table.frame.with_columns(spread))
    rows = zip(minutes_in(table, "setup_minutes"), lots, strict=True)
    shares = [(minutes or 0.0) / (lot or 1) for minutes, lot in rows]
    if any(shares):
        table.note("set-up time is spread over the lot")
    return shares
