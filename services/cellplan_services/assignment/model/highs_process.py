"""Runs HiGHS in a child process, which can be killed at any moment.

The child tells of each better solution and bound, so a kill loses nothing. One that has finished
waits for the next run, which saves its start.
"""

import atexit
import math
import os
import queue
import sys
import time
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from typing import Any

from cellplan._worker import Worker, tell
from cellplan_services.assignment.model.highs_run import ShouldStop, Solved, Task, run_here

_TICK_SECONDS = 0.05
_OVERRUN_SECONDS = 0.5  # for HiGHS to heed its time limit by itself

_Changes = dict[str, Any]  # fields of the best so far

_idle: list[Worker] = []


def run_in_child(task: Task, should_stop: ShouldStop) -> Solved:
    """As `run_here`, but it asks all the time. Where no child can be started, it runs here."""
    try:
        worker = _idle_worker() or Worker()
    except OSError:
        return run_here(task, should_stop)
    notes: queue.SimpleQueue[_Changes] = queue.SimpleQueue()
    worker.on_note = notes.put
    with ExitStack() as unless_finished, ThreadPoolExecutor(1) as thread:
        unless_finished.enter_context(worker)
        answer = thread.submit(worker.call, _run_and_tell, task)
        try:
            best = _follow(answer, notes, task.seconds, should_stop)
        finally:
            if is_at_work := not answer.done():
                worker.kill()
        if not is_at_work:
            best = answer.result()
            unless_finished.pop_all()
            _idle.append(worker)
    return best


def _follow(
    answer: Future[Solved],
    notes: queue.SimpleQueue[_Changes],
    seconds: float,
    should_stop: ShouldStop,
) -> Solved:
    """The best so far, when the child has answered or is to be stopped."""
    answer.add_done_callback(lambda _: notes.put({}))
    best, give_up = Solved(), math.inf
    while not (answer.done() or should_stop(best) or time.monotonic() > give_up):
        with suppress(queue.Empty):
            best = best._replace(**notes.get(timeout=_TICK_SECONDS))
            give_up = min(give_up, time.monotonic() + seconds + _OVERRUN_SECONDS)
    return best


def _run_and_tell(task: Task) -> Solved:
    """Runs in the child."""
    told = Solved()

    def tell_changes(best: Solved) -> bool:
        nonlocal told
        if best.values is not told.values:
            tell({"values": best.values})
        if best.bound != told.bound:
            tell({"bound": best.bound})
        told = best
        return False

    tell({})  # The time counts from here, and not from the start of the process.
    return run_here(task, tell_changes)


def _idle_worker() -> Worker | None:
    with suppress(IndexError):
        while not (worker := _idle.pop()).is_alive:
            worker.close()
        return worker
    return None


@atexit.register
def end_idle_children() -> None:
    while worker := _idle_worker():
        worker.close()


if sys.platform != "win32":  # A forked copy of this process must not share its children.
    os.register_at_fork(after_in_child=_idle.clear)
