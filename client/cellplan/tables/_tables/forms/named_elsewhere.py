"""A table whose parts or machines stand under any heading, and are known from another table.

Model,Year,Units          Part,Machine,Minutes
Hub,2027,100              Hub,Saw,2
"""

import dataclasses
from collections.abc import Iterator

from cellplan.tables._grids.grid import Grid
from cellplan.tables._schemas import BOM, VISITS
from cellplan.tables._spelling.values import as_text
from cellplan.tables._tables.forms.export import Export
from cellplan.tables._tables.header.search import likeliest_header

# Shorter numbers would match by chance, as counts and quantities do.
_DIGITS_OF_A_NAME = 4


def named_elsewhere(export: Export) -> Grid | None:
    role, sample = export.schema.keys[0], export.sample
    own = export.header.columns.get(role)
    may_be_counts = role == "machine" and own is not None and sample.has_numbers(own)
    if (own is not None and not may_be_counts) or export.chosen(role) is not None:
        return None
    names = set(_names(export, role))
    if not names.isdisjoint(export.headings):  # It is a wide table.
        return None
    if own is not None and any(as_text(value).strip() in names for value in sample.filled(own)):
        return None
    names = {name for name in names if len(name) >= _DIGITS_OF_A_NAME or not name.isdigit()}
    for n in export.unread_columns():
        values = {as_text(value).strip() for value in sample.filled(n)}
        if 2 * len(values & names) > len(values):
            return dataclasses.replace(export.grid, roles={**export.grid.roles, role: n})
    return None


def _names(export: Export, role: str) -> Iterator[str]:
    """Those in the routings, and the products of a bill of material."""
    for grid in export.others():
        for schema, wanted in ((VISITS, role), (BOM, "parent" if role == "part" else "")):
            header = likeliest_header(grid, schema, export.options)
            if header and wanted in header.columns and not schema.missing(header.columns):
                n = header.columns[wanted]
                values = {row[n] for row in grid.rows[header.end :] if n < len(row)}
                yield from filter(None, (as_text(value).strip() for value in values))
