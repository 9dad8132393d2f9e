"""Calls functions in a child process, for work that must be stopped at once or kept apart.

The child is a fresh interpreter. It is not forked, which gRPC does not survive, and it does not
import the caller's script, as `multiprocessing` would. It ends when its parent does.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NamedTuple, ParamSpec, Self, TypeVar, cast

from cellplan._errors import CellplanError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
# The child's first line. Before it comes whatever a site's own start-up code prints.
_READY = b"cellplan is ready\n"

_to_parent: list[IO[bytes]] = []  # In a child, its one pipe.


class _Note(NamedTuple):
    content: object


class Worker:
    """Takes one call at a time. Leaving the `with` block kills it."""

    def __init__(self, *, is_quiet: bool = False) -> None:
        self.on_note: Callable[[Any], object] = lambda _: None
        """Is given, on the thread that calls, whatever the function passes to `tell`."""
        self._process = subprocess.Popen(
            [_interpreter(), "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL if is_quiet else None,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            # Ctrl+C is for the parent alone, which may want the answer so far.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._is_ready = False
        self._calls = cast(IO[bytes], self._process.stdin)
        self._answers = cast(IO[bytes], self._process.stdout)

    def call(
        self,
        function: Callable[Arguments, Result],
        *arguments: Arguments.args,
        **named: Arguments.kwargs,
    ) -> Result:
        """The function must be importable, and its arguments and result must pickle."""
        try:
            self._is_ready = self._is_ready or _READY in self._answers
            _send(self._calls, pickle.dumps((function, arguments, named)))
            while isinstance(message := pickle.load(self._answers), _Note):
                self.on_note(message.content)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.kill()
            self._process.wait()
            raise CellplanError(
                "the solver's process ended without an answer; it may need more memory"
            ) from None
        result, failure = message
        if failure:
            raise RuntimeError(f"a child process failed:\n{failure}")
        return cast(Result, result)

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def kill(self) -> None:
        """From any thread. A call in progress raises CellplanError."""
        self._process.kill()

    def close(self) -> None:
        self.kill()
        self._process.wait()
        self._answers.close()
        with suppress(OSError):
            self._calls.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def tell(note: object) -> None:
    """In the child, send the parent something before the call has ended."""
    _send(_to_parent[0], _Note(note))


def serve() -> None:
    """The child's side."""
    # A service manager may send this to every process of a server, which then finishes its calls.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    # Copies of the pipes, so that nothing else which reads or prints can get in their way.
    incoming, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDWR), 0)
    os.dup2(0, 1)
    _to_parent.append(answers)
    answers.write(b"\n" + _READY)
    answers.flush()
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, calls), daemon=True).start()
    answer: tuple[object, str | None]
    while True:
        try:
            function, arguments, named = pickle.loads(calls.get())
            answer = function(*arguments, **named), None
        except MemoryError:
            os._exit(1)
        except Exception:
            answer = None, traceback.format_exc()
        _send(answers, answer)


def _listen(incoming: IO[bytes], calls: "queue.SimpleQueue[bytes]") -> None:
    """The pipe closes when the parent ends, however it does, and even in the middle of a call."""
    try:
        while True:
            calls.put(pickle.load(incoming))
    finally:
        os._exit(0)


def _send(pipe: IO[bytes], message: Any) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def _interpreter() -> str:
    """A server that embeds Python, such as uWSGI, gives its own program as `sys.executable`."""
    if Path(sys.executable).name.lower().startswith("python"):
        return sys.executable
    for name in ("bin/python3", "Scripts/python.exe", "python.exe"):
        if (path := Path(sys.exec_prefix, name)).exists():
            return str(path)
    raise FileNotFoundError(f"there is no Python interpreter in {sys.exec_prefix}")
