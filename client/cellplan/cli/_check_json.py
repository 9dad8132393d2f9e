"""What `cellplan check --json` prints: one object, whatever the outcome."""

import dataclasses
import json
from typing import NoReturn

import click

from cellplan import CellplanError, Fault, InvalidInputError
from cellplan.cli import _terminal
from cellplan.cli._questions import answerable, text_of
from cellplan.report._audit import reading_json, totals_json
from cellplan.tables import Question, Reading


def show(reading: Reading) -> None:
    suggestions = list(map(_question, reading.suggestions))
    found = reading_json(reading, most_rows=None)
    _print(found | {"suggestions": suggestions, "recipe": reading.settings})


def fail(error: CellplanError) -> NoReturn:
    is_bad_input = isinstance(error, InvalidInputError)
    faults = error.faults if isinstance(error, InvalidInputError) else [Fault("", str(error))]
    found: dict[str, object] = {}
    if questions := answerable(faults):
        found["question"] = _question(questions[0])
    if faults[1:] or not questions:
        found["faults"] = [dataclasses.asdict(_terminal.by_flag(fault)) for fault in faults]
    _print(found)
    raise SystemExit(_terminal.EXIT_BAD_INPUT if is_bad_input else _terminal.EXIT_NO_ANSWER)


def _question(question: Question) -> dict[str, object]:
    return {
        "text": text_of(question),
        "code": question.code,
        "place": question.place and dataclasses.asdict(question.place),
        "answers": [
            {"label": answer.label, "flags": list(answer.flags), "example": answer.example}
            | ({"totals": totals_json(answer.totals)} if answer.totals else {})
            for answer in question.answers
        ],
    }


def _print(found: object) -> None:
    """In ASCII, which every code page leaves as it is."""
    click.echo(json.dumps(found, indent=2))
