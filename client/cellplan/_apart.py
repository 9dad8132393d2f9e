"""Reads what users send in a child process, where a crash or a lack of memory ends only that."""

import ctypes
import os
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, TypeVar

from cellplan._errors import CellplanError, Fault, InvalidInputError
from cellplan._worker import Worker

Result = TypeVar("Result")

_is_child = False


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
        if _is_child:
            return function(*arguments)
        with ExitStack() as unless_answered:
            worker = unless_answered.enter_context(self._idle_worker() or self._new_worker())
            is_late = threading.Event()
            patience = _timer(self._seconds, is_late.set, worker.kill)
            patience.start()
            try:
                result, faults = worker.call(_answer, function, arguments)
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


def _answer(function: Callable[..., Any], arguments: Any) -> tuple[Any, tuple[Fault, ...]]:
    try:
        return function(*arguments), ()
    except InvalidInputError as error:
        return None, error.faults
    except MemoryError:
        os._exit(1)


def _confine(memory: int) -> None:
    """In a new child. macOS takes no cap, so there only a crash is contained."""
    global _is_child
    _is_child = True
    if sys.platform == "win32":
        system = ctypes.WinDLL("kernel32")
        system.SetErrorMode(2)  # No window tells of a crash.
        system.CreateJobObjectW.restype = ctypes.c_void_p
        job = ctypes.c_void_p(system.CreateJobObjectW(None, None))
        # A JOBOBJECT_EXTENDED_LIMIT_INFORMATION, which is class 9, as words of 64 bits.
        words = (ctypes.c_uint64 * 18)()
        words[2], words[14] = 0x100, memory  # JOB_OBJECT_LIMIT_PROCESS_MEMORY, and that limit
        system.SetInformationJobObject(job, 9, words, ctypes.sizeof(words))
        system.AssignProcessToJobObject(job, ctypes.c_void_p(-1))  # this process
    else:
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(OSError):  # Where the whole machine runs short, this process goes first.
            Path("/proc/self/oom_score_adj").write_text("1000")
        with suppress(OSError, ValueError):  # This is not Linux, or the cap is lower already.
            pages = int(Path("/proc/self/statm").read_text().split()[0])
            cap = pages * resource.getpagesize() + memory
            resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
