"""The call that tells of a job's end. test_durability.py takes one through kill -9."""

import ssl
from contextlib import ExitStack, closing

import prometheus_client as prometheus
import pytest
import trustme

from cellplan import Fault, InvalidInputError, Plant
from cellplan.jobs import Jobs
from cellplan.v1 import jobs_pb2
from cellplan_services.jobs import limits
from cellplan_services.jobs.store.claim import Claim
from cellplan_services.jobs.store.database import open_database
from cellplan_services.jobs.store.outbox import Outbox
from cellplan_services.jobs.store.store import Store, Submission
from cellplan_services.jobs.webhooks import courier, receiver
from cellplan_services.jobs.work.results import failure
from tests.jobs.receiver import SECRET, Receiver
from tests.jobs.samples import COSTS, QUICK, upload
from tests.jobs.server import faults_in
from tests.runtime.support import wait_until
from tests.stack.clients import PLANT_FILE


class Desk:
    """A store, and couriers that wait for nothing."""

    def __init__(self, url, held):
        self.store, self._held = Store(open_database(url), 1, has_webhook=True), held
        held.callback(self.store.database.dispose)

    def call(self, url):
        self.metrics = prometheus.CollectorRegistry()
        own = courier.Courier(Outbox(self.store), receiver.Receiver(url, SECRET), self.metrics)
        self._held.enter_context(closing(own))

    def end_job(self, reference="", faults=()):
        submission = Submission.of(jobs_pb2.CreateJobRequest(), "")
        job = self.store.add(submission, jobs_pb2.Job(reference=reference), lambda *_: None)
        (claim := Claim(self.store, job.id)).take()
        claim.finish(*failure(faults))
        return job.id

    def delivery(self, job_id):
        return self.store.get("", job_id).webhook

    def settled(self, job_id):
        own = wait_until(lambda: (own := self.delivery(job_id)).state != "pending" and own)
        assert not own.HasField("next_attempt_at")
        return own.state, own.attempts, own.last_result


@pytest.fixture
def desk(request, tmp_path, monkeypatch):
    monkeypatch.setattr(courier, "_POLL_SECONDS", 0.02)
    monkeypatch.setattr(limits, "WEBHOOK_PAUSES", (0,) * 3)
    url = f"sqlite:///{tmp_path}/store"
    if hasattr(request, "param"):
        url = request.getfixturevalue(request.param).new_store()
    with ExitStack() as held:
        yield Desk(url, held)


def test_after_503_and_a_redirect_the_call_is_made_again_under_one_id(desk):
    job_id = desk.end_job('Süd "7"', [Fault("", "no")])
    with Receiver(503, 307, "flood") as erp:
        desk.call(erp.url)
        assert desk.settled(job_id) == ("delivered", 3, "HTTP 200")
    event = {
        "type": "job.failed",
        "timestamp": desk.store.get("", job_id).finished_at.ToJsonString(),
        "data": {"id": job_id, "state": "failed", "reference": 'Süd "7"'},
    }
    assert erp.calls == [(f"msg_{job_id}", "/ended?key=made-up", event)] * 3
    counts = {
        state: desk.metrics.get_sample_value("cellplan_webhook_calls_total", {"state": state})
        for state in ("pending", "delivered", "failed")
    }
    assert counts == {"pending": 2, "delivered": 1, "failed": 0}
    wait_until(lambda: desk.metrics.get_sample_value("cellplan_webhooks_pending") == 0)


def test_a_receiver_that_was_down_gets_the_call_later(desk, monkeypatch):
    monkeypatch.setattr(limits, "WEBHOOK_PAUSES", (0.05,) * 2000)
    erp, job_id = Receiver(), desk.end_job()
    desk.call(erp.url)
    wait_until(lambda: desk.delivery(job_id).last_result == "no connection")
    assert desk.delivery(job_id).HasField("next_attempt_at")
    with erp:
        assert desk.settled(job_id)[0] == "delivered"
    assert [call.id for call in erp.calls] == [f"msg_{job_id}"]


