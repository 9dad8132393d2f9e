"""Several machines in one cell: a part's whole route, or those that could do one operation.

Part,Route,Times (min)          Part,Seq,Machines,Minutes
Hub,Saw > Lathe,2;6             Hub,20,[Lathe Mill],6
"""

import json
import re
from collections import Counter
from collections.abc import Collection, Iterator
from string import digits
from typing import Any

from cellplan._errors import invalid
from cellplan._wording import counted, quoted
from cellplan.tables._grids.grid import Grid
from cellplan.tables._spelling.headings import match, says
from cellplan.tables._spelling.names import tidy
from cellplan.tables._spelling.steps import SEPARATORS, is_bracketed, split_list, split_step
from cellplan.tables._spelling.values import Row, as_text, as_value, is_blank, is_number
from cellplan.tables._spelling.vocabulary import key, listed, words
from cellplan.tables._tables.forms.outline import Outline

_Lists = list[list[str]]

_ARROWS = ("->", "\u2192", ">")
# A name such as "Saw, large" or "Mill/Turn" may have the others.
_SURE_SEPARATORS = (*_ARROWS, "\n", "|", ";")
_TIME_SEPARATORS = (*_SURE_SEPARATORS, "/", "-", "\u2013", "+", ", ", " ", ",")


def lists_in_cells(outline: Outline) -> Grid | None:
    if "machine" in outline.grid.roles:
        return None
    column = outline.header.columns.get("machine")
    for n in range(len(outline.headings)) if column is None else [column]:
        if outline.sample.mostly(n, lambda value: _json_steps(as_text(value))):
            return _from_json(outline, n)
    times = _column_of_times(outline)
    has_listed_times = times is not None and _has_lists(outline, times)
    if _is_the_clean_form(outline) and not has_listed_times:
        return None
    for n in _hopeful_columns(outline, has_listed_times) if column is None else [column]:
        below = outline.grid.rows[outline.header.end :]
        texts = [v for v in {row[n] for row in below if n < len(row)} if isinstance(v, str)]
        if separator := _separator(texts, outline.headings[n], has_listed_times):
            return _from_text(outline, n, separator, times)
    return None


def _is_the_clean_form(outline: Outline) -> bool:
    """There "Mill/Turn" is a name, even beside "Mill" and "Turn"."""
    header = outline.header
    return header.has_clean("part", "machine", "minutes") and (
        "operation" not in header.columns or "machine" in outline.headings
    )


def _hopeful_columns(outline: Outline, has_listed_times: bool) -> list[int]:
    return [
        n
        for n, heading in enumerate(outline.headings)
        if n not in (outline.header.columns.get("part"), _column_of_times(outline))
        if _names_a_list(heading)
        or (has_listed_times and any(match(word, "machine") for word in words(heading)))
    ]


def _names_a_list(heading: str) -> bool:
    rest = " ".join(word for word in words(heading) if word not in listed("choices"))
    is_choice = says(heading, "choices") and match(rest.removesuffix("s"), "machine")
    return bool(is_choice) or key(heading.partition("(")[0]) in listed("routes")


def _column_of_times(outline: Outline) -> int | None:
    columns = outline.header.columns
    plural = (
        n
        for n in outline.free_columns()
        if match(outline.headings[n].lower().replace("times", "time"), "minutes")
    )
    return columns.get("minutes", columns.get("total_minutes", next(plural, None)))


def _has_lists(outline: Outline, column: int) -> bool:
    def is_a_list(text: str) -> bool:
        entries = (split_list(text, separator) for separator in _TIME_SEPARATORS)
        return not is_number(text) and any(len(e) > 1 and all(map(is_number, e)) for e in entries)

    return any(is_a_list(as_text(value)) for value in set(outline.sample.filled(column)))


def _separator(texts: Collection[str], heading: str, has_listed_times: bool) -> str | None:
    """What stands between the machines, if the cells are lists and not just names."""
    filled = [text for text in texts if text.strip()]
    are_bracketed = bool(filled) and 2 * sum(map(is_bracketed, filled)) > len(filled)
    is_expected = are_bracketed or has_listed_times or _names_a_list(heading)
    for separator in SEPARATORS:
        if not any(separator in text.strip() for text in filled):
            continue
        lists = [split_list(text, separator) for text in filled]
        if not (several := [entries for entries in lists if len(entries) > 1]):
            continue
        # "Old lathe" and "CNC-1" are names, where "3-1-4" and "M1 M4" are lists.
        if separator in (" ", "-") and not (are_bracketed or has_listed_times):
            is_list = is_expected and (max(map(len, several)) > 2 or _recur(several, lists))
            is_list = is_list or (separator == " " and _are_sisters(several, lists, separator))
        else:
            is_plural = separator == "," and key(heading) in ("machines", "resources")
            is_list = is_expected or is_plural or _look_like_lists(several, lists, separator)
        if is_list:
            return separator
    return "," if are_bracketed else None


def _recur(several: _Lists, lists: _Lists) -> bool:
    """Whether each entry also stands in another cell, as half of a name seldom does."""
    uses = Counter(entry for entries in lists for entry in set(entries))
    return all(uses[entry] > 1 for entries in several for entry in entries)


