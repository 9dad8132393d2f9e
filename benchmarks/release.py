"""Times the whole `cellplan plan` command against a release's, and compares their plans' costs.

The release and this clone are installed alike, each with its own pins. They take turns, and each
time is a median. The first plant is also planned with an empty cache of kernels.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean, median
from typing import NamedTuple

from benchmarks.common import print_header, print_row, timed
from benchmarks.suite import Case, cases

_ROOT = Path(__file__).parents[1]
_FIRST_RELEASE = "b5490f8"


class Run(NamedTuple):
    seconds: float
    cost: float


class Installed:
    def __init__(self, source: Path, home: Path) -> None:
        self._home = home
        uv = sys.executable, "-m", "uv", "--quiet"
        _run(*uv, "venv", "--python", sys.executable, home)
        pinned = "-r", source / "requirements/run.txt", source
        _run(*uv, "pip", "install", "--python", home, "--compile-bytecode", "--reinstall", *pinned)

    def plan(self, plant: Case, seed: int, *, cached: bool) -> Run:
        with tempfile.TemporaryDirectory() as scratch:
            out, cache = Path(scratch, "plan"), self._home if cached else scratch
            flags = "--cells", plant.cells, "--max-spread", plant.max_spread, "--seed", seed
            command = self._home / "bin/cellplan", "plan", plant.folder, *flags, "--out", out
            _, seconds = timed(_run, *command, NUMBA_CACHE_DIR=str(Path(cache, "kernels")))
            return Run(seconds, json.loads((out / "summary.json").read_bytes())["total_cost"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="plants; default: made-up ones")
    parser.add_argument("--release", default=_FIRST_RELEASE, help="a commit")
    parser.add_argument("--seeds", type=int, default=5, help="one run each, from 0")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        _run("git", "clone", "--quiet", "--no-checkout", _ROOT, scratch / "source")
        _run("git", "-C", scratch / "source", "checkout", "--quiet", arguments.release)
        both = Installed(scratch / "source", scratch / "old"), Installed(_ROOT, scratch / "new")
        _compare(both, cases(arguments.folder, scratch), range(arguments.seeds))


def _compare(both: Sequence[Installed], plants: Sequence[Case], seeds: range) -> None:
    def row(title: str, plant: Case, *, cached: bool) -> list[float]:
        turns = [[each.plan(plant, seed, cached=cached) for each in both] for seed in seeds]
        was, now = (median(run.seconds for run in runs) for runs in zip(*turns, strict=True))
        costs = [new.cost / old.cost for old, new in turns]
        times = f"{was:.1f} → {now:.1f}", f"{now / was:.2f}"
        print_row([title, *times, *_costs(costs), f"{min(costs):.3f} to {max(costs):.3f}"])
        return costs

    for each in both:
        each.plan(plants[0], 0, cached=True)
    print_header(["Plant", "Seconds", "Ratio", "Cost ratio, seed 0", "All seeds", "Range"])
    row(f"{plants[0].name}, first run", plants[0], cached=False)
    by_seed = zip(*(row(plant.name, plant, cached=True) for plant in plants), strict=True)
    means = [geometric_mean(costs) for costs in by_seed]
    print_row(["Geometric mean", "", "", *_costs(means), f"{min(means):.3f} to {max(means):.3f}"])


def _costs(by_seed: Sequence[float]) -> tuple[str, str]:
    return f"{by_seed[0]:.3f}", f"{geometric_mean(by_seed):.3f}"


def _run(*command: object, **environment: str) -> None:
    words = [str(word) for word in command]
    ended = subprocess.run(words, env=os.environ | environment, capture_output=True, check=False)
    if ended.returncode:
        sys.exit(f"{' '.join(words)} failed:\n{ended.stderr.decode(errors='replace')}")


if __name__ == "__main__":
    main()
