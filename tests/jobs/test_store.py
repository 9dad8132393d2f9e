"""A store that is full, too old, or oddly named."""

import sqlite3
import sys

import pytest
from dbos._utils import retriable_postgres_exception
from sqlalchemy.exc import OperationalError

from cellplan import InvalidInputError
from cellplan_services.jobs.store.database import address_of, open_database
from cellplan_services.jobs.store.store import Store
from tests.jobs.samples import ENDLESS
from tests.runtime.support import wait_until


@pytest.mark.skipif(sys.platform != "linux", reason="limits the files of another process")
def test_a_job_waits_out_a_full_disk_and_the_server_says_why_it_is_not_ready(server, ann):
    import resource

    def limit_files(size):
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    job_id = ann.submit(ENDLESS | {"options": ENDLESS["options"] | {"time_limit": 1}})
    ann.refining(job_id)
    try:
        limit_files(0)  # The log cannot be written either.
        wait_until(lambda: ann.get("/ready").status_code == 503)
        assert ann.post("/v1/plans", json=ENDLESS).status_code == 503
        assert ann.job(job_id)["state"] == "running"
    finally:
        limit_files(resource.RLIM_INFINITY)
    assert ann.finished(job_id)["state"] == "done"
    wait_until(lambda: ann.get("/ready").status_code == 200)
    assert server.logs("the store is back")[-1]["cause"] == "disk I/O error"


def test_to_dbos_a_full_sqlite_is_a_lost_connection_which_it_waits_out(tmp_path):
    store = Store(open_database(f"sqlite:///{tmp_path}/store"), keep_days=1)
    with store.database.connect() as connection:
        connection.exec_driver_sql("PRAGMA max_page_count = 1")
        with pytest.raises(OperationalError) as full:
            connection.exec_driver_sql("INSERT INTO cellplan_store VALUES (0, randomblob(1000000))")
    assert retriable_postgres_exception(full.value)
    assert store.outages.cause == "database or disk is full"


def test_an_old_sqlite_is_refused_with_the_version_that_is_needed(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    with pytest.raises(InvalidInputError, match=r"needs SQLite 3\.35 or later"):
        open_database(f"sqlite:///{tmp_path}/store")
    assert list(tmp_path.iterdir()) == []


def test_the_stores_address_is_logged_as_written_but_for_its_password(tmp_path):
    for url in (
        f"sqlite:///{tmp_path / 'Pläne 1' / 'store'}",
        "postgresql+psycopg://a:secret@db/b",
    ):
        assert address_of(open_database(url)) == url.replace("secret", "***")
