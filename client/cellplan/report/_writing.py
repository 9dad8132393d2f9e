"""Which files each kind of result becomes."""

import dataclasses
import json
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path

from cellplan import CellplanError, Comparison, Families, Plan, Plant
from cellplan._documents import as_json
from cellplan._files import StrPath, write_files
from cellplan.report import _sheets
from cellplan.tables._csv_writing import csv_bytes


def write_plan(plan: Plan, folder: StrPath) -> None:
    """Write all of a plan's files into a folder."""
    write_files(_plan_files(plan, Path(folder)))


def write_report(plan: Plan, path: StrPath) -> None:
    """Write a plan as one HTML page that works offline."""
    write_files({Path(path): _page(plan)})


def write_workbook(plan: Plan, path: StrPath) -> None:
    """Write a plan as a workbook, which `cellplan.tables.read_plan` takes back after editing."""
    write_files({Path(path): _workbook(_sheets.plan_sheets(plan))})


def write_families(families: Families, plant: Plant, folder: StrPath) -> None:
    """Write the files for families of the plant into a folder."""
    _require("jinja2", "matplotlib")
    from cellplan.report._families_page import families_page

    summary: dict[str, object] = {
        "families": [family.name for family in families.groups],
        "grouping_efficacy": families.grouping_efficacy,
        "exceptional_elements": families.exceptional_elements,
        "voids": families.voids,
    }
    if families.fuzzy_objective is not None:
        summary |= {
            "fuzzy_objective": families.fuzzy_objective,
            "fuzziness": families.fuzziness,
            "prototypes": [list(family.prototype) for family in families.groups],
        }
    files = _csv_files(_sheets.family_sheets(families)) | {
        "summary.json": _json(summary),
        "families.json": as_json(families),
        "report.html": families_page(families, plant),
    }
    write_files({Path(folder, name): content for name, content in files.items()})


def write_comparison(comparison: Comparison, folder: StrPath) -> None:
    """Write a comparison's table and page into a folder, and each scenario's plan as JSON."""
    _require("jinja2", "matplotlib")
    from cellplan.report._comparison_page import comparison_page

    files = _csv_files({"comparison": _sheets.comparison_sheet(comparison)})
    files["report.html"] = comparison_page(comparison)
    for scenario in comparison.scenarios:
        if scenario.plan:
            name = f"plan-{scenario.cells}-cells-spread-{scenario.max_spread}.json"
            files[name] = as_json(scenario.plan)
    write_files({Path(folder, name): content for name, content in files.items()})


def _plan_files(plan: Plan, folder: Path) -> dict[Path, bytes]:
    sheets = _sheets.plan_sheets(plan)
    summary = {
        "cells": list(plan.cells),
        **_sheets.headline(plan),
        "rules": dataclasses.asdict(plan.rules),
        "broken_rules": [dataclasses.asdict(rule) for rule in plan.broken_rules],
        "warnings": [dataclasses.asdict(warning) for warning in plan.warnings],
    }
    files = _csv_files({name: sheets[name] for name in ("part_cells", "machine_cells", "moves")})
    files |= {
        "summary.json": _json(summary),
        "plan.json": as_json(plan),
        "plan.xlsx": _workbook(sheets),
        "report.html": _page(plan),
    }
    return {folder / name: content for name, content in files.items()}


def _page(plan: Plan) -> bytes:
    _require("jinja2", "matplotlib")
    from cellplan.report._plan_page import plan_page

    return plan_page(plan)


def _workbook(sheets: Mapping[str, _sheets.Sheet]) -> bytes:
    _require("xlsxwriter")
    from cellplan.report._workbook import workbook_bytes

    return workbook_bytes(sheets)


def _csv_files(sheets: Mapping[str, _sheets.Sheet]) -> dict[str, bytes]:
    return {f"{name}.csv": csv_bytes(*sheet) for name, sheet in sheets.items()}


def _json(data: object) -> bytes:
    return (json.dumps(data, indent=2, ensure_ascii=False) + "\n").encode()


def _require(*libraries: str) -> None:
    if missing := [name for name in libraries if find_spec(name) is None]:
        raise CellplanError(
            f'reports need {" and ".join(missing)}: install cellplan-client with its "report" extra'
        )
