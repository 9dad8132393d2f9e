"""Rewords the reader's messages for a planner who has no command line."""

import dataclasses
import re
from collections.abc import Iterator
from contextlib import contextmanager

from google.protobuf.message import Message

from cellplan import Fault, InvalidInputError
from cellplan.tables import ReadOptions
from cellplan.tables._questions import flag_for

_SETTINGS = {flag_for(field.name): field.name for field in dataclasses.fields(ReadOptions)}
_ANY_FLAG = re.compile(rf"(?<![\w\"-])({'|'.join(_SETTINGS)})(?![\w-])")
_PHRASES = {
    r'give --table "[^=]*=.*?"': "choose it as that table",
    r" for --table (\w+)": r" for the \1 table",
    r'give --column "\w+\.\w+=.*?"': "give it that role",
    r"give --column \w+\.(\w+)=(?!HEADER)( \(with nothing after the sign\))?": (
        r"take the role \1 from its column"
    ),
    r"(name|Name) (it|the column|any other) with --column \w+\.(\w+)=HEADER": (
        r"give \2 the role \3"
    ),
    r"with --column \w+\.(\w+)=HEADER": r"by giving it the role \1",
    r"Name one \w+, or give --column \w+\.(\w+)=HEADER": r"Give a column the role \1",
    r"for --column \w+\.(\w+)": r"for the role \1",
    r'give --ignore-column (".*?")': r"mark \1 as not read",
    r"with --ignore-column": "by marking the column as not read",
    r"\. Name each machine of another with --pool NAME=MACHINE": "",
    r" \(or --[a-z-]+\)": "",
    r"^--pool$": "choices.pools",
    r"as the flag says": "as was chosen",
}
_FOR_PEOPLE = {"message", "cause", "description", "field", "notes", "reason", "label"}


def without_flags(text: str) -> str:
    if "--" not in text and "the flag" not in text:
        return text
    for pattern, phrase in _PHRASES.items():
        text = re.sub(pattern, phrase, text)
    return _ANY_FLAG.sub(lambda flag: f"the setting {_SETTINGS[flag[0]]}", text)


def reword(message: Message) -> None:
    """Every text in it that is for people."""
    for field, value in message.ListFields():
        if isinstance(value, Message):
            reword(value)
        elif field.message_type and not field.message_type.GetOptions().map_entry:
            for entry in value:
                reword(entry)
        elif field.name in _FOR_PEOPLE and isinstance(value, str):
            setattr(message, field.name, without_flags(value))
        elif field.name in _FOR_PEOPLE:
            value[:] = map(without_flags, value[:])


@contextmanager
def rewording_faults() -> Iterator[None]:
    try:
        yield
    except InvalidInputError as error:
        raise type(error)(
            Fault(without_flags(fault.field), without_flags(fault.description))
            for fault in error.faults
        ) from None
