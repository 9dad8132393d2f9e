"""Reads plants and plans from tables, as people and ERP systems save them, and writes clean ones.

docs/files.md describes the tables, and docs/exports.md what else is understood. Inside, an export
passes through six stages, each of which uses only those before it:

    _bytes     a file to text
    _grids     text, a sheet or a frame to rows of values
    _tables    a grid to a table: which one it is, its header and its rows of data
    _columns   a column to numbers, times or periods
    _records   a table to routings, demand, periods, machines or the floor
    _plant     the records to a plant, with a `Reading` that says how it was read

`_plans` reads a saved plan through the same stages.

All of them know words, numbers and dates through `_spelling`. Another system's words go in
`_spelling/vocabulary.toml`. Another form of export is one file in `_tables/forms`.
"""

from cellplan.tables._options import ReadOptions
from cellplan.tables._plans.saved_plan import read_plan
from cellplan.tables._plant.matrix import read_matrix
from cellplan.tables._plant.reading import inspect_plant, read_plant
from cellplan.tables._plant.writing import write_plant
from cellplan.tables._questions import Answer, Question
from cellplan.tables._reading import Reading, TableReading, Totals
from cellplan.tables._saved_plan import SavedPlan

__all__ = [
    "Answer",
    "Question",
    "ReadOptions",
    "Reading",
    "SavedPlan",
    "TableReading",
    "Totals",
    "inspect_plant",
    "read_matrix",
    "read_plan",
    "read_plant",
    "write_plant",
]
