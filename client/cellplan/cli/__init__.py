"""The `cellplan` command. Its flags are public; its modules are not."""

import atexit
import gc
import os
import sys

__all__ = ["main"]


def main() -> None:
    """Run the command with this process's arguments."""
    # Imports and plans make many objects and little garbage. At its usual pace the collector
    # would take a fifth of a short run, and more again on the way out.
    gc.set_threshold(300_000)
    atexit.register(gc.freeze)
    # The solvers' matrices are too small to gain from threads, which would spin beside the search.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        from cellplan.cli._app import run
    except ModuleNotFoundError as missing:
        cure = 'install cellplan-client with its "cli" extra'
        print(f"The command needs {missing.name}: {cure}.", file=sys.stderr)
        sys.exit(3)  # As for any other failure. 1 means a broken rule.
    run()
