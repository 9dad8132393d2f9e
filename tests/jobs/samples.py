"""Made-up input for jobs."""

import json

from benchmarks.plants import made_up_plant
from cellplan._codec import to_json
from cellplan.v1 import plant_pb2
from tests.stack.clients import PLANT_FILE

PLANT = json.loads(PLANT_FILE.read_text())
QUICK = {"plant": PLANT, "options": {"cells": 2, "refine": False}}
# Refining it takes far longer than any test waits.
ENDLESS = {
    "plant": to_json(
        plant_pb2.Plant, made_up_plant(parts=60, machines=15, periods=6, cells=3, seed=1)
    ),
    "options": {"cells": 3, "effort": 1000},
}

ROUTINGS = "part,machine,minutes\nWelle ü,Säge,2\nWelle ü,Lathe,5\nCover,Press,1\nCover,Drill,3\n"
DEMAND = "part,period,quantity\nWelle ü,2027,900\nCover,2027,500\n"
COSTS = "hours = 100\ntransfer_cost = 0.5\nrelocation_cost = 40"


def upload(routings=ROUTINGS, demand=DEMAND, names=("routings.csv", "demand.csv")):
    return [("files", pair) for pair in zip(names, (routings, demand), strict=True)]
