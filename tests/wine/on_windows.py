"""Tests that run under Wine alone. `run.sh` names this file, and pytest does not find it."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import cellplan
from cellplan._shell import for_shell
from tests.jobs.samples import COSTS, upload
from tests.jobs.server import Server, faults_in
from tests.test_large_workbooks import stray_ods
from tests.wine.plans import PLANS, make_plan


def test_this_is_the_wheel_on_windows():
    assert (sys.platform, Path(cellplan.__file__).parts[-3]) == ("win32", "site-packages")


@pytest.mark.parametrize("name", PLANS)
def test_a_plan_is_the_same_as_on_linux(name, tmp_path):
    make_plan(name, tmp_path)
    on_linux = Path(os.environ["PLANS_ON_LINUX"], name)
    tables = {path.name: path.read_bytes() for path in (tmp_path / name).glob("*.csv")}
    assert tables == {path.name: path.read_bytes() for path in on_linux.glob("*.csv")}
    here, there = (
        json.loads((f / "summary.json").read_bytes()) for f in (tmp_path / name, on_linux)
    )
    assert here["total_cost"] == there["total_cost"]


def test_the_pages_server_refuses_a_bad_file_and_plans_a_good_one(tmp_path):
    stray_ods(tmp_path / "stray.ods")
    with Server(tmp_path) as server, server.caller() as caller:
        assert "<html" in caller.get("/").text
        refusal = caller.post("/v1/plans", files={"files": (tmp_path / "stray.ods").read_bytes()})
        assert "past the limit" in str(faults_in(refusal))
        job = caller.post("/v1/plans", files=upload(), data={"settings": COSTS}).json()
        assert "Welle ü" in caller.files(job["id"])["part_cells.csv"].decode()


@pytest.mark.parametrize("word", ["a b", "Bob's $rate (h) & more!", 'Saw 12"', "a b\\", "5 %", "*"])
def test_cmd_passes_a_suggested_word_on_as_it_was(word, monkeypatch):
    monkeypatch.setenv("PROMPT", "$P$G")
    line = f'{sys.executable} -c "import sys; print(sys.argv[1:])" {for_shell(word)}'
    assert subprocess.check_output(line, shell=True, input="", text=True).strip() == str([word])
