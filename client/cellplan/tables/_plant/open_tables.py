"""Opens each of a plant's tables once, and keeps it to say how it was read."""

from collections.abc import Container

from cellplan.tables._columns.unread_columns import warn_of_unread_columns
from cellplan.tables._plant.flow_inputs import ignore_incidental_columns
from cellplan.tables._records.left_out_rows import leave_out_unwanted
from cellplan.tables._schemas import Schema
from cellplan.tables._tables.sources.collection import Sources
from cellplan.tables._tables.table import Table


class OpenTables(dict[str, Table]):
    """The tables by name. `filtered` has the headers of --only that any of them had."""

    def __init__(self, sources: Sources) -> None:
        self.sources = sources
        self.filtered: set[str] = set()

    def open(self, schema: Schema, known: Container[str] | None = ()) -> Table:
        """`known` is as for `find_body`."""
        if schema.name not in self:
            sources = self.sources
            table = Table(sources.grid(schema), schema, sources.options, sources.findings, known)
            self[schema.name] = table
            self.filtered.update(leave_out_unwanted(table))
            ignore_incidental_columns(table, has_operations="operation" in self.get("routings", ()))
            warn_of_unread_columns(table)
        return self[schema.name]
