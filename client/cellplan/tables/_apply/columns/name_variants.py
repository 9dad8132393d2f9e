"""Sees to one name that is typed in two ways within a table: "Axle", "AXLE" and "Axle."."""

from collections import Counter

from cellplan._wording import quoted
from cellplan.tables._apply.column import Column
from cellplan.tables._values.names import as_typed


def spelt_alike(column: Column, *, required: bool = True) -> list[str | None]:
    """The names, each in its commonest spelling. Otherwise one order would count as two."""
    names = column.names(required=required)
    distinct = set(filter(None, names))
    if len(set(map(as_typed, distinct))) == len(distinct):
        return names
    usual: dict[str, str] = {}
    counts = Counter(filter(None, names)).most_common()
    respelt = {name: usual.setdefault(as_typed(name), name) for name, _ in counts}
    odd = next(name for name in respelt if respelt[name] != name)
    column.findings.warn(
        "similar_names",
        column.place(names.index(odd)),
        f"{column.place(names.index(odd))}: {quoted(odd)} was read as {quoted(respelt[odd])}, as "
        "were any other names that differ only in letter case or a final point.",
    )
    return [name and respelt[name] for name in names]
