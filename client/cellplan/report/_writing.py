"""Which files each kind of result becomes."""

import codecs
import dataclasses
import json
import os
from collections.abc import Callable, Mapping
from importlib.util import find_spec
from pathlib import Path

from cellplan import (
    CellplanError,
    Comparison,
    Families,
    MachineFlow,
    Plan,
    Plant,
    Proposal,
    StressResult,
)
from cellplan._documents import as_json
from cellplan._errors import invalid
from cellplan._files import StrPath, write_files
from cellplan.report import _lead_time_sheets, _proposal_folder, _proposal_sheets, _sheets
from cellplan.report._audit import for_results, reading_json
from cellplan.report._hand_back import hand_back
from cellplan.report._workbook import workbook_bytes
from cellplan.report._xlsx import Sheet
from cellplan.tables import Reading
from cellplan.tables._csv_writing import csv_bytes
from cellplan.tables._fingerprints import fingerprints

RECIPE = "recipe.toml"
_FOR_EXCEL = "for-excel"
_OTHER_RESULTS = "plan.json", "machine_cells.csv", "families.json", "comparison.csv"
_PLAN_TABLES = (
    *("part_cells", "machine_cells", "moves", "routes", "machine_order", "unmade", "purchases"),
    *("costs", "period_totals", "lead_times", "cell_totals", "stations", "waits", "moving_alone"),
    *("work_centres", "new_routings"),
)


def write_plan(plan: Plan, folder: StrPath, *, reading: Reading | None = None) -> None:
    """Write all of a plan's files into a folder."""
    _write_folder(_plan_files(plan, reading and for_results(reading)), Path(folder), reading)


def plan_in_memory(plan: Plan, reading: Reading | None = None) -> dict[str, bytes]:
    """What `write_plan` would put in a new folder, by the paths there."""
    files = _plan_files(plan, reading and for_results(reading))
    return _with_extras(files, reading, lambda _: False)


def write_proposal(proposal: Proposal, folder: StrPath, reading: Reading | None = None) -> None:
    """Write a proposal as a plan's folder with no money in it, and its plant into `plant` there.

    Raises:
        InvalidInputError: If the folder holds another kind of result, or a plant that has been
            edited. Nothing is written then.
    """
    folder = Path(folder)
    _proposal_folder.check_replaceable(folder)
    files = _proposal_files(proposal, reading, lambda name: os.path.lexists(folder / name))
    write_files({folder / name: content for name, content in files.items()})


def proposal_in_memory(proposal: Proposal, reading: Reading | None = None) -> dict[str, bytes]:
    """What `write_proposal` would put in a new folder, by the paths there."""
    return _proposal_files(proposal, reading, lambda _: False)


def layout_in_memory(plan: Plan, reading: Reading) -> dict[str, bytes]:
    """The files of a plan in which nothing has a cost. They speak in trips, and have no report."""
    reading, tables = for_results(reading), _proposal_sheets.of_layout(plan)
    sheets, tables = _sheets.plan_sheets(plan), tables | hand_back(plan, reading)
    summary = {
        "cells": list(plan.cells),
        "trips": sum(row.trips for row in plan.traffic),
        "rules": dataclasses.asdict(plan.rules),
        "broken_rules": [dataclasses.asdict(rule) for rule in plan.broken_rules],
        "warnings": [dataclasses.asdict(warning) for warning in plan.warnings],
    }
    files = _csv_files(tables) | {
        "summary.json": _summary(summary, reading),
        "plan.json": as_json(plan),
        "plan.xlsx": _workbook(tables | {n: sheets[n] for n in ("rules", "warnings")}, reading),
    }
    return _with_extras(files, reading, lambda _: False)


def write_report(plan: Plan, path: StrPath, *, reading: Reading | None = None) -> None:
    """Write a plan as one HTML page that works offline."""
    write_files({Path(path): _page(plan, reading and for_results(reading))})


def write_workbook(plan: Plan, path: StrPath, *, reading: Reading | None = None) -> None:
    """Write a plan as a workbook, which `cellplan.tables.read_plan` takes back after editing."""
    sheets = _sheets.plan_sheets(plan) | hand_back(plan, reading)
    write_files({Path(path): _workbook(sheets, reading and for_results(reading))})


def write_families(families: Families, plant: Plant, folder: StrPath) -> None:
    """Write the files for families of the plant into a folder."""
    _require_jinja()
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
    _write_folder(files, Path(folder))


def write_comparison(
    comparison: Comparison, folder: StrPath, *, reading: Reading | None = None
) -> None:
    """Write a comparison's table and page into a folder, and each scenario's plan as JSON."""
    _require_jinja()
    from cellplan.report._comparison_page import comparison_page

    files = _csv_files({"comparison": _sheets.comparison_sheet(comparison)})
    if reading:
        reading = for_results(reading)
        files["summary.json"] = _summary({}, reading)
    files["report.html"] = comparison_page(comparison, reading)
    for scenario in comparison.scenarios:
        if scenario.plan:
            moves = "" if scenario.max_moves is None else f"-moves-{scenario.max_moves}"
            name = f"plan-{scenario.cells}-cells-spread-{scenario.max_spread}{moves}.json"
            files[name] = as_json(scenario.plan)
    _write_folder(files, Path(folder), reading)


