import sys
from typing import NamedTuple

import pytest

from cellplan import Planner
from cellplan.cli import main
from cellplan.v1.common_pb2 import METHOD_FLOW
from cellplan_services.assignment import operations as assignment
from cellplan_services.clustering import operations as clustering
from tests.servers import running_services


def pytest_sessionstart(session):
    """Compile the kernels once, before the workers and the processes that tests start."""
    if not hasattr(session.config, "workerinput"):
        clustering.warm_up()
        assignment.warm_up()
        assignment.warm_up(METHOD_FLOW)


@pytest.fixture(scope="session")
def local():
    return Planner.local()


@pytest.fixture(scope="session")
def remote():
    with running_services() as planner:
        yield planner


@pytest.fixture(params=["local", "remote"])
def planner(request):
    """Runs a test in this process, and again over real gRPC."""
    return request.getfixturevalue(request.param)


class Outcome(NamedTuple):
    code: int
    output: str  # both streams


@pytest.fixture
def cellplan(monkeypatch, capsys):
    """Runs the command inside this process."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["cellplan", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
        return Outcome(ending.value.code, "".join(capsys.readouterr()))

    return run
