"""cellplan compare"""

import math
import re
from typing import Annotated

from cellplan import Comparison
from cellplan._errors import invalid
from cellplan._model import comparison_summary, comparison_table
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
    cells: Annotated[
        str | None, Flag("Such as 2-8, or 3,5,8. Default: as for a plan.", "COUNTS")
    ] = None,
    max_moves: Annotated[
        str | None,
        Flag("Limits on the machines moved, such as 0-3,10,none.", "COUNTS", takes_more=True),
    ] = None,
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
    """Plan several numbers of cells, or limits on moves or spread, to see what each saves."""
    if cells is None and max_moves is None and max_spread is None:
        raise invalid("--cells", "is required, unless --max-moves or --max-spread is given")
    check_writable(out)
    options = rules.arguments() | refinement.arguments() | search.arguments()
    options |= {
        "cells": None if cells is None else _counts(cells, "--cells", "2-8 or 3,5,8"),
        "max_moves": None if max_moves is None else _move_limits(max_moves),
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


def _move_limits(text: str) -> list[int | None]:
    pieces = text.split(",")
    numbers = [piece for piece in pieces if piece.strip().lower() != "none"]
    limits = _counts(",".join(numbers), "--max-moves", "0-3 or 0,5,none") if numbers else []
    return [*limits, *[None] * (numbers != pieces)]


def _counts(text: str, flag: str, example: str) -> list[int]:
    counts: list[int] = []
    for piece in text.split(","):
        ends = re.fullmatch(r"\s*([0-9]{1,3})\s*(?:-\s*([0-9]{1,3})\s*)?", piece)
        span = range(int(ends[1]), int(ends[2] or ends[1]) + 1) if ends else ()
        if not span:
            raise invalid(flag, f"must be like {example}, not {text!r}")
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
    scenarios, efficient = comparison.scenarios, comparison.efficient
    told = {"Cells": [str(scenario.cells) for scenario in scenarios]}
    told |= comparison_table.limit_columns(comparison)
    costs = comparison_table.cost_columns(comparison)
    costs["Cost"] = [cost or "no plan" for cost in costs["Cost"]]
    costs[""] = ["*" * any(scenario is best for best in efficient) for scenario in scenarios]
    _table(told | costs)
    _terminal.say(f"* No {comparison_summary.unbeaten(comparison)}")
    if savings := comparison_table.saving_columns(comparison):
        _terminal.say()
        _table(told | savings)
    _terminal.say(" ".join(comparison_summary.notes(comparison)))
    _terminal.warn(comparison_summary.cautions(comparison))


def _table(columns: dict[str, list[str]]) -> None:
    _terminal.table(list(columns), list(zip(*columns.values(), strict=True)), text_columns=0)
    _terminal.say()
