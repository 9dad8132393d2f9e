"""Runs docker-compose.yml without Docker: its own commands, environment and health checks.

The gateway is real Envoy on the shipped configuration. Only addresses, ports and paths change.
"""

import itertools
import json
import random
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from cellplan import Planner
from tests.runtime.support import free_ports, http_get, wait_until
from tests.stack.container import ROOT, Container, host_environment
from tests.stack.dns import name_server

SERVICES = ("clustering", "assignment")
_PORTS = ("8080", "8081", "9901", "9902", "50051", "9090")
_RESOLVER = """
typed_dns_resolver_config:
  name: envoy.network.dns_resolver.cares
  typed_config:
    "@type": type.googleapis.com/envoy.extensions.network.dns_resolver.cares.v3.CaresDnsResolverConfig
    resolvers: [{socket_address: {address: 127.0.0.1, port_value: %d}}]
"""  # noqa: E501


def resolve(overrides: Sequence[str] = (), **variables: str) -> dict[str, Any]:
    """The services, as Compose itself checks and merges them. That needs no engine."""
    files = [f"--file={name}" for name in ("docker-compose.yml", *overrides)]
    command = ["docker-compose", "--env-file=/dev/null", *files, "config", "--format=json"]
    no_engine = {"DOCKER_HOST": "unix:///nonexistent"}
    environment = host_environment() | no_engine | variables
    return json.loads(subprocess.check_output(command, cwd=ROOT, env=environment))["services"]


def _folders(name: str, spec: Mapping[str, Any]) -> dict[str, Path]:
    """What is mounted, or copied into the gateway's image, by its path in the container."""
    folders = {}
    if name == "gateway":
        context = Path(spec["build"]["context"])
        recipe = (context / spec["build"]["dockerfile"]).read_text()
        folders = {to: context / own for own, to in re.findall(r"^COPY (.+) (.+)", recipe, re.M)}
    return folders | {each["target"]: Path(each["source"]) for each in spec.get("volumes", ())}


def new_network() -> str:
    """The first three numbers of loopback addresses that no other stack is likely to have."""
    return f"127.{random.randrange(1, 255)}.{random.randrange(255)}"


class Stack:
    def __init__(
        self, specs: Mapping[str, Any], network: str, folder: Path, cleanup: ExitStack
    ) -> None:
        self.replicas: dict[str, list[Container]] = {name: [] for name in specs}
        self.specs = specs
        self._folder = folder
        self._cleanup = cleanup
        self._ports = dict(zip(_PORTS, map(str, free_ports(len(_PORTS))), strict=True))
        self._ips = (f"{network}.{n}" for n in itertools.count(1))
        self._dns_port = cleanup.enter_context(name_server(self._addresses_of))

    @property
    def gateway(self) -> Container:
        return self.replicas["gateway"][0]

    @property
    def address(self) -> str:
        """What the Compose file publishes."""
        return self.gateway.address(self.specs["gateway"]["ports"][0]["target"])

    def planner(self, **options: Any) -> Planner:
        return Planner.connect(self.address, **options)

    def add_jobs(self, store: str) -> Container:
        """Start jobs, on the first replica of each solver and a store in place of Compose's."""
        names = {f"{name}:50051": self.live(name)[0].address(50051) for name in SERVICES}
        names[self.specs["jobs"]["environment"]["CELLPLAN_STORE"]] = store
        jobs = self.add("jobs", names)
        self.wait_until_settled()
        return jobs

    def add(self, name: str, names: Mapping[str, str] = {}, **changed: Any) -> Container:
        """Start one more replica, as `--scale` does. `names` replaces addresses that it calls."""
        spec, ip = self.specs[name] | changed, next(self._ips)
        mounts = {
            target: shutil.copytree(source, self._folder / ip / str(n))
            for n, (target, source) in enumerate(_folders(name, spec).items())
        }
        changes = {**names, **self._ports} | {target: str(copy) for target, copy in mounts.items()}
        container = Container(spec, ip, changes, self._folder / f"{name}-{ip}.log")
        if config := mounts.get("/etc/envoy"):
            for file in config.glob("*.yaml"):
                file.write_bytes(container.translate(file.read_bytes().decode()).encode())
            with (config / "envoy.yaml").open("a") as file:
                file.write(_RESOLVER % self._dns_port)
        container.start()
        self._cleanup.callback(container.kill)
        self.replicas[name].append(container)
        return container

    def wait_until_settled(self) -> None:
        """Until every live replica is healthy, and the gateway knows of just those."""
        for name in self.replicas:
            for container in self.live(name):
                container.wait_until_healthy()
        for cluster in (*SERVICES, "jobs", "jobs_http"):
            live = len(self.live(cluster.removesuffix("_http")))
            wait_until(
                lambda cluster=cluster, live=live: self._members(cluster) == {live}, every=0.1
            )

    def live(self, name: str) -> list[Container]:
        return [container for container in self.replicas.get(name, ()) if container.alive]

    def _addresses_of(self, name: str) -> list[str]:
        return [container.ip for container in self.live(name) if container.listed]

    def _members(self, name: str) -> set[int]:
        """The gateway's counts of the service's replicas: all of them, and the healthy."""
        _, text = http_get(f"http://{self.gateway.address(9901)}/stats/prometheus")
        pattern = rf'_membership_(?:healthy|total){{envoy_cluster_name="{name}"}} (\d+)'
        return set(map(int, re.findall(pattern, text)))


@contextmanager
def compose_up(
    replicas: int = 1, overrides: Sequence[str] = (), network: str | None = None, **variables: str
) -> Iterator[Stack]:
    """The stack with so many replicas of each service, ready for calls."""
    with tempfile.TemporaryDirectory() as folder, ExitStack() as cleanup:
        specs = resolve(overrides, **variables)
        stack = Stack(specs, network or new_network(), Path(folder), cleanup)
        started = [stack.add(name) for name in SERVICES * replicas]
        for container in started:
            container.wait_until_healthy()
        stack.add("gateway")
        stack.wait_until_settled()
        yield stack
