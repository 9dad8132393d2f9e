"""An operation's alternative in a column of its own, perhaps with its own time.

Part,Op,Machine,Minutes,Alt machine,Alt minutes
Hub,20,Lathe,6,Old lathe,8
"""

from collections.abc import Iterator

from cellplan._wording import quoted
from cellplan.tables._grids.grid import Grid
from cellplan.tables._spelling.headings import match, says
from cellplan.tables._spelling.values import Row, is_nothing
from cellplan.tables._spelling.vocabulary import key, listed, words
from cellplan.tables._tables.forms.export import Export


def alternative_column(export: Export) -> Grid | None:
    columns = export.header.columns
    if not columns.keys() >= {"operation", "machine", "minutes"} or "order" in columns:
        return None
    if (other := _alternative(export, "machine")) is None:
        return None
    machine, time = columns["machine"], columns["minutes"]
    other_time = _alternative(export, "minutes")

    def cells_of(row: Row, _: int) -> Iterator[Row]:
        yield row[machine], row[time]
        if not is_nothing(row[other]) and row[other] != row[machine]:
            is_timed = other_time is not None and not is_nothing(row[other_time])
            yield row[other], row[other_time if is_timed and other_time else time]

    return export.rewritten(
        f"the machines under {quoted(export.headings[other])} are alternatives",
        {machine, time, other, time if other_time is None else other_time},
        [export.headings[machine], export.headings[time]],
        {"machine": 0, "minutes": 1},
        cells_of,
    )


def _alternative(export: Export, role: str) -> int | None:
    for n in export.unread_columns():
        heading = export.headings[n]
        rest = " ".join(word for word in words(heading) if word not in listed("choices"))
        is_one_word = role == "machine" and key(heading) in listed("other_machines")
        if is_one_word or (says(heading, "choices") and match(rest, role)):
            return n
    return None
