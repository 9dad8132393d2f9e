"""Reads what users send in a child process, where a crash or a lack of memory ends only that."""

import os
import pickle
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any, TypeVar

from cellplan._errors import CellplanError, Fault, InvalidInputError
from cellplan._memory_cap import cap_memory
from cellplan._worker import Worker

Result = TypeVar("Result")

_was_past_cap: Callable[[], bool] | None = None  # Only a child has one.


class OutOfMemoryError(Exception):
    """The child has passed its cap or has crashed. A library that is refused memory aborts."""


class Apart:
    """Children that may each take so many bytes. One stays a while for the next call."""

    def __init__(self, memory: int, *, seconds: float, idle_seconds: float) -> None:
        self._memory, self._seconds, self._idle_seconds = memory, seconds, idle_seconds
        self._idle: dict[Worker, threading.Timer] = {}
        if sys.platform != "win32":  # A forked copy of this process must not share the pipes.
            os.register_at_fork(after_in_child=self._idle.clear)

    def call(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """As `Worker.call`, and an InvalidInputError comes through with its faults.

        Raises OutOfMemoryError, TimeoutError, or ChildProcessError if no child can be started.
        """
        if _was_past_cap:
            return function(*arguments)
        with ExitStack() as unless_answered:
            worker = unless_answered.enter_context(self._idle_worker() or self._new_worker())
            is_late = threading.Event()
            patience = _timer(self._seconds, is_late.set, worker.kill)
            patience.start()
            try:
                result, faults = worker.call(_answer, [pickle.dumps((function, arguments))])
            except CellplanError:
                raise (TimeoutError if is_late.is_set() else OutOfMemoryError) from None
            finally:
                patience.cancel()
            unless_answered.pop_all()
        self._idle[worker] = leaving = _timer(self._idle_seconds, lambda: self._dismiss(worker))
        leaving.start()
        if faults:
            raise InvalidInputError(faults)
        answer: Result = result
        return answer

    def _dismiss(self, worker: Worker) -> None:
        if self._idle.pop(worker, None):
            worker.close()

    def _idle_worker(self) -> Worker | None:
        with suppress(KeyError):
            while True:
                worker, leaving = self._idle.popitem()
                leaving.cancel()
                if worker.is_alive:
                    return worker
                worker.close()
        return None

    def _new_worker(self) -> Worker:
        try:
            with ExitStack() as unless_started:
                worker = unless_started.enter_context(Worker(is_quiet=True))
                worker.call(_confine, self._memory)
                unless_started.pop_all()
        except (OSError, CellplanError) as error:
            raise ChildProcessError(str(error)) from None
        return worker


def _timer(seconds: float, *actions: Callable[[], object]) -> threading.Timer:
    timer = threading.Timer(seconds, lambda: [act() for act in actions])
    timer.daemon = True
    return timer


def _answer(call: list[bytes]) -> tuple[Any, tuple[Fault, ...]]:
    """Unpacking the call may itself pass the cap. It is in a list so that it can be let go of."""
    try:
        function, arguments = pickle.loads(call.pop())
        return function(*arguments), ()
    except InvalidInputError as error:
        return None, error.faults
    finally:
        # A library that is refused memory may take its file for damaged, so trust no outcome.
        if _was_past_cap and _was_past_cap():
            os._exit(1)


def _confine(memory: int) -> None:
    """In a new child."""
    global _was_past_cap
    _was_past_cap = cap_memory(memory)
