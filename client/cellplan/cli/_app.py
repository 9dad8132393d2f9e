"""Puts the commands together, and turns errors into messages and exit codes."""

from typing import Annotated

import typer

from cellplan import CellplanError, __version__
from cellplan.cli import _terminal
from cellplan.cli._check import check
from cellplan.cli._compare import compare
from cellplan.cli._evaluate import evaluate
from cellplan.cli._example import example
from cellplan.cli._families import families
from cellplan.cli._flag_groups import with_flag_groups
from cellplan.cli._plan import plan
from cellplan.cli._serve import serve
from cellplan.cli._stress import stress

app = typer.Typer(
    help="Plans which parts each cell makes and which machines stand in it, period by period.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for _command in (example, check, families, plan, evaluate, stress, compare, serve):
    app.command()(with_flag_groups(_command))


def _show_version(wanted: bool) -> None:
    if wanted:
        _terminal.say(f"cellplan {__version__}")
        raise typer.Exit


@app.callback()
def _common(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Makes --version available before any command."""


def run() -> None:
    try:
        app(prog_name="cellplan")
    except CellplanError as error:
        raise SystemExit(_terminal.explain(error)) from None
