import gzip
from pathlib import Path

import pytest

from tests.jobs.server import Server, solver_flags

SAVED = Path(__file__).parent / "saved"


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """With the solvers embedded, and two tokens."""
    with Server(tmp_path_factory.mktemp("jobs"), "--token=ann,bob") as server:
        yield server


@pytest.fixture(scope="session")
def ann(server):
    with server.caller("ann") as caller:
        yield caller


@pytest.fixture(scope="session")
def desktop(tmp_path_factory, solvers):
    """With no token, on the store that the first release saved."""
    folder = tmp_path_factory.mktemp("desktop")
    saved = gzip.decompress((SAVED / "1/store.sqlite.gz").read_bytes())
    (folder / "cellplan-jobs.sqlite").write_bytes(saved)
    with Server(folder, "--keep-days=36500", *solver_flags(solvers)) as server:
        yield server
