"""The plans that Windows must make as Linux does. As a program, it makes them in a folder."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
_EXAMPLES = ROOT / "client/cellplan/cli/examples"

PLANS = {
    "new-shop": [_EXAMPLES / "new-shop"],
    "existing-shop": [_EXAMPLES / "existing-shop", "--method=flow"],
    "export": [ROOT / "examples/pump-shop", "--time-unit=hours"],
}
if export := os.environ.get("EXPORT"):
    PLANS["export"] = [export, *shlex.split(os.environ.get("EXPORT_FLAGS", ""))]


def make_plan(name: str, folder: Path) -> None:
    command = sys.executable, "-m", "cellplan", "plan", *PLANS[name], "--out", folder / name
    subprocess.run(command, input=b"", check=True)


if __name__ == "__main__":
    for name in PLANS:
        make_plan(name, Path(sys.argv[1]))
