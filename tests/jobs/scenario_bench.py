"""A scenario over HTTP, as a page would hold it, and a made-up export for it."""

import json
import re
from typing import Any

import httpx

from tests.jobs.server import Caller

WITH_SETUPS = """\
Order,Part,Qty,Due date,Operation,Machine,Minutes per piece,Zq7
4711,Shaft,100,2027-01-11,10,Saw,2,30
4711,Shaft,100,2027-01-11,20,Lathe 1,5,60
4712,Cover,50,2027-01-18,10,Press,1,45
4712,Cover,50,2027-01-18,20,Drill,3,15
4713,Pin,200,2027-02-15,10,Saw,1,30
4713,Pin,200,2027-02-15,20,Lathe 2,2,60
4714,Cover,80,2027-02-22,10,Press,1,45
4714,Cover,80,2027-02-22,20,Drill,3,15
"""
ORDERS = re.sub(r",\w*$", "", WITH_SETUPS, flags=re.MULTILINE)
TYPED = {"hours": {"value": 160}, "transfer_cost": {"value": 2}, "relocation_cost": {"value": 40}}
STANDING = {"Saw": "West", "Lathe 1": "West", "Lathe 2": "East", "Press": "East", "Drill": "East"}
FLOOR = {
    "cells": [
        {"name": "West", "x": 0, "y": 0, "max_space": 4},
        {"name": "East", "x": 30, "y": 10, "max_space": 4},
    ],
    "layout": {"machines": [{"machine": m, "cell": c, "count": 1} for m, c in STANDING.items()]},
    "options": {"effort": 0.02},
}


class Workbench:
    """`shown` is the scenario as it was last answered."""

    def __init__(self, caller: Caller, files: dict[str, Any] | None = None, **choices: Any) -> None:
        self.caller = caller
        form = _form({"january.csv": ORDERS} if files is None else files)
        made = caller.post("/v1/scenarios", files=[*form, ("choices", (None, json.dumps(choices)))])
        assert made.status_code == 201, made.text
        self.shown, self.path = made.json(), made.headers["location"]

    def patch(self, files: dict[str, Any] | None = None, **fields: Any) -> httpx.Response:
        fields.setdefault("version", self.shown["version"])
        body: Any = {"files": _form(files), "data": fields} if files else {"json": fields}
        answer = self.caller.patch(self.path, **body)
        if answer.is_success:
            self.shown = answer.json()
        return answer

    def choose(self, **choices: Any) -> dict[str, Any]:
        answer = self.patch(choices=self.shown["choices"] | choices)
        assert answer.is_success, answer.text
        return self.shown

    def answer(self, label: str) -> None:
        asked = [*self.shown["questions"], *self.shown.get("reading", {}).get("suggestions", [])]
        [settings] = [a["settings"] for q in asked for a in q["answers"] if label in a["label"]]
        self.choose(answers=[*self.shown["choices"]["answers"], settings])

    def file(self, name: str) -> bytes:
        return self.caller.get(f"{self.path}/files/{name}").raise_for_status().content

    def evaluate(self, **request: Any) -> dict[str, Any]:
        answer = self.caller.post(f"{self.path}:evaluate", json=request)
        assert answer.is_success, answer.text
        return answer.json()

    def start(self, **request: Any) -> str:
        answer = self.caller.post(f"{self.path}:plan", json=request)
        assert answer.status_code == 202, answer.text
        return answer.json()["id"]

    def plan(self, **request: Any) -> dict[str, Any]:
        job = self.caller.finished(self.start(**request))
        assert job["state"] == "done", job["faults"]
        return job


def _form(files: dict[str, Any]) -> list[tuple[str, Any]]:
    return [
        ("picture" if name.startswith("hall") else "files", (name, files[name])) for name in files
    ]
