"""A tiny made-up plant, and ways to save tables and to look at what was read."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import openpyxl
import pytest

from cellplan import InvalidInputError, Plant
from cellplan.tables import Reading, ReadOptions, inspect_plant

ROUTINGS = "part,machine,minutes\n007,Säge,1.5\n007,NA,12\nBolt,NA,30\n"
DEMAND = "part,period,quantity\n007,2027-01,1200\n007,2027-02,80\nBolt,2027-02,5\n"
PERIODS = "period,hours,transfer_cost\n2027-01,160,2\n2027-02,150,2\n"
MINUTES = {"007": {"Säge": 1.5, "NA": 12}, "Bolt": {"NA": 30}}
PIECES = {"007": {"2027-01": 1200, "2027-02": 80}, "Bolt": {"2027-02": 5}}


class Folder:
    """Saves the tiny plant with some tables changed, added or (with None) left out."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def save(self, **tables: str | bytes | None) -> Path:
        self.path.mkdir(exist_ok=True)
        for name, content in ({"routings": ROUTINGS, "demand": DEMAND} | tables).items():
            file = self.path / f"{name}.csv"
            file.unlink(missing_ok=True)
            if content is not None:
                file.write_bytes(content.encode() if isinstance(content, str) else content)
        return self.path

    def inspect(self, options: ReadOptions | None = None, **tables: str | bytes | None) -> Reading:
        return inspect_plant(self.save(**tables), options)

    def read(self, options: ReadOptions | None = None, **tables: str | bytes | None) -> Plant:
        return self.inspect(options, **tables).plant

    def refusal(self, options: ReadOptions | None = None, **tables: str | bytes | None) -> str:
        with pytest.raises(InvalidInputError) as caught:
            self.read(options, **tables)
        return str(caught.value)


def minutes(plant: Plant) -> dict:
    return {part.name: part.minutes for part in plant.parts}


def pieces(plant: Plant) -> dict:
    return {part.name: part.demand for part in plant.parts if part.demand}


def periods(plant: Plant) -> list[str]:
    return [period.name for period in plant.periods]


def warning(reading: Reading, code: str) -> str:
    (message,) = [notice.message for notice in reading.warnings if notice.code == code]
    return message


def save_workbook(path: Path, sheets: Mapping[str, Sequence[Sequence[object]]]) -> Path:
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(path)
    return path


def rows_of(text: str) -> list[list[str]]:
    return [line.split(",") for line in text.splitlines()]


def routes(plant: Plant) -> dict:
    """Each part's operations in order, as their machines with a bar between alternatives."""
    return {
        part.name: ["|".join(way.machine for way in step.alternatives) for step in part.operations]
        for part in plant.parts
    }


def variants(part) -> dict:
    """The pieces that take each of a part's routes, by its first machines."""
    return {
        " ".join(step.alternatives[0].machine for step in route.operations): sum(
            route.demand.values()
        )
        for route in part.variants or [part]
    }
