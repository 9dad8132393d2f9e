"""Kernels: their arguments, the cache on disk, and a call that has to wait for the compiler."""

import importlib
import subprocess
import sys
import tempfile
import threading
import time
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
import pytest

from cellplan import Plant, Progress
from cellplan._calls.session import Session
from cellplan._options import PlanArguments
from cellplan._transport import CancelledError, stopwatch
from cellplan._transport.local import LocalTransport
from cellplan._worker import Worker
from cellplan.cli._terminal import progress_bar
from cellplan.v1 import plan_pb2
from cellplan.v1.common_pb2 import Progress as ProgressMessage
from cellplan_services.arrays import Floats, Floats2D
from cellplan_services.kernels import (
    by_reference,
    compiling,
    declaring,
    kernel_threads,
    sources,
    waiting,
)
from cellplan_services.kernels.arguments import Table, layout_of
from cellplan_services.runtime.operation_thread import OperationThread
from cellplan_services.watch import Watch
from tests.stack.clients import PLANT_FILE

KERNELS = """
from typing import NamedTuple

from cellplan_services.arrays import Floats2D
from cellplan_services.kernels import kernel, lanes
from sample.sums.scaling import scale

class Rows(NamedTuple):
    values: Floats2D
    negated: bool

@kernel
def scaled(number: int) -> int:
    return scale(number)

@kernel
def row_sum(rows: Rows, row: int, least: float) -> float:
    total = lanes.total(lanes.larger(lanes.read(rows.values, (row, 0)) / 2, least))
    return -total if rows.negated else total
"""
CALLED = """
from cellplan_services.kernels import called
from sample.plain import OFFSET

@called
def scale(number):
    return %d * number + OFFSET
"""


@pytest.fixture
def kept(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "kept"))
    monkeypatch.setattr(tempfile, "_mkstemp_inner", None)  # On Windows it may never return.
    return tmp_path / "kept"


@pytest.fixture
def sample(tmp_path, monkeypatch):
    """Imports the sample kernels as a new process would."""
    (tmp_path / "sample/sums").mkdir(parents=True)
    (tmp_path / "sample/search.py").write_text(KERNELS)
    (tmp_path / "sample/sums/scaling.py").write_text(CALLED % 2)
    (tmp_path / "sample/plain.py").write_text("OFFSET = 0")
    monkeypatch.syspath_prepend(tmp_path)

    def sample():
        sources._compiled_files.cache_clear()
        for name in [name for name in sys.modules if name.partition(".")[0] == "sample"]:
            del sys.modules[name]
        return importlib.import_module("sample.search")

    compiling.stop()  # A compiler that is still there does not know the new path.
    yield sample
    compiling.stop()


def call_scaled(module):
    """Its answer for 21, and the stages that the call was told of."""
    with OperationThread(lambda number, _: module.scaled(number), 21) as job:
        told = [(event.stage, event.fraction) for event in job.progress() if event is not None]
        return job.result(), told


def test_a_kernel_is_compiled_once_and_computes_what_its_python_does(kept, sample):
    module = sample()
    assert call_scaled(module) == (42, [("compiling", 0), ("compiling", 1)])
    rows = module.Rows(np.arange(8.0).reshape(2, 4), negated=True)
    assert module.row_sum(rows, 1, 2.75) == module.row_sum.__wrapped__(rows, 1, 2.75) == -12
    assert call_scaled(sample()) == (42, [])


def test_a_cancel_ends_the_compiler_and_the_next_call_starts_another(kept, sample, monkeypatch):
    module, workers, started = sample(), [], threading.Event()

    def start_worker():
        workers.append(Worker())
        started.set()
        return workers[-1]

    monkeypatch.setattr(compiling, "Worker", start_worker)
    with OperationThread(lambda number, _: module.scaled(number), 21) as job:
        assert started.wait(60)
    with pytest.raises(CancelledError):
        job.result()
    assert workers[0]._process.wait(60) != 0
    assert module.scaled(21) == 42


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda code: code[:-1], lambda code: code[:-1] + bytes([code[-1] ^ 1])],
    ids=["emptied", "cut", "one bit"],
)
def test_damaged_code_is_not_found_and_is_written_over(kept, sample, damage):
    cached = sample().scaled._cached
    cached.write(b"code")
    [file] = kept.glob("*/*")
    file.write_bytes(damage(file.read_bytes()))
    assert cached.read() is None
    cached.write(b"code")
    assert sample().scaled._cached.read() == b"code"


def test_an_edit_to_code_that_a_kernel_calls_is_noticed(kept, sample, tmp_path):
    sample().scaled._cached.write(b"code")
    (tmp_path / "sample/plain.py").write_text("OFFSET = 0\nUNUSED = 1")
    assert sample().scaled._cached.read() == b"code"
    (tmp_path / "sample/sums/scaling.py").write_text(CALLED % 10)
    assert sample().scaled._cached.read() is None


def test_an_edit_to_a_constant_in_a_plain_file_is_noticed(kept, sample, tmp_path):
    sample().scaled._cached.write(b"code")
    (tmp_path / "sample/plain.py").write_text("OFFSET = 10")
    assert sample().scaled._cached.read() is None


