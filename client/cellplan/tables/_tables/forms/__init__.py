"""Other forms of export. Each rewrites a grid into the long form, with a row for each step.

A form is a function from an `Export` to a grid, or to None if the grid is not of that form. To add
one, write it in a file of its own and list it below.
"""

from collections.abc import Callable, Iterable

from cellplan.tables._grids.grid import Grid
from cellplan.tables._options import ReadOptions
from cellplan.tables._schemas import Schema
from cellplan.tables._tables.forms.alternative_column import alternative_column
from cellplan.tables._tables.forms.event_log import event_log
from cellplan.tables._tables.forms.export import Export
from cellplan.tables._tables.forms.indented_bill import indented_bill
from cellplan.tables._tables.forms.joined import joined
from cellplan.tables._tables.forms.lists_in_cells import lists_in_cells
from cellplan.tables._tables.forms.machines_across import machines_across
from cellplan.tables._tables.forms.named_elsewhere import named_elsewhere
from cellplan.tables._tables.forms.periods_across import periods_across
from cellplan.tables._tables.forms.printed_report import printed_report
from cellplan.tables._tables.forms.steps_across import steps_across
from cellplan.tables._tables.forms.two_row_header import two_row_header
from cellplan.tables._tables.header.search import likeliest_header

_OF_ROUTINGS = (
    two_row_header,
    printed_report,
    event_log,
    steps_across,
    joined,
    lists_in_cells,
    alternative_column,
)
_FORMS = {
    "routings": _OF_ROUTINGS,
    "worklist": (*_OF_ROUTINGS, machines_across, periods_across),
    "bom": (indented_bill,),
    "demand": (two_row_header, named_elsewhere, joined),
    "machines": (named_elsewhere,),
}


def in_long_form(
    grid: Grid, schema: Schema, options: ReadOptions, others: Callable[[], Iterable[Grid]] = tuple
) -> Grid:
    """The grid after every form that fits it. `others` are the grids that it may be joined to."""
    export = None
    for form in _FORMS.get(schema.name, ()):
        if export is None or export.grid is not grid:
            if (header := likeliest_header(grid, schema, options)) is None:
                break
            export = Export(grid, schema, options, header, others)
        grid = form(export) or grid
    return grid
