"""Makes a click command of a function, whose parameters are annotated as flags or arguments.

A parameter that is a dataclass becomes a flag for each field, which lets commands share flags.
Typer does much the same, but it loads pydantic, and takes longer to start than a small solve.
"""

import dataclasses
import inspect
import re
from collections.abc import Callable, Iterator
from enum import EnumType, StrEnum
from pathlib import Path
from types import UnionType
from typing import Any, NamedTuple, get_args, get_origin

import click

from cellplan._database_address import DatabaseAddress, address_in, looks_like_an_address
from cellplan._errors import InvalidInputError

ONLY_FOR = "For "


class Argument(NamedTuple):
    """Annotates a parameter that is given by its position."""

    help: str
    metavar: str


class Flag(NamedTuple):
    """Annotates a parameter that is given by name. A list may be given several times."""

    help: str
    metavar: str | None = None
    section: str = "Options"  # of the help
    spelling: str | None = None  # one or more; by default --its-name, and --no-its-name for a bool
    variable: str | None = None  # of the environment, which stands in for the flag
    takes_more: bool = False  # Counts that follow its value join it, as if after a comma.


class Command(click.Command):
    def __init__(self, function: Callable[..., None]) -> None:
        self._function = function
        self._declared = {each.name: each for each in _flattened(function)}
        parameters = list(map(_click_parameter, self._declared.values()))
        super().__init__(function.__name__, params=parameters, help=function.__doc__)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        notes = {name: _note(each) for name, each in self._declared.items()}
        lists = [n for n, note in notes.items() if isinstance(note, Flag) and note.takes_more]
        spellings, joined = {f"--{name.replace('_', '-')}" for name in lists}, list[str]()
        for word in args:
            if spellings.intersection(joined[-2:-1]) and re.fullmatch(r"\d[\d,-]*|none", word):
                joined[-1] += f",{word}"
            else:
                joined.append(word)
        return super().parse_args(ctx, joined)

    def invoke(self, ctx: click.Context) -> None:
        values = {name: _typed(each, ctx.params[name]) for name, each in self._declared.items()}
        _call(self._function, values)

    def format_arguments(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """They are listed with the options."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            declared = self._declared.get(str(parameter.name))
            note = _note(declared) if declared else Flag("")  # click adds --help itself
            if isinstance(note, Argument):
                sections.setdefault("Arguments", []).append((note.metavar, note.help))
            elif record := parameter.get_help_record(ctx):
                sections.setdefault(note.section, []).append(record)
        # What holds for one method only comes after all that holds for any.
        for title, records in sorted(sections.items(), key=lambda e: e[0].startswith(ONLY_FOR)):
            with formatter.section(title):
                formatter.write_dl(records)


def _flattened(function: Callable[..., object]) -> Iterator[inspect.Parameter]:
    for parameter in inspect.signature(function).parameters.values():
        if _is_group(parameter):
            yield from _flattened(parameter.annotation)
        else:
            yield parameter


def _call(function: Callable[..., object], values: dict[str, object]) -> object:
    arguments = {
        name: _call(parameter.annotation, values) if _is_group(parameter) else values[name]
        for name, parameter in inspect.signature(function).parameters.items()
    }
    return function(**arguments)


def _is_group(parameter: inspect.Parameter) -> bool:
    return dataclasses.is_dataclass(parameter.annotation)


def _note(parameter: inspect.Parameter) -> Argument | Flag:
    note: Argument | Flag = get_args(parameter.annotation)[1]
    return note


def _kind(parameter: inspect.Parameter) -> Any:
    """The parameter's type, without its note and its `| None`."""
    kind = get_args(parameter.annotation)[0]
    return get_args(kind)[0] if isinstance(kind, UnionType) else kind


def _click_parameter(parameter: inspect.Parameter) -> click.Parameter:
    kind, note = _kind(parameter), _note(parameter)
    if isinstance(note, Argument):
        takes_address = DatabaseAddress in get_args(get_args(parameter.annotation)[0])
        own_type = _PathType(takes_address=True) if takes_address else _click_type(kind)
        return click.Argument([parameter.name], type=own_type, metavar=note.metavar)
    name = parameter.name.replace("_", "-")
    spelling = note.spelling or (f"--{name}/--no-{name}" if kind is bool else f"--{name}")
    is_required = parameter.default is parameter.empty
    settings: dict[str, Any] = {"required": True} if is_required else {"default": parameter.default}
    if kind is bool:
        settings |= {"is_flag": True}
    elif get_origin(kind) is list:
        settings |= {"multiple": True}
    else:
        if isinstance(parameter.default, StrEnum):  # Click would look for the member's name.
            settings |= {"default": parameter.default.value}
        settings |= {"type": _click_type(kind), "show_default": True}
    return click.Option(
        [*spelling.split(), parameter.name],
        help=note.help,
        metavar=note.metavar,
        envvar=note.variable,
        show_envvar=True,
        **settings,
    )


def _click_type(kind: Any) -> Any:
    if isinstance(kind, EnumType):
        return click.Choice(list(map(str, kind)))
    return {Path: _PathType(), int: integer}.get(kind, kind)


class _PathType(click.Path):
    """A Path would drop one of an address's slashes, and errors would quote its password."""

    def __init__(self, *, takes_address: bool = False) -> None:
        super().__init__(path_type=Path)
        self._takes_address = takes_address

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if not looks_like_an_address(value):
            return super().convert(value, param, ctx)
        if not self._takes_address:
            self.fail("it must be a path. Only a plant is read from a database.", param, ctx)
        try:
            return address_in(value)
        except InvalidInputError as error:
            self.fail(f"{error}.", param, ctx)


def integer(text: str | int) -> int:
    """A script that works a count out may well pass 3.0. The help shows this function's name."""
    try:
        return int(re.sub(r"\.0+$", "", str(text)))
    except ValueError:
        raise click.BadParameter(f"{text!r} is not a whole number.") from None


def _typed(parameter: inspect.Parameter, value: Any) -> object:
    """Click gives a choice as text, and a repeated flag as a tuple."""
    kind = _kind(parameter)
    if get_origin(kind) is list:
        return list(value) if value else None
    return kind(value) if isinstance(kind, EnumType) and value is not None else value
