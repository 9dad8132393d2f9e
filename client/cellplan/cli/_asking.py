"""Puts the reader's questions to a person at a terminal, and keeps their answers as a recipe."""

import os
import sys
from collections.abc import Callable
from pathlib import Path

import click

from cellplan import InvalidInputError
from cellplan._files import write_files
from cellplan.cli import _terminal
from cellplan.cli._questions import answerable, question_lines
from cellplan.tables import Answer, Question, Reading, ReadOptions

_USUAL_FILE = "recipe.toml"


def read_asking(
    read: Callable[[ReadOptions], Reading], options: ReadOptions
) -> tuple[Reading, bool]:
    """The reading, and whether it took answers. With nobody to ask, a question is raised."""
    picked: list[Answer] = []
    while True:
        try:
            reading = read(options)
        except InvalidInputError as error:
            questions = answerable(error.faults)
            is_attended = sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()
            if not is_attended or len(questions) < len(error.faults):
                raise
            picked.append(_pick(questions[0]))
            options = options.updated(picked[-1].settings)
        else:
            if picked:
                _terminal.say(f"Reading it with {' '.join(one.flag for one in picked)}")
                _terminal.say()
            return reading, bool(picked)


def offer_to_save(recipe: str) -> None:
    if not _agrees("Save the recipe, so as not to be asked again?"):
        return
    while (name := _reply(f"File [{_USUAL_FILE}]:")) is not None:
        path = Path(os.path.expanduser(name or _USUAL_FILE))  # noqa: PTH111 - Path's raises.
        if os.path.lexists(path) and not _agrees("That file exists. Replace it?"):
            continue
        try:
            save(recipe, path)
            break
        except InvalidInputError as error:
            _terminal.say(str(error), "red")


def save(recipe: str, path: Path) -> None:
    write_files({path: recipe.encode()})
    _terminal.say(f"Saved the recipe. To read by it, give --recipe {path}")


def _pick(question: Question) -> Answer:
    first, *rest = question_lines(question)
    _terminal.say(first, "bold")
    for line in (*rest, ""):
        _terminal.say(line)
    answers = {str(n): answer for n, answer in enumerate(question.answers, 1)}
    while True:
        reply = _reply(f"Which is it? Type its number, or q to quit [1-{len(answers)}]:")
        if reply is None or reply.lower() in ("q", "quit"):
            raise SystemExit(_terminal.EXIT_BAD_INPUT)
        if answer := answers.get(reply.removesuffix(".")):
            _terminal.say()
            return answer


def _agrees(prompt: str) -> bool:
    return (_reply(f"{prompt} [y/N]") or "").lower() in ("y", "yes")


def _reply(prompt: str) -> str | None:
    """None at the end of the input."""
    click.echo(f"{prompt} ", nl=False)  # `input` would write it to stderr, which may be a file.
    if line := sys.stdin.readline():
        return line.strip()
    _terminal.say()
    return None
