"""Several machines in one cell: a part's whole route, or those that could do one operation.

Part,Route,Times (min)          Part,Seq,Machines,Minutes
Hub,Saw > Lathe,2;6             Hub,20,[Lathe Mill],6
"""

from collections.abc import Iterator

from cellplan._errors import invalid
from cellplan._wording import counted, quoted
from cellplan.tables._grids.grid import Grid
from cellplan.tables._spelling.headings import match, says
from cellplan.tables._spelling.steps import split_list, split_step
from cellplan.tables._spelling.values import Row, as_text, is_blank, is_number
from cellplan.tables._spelling.vocabulary import key, listed, words
from cellplan.tables._tables.forms.export import Export
from cellplan.tables._tables.forms.json_in_cells import json_in_cells
from cellplan.tables._tables.forms.list_separators import (
    ARROWS,
    SURE_SEPARATORS,
    names_a_list,
    separator_in,
)

_TIME_SEPARATORS = (*SURE_SEPARATORS, "/", "-", "\u2013", "+", ", ", " ", ",")


def lists_in_cells(export: Export) -> Grid | None:
    if "machine" in export.grid.roles:
        return None
    column = export.header.columns.get("machine")
    times = _column_of_times(export)
    has_listed_times = times is not None and _has_lists(export, times)
    if _is_the_clean_form(export) and not has_listed_times:
        return None
    if grid := json_in_cells(export):
        return grid
    for n in _candidate_columns(export, has_listed_times) if column is None else [column]:
        below = export.grid.rows[export.header.end :]
        texts = [v for v in {row[n] for row in below if n < len(row)} if isinstance(v, str)]
        if separator := separator_in(texts, export.headings[n], has_listed_times):
            return _from_text(export, n, separator, times)
    return None


def _is_the_clean_form(export: Export) -> bool:
    """There "Mill/Turn" is a name, even beside "Mill" and "Turn"."""
    header = export.header
    return header.has_clean("part", "machine", "minutes") and (
        "operation" not in header.columns or "machine" in export.headings
    )


def _candidate_columns(export: Export, has_listed_times: bool) -> list[int]:
    return [
        n
        for n, heading in enumerate(export.headings)
        if n not in (export.header.columns.get("part"), _column_of_times(export))
        if names_a_list(heading)
        or (has_listed_times and any(match(word, "machine") for word in words(heading)))
    ]


def _column_of_times(export: Export) -> int | None:
    columns = export.header.columns
    plural = (
        n
        for n in export.unread_columns()
        if match(export.headings[n].lower().replace("times", "time"), "minutes")
    )
    return columns.get("minutes", columns.get("total_minutes", next(plural, None)))


def _has_lists(export: Export, column: int) -> bool:
    def is_a_list(text: str) -> bool:
        entries = (split_list(text, separator) for separator in _TIME_SEPARATORS)
        return not is_number(text) and any(len(e) > 1 and all(map(is_number, e)) for e in entries)

    return any(is_a_list(as_text(value)) for value in set(export.sample.filled(column)))


def _from_text(export: Export, column: int, separator: str, times: int | None) -> Grid:
    heading, columns = export.headings[column], export.header.columns
    has_operation = columns.get("operation") not in (None, column)
    owner = columns.get("order", columns.get("part"))
    has_row_a_step = (
        owner is not None
        and export.sample.count_distinct(owner) < len(export.sample)
        and key(heading) not in listed("routes")
        and separator not in ARROWS
    )
    are_choices = (
        has_operation
        or says(heading, "choices")
        or (has_row_a_step and times is not None and not _has_lists(export, times))
    )
    timed = [n for n in (times, columns.get("setup_minutes")) if n is not None]
    inline = times is None and any(
        split_step(entry)[1]
        for value in export.sample.filled(column)
        for entry in split_list(as_text(value), separator)
    )

    def figures(row: Row, index: int, n: int, count: int) -> Row:
        if count <= 1 or is_blank(row[n]):
            return [as_text(row[n]).strip("[]{}() ") if isinstance(row[n], str) else row[n]] * count
        if are_choices and is_number(row[n]):
            return [row[n]] * count
        for between in _TIME_SEPARATORS:
            if len(entries := split_list(as_text(row[n]), between)) == count:
                return entries
        raise invalid(
            f"{export.grid.row_place(index)}, column {quoted(export.headings[n])}",
            f"{quoted(as_text(row[n]))} does not give a time for each of the "
            f"{counted(count, 'machine')} in {quoted(as_text(row[column]))}",
        )

    def cells_of(row: Row, index: int) -> Iterator[Row]:
        machines = split_list(as_text(row[column]), separator)
        if not machines and any(not is_blank(row[n]) for n in timed):
            machines = [""]
        lists = [figures(row, index, n, len(machines)) for n in timed]
        for n, (machine, *rest) in enumerate(zip(machines, *lists, strict=True), 1):
            cells = (*(split_step(as_text(machine)) if inline else [machine]), *rest)
            yield cells if has_operation else (str(index if are_choices else n), *cells)

    made = {} if has_operation else {"operation": "step"}
    made["machine"] = heading
    if inline or times is not None:
        role = (
            "total_minutes"
            if times is not None and times == columns.get("total_minutes")
            else "minutes"
        )
        made[role] = (
            export.headings[times]
            if times is not None
            else f"time {''.join(heading.partition('(')[1:])}".strip()
        )
    if "setup_minutes" in columns:
        made["setup_minutes"] = export.headings[columns["setup_minutes"]]
    what = (
        "the machines that could do an operation, the first preferred" if are_choices else "a route"
    )
    roles = {role: n for n, role in enumerate(made)}
    return export.rewritten(
        f"each cell under {quoted(heading)} lists {what}",
        [column, *timed],
        list(made.values()),
        roles,
        cells_of,
    )
