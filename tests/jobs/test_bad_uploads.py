"""No upload ends the server, or harms a job that runs meanwhile."""

import sys

import pytest

from cellplan import InvalidInputError
from cellplan._apart import Apart
from cellplan.tables import ReadOptions
from cellplan.tables._plant.reading import inspect_uploads
from cellplan.v1 import jobs_pb2
from cellplan_services.jobs.intake import isolation, job_input
from tests.fuzz import trials
from tests.fuzz.inputs import damaged_files
from tests.jobs.samples import ENDLESS, upload
from tests.jobs.server import faults_in
from tests.test_large_workbooks import repeated_ods, stray_ods


def test_a_job_ends_right_while_bad_files_are_refused(ann, tmp_path):
    job_id = ann.submit(ENDLESS)
    stray_ods(path := tmp_path / "stray.ods")
    refusal = ann.post("/v1/plans", files={"files": (path.name, path.read_bytes())})
    assert "past the limit of 40,000,000 cells" in faults_in(refusal)['stray.ods, sheet "s0"']
    assert False in {trials.upload(damaged_files(seed), seed, ann) for seed in range(40, 52)}
    assert ann.post(f"/v1/plans/{job_id}:stop").json()["state"] == "running"
    assert "plan.json" in ann.files(job_id)


@pytest.mark.skipif(sys.platform != "linux", reason="Wine and macOS keep to no cap")
def test_a_reading_gets_more_memory_once_and_is_then_refused(monkeypatch, tmp_path):
    monkeypatch.setattr(isolation, "_usual", Apart(2**25, seconds=60, idle_seconds=0))
    monkeypatch.setattr(isolation, "_large", Apart(2**28, seconds=60, idle_seconds=5))
    files = {name: text.encode() for _, (name, text) in upload()}
    files["photo.png"] = bytes(2**25)
    assert len(isolation.read_apart(inspect_uploads, files, ReadOptions(), False).plant.parts) == 2
    raw = repeated_ods(tmp_path / "a.ods", 1_000, 100, text="x" * 30_000).read_bytes()
    with pytest.raises(InvalidInputError, match=r'"a\.ods": takes more than the limit of 2 GiB'):
        isolation.read_apart(inspect_uploads, {"a.ods": raw}, ReadOptions(), False)


@pytest.mark.parametrize(
    ("plant", "told"),
    [
        ({"pins": [{}] * 200}, "more faults than these 100"),
        ({"parts": [{"variants": [{}] * 100_000}, {}]}, "100,001 is past the limit"),
    ],
)
def test_a_plant_that_is_plainly_unfit_is_refused_before_it_is_converted(monkeypatch, plant, told):
    monkeypatch.delattr(job_input, "from_message")
    with pytest.raises(InvalidInputError, match=told):
        job_input.read_input(jobs_pb2.CheckJobRequest(plant=plant))
