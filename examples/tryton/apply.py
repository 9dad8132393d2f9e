"""Applies a plan's hand-back to Tryton, by JSON-RPC. Without --write it only lists the changes.

    TRYTON_PASSWORD=... python apply.py http://HOST:8000/DATABASE my-plan [--period P] [--write]

It needs only Python. A cell is a work centre whose children are its machines. Tryton's routings
name no work centre, so new_routings.csv is applied to the works that have not begun.
"""

import argparse
import base64
import csv
import itertools
import json
import os
import re
import sys
import urllib.request
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Row = dict[str, str]
Record = dict[str, Any]

CENTRE, WORK = "production.work.center", "production.work"
_OPERATION = "from_period", "part", "variant", "operation"
_GUARD = re.compile(r"^'(?='*([=+@#-]|\d+[.,]00?$)|'+\d+$)")


class Tryton:
    def __init__(self, url: str, user: str, password: str) -> None:
        self._url, self._headers = f"{url.rstrip('/')}/rpc/", {"content-type": "application/json"}
        self.context: Record = {}
        user_id, session, *_ = self.call("common.db.login", user, {"password": password})
        ticket = base64.b64encode(f"{user}:{user_id}:{session}".encode()).decode()
        self._headers["authorization"] = f"Session {ticket}"
        self.context = self("res.user", "get_preferences", True)

    def __call__(self, model: str, method: str, *arguments: object) -> Any:
        return self.call(f"model.{model}.{method}", *arguments, self.context)

    def find(self, model: str, domain: list[Any], *fields: str) -> list[Record]:
        return list(self(model, "search_read", domain, 0, None, [["id", "ASC"]], fields))

    def call(self, method: str, *params: object) -> Any:
        body = json.dumps({"id": 1, "method": method, "params": params}).encode()
        request = urllib.request.Request(self._url, body, self._headers)
        with urllib.request.urlopen(request, timeout=300) as response:
            answer = json.load(response)
        if "error" in answer:
            raise ValueError(f"Tryton refused {method}: {answer['error']}")
        return answer["result"]


