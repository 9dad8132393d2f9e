"""Which call a thread works for, so that the right one is told when it waits for the compiler."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, contextmanager
from contextvars import ContextVar

Pause = Callable[[], AbstractContextManager[object]]

# Kernels of one request run on this many threads, however many cores there are.
THREADS = 2

_own_pause: ContextVar[Pause | None] = ContextVar("pause", default=None)
_all_pauses: list[Pause] = []
_compilations: list[None] = []


def kernel_threads() -> ThreadPoolExecutor:
    """THREADS threads that work for the same call as this one."""
    return ThreadPoolExecutor(THREADS, initializer=_own_pause.set, initargs=(_own_pause.get(),))


@contextmanager
def waiting_in(pause: Pause) -> Iterator[None]:
    """Whenever the block has to wait for the compiler, it does so inside `pause()`."""
    token = _own_pause.set(pause)
    _all_pauses.append(pause)
    try:
        yield
    finally:
        _all_pauses.remove(pause)
        _own_pause.reset(token)


@contextmanager
def compilation() -> Iterator[None]:
    """Pause this thread's call. A thread of unknown origin may work for any, and pauses all."""
    own = _own_pause.get()
    with ExitStack() as paused:
        _compilations.append(None)
        paused.callback(_compilations.pop)
        for pause in [own] if own else list(_all_pauses):
            paused.enter_context(pause())
        yield


def is_compiling() -> bool:
    return bool(_compilations)
