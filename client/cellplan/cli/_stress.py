"""cellplan stress"""

from typing import Annotated, Any

from cellplan.cli import _flags, _results
from cellplan.cli._command import Flag
from cellplan.cli._connecting import ConnectionFlags
from cellplan.cli._output import check_writable
from cellplan.cli._proposed import read_for_plan
from cellplan.cli._reading import ReadingFlags
from cellplan.cli._solving import solving
from cellplan.report import write_stress
from cellplan.report._writing import check_holds_no_other_result


def stress(
    *,
    path: _flags.PlantPath,
    plan: _flags.PlanPath,
    swing: Annotated[
        float | None,
        Flag("The most that each part's demand varies by itself. Default: 0.2.", "SHARE"),
    ] = None,
    common_swing: Annotated[
        float | None,
        Flag("The most that all demand varies together. Default: 0.3, or --swing.", "SHARE"),
    ] = None,
    draws: Annotated[int | None, Flag("How many demands to make up. Default: 50.", "N")] = None,
    seed: Annotated[int | None, Flag("Seeds the draws. Default: 0.", "N")] = None,
    method: Annotated[
        _flags.Method | None, Flag("What prices the draws. Default: the plan's own.")
    ] = None,
    out: _flags.Out = None,
    reading: ReadingFlags,
    connection: ConnectionFlags,
) -> None:
    """Keep a plan's machines and vary the demand, to see if it still beats staying put."""
    if out:
        check_holds_no_other_result(out)
    check_writable(out)
    found = read_for_plan(reading, path, plan, needs_order=method == "flow")
    plant = found.plant
    given = reading.plan(plan, plant)
    options: dict[str, Any] = {"swing": swing, "draws": draws, "seed": seed, "method": method}
    options |= {"common_swing": common_swing}
    with solving(path, plant, connection) as (planner, watched):
        result = planner.stress(plant, given, **options, **watched)
    if out:
        write_stress(result, out, reading=found)
    _results.show_stress(result)
    _results.show_reading(found)
    _results.show_written(out)
