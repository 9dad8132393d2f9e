"""Steps that turn a list in one field into rows."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

from cellplan._wording import counted, quoted
from cellplan.tables._apply.table import Table
from cellplan.tables._findings import refusal
from cellplan.tables._recipe.steps import SplitJson, SplitList
from cellplan.tables._values.names import tidy
from cellplan.tables._values.steps import split_list
from cellplan.tables._values.values import Row, Value, as_text, as_value, is_blank, is_number

TIME_SEPARATORS = ("->", "\u2192", ">", "\n", "|", ";", "/", "-", "\u2013", "+", ", ", " ", ",")


def split_lists(table: Table, step: SplitList) -> None:
    frame, headings = table.frame, (step.column, *step.beside)
    found: list[tuple[int, str, Row]] = []
    for n, (text, *beside) in enumerate(frame.rows(headings)):
        machines = split_list(as_text(text), step.separator) or [""]
        figures = [_figures(table, step, n, heading, len(machines)) for heading in step.beside]
        for place, cells in enumerate(zip(machines, *figures, strict=True), 1):
            number = str(n + 1 if step.are_alternatives else place)
            found.append((n, number if cells[0] or any(beside) else "", cells))
    made = {heading: [cells[k] for *_, cells in found] for k, heading in enumerate(headings)}
    if step.number:
        made[step.number] = [number for _, number, _ in found]
    table.frame = frame.take([n for n, _, _ in found]).with_columns(made)
    what = "an operation's machines, the first preferred" if step.are_alternatives else "a route"
    table.note(f"each cell under {quoted(step.column)} lists {what}")


def _figures(table: Table, step: SplitList, n: int, heading: str, count: int) -> Row:
    value = table.frame[heading][n]
    if count == 1 or is_blank(value):
        return [value.strip("[]{}() ") if isinstance(value, str) else value] * count
    if step.are_alternatives and is_number(value):
        return [value] * count
    for between in TIME_SEPARATORS:
        if len(entries := split_list(as_text(value), between)) == count:
            return entries
    raise refusal(
        table.frame.place(n, heading),
        f"{quoted(as_text(value))} does not give a time for each of the "
        f"{counted(count, 'machine')} in {quoted(as_text(table.frame[step.column][n]))}",
    )


def split_json(table: Table, step: SplitJson) -> None:
    frame = table.frame
    found: list[tuple[int, str, Mapping[str, object]]] = []
    for n, value in enumerate(frame[step.column]):
        steps = json_steps(text := as_text(value).strip())
        if not steps and text not in ("", "[]"):
            cause = f"{quoted(text)} is not a list of steps in JSON"
            raise refusal(frame.place(n, step.column), cause)
        found += [(n, str(k), own) for k, own in enumerate(steps, 1)] or [(n, "", {})]
    made: dict[str, Sequence[Value]] = {
        name: ["" if own.get(name) is None else as_value(own[name]) for *_, own in found]
        for name in step.fields
    }
    homes = dict.fromkeys(made, [step.column] * len(found))
    if step.number:
        made[step.number] = [number for _, number, _ in found]
    table.frame = frame.take([n for n, _, _ in found]).with_columns(made, [step.column], homes)
    table.note(f"each cell under {quoted(step.column)} lists a route")


def json_steps(text: str) -> list[dict[str, Any]]:
    """The steps in a list as JSON has it or Python prints it. Pairs are a machine and a time."""
    if not re.match(r"\s*\[\s*[{(\[]", text):
        return []
    text = tidy(text)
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
