"""Reads plants and plans from tables, as people and ERP systems save them, and writes clean ones.

docs/files.md describes the tables, and docs/exports.md what else is understood. Inside, a file
passes through these packages, each of which uses only those before it:

    _spelling   one word, name, number, unit or date at a time; the vocabulary
    _formats    bytes, sheets or frames to a grid of values
    _shape      a grid to a table: its header, its body, and its columns' meanings
    _plant      the tables to a plant
"""

from cellplan.tables._matrix import read_matrix
from cellplan.tables._options import ReadOptions
from cellplan.tables._plant_reading import inspect_plant, read_plant
from cellplan.tables._plant_writing import write_plant
from cellplan.tables._reading import Reading, TableReading
from cellplan.tables._saved_plan import SavedPlan, read_plan

__all__ = [
    "ReadOptions",
    "Reading",
    "SavedPlan",
    "TableReading",
    "inspect_plant",
    "read_matrix",
    "read_plan",
    "read_plant",
    "write_plant",
]
