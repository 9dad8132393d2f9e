"""Writes results as files: CSV and JSON for programs, a workbook to edit, a page to decide from.

docs/results.md describes them. Each function replaces its files only once all are ready.
Given the plant's `reading`, from `cellplan.tables.inspect_plant`, the files say how it was read.
"""

from cellplan.report._writing import (
    write_comparison,
    write_families,
    write_plan,
    write_proposal,
    write_report,
    write_stress,
    write_workbook,
)

__all__ = [
    "write_comparison",
    "write_families",
    "write_plan",
    "write_proposal",
    "write_report",
    "write_stress",
    "write_workbook",
]