def test_code_from_a_source_that_was_edited_meanwhile_is_not_kept(kept, sample, tmp_path):
    module = sample()
    assert module.scaled._cached.read() is None
    (tmp_path / "sample/sums/scaling.py").write_text(CALLED % 10)
    module.scaled(21)
    assert module.scaled._cached.read() is None


def test_what_python_prints_as_it_starts_is_not_taken_for_an_answer(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("print('Company Python', end='', flush=True)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with Worker() as worker:
        assert [worker.call(abs, -n) for n in (1, 2)] == [1, 2]


def doomed():
    worker = Worker()
    worker.kill()
    return worker


def fail(*_):
    raise OSError("not here")


@pytest.mark.parametrize(
    ("module", "name", "stand_in"),
    [(compiling, "Worker", doomed), (declaring, "MachineCode", fail)],
)
def test_where_our_loader_fails_numba_takes_over(
    kept, sample, monkeypatch, caplog, module, name, stand_in
):
    monkeypatch.setattr(declaring, "_failures", [])
    monkeypatch.setattr(module, name, stand_in)
    kernels = sample()
    if name == "MachineCode":
        kernels.scaled._cached.write(b"code")
    assert call_scaled(kernels)[0] == 42
    rows = by_reference(kernels.Rows(np.arange(8.0).reshape(2, 4), negated=1))
    assert kernels.row_sum(rows, 1, 2.75) == -12
    assert ["Numba's takes over" in message for message in caplog.messages] == [True]


FORKING = """
import multiprocessing
import numpy as np
from sample.search import Rows, row_sum, scaled

def summed():
    return row_sum(Rows(np.ones((1, 4)), False), 0, 0.0)

print(scaled(21), flush=True)
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.apply_async(summed).get(120))
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not fork")
def test_a_process_forked_after_a_compilation_can_compile_too(kept, sample, tmp_path):
    printed = subprocess.check_output([sys.executable, "-c", FORKING], cwd=tmp_path, text=True)
    assert printed.split() == ["42", "2.0"]


def test_a_cache_that_cannot_be_written_is_named_and_done_without(kept, sample, caplog):
    kept.write_text("a file, where the folder should be")
    module = sample()
    for kernel in (module.scaled, module.row_sum):
        kernel._cached.write(b"code")
        assert kernel._cached.read() is None
    [warning] = caplog.messages
    assert str(kept) in warning


def test_the_users_own_folder_stands_in_for_a_closed_installation(sample, tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    for name in ("XDG_CACHE_HOME", "LOCALAPPDATA"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    (tmp_path / "sample/__pycache__").write_text("")
    sample().scaled._cached.write(b"code")
    assert sample().scaled._cached.read() == b"code"
    assert list((tmp_path / "home").glob("cellplan/*/*"))


class Loads(NamedTuple):
    hours: Floats2D


@pytest.mark.parametrize(
    "hours", [np.zeros(4), np.zeros((2, 2), int), np.zeros((2, 3)).T], ids=["axes", "type", "order"]
)
def test_an_array_that_the_code_would_misread_is_refused(hours):
    with pytest.raises(TypeError, match=r"Loads\.hours"):
        Table(layout_of(Loads), Loads(hours))


def test_an_array_must_be_declared_with_its_axes():
    def total(hours: Floats) -> float: ...

    with pytest.raises(TypeError, match=r"total\.hours.*Floats2D"):
        layout_of(total)


def test_the_clock_stands_until_the_last_thread_has_its_kernel():
    watch = Watch()
    with watch.compiling():
        before = watch.seconds_used()
        with watch.compiling():
            pass
        time.sleep(0.02)
        assert watch.seconds_used() == before
    time.sleep(0.02)
    assert watch.seconds_used() > before


def test_only_the_call_that_waits_is_paused():
    begun, ended = threading.Event(), threading.Event()

    def compile_something():
        with waiting.compilation():
            pass

    def waiter(*_):
        begun.wait(60)
        with kernel_threads() as pool:
            pool.submit(compile_something).result()
        ended.set()

    def other(*_):
        begun.set()
        ended.wait(60)

    jobs = OperationThread(waiter, None), OperationThread(other, None)
    counts = [sum(event is not None for event in job.progress()) for job in jobs]
    assert counts == [2, 0]


def test_compiling_for_the_families_takes_no_time_from_the_plan():
    class Compiling(LocalTransport):
        def families(self, request, call):
            answer = super().families(request, call)
            call.on_progress(ProgressMessage(stage="compiling"))
            clock.append(1000)
            call.on_progress(ProgressMessage(stage="compiling", fraction=1))
            return answer

        def assign(self, request, call):
            limits.append(request.options.time_limit)
            return plan_pb2.Plan(stopped_by="LIMIT_TIME")

    clock, limits = [], []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(stopwatch, "time", SimpleNamespace(monotonic=lambda: sum(clock)))
        session = Session.begin(Compiling(), {"time_limit": 10, "cells": 1}, PlanArguments)
        plan = session.plan(Plant.load(PLANT_FILE))
    assert limits == [10]
    assert [warning.code for warning in plan.warnings] == ["compiled"]


def test_the_command_says_once_that_it_compiles_even_to_a_pipe(capsys):
    with progress_bar() as progress:
        for fraction in (0, 1, 0, 1):
            progress(Progress(stage="compiling", fraction=fraction))
    assert capsys.readouterr().err.count("Compiling the solver") == 1
