"""Records a release for these tests. `recorded` is from b5490f8, and is never written again.

Run it at a release, with that release's Python. Usage: record.py RELEASE_CHECKOUT NEW_FOLDER
"""

import json
import pickle
import sys
from pathlib import Path

import surface
from program import QUICK, SHOP

from cellplan import GeneticOptions, InvalidInputError, Planner, Tls, report, tables

ROUTINGS = [{"part": "Hub", "machine": "Saw", "minutes": 2}]
DEMAND = [{"part": "Hub", "period": "2027", "quantity": 5}]


def record_surface(checkout, folder):
    entries = surface.sdk() | surface.commands()
    lines = (f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in entries.items())
    (folder / "surface.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    (folder / "contract.binpb").write_bytes(surface.contract().SerializeToString())
    paths = surface.gateway_paths(checkout)
    (folder / "gateway-paths.txt").write_text("".join(f"{path}\n" for path in paths))


def record_files(folder):
    planner = Planner.local()
    tables.write_plant(SHOP, folder / "plant")
    SHOP.save(folder / "plant.json")
    plan = planner.plan(SHOP, switch_cost=7, max_spread=0.3, **QUICK)
    plan.families.save(folder / "families.json")
    report.write_plan(plan, folder / "plan")
    (folder / "plan/report.html").unlink()
    by_paper = planner.plan(SHOP, method="paper")
    by_paper.save(folder / "paper-plan.json")
    try:
        tables.read_plant({})
    except InvalidInputError as error:
        refusal = error
    objects = {
        "plan": plan,
        "reading": tables.inspect_plant({"routings": ROUTINGS, "demand": DEMAND}),
        "saved_plan": tables.read_plan(folder / "plan"),
        "others": [tables.ReadOptions(hours=8), GeneticOptions(elites=2), Tls(ca="ca"), refusal],
    }
    (folder / "objects.pickle").write_bytes(pickle.dumps(objects))


if __name__ == "__main__":
    checkout, folder = map(Path, sys.argv[1:])
    folder.mkdir()
    record_surface(checkout, folder)
    record_files(folder)
