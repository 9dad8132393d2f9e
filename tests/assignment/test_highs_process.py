"""HiGHS in a child process: the same answer, and an end whenever it is wanted."""

import dataclasses
import math
import subprocess
import sys

import numpy as np
import pytest
from scipy.sparse import csc_array

from cellplan import CellplanError
from cellplan._transport import CancelledError
from cellplan_services.assignment.model import highs, highs_process
from cellplan_services.assignment.model.highs import Program, solve
from cellplan_services.watch import Watch


def even_split(rows, items):
    """Split items in two halves that weigh the same by every measure, or as nearly as can be.

    With 6 rows and 50 items, a solution is found at once and a proof takes hours.
    """
    weights = np.random.default_rng(0).integers(100, size=(rows, items))
    half = weights.sum(axis=1) // 2.0
    return Program(
        offset=7,
        cost=np.r_[np.zeros(items), np.ones(2 * rows)],
        upper=np.r_[np.ones(items), np.full(2 * rows, np.inf)],
        matrix=csc_array(np.hstack([weights, np.eye(rows), -np.eye(rows)])),
        row_lower=half,
        row_upper=half,
        whole=np.arange(items + 2 * rows) < items,
    )


EASY, ENDLESS = even_split(2, 8), even_split(6, 50)


@pytest.fixture
def children(monkeypatch):
    """Sends every program to a child, and lists the processes that are started."""
    started, start = [], subprocess.Popen

    def start_and_list(*arguments, **options):
        started.append(start(*arguments, **options))
        return started[-1]

    highs_process.end_idle_children()
    monkeypatch.setattr(subprocess, "Popen", start_and_list)
    monkeypatch.setattr(highs, "_SMALL_INTEGER_PROGRAM", 0)
    yield started
    highs_process.end_idle_children()


def in_mid_run(monkeypatch, act):
    """Act once the child has sent a solution and a bound."""

    def run(task, should_stop):
        def ask(best):
            if best.bound > -math.inf:
                act()
            return should_stop(best)

        return highs_process.run_in_child(task, ask)

    monkeypatch.setattr(highs, "run_in_child", run)


def assert_is_a_solution(program, solved):
    assert program.matrix @ solved.values == pytest.approx(program.row_lower)
    assert solved.bound <= program.offset + program.cost @ solved.values + 1e-6


def test_one_child_serves_run_after_run_with_the_answer_of_this_process(children, monkeypatch):
    impossible = dataclasses.replace(EASY, upper=np.zeros_like(EASY.upper))
    assert solve(impossible, Watch(), seconds=math.inf).bound == math.inf
    there = solve(EASY, Watch(), seconds=math.inf)
    monkeypatch.undo()
    here = solve(EASY, Watch(), seconds=math.inf)
    assert (there.values.tolist(), *there[1:]) == (here.values.tolist(), here.bound, False)
    assert len(children) == 1


def test_a_cancel_kills_the_child(children, monkeypatch):
    watch = Watch()
    in_mid_run(monkeypatch, watch.cancel)
    with pytest.raises(CancelledError):
        solve(ENDLESS, watch, seconds=60)
    assert children[0].returncode is not None


def test_a_stop_kills_the_child_and_keeps_its_best(children, monkeypatch):
    watch = Watch()
    in_mid_run(monkeypatch, watch.settle)
    assert_is_a_solution(ENDLESS, solve(ENDLESS, watch, seconds=60))
    assert watch.cut_short
    assert children[0].returncode is not None


def test_a_stop_waits_for_a_solution_only_if_one_is_needed(children):
    watch = Watch()
    watch.settle()
    assert solve(ENDLESS, watch, seconds=60).values is None
    assert_is_a_solution(ENDLESS, solve(ENDLESS, watch, seconds=60, is_needed=True))


def test_a_child_that_overruns_its_time_is_killed(children, monkeypatch):
    monkeypatch.setattr(highs_process, "_OVERRUN_SECONDS", -60)
    watch = Watch()
    solve(ENDLESS, watch, seconds=60)
    assert watch.cut_short
    assert children[0].returncode is not None


def test_a_child_that_is_killed_from_outside_gives_a_clear_error(children, monkeypatch):
    in_mid_run(monkeypatch, lambda: children[0].kill())
    with pytest.raises(CellplanError, match="more memory"):
        solve(ENDLESS, Watch(), seconds=60)


def test_the_child_ends_when_its_parent_lets_go_of_the_pipe(children, monkeypatch):
    def as_if_the_parent_died():
        children[0].stdin.close()
        assert children[0].wait(30) == 0

    in_mid_run(monkeypatch, as_if_the_parent_died)
    with pytest.raises(CellplanError):
        solve(ENDLESS, Watch(), seconds=60)


def test_where_no_child_can_start_it_is_solved_here(children, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "python"))
    solved = solve(EASY, Watch(), seconds=60)
    assert_is_a_solution(EASY, solved)
    assert not solved.is_cut_short
