"""The plant's periods, and which of them a label or a date falls in."""

import bisect
import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Self

from cellplan._wording import quoted
from cellplan.tables._apply.column import BadValueError, Column
from cellplan.tables._apply.columns.date_order import date_column
from cellplan.tables._apply.table import Table
from cellplan.tables._values.dates import is_dated, month_named, parse_span
from cellplan.tables._values.names import KnownNames
from cellplan.tables._values.spans import Span, length_marked_by, span_around, spans_between
from cellplan.tables._values.values import Value, is_blank

# What `Calendar.find` gives for a day before, between or after the periods.
OUTSIDE = ""


class Calendar:
    """The names of the periods in their order, and the spans of those that have dates.

    `summed_by` is the length of the periods, if they were made from the dates of orders.
    """

    def __init__(
        self, names: Sequence[str], spans: Mapping[str, Span], origin: str, summed_by: str = ""
    ) -> None:
        self.names, self.summed_by = names, summed_by
        self._known = KnownNames(dict.fromkeys(names), origin)
        self._dated = sorted((span, name) for name, span in spans.items())
        self._starts = [span.start for span, _ in self._dated]

    @classmethod
    def of(cls, names: Sequence[str], origin: str) -> Self:
        """The calendar of periods that keep their names. They have dates if all the names do."""
        spans = [span for name in names if (span := parse_span(name))]
        if len(set(spans)) < len(names):
            return cls(names, {}, origin)
        return cls(names, dict(zip(names, as_periods(spans), strict=True)), origin)

    @property
    def days(self) -> tuple[dt.date, dt.date] | None:
        """The first and the last day of the periods, if they have dates."""
        if not self._dated:
            return None
        return self._starts[0], self._dated[-1][0].end - dt.timedelta(days=1)

    def find(
        self, table: Table, column: Column, *, required: bool = True, may_be_outside: bool = False
    ) -> list[str | None]:
        """The period of each value in a column."""
        are_names = all(is_blank(v) or v in self._known for v in column.distinct)
        dates = date_column(table, column) if self._dated and not are_names else {}

        def read(value: Value) -> str | None:
            span = dates.get(value)
            if span and (period := self._around(span)) and value not in self._known:
                return period
            name = column.name(value)
            if name in self._known:
                return name
            if not name:
                if required:
                    raise BadValueError("is empty")
                return None
            if span and span.length == "day" and may_be_outside:
                return OUTSIDE
            return self._month_called(name)

        return column.convert(read)

    def covers(self, span: Span) -> bool:
        return self._around(span) is not None

    def _around(self, span: Span) -> str | None:
        for part in (span, span.anchor):
            if n := bisect.bisect_right(self._starts, part.start):
                period, name = self._dated[n - 1]
                if part.end <= period.end:
                    return name
        return None

    def _month_called(self, name: str) -> str:
        """The one period that a month without a year can be. Any other name is a fault."""
        month = month_named(name)
        found = [
            p for span, p in self._dated if (span.length, span.start.month) == ("month", month)
        ]
        if len(found) == 1:
            return found[0]
        if is_dated(name) and not self._dated:
            raise BadValueError(
                f"{quoted(name)} is a date, but the periods have none; name them like 2027-01, "
                '2027-W01 or 2027-Q1, or give the periods table a column "start"'
            )
        if self._dated and not self._known.lookalike(name):
            first, last = self._dated[0][1], self._dated[-1][1]
            raise BadValueError(
                f"{quoted(name)} is not a period in {self._known.origin} ({first} to {last}), "
                "nor a valid date within one"
            )
        raise BadValueError(lambda: self._known.explain(name))


def as_periods(spans: Sequence[Span], length: str | None = None) -> list[Span]:
    """Where a list of periods gives only a day for each, the periods that those days stand for."""
    if not spans or any(span.length != "day" for span in spans):
        return list(spans)
    days = {span.start for span in spans}
    marked = length or length_marked_by(days)
    whole = [span_around(span.start, marked) for span in spans] if marked else []
    # 1 April of two years marks two fiscal years, and not two lone quarters.
    are_firsts = len(days) > 1 and {span.start for span in whole} == days
    if whole and (length or not are_firsts or days & {span.end for span in whole}):
        return whole
    if len(days) < 2:
        return list(spans)
    between = spans_between(days)
    return [between[span.start] for span in spans]
