"""All that the command prints goes through here, so that users' text stays text."""

import io
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from functools import cache

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from cellplan import CellplanError, ConflictError, Fault, InvalidInputError, Progress
from cellplan._transport import COMPILING
from cellplan.cli._questions import answerable, question_lines

EXIT_BROKEN_RULES = 1
EXIT_BAD_INPUT = 2
EXIT_NO_ANSWER = 3
EXIT_INTERRUPTED = 130

_MOST_LISTED = 40
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_OPTION = re.compile(
    r"options(\.genetic|\.rules)?\.\w+|rules\.(max_spread|switch_cost)|time_limit|timeout|concurrency"
    r"|swing|draws|seed"
)
_COMPILING = (
    "Compiling the solver's parts that no earlier run needed. No time limit counts this wait."
)
_STAGES = {
    "designs": "Trying designs",
    "families": "Forming families",
    "placement": "Placing machines",
    "refinement": "Refining the plan",
    "comparison": "Planning scenarios",
    "draws": "Trying other demands",
}


def say(line: str = "", style: str = "") -> None:
    """Print one line as it is: no markup is read, and control characters are spelled out."""
    _console().print(_plain(line, style), soft_wrap=True)


def table(header: Sequence[str], rows: Iterable[Sequence[str]], *, text_columns: int = 1) -> None:
    """Print a table whose first `text_columns` are aligned left, and the rest right."""
    grid = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for n, title in enumerate(header):
        grid.add_column(
            _plain(title), justify="left" if n < text_columns else "right", overflow="fold"
        )
    for row in rows:
        grid.add_row(*map(_plain, row))
    _console().print(grid)


def warn(messages: Iterable[str]) -> None:
    """Print warnings."""
    for message in _capped(list(messages)):
        say(f"Warning: {message}", "yellow")


def explain(error: CellplanError) -> int:
    """Print an error, and give the exit code for it."""
    console = _console(stderr=True)
    if not isinstance(error, InvalidInputError):
        console.print(_plain(f"Error: {error}", "red"), soft_wrap=True)
        return EXIT_NO_ANSWER
    conflict = isinstance(error, ConflictError)
    heading = "The constraints cannot all be met:" if conflict else "The input cannot be used:"
    console.print(_plain(heading, "red"))
    questions = answerable(error.faults)
    for fault in (fault for fault in error.faults if fault not in questions):
        line = fault.description if conflict else by_flag(fault)
        console.print(_plain(f"  {line}"), soft_wrap=True)
    for question in questions:
        for line in ("", *question_lines(question)):
            console.print(_plain(line and f"  {line}"), soft_wrap=True)
    return EXIT_BAD_INPUT


def by_flag(fault: Fault) -> Fault:
    """With the flag that sets a field of a request in place of that field."""
    option = _OPTION.fullmatch(fault.field)
    field = "--" + option[0].rpartition(".")[2].replace("_", "-") if option else fault.field
    return Fault(field, fault.description)


@contextmanager
def progress_bar() -> Iterator[Callable[[Progress], None]]:
    """Show a bar on a terminal while the block runs. Gives the callback that moves it."""
    console = _console(stderr=True)
    announce_compiling = cache(lambda: console.print(_plain(_COMPILING), soft_wrap=True))
    with _bar(console) if console.is_terminal else nullcontext(lambda _: None) as move:
        yield lambda now: announce_compiling() if now.stage == COMPILING else move(now)


@contextmanager
def _bar(console: Console) -> Iterator[Callable[[Progress], None]]:
    from rich import progress

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.fields[best]}"),
    )
    with progress.Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task("Starting", total=None, best="")

        def move(now: Progress) -> None:
            decimals = 4 if now.stage == "families" else 0
            bar.update(
                task,
                description=_STAGES.get(now.stage, now.stage),
                # A bar that reached its total would stop its clock for the stages to come.
                total=1.001,
                completed=now.fraction,
                best="" if now.best is None else f"best so far {now.best:,.{decimals}f}",
            )

        yield move


def _capped(lines: list[str]) -> list[str]:
    extra = len(lines) - _MOST_LISTED
    return lines if extra <= 1 else [*lines[:_MOST_LISTED], f"... and {extra:,} more"]


def _plain(text: str, style: str = "") -> Text:
    return Text(_CONTROLS.sub(lambda match: ascii(match[0])[1:-1], text), style)


def _console(*, stderr: bool = False) -> Console:
    stream = sys.stderr if stderr else sys.stdout
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(
            errors="backslashreplace"
        )  # A name may be beyond the terminal's code page.
    return Console(stderr=stderr, highlight=False)
