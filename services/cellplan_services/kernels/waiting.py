"""Which call a thread works for, so that the right one is told when it waits for the compiler."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import Protocol

from cellplan_services.kernels import compiling

# Kernels of one request run on this many threads, however many cores there are.
THREADS = 2


class Caller(Protocol):
    """The part of a `Watch` that matters here."""

    def compiling(self) -> AbstractContextManager[object]: ...

    def check(self) -> None: ...

    @property
    def cancelled(self) -> bool: ...


_own_caller: ContextVar[Caller | None] = ContextVar("caller", default=None)
_all_callers: list[Caller] = []


def kernel_threads() -> ThreadPoolExecutor:
    """THREADS threads that work for the same call as this one."""
    return ThreadPoolExecutor(THREADS, initializer=_own_caller.set, initargs=(_own_caller.get(),))


@contextmanager
def working_for(caller: Caller) -> Iterator[None]:
    """The caller is told whenever the block waits for the compiler, and may cancel the wait."""
    token = _own_caller.set(caller)
    _all_callers.append(caller)
    try:
        yield
    finally:
        _all_callers.remove(caller)
        _own_caller.reset(token)
        if caller.cancelled and not _all_callers:
            compiling.stop()


def compilation() -> AbstractContextManager[object]:
    """Pause this thread's call, if it has one."""
    caller = _own_caller.get()
    return caller.compiling() if caller else nullcontext()


def check() -> None:
    """Raise if this thread's call is cancelled."""
    if caller := _own_caller.get():
        caller.check()
