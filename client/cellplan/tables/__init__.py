"""Reads plants and plans from tables, as people and ERP systems save them, and writes clean ones.

docs/files.md describes the tables, and docs/exports.md how an export is read:

    bytes -> grids -> propose -> recipe -> apply -> plant and audit

    _grids     a file, a sheet or a frame to rows of values
    _propose   grids to a recipe, or to a doubt; the only place that guesses
    _recipe    the recipe, as typed data and as TOML
    _apply     grids and a recipe to a plant; it knows no heading
    _plant     runs them in turn, and tries the answers to a doubt before it asks

`_values` knows how numbers, dates and names are spelt. `_plans` reads a saved plan by the same
stages. Another system's headings go in `_propose/vocabulary.toml`.
"""

from cellplan.tables._options import ReadOptions
from cellplan.tables._place import Place
from cellplan.tables._plans.saved_plan import read_plan
from cellplan.tables._plant.matrix import read_matrix
from cellplan.tables._plant.reading import inspect_plant, read_plant
from cellplan.tables._plant.writing import write_plant
from cellplan.tables._questions import Answer, Question
from cellplan.tables._reading import Account, Reading, ReadingWarning, TableReading
from cellplan.tables._saved_plan import SavedPlan
from cellplan.tables._totals import Totals

__all__ = [
    "Account",
    "Answer",
    "Place",
    "Question",
    "ReadOptions",
    "Reading",
    "ReadingWarning",
    "SavedPlan",
    "TableReading",
    "Totals",
    "inspect_plant",
    "read_matrix",
    "read_plan",
    "read_plant",
    "write_plant",
]
