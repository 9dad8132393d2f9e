"""A look at the first rows below a header, by which its columns are judged."""

import functools
from collections.abc import Callable, Sequence

from cellplan.tables._spelling.values import Row, Value, as_text, is_blank, is_nothing, is_number

SAMPLE_ROWS = 1_000
# Totals, notes and slips keep a real column from being all of one kind.
_MOST = 0.8


class Sample:
    """The headings, and the rows that have at least two values."""

    def __init__(self, header: Row, below: Sequence[Row]) -> None:
        self.headings = [as_text(cell).strip() for cell in header]
        self._rows = [row for row in below if len(row) - row.count("") > 1 and row != header]
        self.values = functools.cache(self._values)

    def __len__(self) -> int:
        return len(self._rows)

    def filled(self, index: int) -> list[Value]:
        return [value for value in self.values(index) if not is_nothing(value)]

    def mostly(self, index: int, test: Callable[[Value], object]) -> bool:
        """Whether a column has values, and nearly all of them pass a test."""
        filled = self.filled(index)
        passing = set(filter(test, set(filled)))
        return bool(filled) and sum(value in passing for value in filled) >= _MOST * len(filled)

    def has_numbers(self, index: int) -> bool:
        return self.mostly(index, is_number)

    def has_text(self, index: int) -> bool:
        return self.mostly(index, lambda value: isinstance(value, str) and not is_number(value))

    def count_distinct(self, *columns: int) -> int:
        """How many different values the columns have together, in the rows that fill them all."""
        rows = set(zip(*map(self.values, columns), strict=True))
        return sum(not any(map(is_blank, row)) for row in rows)

    def determines(self, index: int, other: int) -> bool:
        """Whether each value of one column always comes with the same value of another."""
        pairs = set(zip(self.values(index), self.values(other), strict=True))
        firsts = [first for first, second in pairs if not is_blank(first) and not is_blank(second)]
        return len(firsts) == len(set(firsts))

    def _values(self, index: int) -> list[Value]:
        return [row[index] if index < len(row) else "" for row in self._rows]
