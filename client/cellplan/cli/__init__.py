"""The `cellplan` command. Its flags are public; its modules are not."""

import sys

__all__ = ["main"]


def main() -> None:
    """Run the command with this process's arguments."""
    try:
        from cellplan.cli._app import run
    except ModuleNotFoundError as missing:
        sys.exit(f'The command needs {missing.name}: install cellplan-client with its "cli" extra.')
    run()
