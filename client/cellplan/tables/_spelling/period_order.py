"""Puts periods that have no dates in order, where their names show one."""

import itertools
import re
from collections.abc import Sequence

from cellplan.tables._spelling.dates import month_named

_NUMBER = re.compile(r"\d{1,18}")


def in_natural_order(names: Sequence[str]) -> list[str] | None:
    """T9 before T10, H2 2027 before H1 2028, Jan before Feb. None if the names show no order."""
    months = [month_named(name) or 0 for name in names]
    if all(months):
        # A business year may well run from October to September.
        follow_on = all((b - a) % 12 == 1 for a, b in itertools.pairwise(months))
        after_gaps = [month for month in set(months) if (month - 2) % 12 + 1 not in months]
        first = months[0] if follow_on else after_gaps[0] if len(after_gaps) == 1 else 1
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
