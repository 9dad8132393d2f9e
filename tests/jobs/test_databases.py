"""A database is read by the caller. The server opens no address, and runs no query."""

import json
import select
import socket
import sqlite3
from contextlib import closing

import pytest

from cellplan import InvalidInputError
from cellplan.jobs import Jobs
from cellplan.tables import ReadOptions, read_plant
from tests.jobs.server import faults_in

ORDERS = "part,operation,machine,minutes,quantity\nOnlyInTheDatabase,10,Saw,6,50\nCam,10,Mill,3,9"
COSTS = "hours = 100\ntransfer_cost = 1\nrelocation_cost = 1\n"
QUERY = '[queries]\nworklist = "SELECT * FROM orders"\n'


@pytest.fixture
def erp(tmp_path):
    header, *rows = (line.split(",") for line in ORDERS.split("\n"))
    with closing(sqlite3.connect(tmp_path / "erp.db")) as database, database:
        database.execute(f"CREATE TABLE orders ({', '.join(header)})")
        database.executemany("INSERT INTO orders VALUES (?, ?, ?, ?, ?)", rows)
    return tmp_path / "erp.db"


def test_the_server_opens_no_address_and_runs_no_query(ann, erp):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
        for address in (f"sqlite:///{erp}", f"postgresql://ann@127.0.0.1:{port}/erp"):
            named = f"[tables]\nworklist = {json.dumps(address)}\n"
            for request in (
                {"json": {"plant": address}},
                {"files": {"files": (address, address)}, "data": {"settings": COSTS}},
                {"files": {"files": ("a.csv", "a,b\n1,2")}, "data": {"settings": COSTS + named}},
                {"files": {"files": (erp.name, erp.read_bytes())}, "data": {"settings": QUERY}},
            ):
                answer = ann.post("/v1/plans", **request)
                assert answer.status_code == 400
                assert "OnlyInTheDatabase" not in answer.text
        assert select.select([listener], [], [], 0)[0] == []
    form = {"files": {"files": ("orders.csv", ORDERS)}, "data": {"settings": COSTS + QUERY}}
    assert "run only on a database" in faults_in(ann.post("/v1/plans", **form))["queries"]


def test_the_sdk_reads_a_database_itself_and_applies_the_settings_once(server, erp):
    with Jobs.connect(server.address, token="ann") as jobs:
        settings = f"demand_scale = 2\n{COSTS}{QUERY}"
        job = jobs.submit(f"sqlite:///{erp}", settings=settings, cells=2, refine=False)
        assert (
            json.loads(jobs.file(jobs.wait(job.id).id, "summary.json"))["reading"]["totals"][
                "pieces"
            ]
            == 118
        )
        with pytest.raises(InvalidInputError, match="never sent"):
            jobs.submit([f"sqlite:///{erp}"])


def test_the_hand_back_of_a_database_names_a_pools_own_machines(server, erp):
    settings = f'demand_scale = 2\npools = {{ Any = ["Saw", "Mill"] }}\n{COSTS}{QUERY}'
    with Jobs.connect(server.address, token="ann") as jobs:
        job = jobs.submit(f"sqlite:///{erp}", settings=settings, cells=1, refine=False)
        here = read_plant(f"sqlite:///{erp}", ReadOptions.from_toml(settings))
        assert jobs.plan(job.id).plant == here
        assert b",Cam,,10,Mill,Any," in jobs.file(job.id, "new_routings.csv")


def test_the_job_that_is_handed_in_says_what_was_guessed_in_the_database(server, erp):
    with closing(sqlite3.connect(erp)) as database, database:
        database.execute("INSERT INTO orders VALUES (NULL, 20, 'Saw', 2, 9)")
    with Jobs.connect(server.address, token="ann") as jobs:
        job = jobs.submit(f"sqlite:///{erp}", settings=COSTS, cells=1, refine=False)
    assert "blank_name" in [warning.code for warning in job.reading_warnings]
    assert job.audit
    assert 'source = "orders"' in job.recipe


@pytest.mark.parametrize("rows", [[{"part": "Cam"}], {"routings": [{"part": "Cam"}]}])
def test_rows_are_not_taken_for_paths(server, rows):
    with Jobs.connect(server.address) as jobs, pytest.raises(InvalidInputError, match="read_plant"):
        jobs.submit(rows)
