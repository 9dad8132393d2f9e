"""The HTTP routes, as an integrator meets them."""

import base64
import gzip
import json
import re
import socket
import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest

from cellplan.tables import write_plant
from cellplan_services.jobs import limits
from tests.jobs.results import assert_same_files
from tests.jobs.samples import COSTS, DEMAND, ENDLESS, PLANT, QUICK, ROUTINGS, upload
from tests.jobs.server import faults_in
from tests.pages import block
from tests.plants import two_lines
from tests.runtime.support import wait_until
from tests.stack.clients import need, run
from tests.stack.container import ROOT


def test_an_export_gives_the_files_that_the_command_writes(ann, cellplan, tmp_path):
    (tmp_path / "plant").mkdir()
    for _, (name, text) in upload():
        (tmp_path / "plant" / name).write_text(text, "utf-8")
    (tmp_path / "settings.toml").write_text(COSTS)
    flags = "--cells=2", "--effort=0.05", "--seed=3", "--max-spread=0.9", "--balance-by=hours"
    flags += "--settings", tmp_path / "settings.toml", "--out", tmp_path / "out"
    assert cellplan("plan", tmp_path / "plant", *flags).code == 0
    options = {"cells": 2, "effort": 0.05, "seed": 3, "max_spread": 0.9, "balance_by": "hours"}

    accepted = ann.post(
        "/v1/plans", files=upload(), data={"options": json.dumps(options), "settings": COSTS}
    )

    assert (accepted.status_code, accepted.json()["state"]) == (202, "queued")
    job = ann.finished(accepted.headers["location"].removeprefix("/v1/plans/"))
    assert_same_files(files := ann.files(job["id"]), tmp_path / "out")
    assert "for-excel/part_cells.csv" in files
    assert job["summary"] == json.loads(files["summary.json"])
    assert job["name"] == "demand.csv, routings.csv"
    assert job["reading"]["totals"]["hours"] == pytest.approx((900 * 7 + 500 * 4) / 60)


def run_example(script, server, folder):
    need("curl")
    script = script.replace("http://127.0.0.1:8080", server.url.rstrip("/"))
    done = run(["sh", "-ec", f"cd {folder}\n{script}"])
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_three_lines_of_curl_in_the_docs_fetch_a_report(desktop, tmp_path):
    script = block("jobs.md", "sh", "job=")
    assert len(script.replace("\\\n", "").splitlines()) == 3
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    run_example(script, desktop, tmp_path)
    assert "Lathe" in (tmp_path / "report.html").read_text("utf-8")


def test_the_json_in_the_docs_becomes_a_plan(desktop, tmp_path):
    job = json.loads(run_example(block("jobs.md", "sh", "--json"), desktop, tmp_path))
    with desktop.caller() as caller:
        assert len(caller.finished(job["id"])["summary"]["cells"]) == 2


def test_files_may_come_in_gzipped_json(ann):
    files = [
        {"name": name, "content": base64.b64encode(text.encode()).decode()}
        for _, (name, text) in upload()
    ]
    body = gzip.compress(json.dumps({"files": files, "settings": COSTS}).encode())
    assert ann.post("/v1/plans:check", content=body).json()["reading"]["totals"]["pieces"] == 1400


def changed(**fields):
    return {"json": QUICK | fields}


def first_part(**fields):
    return changed(plant=PLANT | {"parts": [PLANT["parts"][0] | fields, *PLANT["parts"][1:]]})


