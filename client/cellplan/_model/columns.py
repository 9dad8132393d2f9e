"""The unit and range of each figure of a part, period, machine or cell, from columns.toml."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import resources
from typing import Any, Literal

# Whoever holds a `Setting` cannot guess from headings, as it has none.
_OF_HEADINGS = ("headings", "hints", "is_vague")


@dataclass(frozen=True, slots=True, kw_only=True)
class Setting:
    """A column of a table, and the field of its name. columns.toml explains each attribute."""

    name: str
    unit: Literal["money", "hours", "pieces", "copies", "share", "area", "length"]
    above_zero: bool = False
    most: float | None = None
    varies: bool = False
    assumed: str = ""
    is_bulk: bool = False
    usual_most: float | None = None

    @property
    def is_signed(self) -> bool:
        return self.unit == "length"

    @property
    def by_period(self) -> str:
        """The field in which a cell has it for single periods."""
        return f"{self.name}_by_period"


def declarations() -> dict[str, dict[str, dict[str, Any]]]:
    """The entries as they are written, by table and column."""
    path = resources.files("cellplan._model").joinpath("columns.toml")
    return tomllib.loads(path.read_text("utf-8"))


SETTINGS: Mapping[str, tuple[Setting, ...]] = {
    table: tuple(
        Setting(name=name, **{key: entry[key] for key in entry if key not in _OF_HEADINGS})
        for name, entry in columns.items()
    )
    for table, columns in declarations().items()
}


def setting_names(table: str, *, varies: bool | None = None) -> tuple[str, ...]:
    """All of a table's, or only those that vary or that do not."""
    return tuple(own.name for own in SETTINGS[table] if varies in (None, own.varies))
