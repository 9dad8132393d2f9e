"""One replica of a Compose service, run as a process on a loopback address of its own."""

import json
import os
import re
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil
from prometheus_client.parser import text_string_to_metric_families

from tests.runtime.support import http_get, wait_until

ROOT = Path(__file__).parents[2]
# The first start in a checkout compiles the kernels.
_START_SECONDS = 300


def host_environment() -> dict[str, str]:
    """This environment, with our tools first on the path and none of the developer's settings."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("CELLPLAN_")}
    return kept | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}


class Container:
    def __init__(
        self, spec: Mapping[str, Any], ip: str, changes: Mapping[str, str], log: Path
    ) -> None:
        """`spec` is as Compose resolves it. `changes` maps its ports and paths to ours."""
        self.ip = ip
        self.listed = True
        """Whether DNS names it. Kubernetes drops a pod as soon as it is told to stop."""
        self._spec = spec
        self._changes = {**changes, "0.0.0.0": ip, "127.0.0.1": ip}
        self._log = log
        self.process: subprocess.Popen[bytes]

    def translate(self, text: str) -> str:
        """The text with the container's addresses and paths changed to this process's."""
        pattern = "|".join(map(re.escape, self._changes))
        return re.sub(rf"(?<!\w)({pattern})(?!\w)", lambda found: self._changes[found[0]], text)

    def start(self) -> None:
        command = [*(self._spec["entrypoint"] or ["cellplan"]), *self._spec["command"]]
        settings = {k: self.translate(v) for k, v in self._spec.get("environment", {}).items()}
        with self._log.open("wb") as log:
            self.process = subprocess.Popen(
                [self.translate(word) for word in command],
                env=host_environment() | settings,
                stdout=log,
                stderr=subprocess.STDOUT,
            )

    @property
    def alive(self) -> bool:
        return self.process.poll() is None

    def wait_until_healthy(self) -> None:
        """By the Compose file's health check. That starts a process, so the log is asked first."""
        if not self._spec["entrypoint"]:
            wait_until(lambda: '"ready"' in self._output_while_alive(), _START_SECONDS, every=0.1)
        wait_until(self._passes_health_check, every=0.1)

    def address(self, port: int) -> str:
        return self.translate(f"0.0.0.0:{port}")

    def logs(self) -> list[dict[str, Any]]:
        """Every whole line so far. Raises if one is not JSON."""
        return [json.loads(line) for line in self._log.read_text().split("\n")[:-1]]

    def metric(self, name: str, **labels: str) -> float:
        """The sum of a service's samples that have these labels."""
        _, text = http_get(f"http://{self.address(9090)}/metrics")
        return sum(
            sample.value
            for family in text_string_to_metric_families(text)
            for sample in family.samples
            if sample.name == name and labels.items() <= sample.labels.items()
        )

    def resident_bytes(self) -> int:
        return sum(process.memory_info().rss for process in self._processes())

    def pin_to(self, core: int) -> None:
        """Keep it to one core. Threads that start later inherit this."""
        for thread in [thread for process in self._processes() for thread in process.threads()]:
            with suppress(ProcessLookupError):  # It has ended meanwhile.
                os.sched_setaffinity(thread.id, {core})

    def freeze(self) -> None:
        self.process.send_signal(signal.SIGSTOP)

    def thaw(self) -> None:
        self.process.send_signal(signal.SIGCONT)

    @contextmanager
    def slowed(self) -> Iterator[None]:
        """Let it run for a tenth of the time, so that a long solve leaves the cores to others."""
        ended = threading.Event()

        def stop_and_go() -> None:
            while not ended.wait(0.05):
                self.freeze()
                ended.wait(0.45)
                self.thaw()

        thread = threading.Thread(target=stop_and_go)
        thread.start()
        try:
            yield
        finally:
            ended.set()
            thread.join()

    def kill(self) -> None:
        with suppress(psutil.NoSuchProcess):
            for process in self._processes() if self.alive else ():
                process.kill()
        self.process.wait()

    def _output_while_alive(self) -> str:
        if not self.alive:
            raise RuntimeError(f"{self._log.name} has ended:\n{self._log.read_text()}")
        return self._log.read_text()

    def _passes_health_check(self) -> bool:
        self._output_while_alive()
        _, *command = map(self.translate, self._spec["healthcheck"]["test"])
        return subprocess.run(command, env=host_environment(), capture_output=True).returncode == 0

    def _processes(self) -> list[psutil.Process]:
        first = psutil.Process(self.process.pid)
        return [first, *first.children(recursive=True)]
