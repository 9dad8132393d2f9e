"""Questions as people see them, and answer them at a real terminal."""

import os
import re
import subprocess
import sys
from contextlib import suppress

import pytest

from tests.cli.exports import COSTS, MINUTES, QUICKLY, saved

pty = pytest.importorskip("pty")


@pytest.fixture
def typing(tmp_path):
    """Runs the command in a terminal at which the lines have been typed."""

    def run(lines, *words, stdin=None):
        ours, theirs = pty.openpty()
        os.write(ours, "".join(f"{line}\n" for line in lines).encode() + b"\x04")
        command = [sys.executable, "-m", "cellplan", *map(str, words)]
        streams = {"stdin": stdin or theirs, "stdout": theirs, "stderr": theirs}
        with subprocess.Popen(command, cwd=tmp_path, **streams) as process:
            os.close(theirs)
            shown = b""
            with suppress(OSError):  # Linux ends a terminal with an error.
                while more := os.read(ours, 4096):
                    shown += more
        os.close(ours)
        return process.returncode, re.sub(r"\x1b\[[\d;?]*\w|\r", "", shown.decode())

    saved(tmp_path)
    return run


def test_each_answer_has_its_totals_its_example_and_its_flags(cellplan, tmp_path):
    code, said = cellplan("check", saved(tmp_path))
    assert code == 2
    assert 'row 2, column "Time per piece": the unit of the times is not stated.\n' in said
    assert (
        "  1. If they are in minutes:\n"
        "     400 pieces, 45 hours\n"
        '     order "1": 100 pieces, 15 h in all\n'
        "     give --time-unit minutes\n"
    ) in said


def test_check_shows_the_audit_and_the_suggestions(cellplan, tmp_path):
    _, said = cellplan("check", saved(tmp_path), *MINUTES)
    assert "  used 6 rows: 400 pieces, 45 h\n" in said
    assert "  left out 2 rows (8, 9): cancelled (100 pieces, 7.5 h)\n" in said
    assert re.search('Suggestion: "Lathe 1", "Lathe 2" .* give --pool Lathe\n', said)


def test_a_pick_is_saved_and_not_asked_again(typing, tmp_path):
    code, said = typing(["7", "", "1", "y", ""], "check", "orders.csv")
    assert (code, said.count("Which is it?")) == (0, 3)
    assert "Reading it with --time-unit minutes" in said
    code, said = typing([], "check", "orders.csv", "--recipe", "recipe.toml")
    assert (code, "45 hours of work" in said, "?" in said) == (0, True, False)


def test_a_file_is_replaced_only_on_a_yes(typing, tmp_path):
    mine = saved(tmp_path, "# mine", "recipe.toml")
    typing(["1", "y", "", "n", "orders.csv/x", "other.toml"], "check", "orders.csv")
    assert mine.read_text() == "# mine"
    typing(["1", "y", "", "y"], "check", "orders.csv")
    assert mine.read_text() == (tmp_path / "other.toml").read_text()


def test_a_plan_goes_on_through_one_question_after_another(typing, tmp_path):
    """Nine routings are too many to fold the question of the unit into."""
    rows = "".join(f"{part},{n},10,{part}-Saw,{n}\n" for part in "AB" for n in range(1, 10))
    (shop := tmp_path / "shop").mkdir()
    saved(shop, f"part,version,operation,machine,time\n{rows}", "routings.csv")
    saved(shop, "part,period,quantity\nA,1,10\nB,1,10\nC,1,5\n", "demand.csv")
    code, said = typing(["1", "1", "1", "n"], "plan", "shop", *COSTS, *QUICKLY, "--out", "out")
    assert code == 0, said
    assert said.count("Which is it?") > 1
    assert (tmp_path / "out/recipe.toml").is_file()
    assert not (tmp_path / "recipe.toml").exists()


@pytest.mark.parametrize("lines", [["q"], []])
def test_quitting_is_exit_2(typing, lines):
    code, said = typing(lines, "compare", "orders.csv", "--cells", "2")
    assert (code, said.count("Which is it?")) == (2, 1)


def test_nothing_is_asked_of_a_pipe_or_with_json(typing):
    for code, said in (
        typing(["1"], "check", "orders.csv", "--json"),
        typing(["1"], "check", "orders.csv", stdin=subprocess.DEVNULL),
    ):
        assert (code, "--time-unit" in said, "Which is it?" in said) == (2, True, False)
