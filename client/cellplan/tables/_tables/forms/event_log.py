"""A log with one row when work starts and another when it ends, as process mining has it.

Case,Part,Resource,Lifecycle,Timestamp
W1,Hub,Saw,start,2027-03-15 06:00
W1,Hub,Saw,complete,2027-03-15 08:00
"""

from collections import defaultdict, deque
from collections.abc import Iterator

from cellplan._wording import quoted
from cellplan.tables._grids.grid import Grid
from cellplan.tables._spelling.dates import has_time_of_day
from cellplan.tables._spelling.values import Row, Value, as_text
from cellplan.tables._spelling.vocabulary import key, listed
from cellplan.tables._tables.forms.export import Export


def event_log(export: Export) -> Grid | None:
    sample, columns = export.sample, export.header.columns
    if "minutes" not in export.missing or not columns.keys() >= {"order", "machine"}:
        return None
    every = range(len(sample.headings))
    moments = [n for n in every if sample.mostly(n, has_time_of_day)]
    kinds = [n for n in every if {"start", "end"} <= set(map(_kind, set(sample.values(n))))]
    if len(moments) != 1 or len(kinds) != 1:
        return None
    moment, kind = moments[0], kinds[0]
    keys = [
        columns[role]
        for role in ("order", "operation", "machine")
        if columns.get(role) not in (None, kind)
    ]
    rows = export.grid.rows
    starts: dict[Row, deque[Value]] = defaultdict(deque)
    for row in rows[export.header.end :]:
        if len(row) > max(moment, kind, *keys) and _kind(row[kind]) == "start":
            starts[tuple(row[n] for n in keys)].append(row[moment])

    def cells_of(row: Row, _: int) -> Iterator[Row]:
        # The rows of starts stay, as stops of no length, since they may have the order's quantity.
        waiting = starts[tuple(row[n] for n in keys)]
        is_paired = _kind(row[kind]) == "end" and waiting
        yield waiting.popleft() if is_paired else row[moment], row[moment]

    note = f"each start under {quoted(sample.headings[kind])} is paired with the next end"
    return export.rewritten(
        note, (moment, kind), ("start", "end"), {"start": 0, "end": 1}, cells_of
    )


def _kind(value: Value) -> str | None:
    word = key(as_text(value))
    return next((kind for kind in ("start", "end") if word in listed(f"{kind}_events")), None)
