import shutil
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from cellplan import Planner
from cellplan.cli import main
from cellplan_services.serving import warm_up_all
from tests.servers import service_addresses
from tests.stack.clients import skip_outside_ci

SHARING_SERVERS = ("jobs", "stack")
# The many quick files of tables/ come last, so that the workers end together.
TURNS = {"jobs": 0, "stack": 0, "packaging": 0, "tables": 2}


def pytest_sessionstart(session):
    """Compile the kernels once, before the workers and the processes that tests start."""
    if not hasattr(session.config, "workerinput"):
        warm_up_all()


def pytest_collection_modifyitems(items):
    """Give each file to one worker, and each folder that shares servers, the slowest first."""

    def place(item):
        return item.path.relative_to(Path(__file__).parent)

    for item in items:
        folder = place(item).parts[0]
        group = folder if folder in SHARING_SERVERS else place(item).with_suffix("").as_posix()
        item.add_marker(pytest.mark.xdist_group(group))
    items.sort(key=lambda item: TURNS.get(place(item).parts[0], 1))


@pytest.fixture(scope="session")
def local():
    return Planner.local()


@pytest.fixture(scope="session")
def solvers():
    with service_addresses() as addresses:
        yield addresses


@pytest.fixture(scope="session")
def remote(solvers):
    with Planner.connect(**solvers) as planner:
        yield planner


@pytest.fixture(scope="session")
def postgres():
    from tests.jobs.postgres import running_postgres

    with running_postgres() as postgres:
        yield postgres


@pytest.fixture(scope="module")
def browser():
    """Headless Chromium. Its event loop ends with the module, and so leaves asyncio to others."""
    from playwright.sync_api import sync_playwright

    names = "chromium", "chromium-browser", "google-chrome"
    if not (found := next(filter(None, map(shutil.which, names)), None)):
        skip_outside_ci("needs Chromium")
    quiet = "--disable-background-networking --disable-component-update --disable-quic"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found, args=quiet.split())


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
