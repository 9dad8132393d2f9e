"""cellplan families"""

from pathlib import Path
from typing import Annotated

from cellplan._database_address import DatabaseAddress
from cellplan.cli import _flags, _results
from cellplan.cli._command import Argument
from cellplan.cli._connecting import ConnectionFlags
from cellplan.cli._output import check_writable
from cellplan.cli._reading import ReadingFlags
from cellplan.cli._solving import solving
from cellplan.report import write_families


def families(
    *,
    path: Annotated[
        Path | DatabaseAddress,
        Argument("A plant, its routings, or a 0/1 matrix.", "PLANT|MATRIX"),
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
    options |= {"cells": _flags.cell_count(cells)}
    plant = reading.routings(path)
    with solving(path, plant, connection) as (planner, watched):
        result = planner.families(plant, **options, **watched)
    if out:
        write_families(result, plant, out)
    _results.show_families(result)
    _results.show_written(out)
