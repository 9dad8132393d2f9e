"""The round trip of docs/integration.md, with a real Tryton on SQLite. `make test-erp` runs it.

python -m tests.erp.round_trip ENVIRONMENT
"""

import math
import os
import shutil
import socket
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path
from typing import Any

from cellplan import Planner
from cellplan.report import write_proposal
from cellplan.tables import ReadOptions, inspect_plant
from examples.tryton.apply import CENTRE, WORK, Tryton, read
from tests.erp.shop import MACHINES, Shop
from tests.jobs.receiver import SECRET, Receiver
from tests.jobs.server import Server
from tests.pages import ROOT, block
from tests.runtime.support import free_ports, wait_until

RECIPE = ROOT / "examples/recipes/tryton.toml"
PASSWORD = "made-up password"


@contextmanager
def running_tryton(programs: Path) -> Iterator[str]:
    """On loopback, with a new database in the working folder. Gives its address."""
    [port] = free_ports(1)
    Path("tryton.sqlite").touch()
    Path("password").write_text(PASSWORD)
    Path("tryton.conf").write_text(
        f"[database]\nuri = sqlite://\npath = {Path.cwd()}\n[web]\nlisten = 127.0.0.1:{port}\n"
    )
    flags, environment = ["-c", "tryton.conf", "-d", "tryton"], {"TRYTONPASSFILE": "password"}
    setup = "-u", "production_work", "--activate-dependencies", "--email=admin@example.com"
    subprocess.run([programs / "trytond-admin", *flags, *setup], env=environment, check=True)

    def is_up() -> bool:
        assert server.poll() is None, Path("tryton.log").read_text()
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with (
        Path("tryton.log").open("w") as log,
        subprocess.Popen([programs / "trytond", *flags], env=environment, stderr=log) as server,
    ):
        try:
            wait_until(is_up, 300, 0.2)
            yield f"http://127.0.0.1:{port}/tryton"
        finally:
            server.kill()


def check_reading(shop: Shop) -> None:
    plant = inspect_plant("sqlite:///tryton.sqlite", ReadOptions.load(RECIPE)).plant
    pieces, hours = {part.name: sum(part.demand.values()) for part in plant.parts}, Counter[str]()
    for part in plant.parts:
        hours.update({name: time * pieces[part.name] / 60 for name, time in part.minutes.items()})
    assert pieces == shop.pieces, (pieces, shop.pieces)
    assert hours.keys() == shop.hours.keys()
    assert all(math.isclose(hours[name], shop.hours[name]) for name in hours), (hours, shop.hours)
    assert {(r.machine, r.cell) for r in plant.layout} == {(m, hall) for m, _, hall in MACHINES}
    print(f"Hours booked: {shop.hours.total():.4f}. Hours read: {hours.total():.4f}.")


def plan_as_a_job() -> None:
    """With the page's own code, which leaves the hand-back in my-plan."""
    with Receiver() as erp, Server(Path.cwd(), prelude=erp.prelude) as server:
        page: dict[str, Any] = {}
        submitting = block("integration.md", "py", "jobs.submit")
        exec(submitting.replace("127.0.0.1:50053", server.address), page)
        exec(block("integration.md", "py", "on_post"), page)
        [call] = wait_until(lambda: erp.calls, 600)
        assert (call.event["type"], call.event["data"]["reference"]) == ("job.done", "layout/7")
        page["on_post"](*erp.last)
        page["jobs"].close()
    print(f"The webhook came: {call.event['data']}")


def propose() -> None:
    """Its cells are new to Tryton, and so is the machine that it adds."""
    reading = inspect_plant("sqlite:///tryton.sqlite", ReadOptions.load(RECIPE))
    shutil.rmtree("my-plan")
    write_proposal(
        Planner.local().propose(reading.plant, cells=3, duplicates=1), "my-plan", reading
    )


def apply(url: str, *flags: str) -> list[str]:
    command = [sys.executable, "examples/tryton/apply.py", url, "my-plan", *flags]
    return subprocess.check_output(command, text=True).splitlines()[:-1]


def check_applying(url: str, tryton: Tryton, shop: Shop) -> None:
    def cells() -> dict[str, str]:
        machines = tryton.find(CENTRE, [["category", "!=", None]], "name", "parent.name")
        return {machine["name"]: machine["parent."]["name"] for machine in machines}

    def works() -> list[dict[str, Any]]:
        fields = "production.product.code", "operation.name", "work_center.name"
        return tryton.find(WORK, [["state", "=", "request"]], *fields)

    centres = read(Path("my-plan/work_centres.csv"))
    assert math.isclose(sum(float(row["hours"]) for row in centres), shop.hours.total())
    first = [row for row in centres if row["from_period"] == centres[0]["from_period"]]
    planned = {row["member"] or row["work_centre"]: row for row in first}

    before = cells(), works()
    listed = apply(url)
    assert (cells(), works()) == before
    assert apply(url, "--write") == listed
    print(*listed, sep="\n")
    placed = {name: row["cell"] for name, row in planned.items() if row["cell"]}
    assert cells() == before[0] | placed != before[0]
    routed = {
        (row["part"], row["operation"], row["new_work_centre"])
        for row in read(Path("my-plan/new_routings.csv"))
        if row["from_period"] == first[0]["from_period"]
    }
    for work in works():
        step = work["production."]["product."]["code"], work["operation."]["name"]
        assert (*step, planned[work["work_center."]["name"]]["work_centre"]) in routed, work
    assert apply(url, "--write") == []
    print(f"All {len(placed)} work centres stand under the planned cells.")


def main() -> None:
    programs = Path(sys.argv[1], "bin").resolve()
    os.environ.update(
        no_proxy="127.0.0.1", TRYTON_PASSWORD=PASSWORD, CELLPLAN_WEBHOOK_SECRET=SECRET
    )
    with tempfile.TemporaryDirectory() as folder, chdir(folder), running_tryton(programs) as url:
        Path("examples").symlink_to(ROOT / "examples")
        tryton = Tryton(url, "admin", PASSWORD)
        shop = Shop(tryton)
        check_reading(shop)
        for make_hand_back in (plan_as_a_job, propose):
            make_hand_back()
            check_applying(url, tryton, shop)


if __name__ == "__main__":
    main()
