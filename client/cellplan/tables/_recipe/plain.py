"""Turns a table's recipe into the plain data of a TOML file, and back, checking every entry."""

import dataclasses
import json
import math
import re
import types
import typing
from collections.abc import Mapping
from typing import Any, Literal, TypeVar, get_args

from cellplan._errors import invalid
from cellplan.tables._recipe.steps import (
    DropRepeats,
    Gather,
    Join,
    PairEvents,
    Split,
    SplitList,
    Step,
    Unpivot,
)
from cellplan.tables._recipe.table_recipe import TableRecipe
from cellplan.tables._schemas import PLANT_TABLES
from cellplan.tables._values.units import parse_unit


def _name(step: type) -> str:
    return re.sub("(?<!^)([A-Z])", r"_\1", step.__name__).lower()


_STEPS = {_name(step): step for step in get_args(Step)}
_T = TypeVar("_T")


def to_plain(thing: TableRecipe | Step) -> dict[str, Any]:
    """Entries that are as by default are left out."""
    plain: dict[str, Any] = {} if isinstance(thing, TableRecipe) else {"do": _name(type(thing))}
    for entry in dataclasses.fields(thing):
        value = getattr(thing, entry.name)
        if entry.name == "steps" and value:
            plain["steps"] = list(map(to_plain, value))
        elif isinstance(value, Mapping):
            plain[entry.name] = {name: _listed(own) for name, own in value.items()}
        elif value != entry.default:
            plain[entry.name] = _listed(value)
    return plain


def table_recipe(table: str, plain: object) -> TableRecipe:
    """Raises a fault whose field is a path such as recipe.worklist.steps[2].column."""
    path = f"recipe.{table}"
    if table not in PLANT_TABLES:
        raise invalid(path, f"is not one of the tables {', '.join(PLANT_TABLES)}")
    recipe, schema = _built(TableRecipe, plain, path), PLANT_TABLES[table]
    for role in recipe.columns:
        if role not in schema.roles:
            raise invalid(f"{path}.columns.{role}", f"is not one of {', '.join(schema.roles)}")
    for name in ("time_unit", "setup_unit"):
        if (unit := getattr(recipe, name)) and not parse_unit(unit):
            raise invalid(f"{path}.{name}", f"must be seconds, minutes or hours, not {unit!r}")
    if isinstance(recipe.time_for, float) and not 0 < recipe.time_for < math.inf:
        raise invalid(f"{path}.time_for", "must be above 0")
    for n, step in enumerate(recipe.steps, 1):
        if cause := _fault_in(step):
            raise invalid(f"{path}.steps[{n}]", cause)
    return dataclasses.replace(recipe, columns={r: h for r, h in recipe.columns.items() if h})


def _fault_in(step: Step) -> str | None:
    match step:
        case Split() | PairEvents() if len(step.into) != 2:
            return "needs two headings under into"
        case Gather():
            sizes = {*map(len, step.into.values()), *filter(None, [len(step.numbers)])}
            return None if len(sizes) == 1 and step.into else "needs lists of one length"
        case Unpivot() if step.pattern.count("*") != 1:
            return "needs one * in its pattern"
        case SplitList() if not step.separator:
            return "needs a separator"
        case Join() if not (step.on and step.take):
            return "needs columns under on and take"
        case DropRepeats() if not step.by:
            return "needs columns under by"
    return None


def _listed(value: object) -> object:
    return list(value) if isinstance(value, tuple) else value


def _built(kind: type[_T], plain: object, path: str) -> _T:
    if not isinstance(plain, Mapping):
        raise invalid(path, "must be a section with entries")
    entries = {entry.name: entry for entry in dataclasses.fields(kind)}  # type: ignore[arg-type]
    for name in plain.keys() - entries.keys():
        raise invalid(f"{path}.{name}", f"is not one of {', '.join(entries)}")
    for name, entry in entries.items():
        if name not in plain and entry.default is entry.default_factory:  # It has neither.
            raise invalid(path, f"lacks the entry {name}")
    return kind(**{n: _checked(entries[n].type, v, f"{path}.{n}") for n, v in plain.items()})


def _checked(kind: Any, value: object, path: str) -> object:
    origin, members = typing.get_origin(kind), get_args(kind)
    if kind == Step:
        entries = dict(value) if isinstance(value, Mapping) else {}
        if not (step := _STEPS.get(str(entries.pop("do", "")))):
            raise invalid(f"{path}.do", f"must be one of {', '.join(_STEPS)}")
        return _built(step, entries, path)
    if origin is tuple and isinstance(value, list | tuple):
        return tuple(_checked(members[0], own, f"{path}[{n}]") for n, own in enumerate(value, 1))
    if origin is Mapping and isinstance(value, Mapping):
        return {name: _checked(members[1], own, f"{path}.{name}") for name, own in value.items()}
    options = members if origin in (typing.Union, types.UnionType) else (kind,)
    for option in options:
        if option is float and type(value) in (int, float):
            return float(value)  # type: ignore[arg-type]
        if type(value) is option or any(value == word for word in _words(option)):
            return value
    raise invalid(path, f"must be {' or '.join(map(_described, options))}, not {value!r}")


def _words(kind: Any) -> tuple[object, ...]:
    return get_args(kind) if typing.get_origin(kind) is Literal else ()


def _described(kind: Any) -> str:
    names = {str: "text in quotes", float: "a number", bool: "true or false", tuple: "a list"}
    listed = " or ".join(json.dumps(word) for word in _words(kind))
    return listed or names.get(typing.get_origin(kind) or kind, "a section with entries")
