"""`cellplan serve jobs` as a process on loopback, and a caller of its routes."""

import json
import ssl
import subprocess
import sys
import uuid
from pathlib import Path
from typing import Any, Self

import httpx

from tests.jobs.samples import QUICK
from tests.runtime.support import wait_until
from tests.stack.container import host_environment

# The default would read all public authorities' certificates again for each caller.
_TRUSTING_NOBODY = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)


class Caller(httpx.Client):
    def __init__(self, url: str, token: str | None = None, **options: Any) -> None:
        headers = {"authorization": f"Bearer {token}"} if token else {}
        options.setdefault("verify", _TRUSTING_NOBODY)
        super().__init__(base_url=url, headers=headers, timeout=120, trust_env=False, **options)

    def submit(self, request: Any = QUICK, **options: Any) -> str:
        response = self.post("/v1/plans", json=request, **options)
        assert response.status_code == 202, response.text
        return response.json()["id"]

    def job(self, job_id: str) -> dict[str, Any]:
        return self.get(f"/v1/plans/{job_id}").raise_for_status().json()

    def finished(self, job_id: str) -> dict[str, Any]:
        return wait_until(lambda: "finished_at" in (job := self.job(job_id)) and job, 300, 0.05)

    def refining(self, job_id: str) -> None:
        wait_until(
            lambda: self.job(job_id).get("progress", {}).get("stage") == "refinement", 300, 0.05
        )

    def files(self, job_id: str) -> dict[str, bytes]:
        job = self.finished(job_id)
        assert job["state"] == "done", job["faults"]
        answers = {name: self.get(f"/v1/plans/{job_id}/files/{name}") for name in job["files"]}
        return {name: answer.raise_for_status().content for name, answer in answers.items()}


class Server:
    """Its default store is in `folder`.

    `prelude` is Python that runs before the command. `program` is another installation's command.
    """

    def __init__(
        self, folder: Path, *flags: object, prelude: str = "", program: Path | None = None
    ) -> None:
        self.folder = folder
        self._log = folder / f"{uuid.uuid4().hex}.log"
        script = f"{prelude}\nfrom cellplan.cli import main; main()"
        start = [program] if program else [sys.executable, "-c", script]
        command = [*start, "serve", "jobs", *map(str, flags)]
        ports = {"CELLPLAN_HTTP": "127.0.0.1:0", "CELLPLAN_LISTEN": "127.0.0.1:0"}
        with self._log.open("wb") as log:
            self.process = subprocess.Popen(
                command, cwd=folder, env=host_environment() | ports, stdout=log, stderr=log
            )

    def __enter__(self) -> Self:
        try:
            [listening] = wait_until(lambda: self._is_alive() and self.logs("listening"), 300)
        except BaseException:
            self.kill()
            raise
        self.url, self.address = listening["page"], listening["address"]
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()

    def caller(self, token: str | None = None, **options: Any) -> Caller:
        return Caller(self.url, token, **options)

    def output(self) -> str:
        return self._log.read_text()

    def logs(self, event: str) -> list[dict[str, Any]]:
        """Raises if any whole line is not JSON."""
        lines = map(json.loads, self.output().split("\n")[:-1])
        return [line for line in lines if line["event"] == event]

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def _is_alive(self) -> bool:
        assert self.process.poll() is None, self.output()
        return True


def solver_flags(addresses: dict[str, str]) -> list[str]:
    return [f"--{name}={address}" for name, address in addresses.items()]


def faults_in(response: httpx.Response) -> dict[str, str]:
    assert response.status_code == 400, response.text
    [detail] = response.json()["details"]
    return {fault["field"]: fault["description"] for fault in detail["field_violations"]}
