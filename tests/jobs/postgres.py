"""A Postgres server of the tests' own, on loopback."""

import os
import shutil
import subprocess
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psycopg

from tests.runtime.support import free_ports
from tests.stack.clients import skip_outside_ci


class Postgres:
    def __init__(self, programs: Path, folder: Path) -> None:
        self._programs, self._folder = programs, folder
        [self._port] = free_ports(1)
        self._user = "nobody" if os.geteuid() == 0 else None  # It refuses to run as root.
        if self._user:
            shutil.chown(folder, self._user)
        self._run("initdb", "--auth=trust", "--username=cellplan", "--no-sync", "--encoding=UTF8")

    def start(self) -> None:
        options = f"-p {self._port} -c listen_addresses=127.0.0.1 -c unix_socket_directories="
        self._run("pg_ctl", "start", "--wait", "--log=log", f"--options={options}")

    def stop(self) -> None:
        """As in a crash: with no checkpoint, and no word to its clients."""
        self._run("pg_ctl", "stop", "--wait", "--mode=immediate")

    def new_store(self) -> str:
        """The URL of an empty database."""
        server, name = f"postgresql://cellplan@127.0.0.1:{self._port}", f"db_{uuid.uuid4().hex}"
        with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return f"{server}/{name}"

    def _run(self, program: str, *arguments: str) -> None:
        command = [self._programs / program, "--pgdata=data", *arguments]
        environment = {"PATH": os.environ["PATH"], "LC_ALL": "C"}
        done = subprocess.run(
            command, cwd=self._folder, user=self._user, env=environment, capture_output=True
        )
        assert done.returncode == 0, done.stderr.decode()


@contextmanager
def running_postgres() -> Iterator[Postgres]:
    debians = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    if not (initdb := shutil.which("initdb") or next(reversed(debians), None)):
        skip_outside_ci("needs Postgres")
    with tempfile.TemporaryDirectory() as folder:
        postgres = Postgres(Path(initdb).resolve().parent, Path(folder))
        postgres.start()
        try:
            yield postgres
        finally:
            postgres.stop()
