"""What the reader asks where tables can be read in more than one way."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from cellplan._errors import Fault, InvalidInputError

_FLAGS = {"tables": "--table", "columns": "--column", "ignore_columns": "--ignore-column"}
_MOST_SPELT_OUT = 6


@dataclass(frozen=True, slots=True)
class Answer:
    """One way to settle a question.

    Attributes:
        label: What the user would be saying, such as "the times are for one piece".
        flag: The same for the command line.
        settings: The same for `ReadOptions.updated`.
    """

    label: str
    flag: str
    settings: Mapping[str, Any] = field(hash=False)


@dataclass(frozen=True, slots=True)
class Question(Fault):
    """A fault that a setting can mend. Its `description` is the cause and the flags in a line."""

    cause: str
    answers: Sequence[Answer]


def answer(label: str, **settings: Any) -> Answer:
    """An answer that sets these fields of ReadOptions."""
    flags: list[str] = []
    for name, setting in settings.items():
        if isinstance(setting, Mapping):
            flags += (f"{flag_for(name)} {_for_shell(f'{k}={v}')}" for k, v in setting.items())
        elif isinstance(setting, list):
            flags += (f"{flag_for(name)} {_for_shell(entry)}" for entry in setting)
        else:
            flags.append(
                flag_for(name) + ("" if setting is True else f" {_for_shell(str(setting))}")
            )
    return Answer(label, " ".join(flags), settings)


def question(place: str, cause: str, answers: Iterable[Answer], advice: str = "") -> Question:
    """`advice` stands in the description for answers that are too many or too plain to list."""
    answers = tuple(answers)
    told = "".join(f". If {one.label}, give {one.flag}" for one in answers[:_MOST_SPELT_OUT])
    return Question(place, f"{cause}; {advice}" if advice else cause + told, cause, answers)


def ask(place: str, cause: str, answers: Iterable[Answer], advice: str = "") -> InvalidInputError:
    """The error for a single question."""
    return InvalidInputError([question(place, cause, answers, advice)])


def flag_for(setting: str) -> str:
    return _FLAGS.get(setting, f"--{setting.replace('_', '-')}")


def _for_shell(text: str) -> str:
    if re.fullmatch(r"[\w.=/-]+", text):
        return text
    if not re.search(r'["$`\\!]', text):
        return f'"{text}"'
    return "'" + text.replace("'", "'\\''") + "'"
