"""Reads the rules that a saved plan was held to, from summary.json or a sheet."""

import dataclasses
import json
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, get_args

from cellplan._errors import invalid
from cellplan._model.common import LoadMeasure, Method
from cellplan._model.plan import Plan, Rules
from cellplan._wording import quoted
from cellplan.tables._apply.column import BadValueError
from cellplan.tables._apply.table import Table
from cellplan.tables._findings import refusal
from cellplan.tables._grids.decoding import decode
from cellplan.tables._grids.files import read_bytes
from cellplan.tables._values.numerals import parse_numeral
from cellplan.tables._values.values import Value, as_text, as_value
from cellplan.tables._values.words import key

_RULES = {key(field.name): field.name for field in dataclasses.fields(Rules)}
_COUNTS = {"max_moves": 2**31 - 1, "horizon": 1_000}  # the most that is read
_CHOICES: dict[str, dict[str, object]] = {
    "method": {word: word for word in get_args(Method)},
    "balance_by": {word: word for word in get_args(LoadMeasure)},
    "forbid_switches": dict.fromkeys(("true", "yes", "1", "wahr", "ja"), True)
    | dict.fromkeys(("false", "no", "0", "falsch", "nein"), False),
}


class Summary(NamedTuple):
    """What a plan's folder records beside its tables."""

    cells: Sequence[str] = ()
    rules: Rules = Rules()
    fingerprints: Mapping[str, object] = {}


def summary_in(folder: Path) -> Summary:
    path = next(folder.glob("[Ss]ummary.[Jj][Ss][Oo][Nn]"), None)
    if path is None:
        plan = Plan.load(folder / "plan.json") if (folder / "plan.json").is_file() else None
        return Summary(plan.cells, plan.rules) if plan else Summary()
    try:
        summary = json.loads(decode(read_bytes(path), str(path))[0])
    except (ValueError, RecursionError) as error:
        raise invalid(str(path), f"is not valid JSON: {error}") from None
    if not isinstance(summary, dict):
        raise invalid(str(path), "must hold one JSON object")
    cells, rules = summary.get("cells") or [], summary.get("rules") or {}
    if not isinstance(cells, list) or not all(isinstance(cell, str) and cell for cell in cells):
        raise invalid(f"{path}, cells", "must be a list of names")
    if not isinstance(rules, dict):
        raise invalid(f"{path}, rules", "must be an object")
    settings: dict[str, Any] = {}
    for name, value in rules.items():
        try:
            settings |= _setting(name, "" if value is None else as_value(value))
        except BadValueError as error:
            raise invalid(f"{path}, rules, {name}", str(error)) from None
    written = summary.get("fingerprints")
    return Summary(cells, Rules(**settings), written if isinstance(written, dict) else {})


def rules_in_sheet(table: Table) -> Rules:
    if "value" not in table:
        raise refusal(table.header_place(), "needs the columns rule and value")
    settings: dict[str, Any] = {}
    values = table["value"]
    for n, (name, value) in enumerate(zip(table["rule"].names(), values.values, strict=True)):
        try:
            settings |= _setting(name, value) if name else {}
        except BadValueError as error:
            table.findings.fault(table.frame.place(n), str(error))
    return Rules(**settings)


def _setting(name: str, value: Value) -> dict[str, object]:
    """One rule as an argument for Rules, or none if it is unset."""
    if (rule := _RULES.get(key(name))) is None:
        raise BadValueError(f"{quoted(name)} is not one of the rules {', '.join(_RULES.values())}")
    if not (text := as_text(value).strip()):
        return {}
    if rule in _CHOICES:
        if key(text) not in _CHOICES[rule]:
            raise BadValueError(f"{quoted(text)} is not one of {', '.join(_CHOICES[rule])}")
        return {rule: _CHOICES[rule][key(text)]}
    number = value if isinstance(value, float) else _number(text)
    if not 0 <= number < math.inf:
        raise BadValueError(f"{quoted(text)} must be a number, 0 or more")
    if rule in _COUNTS and (number % 1 or number > _COUNTS[rule]):
        raise BadValueError(f"{quoted(text)} must be a whole number up to {_COUNTS[rule]:,}")
    return {rule: int(number) if rule in _COUNTS else number}


def _number(text: str) -> float:
    numeral = parse_numeral(text)
    if numeral is None or numeral.unit not in ((), ("%",)):
        return math.nan
    if numeral.is_ambiguous:
        raise BadValueError(f"{quoted(text)} could be read two ways; add a 0, or drop the mark")
    return (numeral.point or numeral.comma or 0.0) / (100 if numeral.unit else 1)
