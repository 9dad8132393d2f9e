"""Reads the demand: the pieces of each part in each period."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from cellplan._wording import counted, quoted, some
from cellplan.tables._apply.column import BadValueError, Column
from cellplan.tables._apply.columns.calendar import OUTSIDE, Calendar
from cellplan.tables._apply.columns.date_order import by_day, with_years
from cellplan.tables._apply.columns.numbers import Numbers, numbers
from cellplan.tables._apply.table import Table
from cellplan.tables._findings import refusal
from cellplan.tables._questions import answer
from cellplan.tables._schemas import DEMAND
from cellplan.tables._values.names import KnownNames
from cellplan.tables._values.numerals import without_noise
from cellplan.tables._values.values import Value, as_text, is_blank, is_nothing

Demand = dict[str, dict[str, float]]
_Names = Sequence[str | None]
_Figures = Sequence[float | None]


@dataclass(frozen=True, slots=True, kw_only=True)
class DemandLines:
    """A list for each field of the lines. A line that lacks any of them does not count.

    Attributes:
        rows: The row of the table that each comes from.
        labels: What the periods were read from.
    """

    table: Table
    rows: Sequence[int]
    parts: _Names
    periods: _Names
    quantities: _Figures
    labels: Column | None


def period_labels(table: Table) -> Column | None:
    return with_years(table, by_day(table["period"])) if "period" in table else None


def read_lines(
    table: Table, labels: Column | None, calendar: Calendar, routed: KnownNames | None
) -> DemandLines:
    parts = _part_names(table, routed)
    periods = find_periods(table, labels, calendar, len(table), required=False)
    figures, reader = table["quantity"], Numbers(table, "quantity")
    if labels and None in periods:
        blank = labels.rows_with(is_blank)
        if undated := [n for n in blank if not is_nothing(figures.values[n])]:
            labels.fault_in_rows(undated, "is empty, though the row has a quantity")
    if table.recipe.unpivot:
        quantities = figures.convert(lambda value: reader.optional(value) or None)
    else:
        if any(map(is_nothing, figures.distinct)):
            # A row with only its part is the heading of a group, or a part with no orders.
            pairs = zip(figures.values, table["period"].values, strict=True)
            figures = figures.with_values(
                [0.0 if is_nothing(pieces) and is_blank(day) else pieces for pieces, day in pairs]
            )
        quantities = figures.convert(reader.required)
    return DemandLines(
        table=table,
        rows=range(len(table)),
        parts=parts,
        periods=periods,
        quantities=quantities,
        labels=labels,
    )


def find_periods(
    table: Table, labels: Column | None, calendar: Calendar, count: int, *, required: bool = True
) -> list[str | None]:
    """The period of each of so many lines. Without labels, the calendar must have only one."""
    if labels:
        return calendar.find(table, labels, required=required, may_be_outside=True)
    if len(calendar.names) > 1:
        role = "period" if "period" in table.schema.roles else "date"
        raise refusal(
            table.header_place(),
            f"has no column for {role}, and the periods table has {len(calendar.names)} periods; "
            f"keep one period, or name the column with --column {table.schema.name}.{role}=HEADER",
        )
    table.note("it has no dates, so all demand is in one period")
    return [next(iter(calendar.names), None)] * count


def add_up(lines: DemandLines, calendar: Calendar) -> Demand:
    demand = summed(zip(lines.parts, lines.periods, lines.quantities, strict=True))
    if OUTSIDE in lines.periods and lines.labels:
        _report_outside(lines, lines.labels, calendar, is_all=not demand)
    return demand


_Name = TypeVar("_Name", bound=Hashable)


def summed(
    lines: Iterable[tuple[_Name | None, str | None, float | None]],
) -> dict[_Name, dict[str, float]]:
    """The pieces by name and period."""
    sums: dict[_Name, dict[str, float]] = defaultdict(dict)
    repeated = set()
    for name, period, quantity in lines:
        if name is None or not period or quantity is None:
            continue
        if period in (pieces := sums[name]):
            pieces[period] += quantity
            repeated.add(name)
        else:
            pieces[period] = quantity
    for name in repeated:
        sums[name] = {period: without_noise(total) for period, total in sums[name].items()}
    return dict(sums)


def ordered_pieces(lines: DemandLines) -> dict[tuple[str | None, str | None], float]:
    """The pieces that are planned, by order and part."""
    ordered: dict[tuple[str | None, str | None], float] = defaultdict(float)
    orders = zip(lines.table["order"].names(required=False), lines.parts, strict=True)
    for order, period, pieces in zip(orders, lines.periods, lines.quantities, strict=True):
        ordered[order] += (pieces or 0) if period else 0
    return dict(ordered)


def lots_in_demand(lines: DemandLines) -> dict[str, float]:
    """Where a part's rows differ, the size that gives it as many lots in all."""
    if "lot_size" not in lines.table:
        return {}
    pieces: dict[str, float] = defaultdict(float)
    lots: dict[str, float] = defaultdict(float)
    sizes = numbers(lines.table, "lot_size")
    for part, count, size in zip(lines.parts, lines.quantities, sizes, strict=True):
        if part and size:
            pieces[part] += count or 1e-9
            lots[part] += (count or 1e-9) / size
    return {part: without_noise(pieces[part] / lots[part]) for part in pieces}


def _part_names(table: Table, routed: KnownNames | None) -> list[str | None]:
    column, unrouted = table["part"], {}

    def read(value: Value) -> str | None:
        if not (name := column.name(value)):
            raise BadValueError("is empty")
        if routed is None or name in routed:
            return name
        if routed.lookalike(name):
            raise BadValueError(routed.explain(name))
        if not table.options.skip_unrouted:
            skip = answer("such parts are bought, or to go unplanned", skip_unrouted=True)
            raise BadValueError(
                lambda: f"{routed.explain(name)}; add its routing", "unrouted", [skip]
            )
        unrouted[value] = name
        return None

    parts = column.convert(read)
    if rows := column.rows_with(unrouted.__contains__):
        table.record(rows, "unrouted", "for a part with no routing")
        table.findings.warn(
            "unrouted_parts",
            column.place(rows[0]),
            f"Demand for {counted(len(unrouted), 'part')} with no routing was left out: "
            f"{some(unrouted.values())}.",
        )
    return parts


def _report_outside(lines: DemandLines, labels: Column, calendar: Calendar, is_all: bool) -> None:
    outside = [n for n, period in enumerate(lines.periods) if period == OUTSIDE]
    place, date = labels.place(outside[0]), quoted(as_text(labels.values[outside[0]]))
    cause = f"{date} is in none of the periods, {calendar.names[0]} to {calendar.names[-1]}"
    if calendar.days:
        cause += " ({} to {})".format(*calendar.days)
    if is_all:
        advice = "change the periods table to cover these dates, and check its years"
        labels.findings.fault(place, f"{cause}, and no other date is either; {advice}")
    elif pieces := [count for n in outside if (count := lines.quantities[n]) is not None]:
        labels.findings.warn(
            "outside_periods",
            place,
            f"{place}: {cause}. In all, {counted(len(pieces), 'order')} for {sum(pieces):,.0f} "
            "pieces fell outside and went unplanned.",
        )
    if lines.table.schema is DEMAND:
        lines.table.record(outside, "outside_periods", "due outside the periods")
