"""cellplan plan"""

from pathlib import Path
from typing import Annotated, Any

from cellplan import GeneticOptions, Plan, Planner, Plant
from cellplan._errors import invalid
from cellplan.cli import _flags, _results
from cellplan.cli._command import Flag
from cellplan.cli._connecting import ConnectionFlags
from cellplan.cli._output import check_edits_survive, check_writable
from cellplan.cli._proposed import read_for_plan
from cellplan.cli._reading import ReadingFlags
from cellplan.cli._solving import solving
from cellplan.report import write_plan
from cellplan.tables import SavedPlan

_FOR_FAMILIES = ("cells", "objective", "fuzziness", "genetic")


def plan(
    *,
    path: _flags.PlantPath,
    cells: _flags.Cells = None,
    start_from: Annotated[
        Path | None,
        Flag("Improve this plan, under its rules unless given.", "PLAN"),
    ] = None,
    out: _flags.Out = None,
    max_spread: _flags.MaxSpread = None,
    max_moves: _flags.MaxMoves = None,
    rules: _flags.RuleFlags,
    refinement: _flags.RefinementFlags,
    search: _flags.SearchFlags,
    genetic: _flags.GeneticFlags,
    reading: ReadingFlags,
    connection: ConnectionFlags,
) -> None:
    """Plan where machines stand and where parts are made, at least cost."""
    check_writable(out)
    options = rules.arguments() | refinement.arguments() | search.arguments() | genetic.arguments()
    options |= {"cells": _flags.cell_count(cells), "max_spread": max_spread, "max_moves": max_moves}
    found = read_for_plan(reading, path, start_from, needs_order=rules.method == "flow")
    plant = found.plant
    saved = reading.plan(start_from, plant) if start_from else None
    if start_from and saved:
        check_edits_survive(saved, start_from, out)
    with solving(path, plant, connection) as (planner, watched):
        if saved:
            result = _improve(planner, plant, saved, options | watched)
        else:
            result = planner.plan(plant, **options, **watched)
    if out:  # First, as printing fails if the reader of a pipe has gone.
        write_plan(result, out, reading=found)
    _results.show_plan(result)
    _results.show_reading(found)
    _results.show_written(out)


def _improve(planner: Planner, plant: Plant, saved: SavedPlan, options: dict[str, Any]) -> Plan:
    given = {
        name: value for name, value in options.items() if value not in (None, GeneticOptions())
    }
    if given.get("cells") in ("auto", len({entry.cell for entry in saved.schedule})):
        del given["cells"]
    for name in _FOR_FAMILIES:
        if name in given:
            raise invalid(
                "the genetic algorithm's flags" if name == "genetic" else f"--{name}",
                "cannot apply, as --start-from keeps the given plan's cells and forms no families",
            )
    return planner.improve(plant, saved, **given)
