"""Works out the settings that repeat a reading, with nothing left to a guess."""

from collections.abc import Iterable
from typing import Any

from cellplan.tables._options import ReadOptions
from cellplan.tables._spelling.vocabulary import key
from cellplan.tables._tables.sources.collection import Sources
from cellplan.tables._tables.table import Table

# Choosing any other column may say more than that it is the one, as with a status.
_PRINCIPAL = {
    *("order", "part", "operation", "machine", "quantity", "good_quantity", "date", "period"),
    *(
        "minutes",
        "total_minutes",
        "setup_minutes",
        "start",
        "end",
        "lot_size",
        "parent",
        "component",
    ),
}


def settings_that_repeat(sources: Sources, tables: Iterable[Table]) -> ReadOptions:
    settings: dict[str, Any] = {"tables": {}, "columns": {}}
    labels = [key(source.label) for source in (*sources.taken.values(), *sources.unread)]
    for table in tables:
        name, source = table.schema.name, sources.taken[table.schema.name]
        if key(source.name) != name and labels.count(key(source.label)) == 1:
            settings["tables"][name] = source.label
        for role, heading in _principal_columns(table).items():
            settings["columns"][f"{name}.{role}"] = heading
    for name, values in sources.findings.settled.items():
        if len(values) == 1:
            settings[name] = next(iter(values))
    return sources.options.updated(settings)


def _principal_columns(table: Table) -> dict[str, str]:
    """Those that stand in the file under a heading of their own, which is not the clean one."""
    if table.grid.notes or table.header.end > table.header.index + 1:
        return {}
    keys = list(map(key, table.headings))
    taken = {
        role: n
        for role, n in table.taken.items()
        if role in _PRINCIPAL and role in table.schema.roles
    }
    if "minutes" in taken or "total_minutes" in taken:
        taken.pop("start", None)
        taken.pop("end", None)
    is_wide = bool(table.header.across)
    return {
        role: table.headings[n]
        for role, n in taken.items()
        if keys[n]
        and keys.count(keys[n]) == 1
        and table.headings[n] != role
        and not is_wide
        and table.chosen(role) is None
    }
