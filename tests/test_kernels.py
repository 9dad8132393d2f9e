"""Compiling: the cache on disk, and the time limit of a call that has to wait."""

import importlib
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numba
import pytest

from cellplan import Plant, Progress
from cellplan._calls.session import Session
from cellplan._options import PlanArguments
from cellplan._transport import stopwatch
from cellplan._transport.local import LocalTransport
from cellplan.cli._terminal import progress_bar
from cellplan.v1 import plan_pb2
from cellplan.v1.common_pb2 import Progress as ProgressMessage
from cellplan_services.kernels import cache, kernel_threads, sources, waiting
from cellplan_services.runtime.operation_thread import OperationThread
from cellplan_services.watch import Watch
from tests.stack.clients import PLANT_FILE

KERNEL = """
from cellplan_services.kernels import kernel
from sample.sums.scaling import scale

@kernel
def scaled(number):
    return scale(number)
"""
CALLED = """
from cellplan_services.kernels import called

@called
def scale(number):
    return %d * number
"""


@pytest.fixture
def kept(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.core.config, "CACHE_DIR", str(tmp_path / "kept"))
    monkeypatch.setattr(tempfile, "_mkstemp_inner", None)  # On Windows it may never return.
    return tmp_path / "kept"


@pytest.fixture
def first_call(tmp_path, monkeypatch):
    """Calls the kernel as a new process would. Gives its answer, and whether it was compiled."""
    (tmp_path / "sample/sums").mkdir(parents=True)
    (tmp_path / "sample/search.py").write_text(KERNEL)
    (tmp_path / "sample/sums/scaling.py").write_text(CALLED % 2)
    monkeypatch.syspath_prepend(tmp_path)

    def first_call():
        sources._compiled_files.cache_clear()
        for name in [name for name in sys.modules if name.partition(".")[0] == "sample"]:
            del sys.modules[name]
        module = importlib.import_module("sample.search")
        with OperationThread(lambda number, _: module.scaled(number), 21) as job:
            told = [(event.stage, event.fraction) for event in job.progress() if event is not None]
            compiled = bool(module.scaled.stats.cache_misses)
            assert told == ([("compiling", 0), ("compiling", 1)] if compiled else [])
            return job.result(), compiled

    return first_call


@pytest.mark.parametrize(
    "damage",
    [
        lambda _: b"",
        lambda code: code[:1000],
        lambda code: code[:2000] + bytes([code[2000] ^ 1]) + code[2001:],
    ],
    ids=["emptied", "cut", "one bit"],
)
def test_damaged_code_is_compiled_again_and_mended(kept, first_call, damage):
    assert first_call() == (42, True)
    [file] = kept.glob("*/*")
    file.write_bytes(damage(file.read_bytes()))
    assert [first_call(), first_call()] == [(42, True), (42, False)]


def test_an_edit_to_code_that_a_kernel_calls_is_noticed(kept, first_call, tmp_path):
    first_call()
    (tmp_path / "sample/plain.py").write_text("LIMIT = 1")
    assert first_call() == (42, False)
    (tmp_path / "sample/sums/scaling.py").write_text(CALLED % 10)
    assert first_call() == (210, True)
    assert len(list(kept.glob("*/*"))) == 1


def test_a_cache_that_cannot_be_written_is_named_and_done_without(kept, first_call, caplog):
    kept.write_text("a file, where the folder should be")
    assert [first_call(), first_call()] == [(42, True)] * 2
    [warning] = caplog.messages
    assert str(kept) in warning


def test_the_users_own_folder_stands_in_for_a_closed_installation(
    first_call, tmp_path, monkeypatch
):
    monkeypatch.setattr(numba.core.config, "CACHE_DIR", "")
    monkeypatch.setattr(cache.appdirs, "user_cache_dir", lambda *_, **__: tmp_path / "home")
    (tmp_path / "sample/__pycache__").write_text("")
    assert [first_call(), first_call()] == [(42, True), (42, False)]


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


@pytest.mark.parametrize(
    ("threads", "others_events"), [(kernel_threads, 0), (ThreadPoolExecutor, 2)]
)
def test_only_the_call_that_waits_is_paused_if_its_threads_are_known(threads, others_events):
    begun, ended = threading.Event(), threading.Event()

    def compile_something():
        with waiting.compilation():
            pass

    def waiter(*_):
        begun.wait(60)
        with threads() as pool:
            pool.submit(compile_something).result()
        ended.set()

    def other(*_):
        begun.set()
        ended.wait(60)

    jobs = OperationThread(waiter, None), OperationThread(other, None)
    counts = [sum(event is not None for event in job.progress()) for job in jobs]
    assert counts == [2, others_events]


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