def write_stress(result: StressResult, folder: StrPath, *, reading: Reading | None = None) -> None:
    """Write a stress test's draws, summary and page into a folder that holds no other result."""
    check_holds_no_other_result(Path(folder))
    _require_jinja()
    from cellplan.report._stress_page import stress_page

    summary = dataclasses.asdict(result) | {"draws": len(result.draws)}
    files = _csv_files({"draws": _sheets.draws_sheet(result)})
    reading = reading and for_results(reading)
    files["summary.json"] = _summary(summary, reading)
    files["report.html"] = stress_page(result, reading)
    _write_folder(files, Path(folder), reading)


def check_holds_no_other_result(folder: Path) -> None:
    """A stress test's report and summary have the same names as those of other results."""
    for name in _OTHER_RESULTS:
        if os.path.lexists(folder / name):
            raise invalid(
                str(folder),
                f"holds {name}, whose report and summary would be replaced; "
                f"write to another folder, such as {folder / 'stress'}",
            )


def _write_folder(files: Mapping[str, bytes], folder: Path, reading: Reading | None = None) -> None:
    contents = _with_extras(files, reading, lambda name: os.path.lexists(folder / name))
    write_files({folder / name: content for name, content in contents.items()})


def _with_extras(
    files: Mapping[str, bytes], reading: Reading | None, is_there: Callable[[str], bool]
) -> dict[str, bytes]:
    """The files, the recipe, and marked copies of the CSV files if Excel would misread any.

    Excel takes a CSV file for UTF-8 only if it starts with a byte-order mark. To many programs
    that mark is part of the first heading, so the files themselves go without.
    """
    contents = dict(files)
    tables = {name: content for name, content in files.items() if name.endswith(".csv")}
    copies = {f"{_FOR_EXCEL}/{name}": codecs.BOM_UTF8 + text for name, text in tables.items()}
    # Copies of an earlier result must not be left beside this one.
    if not all(map(bytes.isascii, tables.values())) or any(map(is_there, copies)):
        contents |= copies
    if reading and (reading.settings or is_there(RECIPE)):  # Nor must its recipe.
        contents[RECIPE] = reading.settings.encode()
    return contents


def _plan_files(plan: Plan, reading: Reading | None) -> dict[str, bytes]:
    sheets = _sheets.plan_sheets(plan) | hand_back(plan, reading)
    summary = {
        "cells": list(plan.cells),
        **_sheets.headline(plan),
        "moving_alone": plan.moving_alone and dataclasses.asdict(plan.moving_alone),
        "lead_time_by_period": _lead_time_sheets.by_period(plan),
        "rules": dataclasses.asdict(plan.rules),
        "broken_rules": [dataclasses.asdict(rule) for rule in plan.broken_rules],
        "warnings": [dataclasses.asdict(warning) for warning in plan.warnings],
    }
    if plan.routes:
        summary["fingerprints"] = fingerprints(plan.schedule, plan.routes, plan.plant)
    # A file with no rows is written too, so that none of an earlier plan is left beside this one.
    files = _csv_files({name: sheets[name] for name in _PLAN_TABLES} | {"flows": sheets["traffic"]})
    files |= _csv_files({"machine_flows": _sheets.records(MachineFlow, plan.machine_flows)})
    return files | {
        "summary.json": _summary(summary, reading),
        "plan.json": as_json(plan),
        "plan.xlsx": _workbook(sheets, reading),
        "report.html": _page(plan, reading),
    }


def _proposal_files(
    proposal: Proposal, reading: Reading | None, is_there: Callable[[str], bool]
) -> dict[str, bytes]:
    _require_jinja()
    from cellplan.report._proposal_page import proposal_page

    reading = reading and for_results(reading)
    tables, plant = _proposal_sheets.tables(proposal), _proposal_folder.plant_files(proposal)
    tables |= hand_back(proposal.plan, reading)
    summary = _proposal_sheets.summary(proposal) | _proposal_folder.record(proposal, plant, reading)
    template = _proposal_sheets.layout_template(proposal, reading.plant.layout if reading else ())
    files = _csv_files(tables | {"layout_template": template}) | {
        "summary.json": _summary(summary, reading),
        "plan.json": as_json(proposal.plan),
        "plan.xlsx": _workbook(tables | _proposal_sheets.of_workbook(proposal), reading),
        "report.html": proposal_page(proposal, reading),
    }
    return _with_extras(files, reading, is_there) | plant


def _workbook(sheets: dict[str, Sheet], reading: Reading | None) -> bytes:
    if reading:
        header, rows = sheets["warnings"]
        told = [("reading", warning.message) for warning in reading.warnings]
        sheets = sheets | {"warnings": Sheet(header, [*rows, *told])}
        if reading.audit:
            sheets["audit"] = _sheets.audit_sheet(reading.audit)
    return workbook_bytes(sheets)


def _summary(figures: Mapping[str, object], reading: Reading | None) -> bytes:
    return _json({**figures, "reading": reading_json(reading)} if reading else figures)


def _page(plan: Plan, reading: Reading | None) -> bytes:
    _require_jinja()
    from cellplan.report._plan_page import plan_page

    return plan_page(plan, reading)


def _csv_files(sheets: Mapping[str, Sheet]) -> dict[str, bytes]:
    return {f"{name}.csv": csv_bytes(*sheet) for name, sheet in sheets.items()}


def _json(data: object) -> bytes:
    return (json.dumps(data, indent=2, ensure_ascii=False) + "\n").encode()


def _require_jinja() -> None:
    if find_spec("jinja2") is None:
        raise CellplanError('reports need jinja2: install cellplan-client with its "report" extra')