class Changes:
    """Each method yields a change in words, after making it if `writes`."""

    def __init__(self, tryton: Tryton, writes: bool) -> None:
        self._tryton, self._writes = tryton, writes
        found = tryton.find(CENTRE, [], "name", "parent", "category", "company", "warehouse")
        self._centres = {centre["name"]: centre for centre in found}
        if len(self._centres) < len(found):
            raise ValueError("two work centres have the same name; rename one, and plan again")

    def place(self, rows: list[Row]) -> Iterator[str]:
        """Put each machine under its cell. One that the plan closes is only named."""
        # A new work centre is made like one that Tryton has of the same type.
        names = ((row["machine"], row["member"] or row["machine"]) for row in rows)
        models = {machine: self._centres[name] for machine, name in names if name in self._centres}
        if unknown := {row["machine"] for row in rows} - models.keys():
            raise ValueError(f"Tryton has no work centre {min(unknown)!r}")
        names_used = [row["member"] or row["work_centre"] for row in rows]
        if split := {name for name in names_used if names_used.count(name) > 1}:
            raise ValueError(f"{min(split)!r} is in two cells; give each copy a work centre")
        for row, name in zip(rows, names_used, strict=True):
            model, cell = models[row["machine"]], row["cell"]
            if row["change"] == "closed":
                yield f"Note: the plan has no use for {name}"
            elif cell:
                if cell not in self._centres:
                    self._add(cell, model | {"category": None, "parent": self._top(model)})
                    yield f"Add the cell {cell}"
                parent = {"parent": self._centres[cell]["id"]}
                if name not in self._centres:
                    self._add(name, model | parent)
                    yield f"Add {name} to {cell}"
                elif self._centres[name]["parent"] != parent["parent"]:
                    self._write(CENTRE, self._centres[name], parent)
                    yield f"Move {name} to {cell}"

    def reroute(self, rows: list[Row], centres: list[Row]) -> Iterator[str]:
        """A work cannot be split. It stays if its machine has a share, or goes to the largest."""
        latest: dict[tuple[str, str], list[Row]] = {}
        for _, group in itertools.groupby(rows, lambda row: [row[key] for key in _OPERATION]):
            first, *others = group
            key = first["part"], first["operation"]
            # Tryton knows no variants. The first is the one that most of a part's orders took.
            if latest.get(key, [first])[0]["variant"] == first["variant"]:
                latest[key] = [first, *others]
        centre_of = {row["member"] or row["work_centre"]: row["work_centre"] for row in centres}
        waiting = [["state", "in", ["request", "draft"]], ["work_center", "!=", None]]
        fields = "rec_name", "production.product.code", "operation.name", "work_center.name"
        for work in self._tryton.find(WORK, waiting, *fields):
            product, old = work["production."].get("product.") or {}, work["work_center."]["name"]
            key = product.get("code") or f"product {product.get('id')}", work["operation."]["name"]
            ways = [row for row in latest.get(key, ()) if row["new_work_centre"]]
            if ways and centre_of.get(old) not in [way["new_work_centre"] for way in ways]:
                new = ways[0]["member"] or ways[0]["new_work_centre"]
                self._write(WORK, work, {"work_center": self._centres[new]["id"]})
                yield f"Send {work['rec_name']} from {old} to {new}"

    def _top(self, centre: Record) -> int | None:
        """The work centre that holds the whole shop, if there is one."""
        parents = {own["id"]: own["parent"] for own in self._centres.values()}
        top = centre["parent"]
        while parents.get(top):
            top = parents[top]
        return int(top) if top else None

    def _add(self, name: str, like: Record) -> None:
        values = {key: like[key] for key in ("parent", "category", "company", "warehouse")}
        values["name"] = name
        [made] = self._tryton(CENTRE, "create", [values]) if self._writes else [-len(self._centres)]
        self._centres[name] = values | {"id": made}

    def _write(self, model: str, record: Record, values: Record) -> None:
        if self._writes:
            self._tryton(model, "write", [record["id"]], values)


def read(path: Path) -> list[Row]:
    """Without the apostrophe that keeps a spreadsheet from changing a name: =A1, or 10.0."""
    with path.open(encoding="utf-8", newline="") as file:
        rows = csv.DictReader(file, restval="")
        if (header := list(rows.fieldnames or ()))[:1] != ["from_period"]:
            raise ValueError(f"{path} is not as cellplan wrote it")
        return [{key: _GUARD.sub("", row[key]) for key in header} for row in rows]


def changes(given: argparse.Namespace) -> Iterator[str]:
    centres = read(given.plan / "work_centres.csv")
    routings = read(given.plan / "new_routings.csv")
    periods = list(dict.fromkeys(row["from_period"] for row in centres))
    if (period := given.period or next(iter(periods), None)) not in periods:
        raise ValueError(f"the plan's periods are {', '.join(periods)}")
    tryton = Tryton(given.url, given.user, os.environ.get("TRYTON_PASSWORD", ""))
    own = Changes(tryton, given.write)
    floor = [row for row in centres if row["from_period"] == period]
    so_far = periods[: periods.index(period) + 1]
    yield from own.place(floor)
    yield from own.reroute([row for row in routings if row["from_period"] in so_far], floor)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("url", help="Tryton's address, with the name of its database")
    parser.add_argument("plan", type=Path, help="the folder with the plan's files")
    parser.add_argument("--period", help="default: the plan's first")
    parser.add_argument("--user", default="admin")
    parser.add_argument("--write", action="store_true", help="make the changes")
    given = parser.parse_args()
    try:
        for change in changes(given):
            print(change)
    except (OSError, ValueError, KeyError) as error:
        sys.exit(f"Stopped: {error}")
    print("Done." if given.write else "Nothing was changed. Add --write for that.")


if __name__ == "__main__":
    main()
