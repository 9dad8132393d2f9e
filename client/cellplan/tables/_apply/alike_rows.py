"""Finds the rows that are alike in some columns."""

import itertools
import operator
from collections.abc import Sequence


def first_alike(*columns: Sequence[object]) -> list[int]:
    """For each row, the place of the first row that is like it in all these columns."""
    first: dict[object, int] = {}
    rows = zip(*columns, strict=True) if len(columns) > 1 else columns[0]
    return list(map(first.setdefault, rows, range(len(columns[0]))))


def any_alike(*columns: Sequence[object]) -> bool:
    """Whether two rows may be alike in these columns. Hashes take less memory than the rows do."""
    hashes = sorted(map(hash, zip(*columns, strict=True)))
    return any(map(operator.eq, hashes, itertools.islice(hashes, 1, None)))
