"""Steps that give a row what another row has."""

import datetime as dt
import itertools
from collections import defaultdict, deque

from cellplan._wording import quoted, some
from cellplan.tables._apply.columns.bookings import read_moments
from cellplan.tables._apply.frame import Frame
from cellplan.tables._apply.table import Table
from cellplan.tables._findings import and_more_rows
from cellplan.tables._recipe.steps import Indent, Join, PairEvents
from cellplan.tables._values.values import Row, Value, as_text
from cellplan.tables._values.words import key


def join(table: Table, step: Join, other: Frame) -> None:
    """A row with several matches becomes as many, as an operation may have several machines."""
    frame, width = table.frame, len(step.on)
    matches: dict[Row, dict[Row, None]] = defaultdict(dict)
    for row in other.rows([*step.on.values(), *step.take.values()]):
        if any(link := link_of(row[:width])):
            matches[link][row[width:]] = None
    nothing = [("",) * len(step.take)]
    found = [
        (n, cells)
        for n, row in enumerate(frame.rows(step.on))
        for cells in matches.get(link_of(row)) or nothing
    ]
    made = {heading: [cells[k] for _, cells in found] for k, heading in enumerate(step.take)}
    table.frame = frame.take([n for n, _ in found]).with_columns(made)
    table.note(f"{some(step.take.values())} is from {other.grid.place}, joined by {some(step.on)}")


def link_of(cells: Row) -> Row:
    return tuple(as_text(cell).strip() for cell in cells)


def pair_events(table: Table, step: PairEvents) -> None:
    """A start stays as a stop of no length, since it may have the order's quantity."""
    frame = table.frame
    starting, ending = ({key(word) for word in own} for own in (step.starts, step.ends))
    kinds = [key(as_text(value)) for value in frame[step.column]]
    links, moments = list(frame.rows(step.by)), frame[step.moment]
    when = read_moments(table, table.column(step.moment))
    waiting: dict[Row, deque[int]] = defaultdict(deque)
    starts, lone = list(moments), []
    # Of events at one moment, the end belongs to an earlier start if there is one.
    for n in sorted(
        range(len(frame)), key=lambda n: (when[n] or dt.datetime.max, kinds[n] in ending)
    ):
        if kinds[n] in starting:
            waiting[links[n]].append(n)
        elif kinds[n] in ending and waiting[links[n]]:
            starts[n] = moments[waiting[links[n]].popleft()]
        elif kinds[n] in ending:
            lone.append(n)
    if lone := sorted(itertools.chain(lone, *waiting.values())):
        place = frame.place(lone[0], step.column)
        message = f"{place}: this event has no partner{and_more_rows(len(lone) - 1)}, and no time."
        table.findings.warn("no_time", place, message)
    made = dict(zip(step.into, (starts, moments), strict=True))
    homes = dict.fromkeys(made, [step.moment] * len(frame))
    table.frame = frame.with_columns(made, (step.moment, step.column), homes)
    table.note(f"each start under {quoted(step.column)} is paired with the next end")


def indent(table: Table, step: Indent) -> None:
    """An assembly is spelt out wherever it is used, and counts once."""
    above: dict[int, tuple[int, Value]] = {}
    opened: dict[Value, int] = {}
    parents: list[Value] = []
    for n, (level, name) in enumerate(table.frame.rows((step.level, step.column))):
        parents.append("")
        if (digits := as_text(level).strip(" .")).isdecimal():
            above[int(digits)] = n, name
            row, parent = above.get(int(digits) - 1, (n, ""))
            if opened.setdefault(parent, row) == row:
                parents[n] = parent
    table.frame = table.frame.with_columns({step.into: parents})
    tops = [n for n, parent in enumerate(parents) if parent == ""]
    table.leave_out(tops, "no_parent", "a product itself, or an assembly's parts again", "merged")
    table.note("each row is a component of the last one a level up")
