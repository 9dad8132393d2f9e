"""Fills the templates. Everything that goes into them is escaped."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cache
from pathlib import Path
from pickle import UnpicklingError
from typing import Generic, TypeVar

import jinja2
from jinja2.bccache import Bucket

from cellplan import Families, Membership, __version__, _wording
from cellplan.report import _audit

T = TypeVar("T")


@dataclass(frozen=True)
class Excerpt(Generic[T]):
    """As much of a long list as a page should show."""

    shown: Sequence[T]
    left_out: int


def excerpt(items: Sequence[T], most: int) -> Excerpt[T]:
    return Excerpt(items[:most], max(len(items) - most, 0))


def render(template: str, **values: object) -> bytes:
    page = _environment().get_template(template)
    text = page.render({"reading": None, "today": date.today(), **values})
    return text.encode(errors="replace")  # The name of a folder need not be valid Unicode.


def _fits(families: Families, member: Membership) -> list[tuple[float, str]]:
    """The part's two highest memberships, with their families."""
    degrees = zip(member.degrees, (family.name for family in families.groups), strict=False)
    return sorted(degrees, key=lambda fit: -fit[0])[:2]


def _unbroken(value: object) -> object:
    """Keep a line from breaking between a number and its per cent sign. Markup stays as it is."""
    return value.replace(" %", "\N{NO-BREAK SPACE}%") if type(value) is str else value


def _template_cache() -> jinja2.BytecodeCache | None:
    try:
        return _TemplateCache(pattern="cellplan-%s.cache")
    except (OSError, RuntimeError):  # There is no temporary folder that is safe to use.
        return None


class _TemplateCache(jinja2.FileSystemBytecodeCache):
    """Keeps compiled templates in a temporary folder that only this user can write.

    Compiling them takes several times as long as filling them for a small plan.
    """

    def get_source_checksum(self, source: str) -> str:
        """The compiled code also depends on jinja2, and on the settings in this file."""
        changed = [Path(path).stat().st_mtime_ns for path in (__file__, jinja2.__file__)]
        return super().get_source_checksum(f"{__version__} {changed} {source}")

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError, EOFError, UnpicklingError):
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            super().dump_bytecode(bucket)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("cellplan.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_unbroken,
        bytecode_cache=_template_cache(),
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters |= {
        "number": _wording.number,
        "hours": _wording.hours,
        "measured": _wording.measured,
        "percent": _wording.percent,
        "counted": _wording.counted,
        "brief": _wording.brief,
        "some": _wording.some,
    }
    environment.globals |= {
        "excerpt": excerpt,
        "fits": _fits,
        "audit": _audit,
        "version": __version__,
    }
    return environment
