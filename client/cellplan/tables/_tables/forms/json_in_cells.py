"""A part's whole route in one cell, as a list in JSON or as Python prints one.

Part,Route
Hub,"[['Saw', 2], ['Lathe', 6]]"
"""

import json
import re
from collections.abc import Iterator
from typing import Any

from cellplan._errors import invalid
from cellplan._wording import quoted
from cellplan.tables._grids.grid import Grid
from cellplan.tables._spelling.headings import match
from cellplan.tables._spelling.names import tidy
from cellplan.tables._spelling.values import Row, as_text, as_value
from cellplan.tables._tables.forms.export import Export


def json_in_cells(export: Export) -> Grid | None:
    column = export.header.columns.get("machine")
    for n in range(len(export.headings)) if column is None else [column]:
        if export.sample.mostly(n, lambda value: _json_steps(as_text(value))):
            return _from_json(export, n)
    return None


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


def _from_json(export: Export, column: int) -> Grid:
    """The fields of each step become columns, which are then known by their names as any are."""
    steps = (s for value in export.sample.filled(column) for s in _json_steps(as_text(value)))
    fields = list(dict.fromkeys(name for step in steps for name in step))
    is_numbered = any(match(name, "operation") for name in fields)
    heading = quoted(export.headings[column])

    def cells_of(row: Row, index: int) -> Iterator[Row]:
        text = as_text(row[column]).strip()
        if not (listed_steps := _json_steps(text)) and text not in ("", "[]"):
            place = f"{export.grid.row_place(index)}, column {heading}"
            raise invalid(place, f"{quoted(text)} is not a list of steps in JSON")
        for n, step in enumerate(listed_steps, 1):
            cells = ["" if step.get(name) is None else as_value(step[name]) for name in fields]
            yield cells if is_numbered else [*cells, str(n)]

    note = f"each cell under {heading} lists a route"
    return export.rewritten(
        note, [column], fields if is_numbered else [*fields, "step"], {}, cells_of
    )
