"""Stage one's answer. families.proto gives each field's meaning and unit."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from cellplan._documents import Document
from cellplan._model.common import Limit, LoadMeasure, Method, Notice

Objective = Literal["fuzzy", "efficacy"]


@dataclass(frozen=True, slots=True)
class Family:
    """A family, with its typical routing and the machine types in its block of the matrix."""

    name: str
    _: KW_ONLY
    prototype: Sequence[str] = ()
    machines: Sequence[str] = ()


@dataclass(frozen=True, slots=True)
class Membership:
    """A part's family, and its degree of membership in each of `Families.groups`."""

    part: str
    family: str
    _: KW_ONLY
    degrees: Sequence[float] = ()
    border: bool = False


@dataclass(frozen=True, slots=True)
class FamilyLoad:
    """One family's parts with demand in one period."""

    family: str
    parts: Sequence[str]
    _: KW_ONLY
    load: float = 0.0


@dataclass(frozen=True, slots=True)
class PeriodFamilies:
    """One period's families after balancing."""

    period: str
    families: Sequence[FamilyLoad]
    _: KW_ONLY
    spread: float = 0.0
    spread_without_balancing: float = 0.0


@dataclass(frozen=True, slots=True, kw_only=True)
class CellCountScore:
    """How well one number of cells suits the routings."""

    cells: int
    silhouette: float
    grouping_efficacy: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Families(Document):
    """Parts grouped by their routings: the best grouping found, not a proven optimum."""

    groups: Sequence[Family]
    parts: Sequence[Membership] = ()
    periods: Sequence[PeriodFamilies] = ()
    objective: Objective | None = None
    method: Method | None = None
    balance_by: LoadMeasure | None = None
    fuzziness: float | None = None
    fuzzy_objective: float | None = None
    grouping_efficacy: float = 0.0
    exceptional_elements: int = 0
    voids: int = 0
    imbalance: float = 0.0
    imbalance_without_balancing: float = 0.0
    history: Sequence[float] = ()
    scores: Sequence[CellCountScore] = ()
    stopped_by: Limit | None = None
    warnings: Sequence[Notice] = ()

    @property
    def border_parts(self) -> tuple[str, ...]:
        """The parts that balancing may put in more than one family."""
        return tuple(member.part for member in self.parts if member.border)
