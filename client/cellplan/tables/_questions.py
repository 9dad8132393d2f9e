"""What the reader asks where tables can be read in more than one way."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from cellplan._errors import Fault, InvalidInputError
from cellplan._pickles import opens_older_pickles
from cellplan._shell import for_shell
from cellplan._wording import number
from cellplan.tables._place import Place
from cellplan.tables._totals import Totals

_FLAGS = {
    "tables": "--table",
    "columns": "--column",
    "ignore_columns": "--ignore-column",
    "pools": "--pool",
}
_MOST_SPELT_OUT = 8


@opens_older_pickles
@dataclass(frozen=True, slots=True)
class Answer:
    """One way to settle a question.

    Attributes:
        label: What the user would be saying, such as "the times are for one piece".
        flag: The same for the command line.
        settings: The same for `ReadOptions.updated`.
        flags: The words of `flag`, with no quotes around them.
        totals: What the plant then adds up to. None if a further question stands in the way.
        example: One row worked through, such as 'order "4711": 20 pieces, 5 h in all'.
    """

    label: str
    flag: str
    settings: Mapping[str, Any] = field(hash=False)
    _: KW_ONLY
    flags: Sequence[str] = ()
    totals: Totals | None = field(default=None, hash=False)
    example: str = ""


@opens_older_pickles
@dataclass(frozen=True, slots=True)
class Question(Fault):
    """A fault that a setting can mend. Its `description` is all of it in a line.

    Attributes:
        code: The kind of question, which stays the same when the wording changes.
        place: The same as `field`, in its parts.
        advice: How to give an answer that is not listed.
    """

    cause: str
    answers: Sequence[Answer]
    _: KW_ONLY
    code: str = ""
    place: Place | None = None
    advice: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Doubt:
    """A question before its answers have been tried. The likeliest answer comes first.

    Attributes:
        advice: How to give an answer that is not listed.
        may_lapse: Whether it goes unasked if all answers give the same totals.
        as_released: The answer that settings of format 1 take, if they were saved without one.
    """

    code: str
    place: Place
    cause: str
    answers: Sequence[Answer]
    advice: str = ""
    may_lapse: bool = False
    as_released: Answer | None = None

    @property
    def usual(self) -> Answer:
        """The answer to take where none is asked for."""
        return self.as_released or self.answers[0]

    def as_question(self) -> Question:
        told = "".join(
            f". If {one.label}{_outcome(one)}, give {one.flag}"
            for one in self.answers[:_MOST_SPELT_OUT]
        )
        description = self.cause + told + (f". {self.advice}" if self.advice else "")
        answers = tuple(self.answers)
        return Question(
            str(self.place),
            description,
            self.cause,
            answers,
            code=self.code,
            place=self.place,
            advice=self.advice,
        )


class DoubtError(InvalidInputError):
    """Faults, among which the `doubts` stand as questions."""

    def __init__(self, doubts: Sequence[Doubt], faults: Iterable[Fault] = ()) -> None:
        super().__init__(faults or [doubt.as_question() for doubt in doubts])
        self.doubts = doubts


def ask(
    code: str,
    place: Place,
    cause: str,
    answers: Iterable[Answer],
    advice: str = "",
    *,
    may_lapse: bool = False,
    as_released: Answer | None = None,
) -> DoubtError:
    """The error for a single doubt."""
    doubt = Doubt(
        code=code,
        place=place,
        cause=cause,
        answers=tuple(answers),
        advice=advice,
        may_lapse=may_lapse,
        as_released=as_released,
    )
    return DoubtError([doubt])


def answer(label: str, **settings: Any) -> Answer:
    """An answer that sets these fields of ReadOptions."""
    flags = [word for name, setting in settings.items() for word in _flags(name, setting)]
    return Answer(label, " ".join(map(for_shell, flags)), settings, flags=tuple(flags))


def both(first: Answer, second: Answer) -> Answer:
    """Two answers given together. Where they differ, the second holds."""
    settings = dict(first.settings)
    for name, setting in second.settings.items():
        if isinstance(setting, Mapping):
            setting = {**settings.get(name, {}), **setting}
        elif isinstance(setting, list):
            setting = [*settings.get(name, []), *setting]
        settings[name] = setting
    return answer("; ".join(filter(None, (first.label, second.label))), **settings)


def flag_for(setting: str) -> str:
    return _FLAGS.get(setting, f"--{setting.replace('_', '-')}")


def _outcome(one: Answer) -> str:
    if not one.totals or not one.totals.pieces:
        return ""
    totals = f"{number(one.totals.pieces)} pieces and {number(one.totals.hours)} hours"
    return f" ({totals}; {one.example})" if one.example else f" ({totals})"


def _flags(name: str, setting: object) -> Iterator[str]:
    if setting is True:
        yield flag_for(name)
        return
    if isinstance(setting, Mapping):
        entries = [
            left if right is None else f"{left}={right}"
            for left, given in setting.items()
            for right in ((given or [None]) if isinstance(given, list) else [given])
        ]
    else:
        entries = setting if isinstance(setting, list) else [str(setting)]
    for entry in entries:
        yield from (flag_for(name), entry)
