"""Names the parts and machines that have work, but no row in a table that lists the others."""

import difflib
from collections.abc import Collection, Container, Iterable, Sequence

from cellplan._model.columns import SETTINGS
from cellplan._model.plant import Part, Plant
from cellplan._wording import counted, quoted, some
from cellplan.tables._apply.table import Table


def warn_of_unlisted_parts(table: Table, parts: Iterable[Part], listed: Container[str]) -> None:
    assumed = [own.assumed for own in SETTINGS["parts"] if own.assumed and own.name in table]
    if assumed and (missing := [p.name for p in parts if p.name not in listed and _is_made(p)]):
        table.findings.warn(
            "unlisted_part",
            table.place,
            f"{table.grid.place} lacks {counted(len(missing), 'part')} with demand, planned as "
            f"{' and '.join(assumed)}: {some(missing)}.",
        )


def check_layout(
    table: Table, plant: Plant, routed: Collection[str], listed: Container[str]
) -> None:
    """Warn of machines that stand nowhere, and refuse one that stands there misspelt.

    `routed` are the machines of the routings, and `listed` those of the machines table.
    """
    placed = {row.machine for row in plant.layout}
    placed |= {machine.name for machine in plant.machines if machine.kind in ("shared", "outside")}
    placed.update(*(members for name, members in table.options.pools.items() if name in placed))
    absent = [name for name in routed if name not in placed]
    if absent:
        working = {machine for part in plant.parts if _is_made(part) for machine in part.minutes}
        absent = [name for name in absent if name in working]
    if not absent:
        return
    column, hint = table["machine"], ""
    by_letters = {name.casefold(): name for name in absent}
    for n, name in enumerate(column.names()):
        if not name or name in routed or name in listed:
            continue
        for close in difflib.get_close_matches(name.casefold(), by_letters, 1, 0.75):
            meant = by_letters[close]
            hint = hint or f" Is {quoted(name)} meant to be {quoted(meant)}?"
            if meant in listed:
                column.fault(
                    n,
                    f"{quoted(name)} is not in the routings or the machines table, and "
                    f"{quoted(meant)} has work but is not in the layout. If they are one machine, "
                    f"spell them alike. If not, add {quoted(name)} to the machines table",
                )
    table.findings.warn(
        "unplaced_machine",
        table.place,
        f"{table.grid.place} lacks {counted(len(absent), 'machine')} with work, planned as not yet "
        f"on the floor: {some(absent)}.{hint} The plan and staying put may each install such a "
        "machine in any cell. If it is new, say so with a row whose count is 0.",
    )


def _is_made(part: Part) -> bool:
    return any(part.demand.values())


def warn_of_unlisted_machines(table: Table, missing: Sequence[str], unused: Iterable[str]) -> None:
    slips = (
        f" Is {quoted(close[0])} meant to be {quoted(name)}?"
        for name in missing
        if (close := difflib.get_close_matches(name, sorted(unused), 1, 0.75))
    )
    table.findings.warn(
        "unlisted_machine",
        table.place,
        f"{table.place} lacks {counted(len(missing), 'machine')}, planned with the default "
        f"settings: {some(missing)}.{next(slips, '')}",
    )
