"""Puts periods that have no dates in order, where their names show one."""

import itertools
import re
from collections.abc import Sequence

from cellplan.tables._values.dates import month_named

_NUMBER = re.compile(r"\d{1,18}")


def in_natural_order(names: Sequence[str]) -> list[str] | None:
    """T9 before T10, H2 2027 before H1 2028, Jan before Feb. None if the names show no order."""
    months = [month_named(name) or 0 for name in names]
    if months and all(months):
        first = _first_month(months)
        return sorted(names, key=lambda name: ((month_named(name) or 0) - first) % 12)
    if len({_NUMBER.sub("#", name).casefold() for name in names}) > 1:
        return None
    numbers = {name: [int(digits) for digits in _NUMBER.findall(name)] for name in names}
    varying = [
        set(column) for column in zip(*numbers.values(), strict=False) if len(set(column)) > 1
    ]
    years = [column for column in varying if min(column) > 1900]
    if len(varying) - len(years) > 1:
        return None
    return sorted(names, key=lambda name: sorted(numbers[name], key=lambda number: number <= 1900))


def is_in_doubt(names: Sequence[str]) -> bool:
    """Whether these are months without a year that could as well start with another of them."""
    months = [month_named(name) or 0 for name in names]
    if not all(months) or months == sorted(months):
        return False
    if len(set(months)) == 12:
        return in_natural_order(names) != list(names)
    return sum(gap > 1 for gap in _gaps_before(months).values()) > 1


def _first_month(months: Sequence[int]) -> int:
    """A business year may well run from October to September."""
    gaps = _gaps_before(months)
    is_one_run = sum(gap > 1 for gap in gaps.values()) == 1
    if not is_one_run and sum((b - a) % 12 for a, b in itertools.pairwise(months)) < 12:
        return months[0]  # They are named in an order that makes sense.
    return max(gaps, key=gaps.__getitem__, default=1)


def _gaps_before(months: Sequence[int]) -> dict[int, int]:
    rising = sorted(set(months))
    return {month: (month - rising[n - 1]) % 12 for n, month in enumerate(rising)}
