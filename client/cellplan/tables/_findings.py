"""Gathers faults, warnings and notes, so that the user hears of all of them at once."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from cellplan._errors import Fault, InvalidInputError, invalid
from cellplan._wording import counted
from cellplan.tables._place import Place
from cellplan.tables._questions import Doubt, DoubtError
from cellplan.tables._reading import ReadingWarning

_MOST_FAULTS = 60


class Findings:
    """All that one reading has found so far."""

    def __init__(self) -> None:
        self.faults: list[Fault] = []
        self.doubts: list[Doubt] = []
        self.warnings: list[ReadingWarning] = []
        self.notes: dict[str, list[str]] = defaultdict(list)  # By table.

    def fault(self, place: Place, description: str) -> None:
        self.faults.append(Fault(str(place), description))

    def doubt(self, doubt: Doubt) -> None:
        self.doubts.append(doubt)
        self.faults.append(doubt.as_question())

    def warn(self, code: str, place: Place | None, message: str) -> None:
        if (warning := ReadingWarning(code, message, place)) not in self.warnings:
            self.warnings.append(warning)

    def note(self, table: str, text: str) -> None:
        """Record something for `cellplan check` to say of a table."""
        if text not in self.notes[table]:
            self.notes[table].append(text)

    @contextmanager
    def collecting_faults(self) -> Iterator[None]:
        """Keep the faults that end the block, and go on after it."""
        try:
            yield
        except InvalidInputError as error:
            self.faults += error.faults
            self.doubts += error.doubts if isinstance(error, DoubtError) else ()

    def raise_faults(self) -> None:
        faults = list(dict.fromkeys(self.faults))
        if (extra := len(faults) - _MOST_FAULTS) > 1:
            faults[_MOST_FAULTS:] = [Fault("", f"... and {extra:,} more faults")]
        if faults:
            raise DoubtError(self.doubts, faults) if self.doubts else InvalidInputError(faults)


def refusal(place: Place, description: str) -> InvalidInputError:
    """The error for a single fault."""
    return invalid(str(place), description)


def and_more_rows(count: int) -> str:
    return f" (and in {counted(count, 'more row')})" if count else ""
