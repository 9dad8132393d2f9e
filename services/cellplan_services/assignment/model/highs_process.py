"""Runs HiGHS in a child process, which can be killed at any moment.

The child is a plain `python -c`: gRPC forbids a fork, and multiprocessing would run the caller's
script again. Pickles go down its standard input and come back on its output. It ends when its
input does, so it never outlives this process. Between runs it waits for the next, to save a start.
"""

import atexit
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, cast

from cellplan_services.assignment.model.highs_run import ShouldStop, Solved, Task, run_here

_TICK_SECONDS = 0.05
_OVERRUN_SECONDS = 0.5  # for HiGHS to heed its time limit by itself
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
# Besides these, the child sends the fields of the best so far that have changed, and then a Solved.
_READY, _ENDED = "ready", "ended"

_idle: list["_Child"] = []


class ChildDiedError(Exception):
    """Something else ended the child in mid-run."""


def run_in_child(task: Task, should_stop: ShouldStop) -> Solved:
    """As `run_here`, but it asks all the time. Where no child can be started, it runs here."""
    child = _idle_child() or _new_child()
    if child is None:
        return run_here(task, should_stop)
    try:
        solved = child.run(task, should_stop)
    except ChildDiedError:
        if child.has_started:
            raise
        return run_here(task, should_stop)
    finally:
        if child.is_busy:
            child.kill()
        else:
            _idle.append(child)
    return solved


class _Child:
    def __init__(self) -> None:
        self.has_started, self.is_busy = False, True
        self.process = subprocess.Popen(
            [sys.executable, "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # Ctrl-C is for the parent, which may want to finish its work.
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._tasks = cast(IO[bytes], self.process.stdin)
        self._messages: queue.SimpleQueue[Any] = queue.SimpleQueue()
        _relay(cast(IO[bytes], self.process.stdout), self._messages.put)

    def run(self, task: Task, should_stop: ShouldStop) -> Solved:
        """If it is still busy afterwards, it must be killed."""
        best, self.is_busy = Solved(), True
        while not self.has_started:
            if should_stop(best):
                return best
            self.has_started = self._receive() == _READY
        with suppress(OSError):  # If it has died, the next message says so.
            _send(self._tasks, task)
        give_up = time.monotonic() + task.seconds + _OVERRUN_SECONDS
        while not should_stop(best) and time.monotonic() < give_up:
            message = self._receive()
            if isinstance(message, Solved):
                self.is_busy = False
                return message
            best = best._replace(**message)
        return best

    def kill(self) -> None:
        self.process.kill()
        with suppress(OSError):
            self._tasks.close()
        self.process.wait()

    def _receive(self) -> Any:
        try:
            message = self._messages.get(timeout=_TICK_SECONDS)
        except queue.Empty:
            return {}
        if message == _ENDED:
            raise ChildDiedError
        return message


def _idle_child() -> _Child | None:
    with suppress(IndexError):
        while (child := _idle.pop()).process.poll() is not None:
            child.kill()
        return child
    return None


def _new_child() -> _Child | None:
    # In a frozen or embedding program, sys.executable is that program.
    if Path(sys.executable or "").name.lower().startswith("python"):
        with suppress(OSError):
            return _Child()
    return None


@atexit.register
def end_idle_children() -> None:
    while child := _idle_child():
        child.kill()


if sys.platform != "win32":  # A forked copy of this process must not share its children.
    os.register_at_fork(after_in_child=_idle.clear)


def serve() -> None:
    """The life of the child."""
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # It may be sent to all of a draining server.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever HiGHS prints must not get among the answers.
    tasks: queue.SimpleQueue[Task] = queue.SimpleQueue()
    _relay(sys.stdin.buffer, lambda task: os._exit(0) if task == _ENDED else tasks.put(task))
    try:
        _send(answers, _READY)
        while True:
            _send(answers, run_here(tasks.get(), _telling(answers)))
    finally:
        os._exit(1)  # An orderly exit would wait for the thread that reads.


def _telling(answers: IO[bytes]) -> ShouldStop:
    told = Solved()

    def tell(best: Solved) -> bool:
        nonlocal told
        if best.values is not told.values:
            _send(answers, {"values": best.values})
        if best.bound != told.bound:
            _send(answers, {"bound": best.bound})
        told = best
        return False

    return tell


def _send(pipe: IO[bytes], message: object) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def _relay(pipe: IO[bytes], deliver: Callable[[Any], object]) -> None:
    """Read on a thread, as Windows cannot wait on a pipe for a limited time."""

    def read() -> None:
        with pipe, suppress(Exception):  # Half a pickle may raise anything.
            while True:
                deliver(pickle.load(pipe))
        deliver(_ENDED)

    threading.Thread(target=read, name="cellplan-highs", daemon=True).start()