@pytest.mark.parametrize(
    ("request_", "places"),
    [
        (changed(option={}), {"option"}),
        (changed(options={"cels": 2, "effort": "much"}), {"options.cels", "options.effort"}),
        (
            changed(options={"cells": 0, "effort": -1, "max_spread": -1}),
            {"options.cells", "options.effort", "options.max_spread"},
        ),
        (changed(options={"cells": 7}), {"options.cells"}),
        (changed(options={"cells": 2, "choose_cells": True}), {"options.choose_cells"}),
        (changed(options={"time_limit": 0}), {"options.time_limit"}),
        (changed(options={"method": 99}), {"options.method"}),
        (changed(options={"method": "paper", "refine": True}), {"options.refine"}),
        (changed(options={"method": "flow", "max_spread": 1}), {"options.max_spread"}),
        (changed(name="x" * 201), {"name"}),
        (changed(settings="hours = "), {"settings"}),
        (changed(plant=None), {"plant"}),
        (changed(plant={}), {"plant.parts"}),
        (first_part(demand={"2027": "NaN"}), {'plant.parts[0].demand["2027"]'}),
        (first_part(demand={"2031": 1}), {'plant.parts[0].demand["2031"]'}),
        (first_part(minutes={"Saw": "Infinity"}), {'plant.parts[0].minutes["Saw"]'}),
        (first_part(operations=[{}]), {"plant.parts[0].operations[0].alternatives"}),
        (
            changed(plant=PLANT | {"machines": [{"name": "Saw", "kind": 9}]}),
            {"plant.machines[0].kind"},
        ),
        (
            changed(plant=PLANT | {"periods": [PLANT["periods"][0], {"name": "2028", "hours": 1}]}),
            {"plant.periods[1].transfer_cost", "plant.periods[1].relocation_cost"},
        ),
        ({"content": b'{"plant": '}, {"request"}),
        ({"files": upload()}, {"settings"}),
        ({"files": upload(), "data": {"setings": COSTS}}, {"setings"}),
        ({"files": upload(), "data": {"options": '{"cels": 2}'}}, {"options.cels"}),
        ({"files": upload(), "data": {"options": "cells=2"}}, {"options"}),
        ({"files": upload(names=("a/demand.csv", "b/demand.csv"))}, {"files[1].name"}),
        ({"files": {"files": ("plant.json", '{"prts": []}')}}, {"plant.json, prts"}),
        ({"content": b"--x\r\n", "headers": {"content-type": "multipart/form-data"}}, {"request"}),
        (
            {
                "content": b'--x\r\ncontent-disposition: form-data; name="name"\r\n\r\ncut',
                "headers": {"content-type": "multipart/form-data; boundary=x"},
            },
            {"request"},
        ),
    ],
)
def test_bad_input_is_refused_at_once_with_each_faults_place(ann, request_, places):
    assert faults_in(ann.post("/v1/plans", **request_)).keys() == places


def test_a_fault_in_a_file_names_its_row(ann):
    files = upload(demand=DEMAND.replace("500", "many"))
    [place] = faults_in(ann.post("/v1/plans", files=files, data={"settings": COSTS}))
    assert re.match(r"demand\.csv, (row|line) 3", place)


def test_conflicting_constraints_are_refused_at_once(ann):
    cramped = PLANT | {"cells": [{"name": name, "max_space": 1} for name in "AB"]}
    refusal = ann.post("/v1/plans", json={"plant": cramped})
    assert (refusal.status_code, refusal.json()["code"]) == (400, 9)


def test_a_question_comes_with_the_settings_that_answer_it(ann):
    files = upload(routings=ROUTINGS.replace("minutes", "time"))
    [told] = faults_in(ann.post("/v1/plans", files=files)).values()
    assert 'give the settings: time_unit = "hours"' in told

    [question] = ann.post("/v1/plans:check", files=files).json()["questions"]
    [answer] = [one["settings"] for one in question["answers"] if "hours" in one["settings"]]
    found = ann.post(
        "/v1/plans:check", files=files, data={"settings": [answer, "hours = 9"]}
    ).json()
    assert found["reading"]["totals"]["hours"] == pytest.approx(900 * 7 + 500 * 4)
    assert found["missing_settings"] == ["transfer_cost", "relocation_cost"]


def test_a_key_gives_one_job_however_often_and_however_fast_it_comes(server, ann):
    key = {"Idempotency-Key": uuid.uuid4().hex}
    with ThreadPoolExecutor(6) as pool:
        [job_id] = set(pool.map(lambda _: ann.submit(headers=key), range(6)))
    ann.finished(job_id)
    assert ann.submit(dict(reversed(QUICK.items())), headers=key) == job_id
    assert [line["job"] for line in server.logs("planning")].count(job_id) == 1

    conflict = ann.post("/v1/plans", json=QUICK | {"options": {"cells": 1}}, headers=key)
    assert (conflict.status_code, job_id in conflict.text) == (409, True)
    assert server.caller("bob").submit(headers=key) != job_id


