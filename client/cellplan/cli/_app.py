"""Puts the commands together, and turns errors into messages and exit codes."""

import sys
import traceback
from importlib import import_module

import click

from cellplan import CellplanError, __version__
from cellplan._cpp_runtime import naming_missing_runtime
from cellplan._database_address import looks_like_an_address
from cellplan._errors import invalid
from cellplan.cli import _terminal
from cellplan.cli._command import Command

# Each is the function of that name in the module _NAME.py, in the order of the help.
_COMMANDS = (
    *("propose", "example", "check", "families", "plan"),
    *("evaluate", "stress", "compare", "serve"),
)


class _Commands(click.Group):
    """Imports a command only when it is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        return Command(getattr(import_module(f"cellplan.cli._{cmd_name}"), cmd_name))

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Click would cut each description off at the end of the line."""
        commands = filter(None, (self.get_command(ctx, name) for name in _COMMANDS))
        with formatter.section("Commands"):
            formatter.write_dl([(str(command.name), str(command.help)) for command in commands])

    def invoke(self, ctx: click.Context) -> None:
        words = list(ctx.args)
        try:
            super().invoke(ctx)
        except click.UsageError as error:
            if any(word in error.message for word in filter(looks_like_an_address, sys.argv)):
                # The message would show its password.
                error = click.UsageError("Only a plant can be a database's address.", error.ctx)
            if ctx.invoked_subcommand != "check" or "--json" not in words:
                raise error from None
            from cellplan.cli._check_json import fail

            fail(invalid("", error.format_message()))
        except KeyboardInterrupt:  # Click would exit with 1, which here means a broken rule.
            raise SystemExit(_terminal.EXIT_INTERRUPTED) from None


@click.group("cellplan", cls=_Commands, context_settings={"max_content_width": 120})
@click.version_option(__version__, message="cellplan %(version)s", help="Show the version.")
def app() -> None:
    """Plans which parts each cell makes and which machines stand in it, period by period."""


def run() -> None:
    try:
        with naming_missing_runtime():
            # On Windows, click would expand *, ~ and %NAME% even in the name of a column.
            app(prog_name="cellplan", windows_expand_args=False)
    except CellplanError as error:
        raise SystemExit(_terminal.explain(error)) from None
    except Exception:  # Python would exit with 1, which here means a broken rule.
        traceback.print_exc()
        raise SystemExit(_terminal.EXIT_NO_ANSWER) from None