def _are_sisters(several: _Lists, lists: _Lists, separator: str) -> bool:
    """Whether a cell has the likes of "VMC3" and "VMC4".

    Machines that only ever stand together, as "VMC3/VMC4", are a pool with that name.
    """
    entries = [entry for cell in several for entry in cell]
    uses = Counter(entry for cell in lists for entry in cell)
    return (
        any(len({entry.rstrip(digits) for entry in cell}) < len(cell) for cell in several)
        and all(e[0].isalpha() and (separator != " " or e[-1].isdigit()) for e in entries)
        and (separator in _SURE_SEPARATORS or any(uses[entry] > 1 for entry in entries))
    )


def _look_like_lists(several: _Lists, lists: _Lists, separator: str) -> bool:
    """Whether the cells with `several` entries are lists, though nothing else says so."""
    alone = {entries[0] for entries in lists if len(entries) == 1}
    entries = [entry for cell in several for entry in cell]
    if separator in (",", ";") and all(c[0][0].isupper() and c[-1].islower() for c in several):
        return False  # "Saw, large"
    if separator in (*_SURE_SEPARATORS, ",", "/") and _are_sisters(several, lists, separator):
        return True
    if separator == "/":
        return alone.issuperset(entries)
    if separator in _ARROWS and all(entry[0].isalpha() for entry in entries):
        return True
    if separator in (*_SURE_SEPARATORS, " or ") and not alone.isdisjoint(entries):
        return True
    is_plain = separator in (*_SURE_SEPARATORS, ",", " or ")
    return is_plain and (_recur(several, lists) or all(split_step(entry)[1] for entry in entries))


def _from_text(outline: Outline, column: int, separator: str, times: int | None) -> Grid:
    heading, columns = outline.headings[column], outline.header.columns
    has_operation = columns.get("operation") not in (None, column)
    owner = columns.get("order", columns.get("part"))
    has_row_a_step = (
        owner is not None
        and outline.sample.kinds(owner) < len(outline.sample)
        and key(heading) not in listed("routes")
        and separator not in _ARROWS
    )
    are_choices = (
        has_operation
        or says(heading, "choices")
        or (has_row_a_step and times is not None and not _has_lists(outline, times))
    )
    timed = [n for n in (times, columns.get("setup_minutes")) if n is not None]
    inline = times is None and any(
        split_step(entry)[1]
        for value in outline.sample.filled(column)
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
            f"{outline.grid.row_place(index)}, column {quoted(outline.headings[n])}",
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
            outline.headings[times]
            if times is not None
            else f"time {''.join(heading.partition('(')[1:])}".strip()
        )
    if "setup_minutes" in columns:
        made["setup_minutes"] = outline.headings[columns["setup_minutes"]]
    what = (
        "the machines that could do an operation, the first preferred" if are_choices else "a route"
    )
    roles = {role: n for n, role in enumerate(made)}
    return outline.rewritten(
        f"each cell under {quoted(heading)} lists {what}",
        [column, *timed],
        list(made.values()),
        roles,
        cells_of,
    )


def _json_steps(text: str) -> list[dict[str, Any]]:
    if not re.match(r"\s*\[\s*[{(\[]", text):
        return []
    text = tidy(text)
    # Python prints its lists with apostrophes, and its pairs in round brackets.
    for spelling in (text, text.replace("'", '"'), text.translate(str.maketrans("'()", '"[]'))):
        try:
            steps = json.loads(spelling)
        except (ValueError, RecursionError):
            continue
        if all(isinstance(step, list) and len(step) == 2 and _is_a_pair(*step) for step in steps):
            return [{"machine": machine, "time": time} for machine, time in steps]
        return steps if all(isinstance(step, dict) for step in steps) else []
    return []


def _is_a_pair(machine: object, time: object) -> bool:
    return isinstance(machine, str | int) and isinstance(time, int | float)


def _from_json(outline: Outline, column: int) -> Grid:
    """The fields of each step become columns, which are then known by their names as any are."""
    steps = (s for value in outline.sample.filled(column) for s in _json_steps(as_text(value)))
    fields = list(dict.fromkeys(name for step in steps for name in step))
    is_numbered = any(match(name, "operation") for name in fields)
    heading = quoted(outline.headings[column])

    def cells_of(row: Row, index: int) -> Iterator[Row]:
        text = as_text(row[column]).strip()
        if not (listed_steps := _json_steps(text)) and text not in ("", "[]"):
            place = f"{outline.grid.row_place(index)}, column {heading}"
            raise invalid(place, f"{quoted(text)} is not a list of steps in JSON")
        for n, step in enumerate(listed_steps, 1):
            cells = ["" if step.get(name) is None else as_value(step[name]) for name in fields]
            yield cells if is_numbered else [*cells, str(n)]

    note = f"each cell under {heading} lists a route"
    return outline.rewritten(
        note, [column], fields if is_numbered else [*fields, "step"], {}, cells_of
    )
