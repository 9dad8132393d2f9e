"""Gathers faults and warnings, so that the user hears of all of them at once."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from cellplan._errors import Fault, InvalidInputError
from cellplan._model.common import Notice
from cellplan._wording import counted

_MOST_FAULTS = 60


class Findings:
    """All that one reading has found so far."""

    def __init__(self) -> None:
        self.faults: list[Fault] = []
        self.warnings: list[Notice] = []
        # What was settled unaided, as settings: a date order, a period's length.
        self.settled: dict[str, set[str]] = defaultdict(set)
        # The decimal marks that tables have proven, by separator: files saved alike write alike.
        self.decimal_marks: dict[str | None, set[str]] = {}

    def fault(self, place: str, description: str) -> None:
        self.faults.append(Fault(place, description))

    def warn(self, code: str, message: str) -> None:
        if (notice := Notice(code, message)) not in self.warnings:
            self.warnings.append(notice)

    @contextmanager
    def collecting_faults(self) -> Iterator[None]:
        """Keep the faults that end the block, and go on after it."""
        try:
            yield
        except InvalidInputError as error:
            self.faults += error.faults

    def raise_faults(self) -> None:
        faults = list(dict.fromkeys(self.faults))
        if (extra := len(faults) - _MOST_FAULTS) > 1:
            faults[_MOST_FAULTS:] = [Fault("", f"... and {extra:,} more faults")]
        if faults:
            raise InvalidInputError(faults)


def and_more_rows(count: int) -> str:
    return f" (and in {counted(count, 'more row')})" if count else ""
