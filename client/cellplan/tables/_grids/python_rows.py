"""Takes rows from Python. Frames are known by their methods, so that no library is imported."""

import decimal
import math
import numbers
from collections.abc import Iterable, Mapping
from typing import Any

from cellplan._errors import invalid
from cellplan.tables._grids.grid import FROM_PYTHON, Grid
from cellplan.tables._values.values import Value, as_value

_FORMS = "must be a frame, a list of dicts, a dict of columns, or lists with the header first"


def grid_of(name: str, rows: Any) -> Grid:
    place = f'table "{name}"'
    values = [tuple(map(_value, row)) for row in _with_header(rows, place)]
    return Grid(place, name, values, FROM_PYTHON)


def _with_header(rows: Any, place: str) -> Iterable[Iterable[object]]:
    if hasattr(rows, "iter_rows") and hasattr(rows, "columns"):  # polars
        return [rows.columns, *rows.iter_rows()]
    if hasattr(rows, "itertuples"):  # pandas, which after a pivot holds the parts in its index
        is_named = any(name is not None and name not in rows.columns for name in rows.index.names)
        frame = rows.reset_index() if is_named or rows.index.dtype.kind == "O" else rows
        header = ["" if name == "index" else name for name in frame.columns]
        return [header, *frame.itertuples(index=False, name=None)]
    if isinstance(rows, Mapping) and all(map(_is_list, rows.values())):
        columns = [list(column) for column in rows.values()]
        if len(set(map(len, columns))) > 1:
            raise invalid(place, "has columns of different lengths")
        return [list(rows), *zip(*columns, strict=True)]
    if not _is_list(rows):
        raise invalid(place, _FORMS)
    listed = list(rows)
    if listed and all(isinstance(row, Mapping) for row in listed):
        header = list(dict.fromkeys(name for row in listed for name in row))
        return [header, *([row.get(name) for name in header] for row in listed)]
    if not all(map(_is_list, listed)):
        raise invalid(place, _FORMS)
    return [listed[0]._fields, *listed] if listed and hasattr(listed[0], "_fields") else listed


def _is_list(thing: object) -> bool:
    return isinstance(thing, Iterable) and not isinstance(thing, str | bytes | Mapping)


def _value(thing: object) -> Value:
    if isinstance(thing, str):
        return str(thing)
    if thing is None or type(thing).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(thing, numbers.Real | decimal.Decimal) and not isinstance(
        thing, numbers.Integral
    ):
        return "" if math.isnan(thing) else float(thing)
    return as_value(thing)
