"""Fills the templates. Everything that goes into them is escaped."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Generic, TypeVar

import jinja2

from cellplan import Families, Membership, __version__, _wording

T = TypeVar("T")


@dataclass(frozen=True)
class Excerpt(Generic[T]):
    """As much of a long list as a page should show."""

    shown: Sequence[T]
    left_out: int


def excerpt(items: Sequence[T], most: int) -> Excerpt[T]:
    return Excerpt(items[:most], max(len(items) - most, 0))


def render(template: str, **values: object) -> bytes:
    return _environment().get_template(template).render(values).encode()


def _fits(families: Families, member: Membership) -> list[tuple[float, str]]:
    """The part's two highest memberships, with their families."""
    degrees = zip(member.degrees, (family.name for family in families.groups), strict=False)
    return sorted(degrees, key=lambda fit: -fit[0])[:2]


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("cellplan.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters |= {
        "number": _wording.number,
        "hours": _wording.hours,
        "percent": _wording.percent,
        "counted": _wording.counted,
        "brief": _wording.brief,
    }
    environment.globals |= {"excerpt": excerpt, "fits": _fits, "version": __version__}
    return environment
