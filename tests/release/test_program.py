import sys

from tests.release import program


def test_a_program_of_the_release_runs_unchanged(solvers, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", [])
    program.main(**solvers)
    assert program.summary("first")["total_cost"] == program.MOVE_THE_MILL
