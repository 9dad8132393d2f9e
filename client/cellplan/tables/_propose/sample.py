"""Some of a table's rows, and what their values show."""

import functools
import itertools
import math
import statistics
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from cellplan.tables._apply.alike_rows import first_alike
from cellplan.tables._apply.body import SKIPPED
from cellplan.tables._apply.table import Table
from cellplan.tables._values.dates import has_time_of_day, is_a_calendar_date, is_a_period, is_dated
from cellplan.tables._values.durations import DAY_MINUTES, clock_figure, parse_duration
from cellplan.tables._values.numerals import parse_numeral
from cellplan.tables._values.units import parse_unit
from cellplan.tables._values.values import Value, as_text, is_nothing, is_number

# So many rows that agree are no chance.
PROOF = 8
# Totals, notes and slips keep a real column from being all of one kind.
_MOST = 0.8
_MOST_DIGITS = 15
_MOST_CELLS, _FEWEST_ROWS, _STRETCHES = 200_000, 5_000, 10
_Figures = Sequence[float | None]


def rows_to_judge(count: int, width: int) -> Sequence[int]:
    """All rows, or unbroken stretches from all over a long table, its first and last among them."""
    most = max(_MOST_CELLS // max(width, 10), _FEWEST_ROWS)
    if count <= most:
        return range(count)
    length = most // _STRETCHES
    starts = (k * (count - length) // (_STRETCHES - 1) for k in range(_STRETCHES))
    return [n for start in starts for n in range(start, start + length)]


class Sample:
    """Columns go by their headings. Each finding is worked out once."""

    def __init__(self, table: Table) -> None:
        self.table, frame = table, table.frame
        rows = rows_to_judge(len(frame), len(frame.headings))
        self.frame = frame if len(rows) == len(frame) else frame.take(rows)
        self.headings = frame.headings
        self.counts = functools.cache(self._counts)
        self.figures = functools.cache(self._figures)
        self.groups = functools.cache(self._groups)
        self.mostly = functools.cache(self._mostly)

    def __len__(self) -> int:
        return len(self.frame)

    def __getitem__(self, heading: str) -> Sequence[Value]:
        return self.frame[heading]

    def share_filled(self, heading: str) -> float:
        return self.counts(heading).total() / max(len(self), 1)

    def texts(self, heading: str) -> list[str]:
        """The different values that it has."""
        return [as_text(value).strip() for value in self.counts(heading)]

    def has_numbers(self, heading: str) -> bool:
        return self.mostly(heading, is_number)

    def has_times(self, heading: str) -> bool:
        """Numbers, or lengths of time that are written out."""
        return self.mostly(heading, _is_a_time) and not self.has_dates(heading)

    def has_text(self, heading: str) -> bool:
        return self.mostly(heading, _is_text)

    def has_dates(self, heading: str) -> bool:
        return self.mostly(heading, _is_a_date)

    def has_times_of_day(self, heading: str) -> bool:
        """Such as follow their days, and are no lengths of time."""
        before = self.headings[: self.headings.index(heading)][-1:]
        return self.has_moments(heading) and any(map(self.has_dates, before))

    def has_row_numbers(self, heading: str) -> bool:
        figures = set(filter(None, self.figures(heading)))
        is_dense = len(figures) > PROOF and max(figures) - min(figures) == len(figures) - 1
        return is_dense and len(figures) == self.counts(heading).total()

    def has_moments(self, heading: str) -> bool:
        """Times of day, with their days or without."""
        return any(map(has_time_of_day, self.counts(heading))) and self.mostly(
            heading, _is_a_moment
        )

    def has_counts(self, heading: str) -> bool:
        """Whole numbers that are neither below 0 nor a system's running numbers."""
        figures = set(filter(None, self.figures(heading)))
        are_whole = all(figure > 0 and figure.is_integer() for figure in figures)
        return (
            self.has_numbers(heading)
            and bool(figures)
            and are_whole
            and not self.has_codes(heading)
            and not self.mostly(heading, _is_a_clock)
        )

    def has_units(self, heading: str) -> bool:
        """Whether any of its times is written out, or as on a clock."""
        return any(_is_a_clock(text) or parse_duration(text) for text in self.texts(heading))

    def has_pieces(self, heading: str) -> bool:
        """Counts that are seldom 0, as those of an order are and those of scrap are not."""
        above_0 = sum(map(bool, self.figures(heading)))
        return self.has_counts(heading) and above_0 >= _MOST * self.counts(heading).total()

    def has_codes(self, heading: str) -> bool:
        """Numbers that name something: with zeros in front, or long and all about as large."""
        texts = self.texts(heading)
        if not texts or not all(text.isdecimal() and text.isascii() for text in texts):
            return False
        if any((text[0] == "0" and text[1:]) or len(text) > _MOST_DIGITS for text in texts):
            return True
        numbers = [int(text) for text in texts if text != "0"] or [0]
        is_round = all(number % 10 == 0 for number in numbers)
        return min(numbers) >= 1000 and max(numbers) < 1.6 * min(numbers) and not is_round

    def has_names(self, heading: str) -> bool:
        """Text or whole numbers, which may be what something is called."""
        if (
            self.has_dates(heading)
            or self.has_moments(heading)
            or self.mostly(heading, _is_a_truth)
        ):
            return False
        return self.has_text(heading) or self.mostly(heading, _is_a_code)

    def count_distinct(self, *headings: str) -> int:
        return len(set(self.groups(*headings))) if headings[1:] else len(self.counts(headings[0]))

    def agreement(self, keys: Sequence[str], heading: str) -> tuple[float, int]:
        """How often rows alike in the keys have the same value, and how many were tried."""
        first: dict[int, Value] = {}
        same = tried = 0
        for group, value, key_value in zip(
            self.groups(*keys), self[heading], self[keys[0]], strict=True
        ):
            if value == "" or key_value == "":
                continue
            if group in first:
                tried += 1
                same += first[group] == value
            else:
                first[group] = value
        return same / tried if tried else 1.0, tried

    def determines(self, keys: str | Sequence[str], heading: str, least: float = 0.97) -> bool:
        """Whether rows that are alike in the keys have the same value, but for a few slips."""
        return self.agreement([keys] if isinstance(keys, str) else keys, heading)[0] >= least

    def footers(self, heading: str) -> list[float]:
        """The figures that rows of totals have in a column."""
        frames = (e.frame for e in self.table.ledger if e.frame and e.code in SKIPPED)
        values = (value for frame in frames if heading in frame for value in frame[heading])
        return [figure for value in values if (figure := _figure(value, "point"))]

    def _counts(self, heading: str) -> Counter[Value]:
        """How often each value stands in a column, but for those that stand for nothing."""
        counts = Counter(self[heading])
        for value in list(filter(is_nothing, counts)):
            del counts[value]
        return counts

    def _mostly(self, heading: str, test: Callable[[Value], object]) -> bool:
        """Whether a column has values, and nearly all of them pass a test."""
        counts = self.counts(heading)
        judged = list(itertools.islice(counts.items(), 0, None, len(counts) // 200 + 1))
        passing = sum(count for value, count in judged if test(value))
        return bool(counts) and passing >= _MOST * sum(count for _, count in judged)

    def _groups(self, *headings: str) -> list[int]:
        return first_alike(*map(self.__getitem__, headings))

    def _figures(self, heading: str) -> _Figures:
        """Good enough to judge by. A length of time that is written out is in minutes."""
        counts = self.counts(heading)
        numerals = (parse_numeral(value) for value in counts if isinstance(value, str))
        proven = {numeral.proves for numeral in numerals if numeral} - {None}
        usual = "comma" if self.frame.grid.separator == ";" else "point"
        mark = proven.pop() if len(proven) == 1 else self.table.options.decimal or usual
        known = {value: _figure(value, mark) for value in counts}
        return list(map(known.get, self[heading]))


def correlation(some: _Figures, others: _Figures) -> float:
    """That of the logarithms, or 0 where there are too few figures to tell."""
    pairs = [
        (math.log(a), math.log(b))
        for a, b in zip(some, others, strict=True)
        if a and b and a > 0 < b
    ]
    try:
        return statistics.correlation([a for a, _ in pairs], [b for _, b in pairs])
    except statistics.StatisticsError:
        return 0


def are_proportional(some: _Figures, others: _Figures) -> bool:
    """Whether one is the other in another unit, or at a rate, but for rounding."""
    ratios = [a / b for a, b in zip(some, others, strict=True) if a and b]
    usual = statistics.median(ratios) if ratios else 0
    return sum(math.isclose(r, usual, rel_tol=0.02) for r in ratios) > max(0.9 * len(ratios), 1)


def median(figures: Iterable[float | None]) -> float:
    """Of those that are not 0, or else 0."""
    return statistics.median(list(filter(None, figures)) or [0])


def _figure(value: Value, mark: str | None) -> float | None:
    if not isinstance(value, str):
        return value if isinstance(value, float) and math.isfinite(value) else None
    numeral = parse_numeral(value)
    if not numeral or numeral.unit:
        if duration := parse_duration(value):
            return duration.days * DAY_MINUTES + duration.minutes
        if not numeral or ":" in value:
            return clock_figure(value)
    readings = (numeral.point, numeral.comma)[:: -1 if mark == "comma" else 1]
    figure = next(reading for reading in readings if reading is not None)
    unit = parse_unit(" ".join(numeral.unit)) if numeral.unit else None
    return figure * (unit.minutes if unit else 1) if math.isfinite(figure) else None


def _is_a_time(value: Value) -> bool:
    if not isinstance(value, str):
        return isinstance(value, float)
    numeral = parse_numeral(value)
    is_plain = numeral and (not numeral.unit or parse_unit(" ".join(numeral.unit)))
    return bool(is_plain or parse_duration(value) or clock_figure(value) is not None)


def _is_text(value: Value) -> bool:
    return isinstance(value, str) and not is_number(value)


def _is_a_clock(value: Value) -> bool:
    return ":" in as_text(value)


def _is_a_truth(value: Value) -> bool:
    return as_text(value).strip().casefold() in ("true", "false", "yes", "no")


def _is_a_date(value: Value) -> bool:
    return is_a_calendar_date(value) or (not is_number(value) and is_a_period(value))


def _is_a_moment(value: Value) -> bool:
    return has_time_of_day(value) or is_dated(value)


def _is_a_code(value: Value) -> bool:
    text = as_text(value).strip()
    return text.replace("-", "").replace("/", "").isalnum() or not is_number(value)
