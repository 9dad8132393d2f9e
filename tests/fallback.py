"""Checks that numba's own `njit` gives the plans that our loader does. It takes a few minutes."""

import subprocess
import sys

from cellplan import Planner
from cellplan.tables import read_plant
from cellplan_services.kernels import declaring
from tests.stack.container import ROOT


def print_plans() -> None:
    plant = read_plant(ROOT / "client/cellplan/cli/examples/existing-shop")
    planner = Planner.local()
    print(planner.families(plant, objective="efficacy").groups)
    for method in ("families", "flow"):
        plan = planner.plan(plant, method=method)
        print(plan.schedule, plan.routes, plan.history, plan.costs)


if __name__ == "__main__":
    if way := sys.argv[1:]:
        if way == ["numba"]:
            declaring._failures.append("as this check asks")
        print_plans()
        sys.exit(way == ["ours"] and bool(declaring._failures))
    command = sys.executable, "-m", "tests.fallback"
    ours, numbas = (subprocess.check_output([*command, way]) for way in ("ours", "numba"))
    print("The plans are the same." if ours == numbas else "The plans differ.")
    sys.exit(ours != numbas)
