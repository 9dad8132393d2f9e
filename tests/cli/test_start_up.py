"""A command imports only what it needs, as a small plan waits mostly for imports."""

import subprocess
import sys

PLAN = "plan", "plant", "--out", "out", "--effort", "0.01"
LIST_MODULES = """
import atexit, sys
atexit.register(lambda: print(*sys.modules, file=sys.stderr))
from cellplan.cli import main
main()
"""


def modules_after(*arguments):
    command = [sys.executable, "-c", LIST_MODULES, *arguments]
    return set(subprocess.run(command, capture_output=True, text=True, check=True).stderr.split())


def test_a_plan_imports_only_what_it_needs(cellplan, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    cellplan("example", "plant")
    assert cellplan(*PLAN).code == 0  # This compiles any kernel that is not cached.
    loaded = modules_after(*PLAN)
    assert {"highspy", "jinja2"} <= loaded
    assert not loaded & {
        *("asyncio", "grpc", "numba", "pydantic", "python_calamine", "rich.progress"),
        *("cellplan.cli._serve", "cellplan.jobs", "cellplan_services.assignment.flow"),
    }


def test_the_help_imports_no_solver():
    loaded = modules_after("--help")
    assert "cellplan.cli._serve" in loaded
    assert not loaded & {"cellplan_services", "cellplan.jobs", "grpc", "jinja2", "numpy"}
