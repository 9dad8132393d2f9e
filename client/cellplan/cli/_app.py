"""Puts the commands together, and turns errors into messages and exit codes."""

from importlib import import_module
from typing import Annotated

import typer

from cellplan import CellplanError, __version__
from cellplan.cli import _terminal
from cellplan.cli._flag_groups import with_flag_groups

app = typer.Typer(
    help="Plans which parts each cell makes and which machines stand in it, period by period.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for _name in ("example", "check", "families", "plan", "evaluate", "compare", "serve"):
    try:
        app.command()(with_flag_groups(getattr(import_module(f"cellplan.cli._{_name}"), _name)))
    except ModuleNotFoundError:
        pass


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
