"""Callers of the gateway that use none of the SDK."""

import json
import os
import shutil
import subprocess
from collections.abc import Sequence
from typing import Any

import pytest

from tests.stack.container import ROOT, host_environment

PLANT_FILE = ROOT / "examples/plant.json"
PLANNING_CALLS = (
    "ClusteringService/FormFamilies",
    "ClusteringService/StreamFamilies",
    "AssignmentService/Assign",
    "AssignmentService/StreamAssign",
    "AssignmentService/Evaluate",
    "AssignmentService/CheckPlant",
)


def need(tool: str) -> None:
    if not shutil.which(tool):
        _skip_outside_ci(f"needs {tool}")


def need_node() -> None:
    need("node")
    if not (ROOT / "examples/node/node_modules").is_dir():
        _skip_outside_ci("needs `npm install --prefix examples/node`")


def _skip_outside_ci(reason: str) -> None:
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
    """The HTTP status, which is 0 if there was no answer, and the body."""
    need("curl")
    command = ["curl", "--silent", "--noproxy", "*", "--max-time", "300", "--data-binary", "@-"]
    command += ["--write-out", "%{http_code}", *map(str, flags), url]
    text = body if isinstance(body, str) else json.dumps(body)
    output = subprocess.run(command, input=text, capture_output=True, text=True).stdout
    return int(output[-3:]), output[:-3]
