"""Puts tables of one form end to end, as when a shop exports one a month."""

import dataclasses
import itertools
from collections.abc import Sequence

from cellplan._wording import some
from cellplan.tables._apply.alike_rows import first_alike
from cellplan.tables._apply.table import Table
from cellplan.tables._questions import answer, ask
from cellplan.tables._values.values import Value


def appended(tables: Sequence[Table]) -> Table:
    """One table for all. Their columns may stand in another order, and unread ones may differ."""
    first, frames = tables[0], [table.frame for table in tables]
    last_rows = (frame.grid.row_numbers[-1] for frame in frames)
    added = list(itertools.accumulate(last_rows, initial=0))

    def load(heading: str) -> list[Value]:
        columns = (f.load(heading) if heading in f else [""] * len(f) for f in frames)
        return list(itertools.chain(*columns))

    frame = dataclasses.replace(
        first.frame,
        headings=tuple(dict.fromkeys(heading for f in frames for heading in f.headings)),
        numbers=[n + more for f, more in zip(frames, added, strict=False) for n in f.numbers],
        load=load,
        origins=tuple((more, f.grid.place) for f, more in zip(frames, added, strict=False)),
    )
    ledger = [
        dataclasses.replace(entry, numbers=[n + more for n in entry.numbers])
        for table, more in zip(tables, added, strict=False)
        for entry in table.ledger
    ]
    whole = dataclasses.replace(first, frame=frame, written=frame.headings, ledger=ledger)
    whole.note(f"{some((f.grid.name for f in frames), 12)} are read as one list")
    _see_to_overlap(whole, [n for n, f in enumerate(frames) for _ in range(len(f))])
    return whole


def _see_to_overlap(table: Table, files: Sequence[int]) -> None:
    frame = table.frame
    firsts = first_alike(*(frame.load(h) for h in table.recipe.used() if h in frame))
    again = [n for n, first in enumerate(firsts) if files[n] != files[first]]
    if again and not table.recipe.repeats:
        raise ask(
            "overlapping_lists",
            frame.place(again[0]),
            f"is the same as {frame.place(firsts[again[0]])}, so the lists may overlap",
            [
                answer("such rows are copies", repeated_rows="once"),
                answer("each is work of its own", repeated_rows="add"),
            ],
        )
    if table.recipe.repeats == "once":
        table.leave_out(again, "copy", "the same as a row of another list")
