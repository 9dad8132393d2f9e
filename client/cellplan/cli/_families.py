"""cellplan families"""

from pathlib import Path
from typing import Annotated

import typer

from cellplan.cli import _flags, _telling, _terminal
from cellplan.cli._connecting import ConnectionFlags
from cellplan.cli._output import check_writable
from cellplan.cli._reading import ReadingFlags, faults_by_table
from cellplan.report import write_families


def families(
    *,
    path: Annotated[
        Path,
        typer.Argument(metavar="PLANT|MATRIX", help="A plant, its routings, or a 0/1 matrix."),
    ],
    cells: _flags.Cells = None,
    out: _flags.Out = None,
    measure: _flags.MeasureFlags,
    search: _flags.SearchFlags,
    genetic: _flags.GeneticFlags,
    reading: ReadingFlags,
    connection: ConnectionFlags,
) -> None:
    """Group parts into families by their routings alone."""
    check_writable(out)
    options = measure.arguments() | search.arguments() | genetic.arguments()
    options |= {"cells": _flags.cell_count(cells), "timeout": connection.timeout}
    plant = reading.routings(path)
    with (
        faults_by_table(path, plant),
        _terminal.progress_bar() as progress,
        connection.planner() as planner,
    ):
        result = planner.families(plant, progress=progress, **options)
    if out:
        write_families(result, plant, out)
    _telling.tell_families(result)
    _telling.tell_written(out)
