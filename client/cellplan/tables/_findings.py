"""Gathers faults and warnings, so that the user hears of all of them at once."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from cellplan._errors import Fault, InvalidInputError
from cellplan._model.common import Notice

_MOST_FAULTS = 60
_MOST_NAMED = 5
_LONGEST_QUOTE = 60


class Findings:
    """All that one reading has found so far."""

    def __init__(self) -> None:
        self.faults: list[Fault] = []
        self.warnings: list[Notice] = []
        # The decimal marks that tables have proven, by separator: files saved alike write alike.
        self.decimal_marks: dict[str | None, set[str]] = {}

    def fault(self, place: str, description: str) -> None:
        self.faults.append(Fault(place, description))

    def warn(self, code: str, message: str) -> None:
        if (notice := Notice(code, message)) not in self.warnings:
            self.warnings.append(notice)

    @contextmanager
    def carrying_on(self) -> Iterator[None]:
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


def quoted(text: str) -> str:
    return f'"{text}"' if len(text) <= _LONGEST_QUOTE else f'"{text[:_LONGEST_QUOTE]}..."'


def some(items: Iterable[object], most: int = _MOST_NAMED) -> str:
    """The first few of a list, for a message. Text is put in quotes."""
    shown = [quoted(item) if isinstance(item, str) else str(item) for item in items]
    rest = f" and {len(shown) - most:,} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + rest


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def and_more_rows(count: int) -> str:
    return f" (and in {counted(count, 'more row')})" if count else ""