@pytest.mark.parametrize("answer", ["hang", "trickle"])
def test_a_call_has_a_time_limit(answer, monkeypatch):
    monkeypatch.setattr(limits, "WEBHOOK_SECONDS", 0.15)
    with Receiver(answer) as erp:
        assert receiver.Receiver(erp.url, SECRET).post("1", "{}") == (None, "no answer in time")


def test_a_call_that_hangs_holds_up_no_other(desk):
    with Receiver("hang") as erp:
        first = desk.end_job()
        desk.call(erp.url)
        wait_until(lambda: erp.calls)
        assert desk.settled(desk.end_job())[0] == "delivered"
        assert desk.delivery(first).state == "pending"


@pytest.mark.parametrize(("status", "calls"), [(500, 4), (410, 1)])
def test_the_calls_come_to_an_end(desk, status, calls):
    with Receiver(*[status] * 9) as erp:
        desk.call(erp.url)
        assert desk.settled(desk.end_job()) == ("failed", calls, f"HTTP {status}")
    assert len(erp.calls) == calls


def test_so_do_those_that_a_replica_dies_in_and_only_a_late_success_counts(desk):
    outbox, job_id = Outbox(desk.store), desk.end_job()
    first, *others = (job for _ in range(6) for job in outbox.take(1, -1))
    outbox.record(first, "pending", "HTTP 503", 0)
    assert (len(others), desk.settled(job_id)) == (3, ("failed", 4, ""))
    outbox.record(first, "delivered", "HTTP 200", 0)
    assert desk.settled(job_id)[0] == "delivered"


@pytest.mark.parametrize("desk", ["postgres"], indirect=True)
def test_two_replicas_make_each_call_once(desk):
    ids = [desk.end_job() for _ in range(12)]
    with Receiver() as erp:
        desk.call(erp.url)
        desk.call(erp.url)
        assert {desk.settled(job_id) for job_id in ids} == {("delivered", 1, "HTTP 204")}
    assert sorted(call.event["data"]["id"] for call in erp.calls) == sorted(ids)


def test_tls_is_checked_no_proxy_is_taken_and_each_secret_signs(tmp_path, monkeypatch):
    authority, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    with Receiver(tls=tls) as erp, Receiver() as proxy:
        monkeypatch.setenv("https_proxy", proxy.url)
        monkeypatch.setenv("no_proxy", "")
        assert receiver.Receiver(erp.url, SECRET).post("1", "{}").words == "TLS failed"
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
        assert receiver.Receiver(erp.url, f"whsec_{'A' * 32}, {SECRET}").post("1", "{}")[0] == 204


@pytest.mark.parametrize(
    ("url", "secret"),
    [
        *((url, SECRET) for url in ("127.0.0.1/hush", "ftp://127.0.0.1", "http://", "http://[")),
        *((f"http://{rest}", SECRET) for rest in ("a:hush@127.0.0.1", "127.0.0.1:x", "a..b")),
        *((f"http://127.0.0.1{rest}", SECRET) for rest in ("/hush ü", ":0")),
        *(
            ("http://127.0.0.1", secret)
            for secret in ("", "whsec_hush", "hush ü" * 9, f"{SECRET},")
        ),
    ],
)
def test_a_faulty_address_or_secret_is_named_but_not_repeated(url, secret):
    with pytest.raises(InvalidInputError) as refusal:
        receiver.Receiver(url, secret)
    [fault] = refusal.value.faults
    assert fault.field == ("--webhook" if secret == SECRET else "CELLPLAN_WEBHOOK_SECRET")
    assert "hush" not in fault.description


def test_a_job_keeps_its_callers_reference_and_takes_no_address(server, ann):
    form = {"reference": "MO/7", "settings": COSTS, "options": '{"cells": 2, "refine": false}'}
    assert ann.post("/v1/plans", files=upload(), data=form).json()["reference"] == "MO/7"
    with Jobs.connect(server.address, token="ann") as jobs:
        job = jobs.submit(Plant.load(PLANT_FILE), cells=2, refine=False, reference="MO/8")
        job = jobs.wait(job.id)
    assert (job.reference, job.webhook) == ("MO/8", None)
    for field in ("reference", "webhook"):
        assert field in faults_in(ann.post("/v1/plans", json=QUICK | {field: "x" * 201}))