def test_a_key_knows_a_form_again_under_another_boundary(ann, tmp_path):
    write_plant(two_lines(), tmp_path)
    files = [("files", (path.name, path.read_bytes())) for path in tmp_path.iterdir()]
    form = {"headers": {"Idempotency-Key": "form"}, "data": {"options": '{"refine": false}'}}
    assert ann.submit(None, files=files, **form) == ann.submit(None, files=files[::-1], **form)


def test_with_both_workers_busy_a_check_is_answered_and_jobs_stop_or_go(server, ann):
    stopped, erased, waiting = ann.submit(ENDLESS), ann.submit(ENDLESS), ann.submit()
    ann.refining(stopped)
    ann.refining(erased)
    assert ann.post("/v1/plans:check", json=QUICK).json()["faults"] == []
    assert ann.job(waiting)["state"] == "queued"
    assert ann.get(f"/v1/plans/{stopped}/files/plan.json").status_code == 404

    assert ann.delete(f"/v1/plans/{erased}").status_code == 200
    assert ann.finished(waiting)["state"] == "done"
    assert ann.get(f"/v1/plans/{erased}").status_code == 404

    best = wait_until(lambda: ann.job(stopped)["progress"].get("best"))
    assert ann.post(f"/v1/plans/{stopped}:stop").json()["stop_requested"]
    summary = ann.finished(stopped)["summary"]
    assert (summary["stopped_by"], summary["broken_rules"]) == ("time", [])
    told = ann.job(stopped)["summary_text"]
    assert ("A request to stop" in told, "time limit" in told) == (True, False)
    assert summary["total_cost"] <= best * (1 + 1e-9)


def test_an_erased_job_leaves_no_trace_in_the_store_or_the_log(server, ann):
    secret = "Flange 7f3a"
    job_id = ann.submit(first_part(name=secret)["json"])
    assert secret.encode() in ann.files(job_id)["plan.json"]
    ann.delete(f"/v1/plans/{job_id}")
    wait_until(lambda: not any(secret.encode() in p.read_bytes() for p in server.folder.iterdir()))


def test_pages_give_every_job_once_and_newest_first(server):
    with server.caller("bob") as bob:
        mine = [bob.submit() for _ in range(3)]
        listed, token = [], None
        while token != "":
            page = bob.get("/v1/plans", params={"page_size": 2, "page_token": token}).json()
            listed += [job["id"] for job in page["jobs"]]
            token = page["next_page_token"]
        assert listed == [job["id"] for job in bob.get("/v1/plans").json()["jobs"]]
        assert listed[:3] == mine[::-1]
        for name, value in {"page_size": 201, "page_token": "x", "size": 1}.items():
            assert faults_in(bob.get("/v1/plans", params={name: value})).keys() == {name}


def test_an_upload_past_the_limit_is_refused_before_it_is_sent(server):
    host, port = server.url.removeprefix("http://").strip("/").split(":")
    headers = f"host: {host}\r\nauthorization: Bearer ann\r\nexpect: 100-continue"
    with socket.create_connection((host, port)) as connection:
        length = f"content-length: {limits.UPLOAD_BYTES + 1}"
        connection.sendall(f"POST /v1/plans HTTP/1.1\r\n{headers}\r\n{length}\r\n\r\n".encode())
        assert connection.recv(12) == b"HTTP/1.1 413"


def test_every_limit_is_stated():
    page = (ROOT / "docs/jobs.md").read_text("utf-8")
    for name, value in vars(limits).items():
        if name.isupper() and isinstance(value, tuple):
            assert f"| {'; '.join(f'{each:,}' for each in value)} |" in page
        elif name.isupper():
            assert f"| {value >> 20} MiB |" in page if "BYTES" in name else f"| {value:,} |" in page
