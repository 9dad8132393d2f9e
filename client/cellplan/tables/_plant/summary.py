"""Says in a few lines how a plant was read."""

import itertools
import statistics
from collections.abc import Iterator

from cellplan._wording import counted, hours, number, quoted, some
from cellplan.tables._reading import Reading, TableReading

_BUSIEST = 3
_OF_WORK = ("worklist", "routings", "demand", "bom")


def in_brief(reading: Reading) -> Iterator[str]:
    """The columns that the load comes from, and what came out."""
    for table in reading.tables:
        if table.table in _OF_WORK:
            unread = f"; not read: {some(table.ignored_columns)}" if table.ignored_columns else ""
            yield f"{table.table}: {counted(table.rows, 'row')}; {columns_taken(table)}{unread}"
    yield from totals_in_words(reading)


def columns_taken(table: TableReading) -> str:
    return ", ".join(
        role if header == role else f"{role} from {quoted(header)}"
        for role, header in table.columns.items()
    )


def totals_in_words(reading: Reading) -> Iterator[str]:
    """The totals, for the planner to hold against what they know."""
    totals, periods = reading.totals, reading.plant.periods
    counts = [] if totals.orders is None else [counted(totals.orders, "order")]
    counts += counted(totals.parts, "part"), counted(totals.machines, "machine type")
    if periods:
        span = f" ({periods[0].name} to {periods[-1].name})" if len(periods) > 1 else ""
        counts += counted(len(periods), "period") + span, f"{totals.pieces:,.0f} pieces"
    yield f"{', '.join(counts)}."
    if totals.hours:
        busiest = itertools.islice(totals.hours_by_machine.items(), _BUSIEST)
        named = ", ".join(f"{quoted(machine)} {hours(work)}" for machine, work in busiest)
        yield f"{number(totals.hours)} hours of work. Busiest: {named}."
    outside = [machine.name for machine in reading.plant.machines if machine.kind == "outside"]
    if outside:
        work = sum(totals.hours_by_machine.get(name, 0) for name in outside)
        among = f", with {number(work)} of those hours" if work else ""
        yield f"Outside work{among}: {some(outside)}."
    if varied := [len(part.variants) for part in reading.plant.parts if part.variants]:
        yield (
            f"The orders of {counted(len(varied), 'part')} took {sum(varied):,} different routes. "
            f"Pieces move between machines {totals.moves:,.0f} times."
        )
    if scatter := [m.variability for m in reading.plant.machines if m.variability is not None]:
        types = counted(len(scatter), "machine type")
        span = " to ".join(f"{figure:g}" for figure in sorted({min(scatter), max(scatter)}))
        yield f"Variability between the lots of a route: {span}, for {types}."
    timed = [(p.recorded_lead_time, sum(p.demand.values())) for p in reading.plant.parts]
    if recorded := [(time, pieces) for time, pieces in timed if time and pieces]:
        mean = statistics.fmean(*zip(*recorded, strict=True))
        parts = counted(len(recorded), "part")
        yield f"Recorded lead time: {number(mean)} hours by the clock, over the pieces of {parts}."
