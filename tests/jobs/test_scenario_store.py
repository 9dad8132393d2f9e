"""Scenarios through a crash, an upgrade and time."""

import gzip
import itertools
import threading
from contextlib import suppress

import httpx
import pytest

from cellplan_services.jobs.store import schema
from cellplan_services.jobs.store.database import open_database
from cellplan_services.jobs.store.outbox import Outbox
from cellplan_services.jobs.store.scenarios import Scenarios
from cellplan_services.jobs.store.store import Store
from tests.jobs.conftest import SAVED
from tests.jobs.scenario_bench import FLOOR, ORDERS, TYPED, Workbench
from tests.jobs.server import Server, solver_flags
from tests.runtime.support import wait_until


def saved_store(version, folder):
    saved = gzip.decompress((SAVED / f"{version}/store.sqlite.gz").read_bytes())
    (folder / "store").write_bytes(saved)
    return f"sqlite:///{folder / 'store'}"


def as_released(url):
    """Version 1 in Postgres, where no file can be saved."""
    database = open_database(url)
    with Store(database, keep_days=1).transaction() as connection:
        for statement in (
            "DROP TABLE cellplan_scenario_files, cellplan_scenarios",
            "ALTER TABLE cellplan_jobs DROP scenario, DROP kind, DROP basis, DROP webhook, "
            "DROP webhook_attempts, DROP webhook_result, DROP webhook_due_at",
            "ALTER TABLE cellplan_requests DROP start",
            "UPDATE cellplan_store SET version = 1",
        ):
            connection.exec_driver_sql(statement)
    database.dispose()
    return url


@pytest.mark.parametrize("kind", ["sqlite", "postgres"])
def test_on_a_released_store_every_confirmed_change_outlasts_kill_9(
    request, solvers, tmp_path, kind
):
    if kind == "postgres":
        url = as_released(request.getfixturevalue("postgres").new_store())
    else:
        url = saved_store(1, tmp_path)
    with (
        Server(tmp_path, "--store", url, *solver_flags(solvers)) as server,
        server.caller() as caller,
    ):
        bench = Workbench(caller, **TYPED, **FLOOR)
        plan = bench.plan(layout={}, keep=True)
        assert bench.evaluate(layout={"plan": plan["id"]})["total_cost"] == 80

        def edit():
            with suppress(httpx.TransportError):
                for version in itertools.count(2):
                    bench.patch({"hall.gif": b"GIF89a%d" % version}, name=f"Version {version}")

        editing = threading.Thread(target=edit)
        editing.start()
        wait_until(lambda: bench.shown["version"] > 5)
        server.kill()
        editing.join()

    database = open_database(url)
    scenarios = Scenarios(Store(database, keep_days=1))
    kept = scenarios.get("", bench.shown["id"])
    assert kept.version - bench.shown["version"] in (0, 1)
    assert (kept.name, kept.plans[0].job.id) == (f"Version {kept.version}", plan["id"])
    contents = scenarios.contents("", kept, [*kept.files, kept.picture])
    assert set(contents.values()) == {ORDERS.encode(), b"GIF89a%d" % kept.version}
    scenarios.erase("", kept.id, kept.version)
    assert not scenarios.page("", 10, "").scenarios
    database.dispose()


def test_a_saved_scenario_opens_and_its_plan_outlasts_other_jobs(tmp_path):
    assert (SAVED / str(schema.VERSION)).is_dir()
    store = Store(open_database(saved_store(2, tmp_path)), keep_days=0)
    [owed] = Outbox(store).take(9, 30)
    assert (owed.reference, owed.webhook.last_result) == ("saved", "HTTP 503")
    assert (store.erase_expired(), store.erase_expired()) == (1, 0)
    scenarios = Scenarios(store)
    [listed] = scenarios.page("", 10, "").scenarios
    scenario = scenarios.get("", listed.id)
    assert (scenario.name, scenario.choices.hours.value) == ("saved", 160)
    [plan] = scenario.plans
    layout, _ = scenarios.plan("", scenario.id, scenario.version, plan.job.id)
    assert layout.plant == scenarios.version("", scenario.id, 0).plant
    assert store.file("", plan.job.id, "report.html")
    store.database.dispose()
