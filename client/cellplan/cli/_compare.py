"""cellplan compare"""

import math
import re
from typing import Annotated

from cellplan import Comparison
from cellplan._errors import invalid
from cellplan._model import comparison_summary
from cellplan._wording import number, percent
from cellplan.cli import _flags, _results, _terminal
from cellplan.cli._command import Flag
from cellplan.cli._connecting import ConnectionFlags
from cellplan.cli._output import check_writable
from cellplan.cli._reading import ReadingFlags
from cellplan.cli._solving import solving
from cellplan.report import write_comparison


def compare(
    *,
    path: _flags.PlantPath,
    cells: Annotated[str, Flag("Such as 2-8, or 3,5,8.", "COUNTS")],
    max_spread: Annotated[
        str | None,
        Flag("Limits on the spread, such as 0.1,0.2,0.4.", "SHARES", _flags.FAMILY_METHOD),
    ] = None,
    concurrency: Annotated[int, Flag("Plans to make at once.", "N")] = 4,
    out: _flags.Out = None,
    rules: _flags.RuleFlags,
    refinement: _flags.RefinementFlags,
    search: _flags.SearchFlags,
    reading: ReadingFlags,
    connection: ConnectionFlags,
) -> None:
    """Plan several numbers of cells and limits on the spread, to weigh cost against balance."""
    check_writable(out)
    options = rules.arguments() | refinement.arguments() | search.arguments()
    options |= {
        "cells": _counts(cells),
        "max_spreads": None if max_spread is None else _shares(max_spread),
    }
    options |= {"concurrency": concurrency}
    found = reading.for_planning(path, needs_order=rules.method == "flow")
    plant = found.plant
    with solving(path, plant, connection) as (planner, watched):
        result = planner.compare(plant, **options, **watched)
    if out:
        write_comparison(result, out, reading=found)
    _show(result)
    _results.show_reading(found)
    _results.show_written(out)


def _counts(text: str) -> list[int]:
    counts: list[int] = []
    for piece in text.split(","):
        ends = re.fullmatch(r"\s*([0-9]{1,3})\s*(?:-\s*([0-9]{1,3})\s*)?", piece)
        span = range(int(ends[1]), int(ends[2] or ends[1]) + 1) if ends else ()
        if not span:
            raise invalid("--cells", f"must be like 2-8 or 3,5,8, not {text!r}")
        counts += span
    return counts


def _shares(text: str) -> list[float]:
    try:
        shares = [float(piece) for piece in text.split(",")]
    except ValueError:
        shares = [math.nan]
    if not all(0 <= share < math.inf for share in shares):
        raise invalid("--max-spread", f"must be like 0.1,0.2,0.4, not {text!r}")
    return shares


def _show(comparison: Comparison) -> None:
    efficient, rows = comparison.efficient, []
    for scenario in comparison.scenarios:
        limit = comparison_summary.spread_limit(scenario, comparison)
        row = [str(scenario.cells), limit, "no plan", "", "", ""]
        if plan := scenario.plan:
            row[2:5] = number(plan.total_cost), percent(plan.worst_spread), str(plan.part_switches)
            row[5] = "*" if any(scenario is best for best in efficient) else ""
        rows.append(row)
    header = "Cells", "Spread limit", "Cost", "Worst spread", "Switches", ""
    queues = comparison_summary.queue_columns(comparison)
    for row, *figures in zip(rows, *queues.values(), strict=True):
        row[3:3] = figures
    _terminal.table((*header[:3], *queues, *header[3:]), rows, text_columns=0)
    _terminal.say()
    _terminal.say(f"* No {comparison_summary.unbeaten(comparison)}")
    _terminal.warn(comparison_summary.cautions(comparison))
