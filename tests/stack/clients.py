"""Callers of the gateway that use none of the SDK."""

import http.client
import json
import os
import shutil
import subprocess
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import pytest

from cellplan.v1 import assignment_pb2, clustering_pb2
from tests.stack.container import ROOT, host_environment

PLANT_FILE = ROOT / "examples/plant.json"
PLANNING_CALLS = [
    f"{service.name}/{method.name}"
    for module in (clustering_pb2, assignment_pb2)
    for service in module.DESCRIPTOR.services_by_name.values()
    for method in service.methods
]


def need(tool: str) -> None:
    if not shutil.which(tool):
        skip_outside_ci(f"needs {tool}")


def need_node() -> None:
    need("node")
    if not (ROOT / "examples/node/node_modules").is_dir():
        skip_outside_ci("needs `npm install --prefix examples/node`")


def skip_outside_ci(reason: str) -> None:
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def run(command: Sequence[object], **variables: str) -> subprocess.CompletedProcess[str]:
    """Run a client from the root of the checkout."""
    environment = host_environment() | {"no_proxy": "*", "no_grpc_proxy": "127.0.0.0/8"}
    return subprocess.run(
        list(map(str, command)),
        cwd=ROOT,
        env=environment | variables,
        capture_output=True,
        text=True,
        timeout=300,
    )


def post(url: str, body: Any, *flags: object) -> tuple[int, str]:
    """Send a file, a text or data. Gives the HTTP status, or 0 for no answer, and the answer."""
    need("curl")
    if isinstance(body, Path):
        text, source = "", ["--request", "POST", "--upload-file", str(body)]
    else:
        text, source = body if isinstance(body, str) else json.dumps(body), ["--data-binary", "@-"]
    command = ["curl", "--silent", "--noproxy", "*", "--max-time", "300", *source]
    command += ["--write-out", "%{http_code}", *map(str, flags), url]
    output = subprocess.run(command, input=text, capture_output=True, text=True).stdout
    return int(output[-3:]), output[:-3]


def send(address: str, method: str, request: Any, **headers: str) -> http.client.HTTPConnection:
    """Start a call that is tried just once. Closing the connection cancels it."""
    connection = http.client.HTTPConnection(address, timeout=600)
    connection.request("POST", f"/cellplan.v1.{method}", json.dumps(request).encode(), headers)
    return connection


def answer_to(call: http.client.HTTPConnection) -> Any:
    """Raises ConnectionError unless it succeeded."""
    with closing(call):
        response = call.getresponse()
        body = response.read()
    if response.status != 200:
        raise ConnectionError(response.status, body.decode())
    return json.loads(body)
