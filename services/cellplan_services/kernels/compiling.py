"""Has kernels compiled by two child processes: one for what a call waits for, and one ahead."""

import gc
import os
import queue
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from importlib import import_module

from cellplan import CellplanError
from cellplan._worker import Worker
from cellplan_services.kernels.arguments import Layout
from cellplan_services.kernels.cache import CachedCode
from cellplan_services.kernels.loading import MachineCode

_TICK_SECONDS = 0.05
_IDLE_SECONDS = 10  # A child stays this long for the next kernel, as it takes a second to start.

_lock = threading.Lock()
_orders: dict[CachedCode, Future[bytes]] = {}
_compilers: dict[str, "_Compiler"] = {}


def start_ahead(kernel: CachedCode) -> None:
    _order(kernel, "ahead")


def wait_for(kernel: CachedCode, check: Callable[[], None]) -> bytes:
    """The kernel's code. `check` raises if it is no longer wanted."""
    while True:
        check()
        order = _order(kernel, "now")
        if wait([order], _TICK_SECONDS).done and _orders.get(kernel) is order:
            if order.exception():
                _orders.pop(kernel, None)  # The next call tries again.
            return order.result()


def stop() -> None:
    """Free the processor. A call that is still waiting orders its kernel again."""
    with _lock:
        _orders.clear()
        while _compilers:
            _compilers.popitem()[1].worker.kill()


def _forget() -> None:
    """A forked copy of this process has none of the threads that would fill its orders."""
    global _lock
    _lock = threading.Lock()
    _orders.clear()
    _compilers.clear()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_forget)


def _order(kernel: CachedCode, role: str) -> Future[bytes]:
    with _lock:
        if kernel not in _orders:
            if role not in _compilers:
                _compilers[role] = _Compiler(role)
            _orders[kernel] = Future()
            _compilers[role].queue.put((kernel, _orders[kernel]))
        return _orders[kernel]


class _Compiler:
    """A child process, and a thread that hands it kernels for as long as they keep coming."""

    def __init__(self, role: str) -> None:
        self._role = role
        try:
            self.worker = Worker()
        except OSError as error:
            raise CellplanError(f"the compiler's process could not be started: {error}") from None
        self.queue: queue.SimpleQueue[tuple[CachedCode, Future[bytes]]] = queue.SimpleQueue()
        threading.Thread(target=self._work, name="cellplan-compiler", daemon=True).start()

    def _work(self) -> None:
        with self.worker:
            while self._is_wanted():
                try:
                    kernel, order = self.queue.get(timeout=_IDLE_SECONDS)
                except queue.Empty:
                    self._resign()
                    continue
                try:
                    code, made_from = self.worker.call(_compile, kernel.module, kernel.layout)
                except Exception as error:
                    self._resign()
                    order.set_exception(error)
                else:
                    if made_from == kernel.made_from:  # Or else the source was edited meanwhile.
                        kernel.write(code)
                    order.set_result(code)

    def _is_wanted(self) -> bool:
        with _lock:
            return _compilers.get(self._role) is self or not self.queue.empty()

    def _resign(self) -> None:
        """Take no more orders."""
        with _lock:
            if _compilers.get(self._role) is self:
                del _compilers[self._role]


def _compile(module: str, parameters: Layout) -> tuple[bytes, bytes]:
    """In the child: the code, and the hash of what it was made from."""
    gc.disable()  # The child is too short-lived to gain by it.
    from cellplan_services.kernels.compiler.kernel import compile_kernel

    made_from = CachedCode(getattr(import_module(module), parameters.name).__wrapped__).made_from
    code = compile_kernel(module, parameters)
    MachineCode(code)  # LLVM ends a process that cannot link the code, so let it be this one.
    return code, made_from
