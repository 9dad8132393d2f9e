"""Flags that several commands have."""

from dataclasses import asdict, dataclass
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, Literal

from cellplan import GeneticOptions
from cellplan._database_address import DatabaseAddress
from cellplan._errors import invalid
from cellplan.cli._command import ONLY_FOR, Argument, Flag


class Method(StrEnum):
    BEST = "best"
    FLOW = "flow"
    FAMILIES = "families"
    PAPER = "paper"


class Objective(StrEnum):
    FUZZY = "fuzzy"
    EFFICACY = "efficacy"


class LoadMeasure(StrEnum):
    PIECES = "pieces"
    HOURS = "hours"


FAMILY_METHOD = f"{ONLY_FOR}the family method"
_GENETIC = f"{FAMILY_METHOD}'s genetic algorithm"


def _flag(section: str, text: str, spelling: str | None = None, metavar: str | None = None) -> Flag:
    return Flag(text, metavar, section, spelling)


PlantPath = Annotated[
    Path | DatabaseAddress,
    Argument("A folder of tables, a workbook, a JSON file or a database's address.", "PLANT"),
]
PlanPath = Annotated[Path, Argument("A plan's folder, its workbook or its JSON file.", "PLAN")]
Out = Annotated[Path | None, Flag("Write the files into this folder.", "DIR")]
Cells = Annotated[
    str | None,
    Flag("The number of cells. Default: the plant's own, or auto.", "N|auto"),
]
MaxSpread = Annotated[
    float | None,
    _flag(
        FAMILY_METHOD,
        "The most that (highest - lowest) / mean load may be. Default: no limit.",
        metavar="SHARE",
    ),
]
MaxMoves = Annotated[
    int | None,
    _flag(
        "Rules",
        "The most machines that may leave a cell, over all periods. Installing one is no move. "
        "Default: no limit, or a given plan's own.",
        metavar="N",
    ),
]


def cell_count(text: str | None) -> int | Literal["auto"] | None:
    if text is None:
        return None
    if text.strip().lower() == "auto":
        return "auto"
    try:
        return int(text)
    except ValueError:
        raise invalid("--cells", f"must be a whole number or auto, not {text!r}") from None


@dataclass(frozen=True, kw_only=True)
class _Flags:
    def arguments(self) -> dict[str, Any]:
        """The planner's keyword arguments of the same names."""
        return asdict(self)


@dataclass(frozen=True, kw_only=True)
class MeasureFlags(_Flags):
    method: Annotated[
        Method | None,
        _flag("Rules", "Default: best, which is flow if the plant has something only it can use."),
    ] = None
    balance_by: Annotated[
        LoadMeasure | None,
        _flag(FAMILY_METHOD, "What a cell's load is counted in. Default: pieces."),
    ] = None


@dataclass(frozen=True, kw_only=True)
class RuleFlags(MeasureFlags):
    switch_cost: Annotated[
        float | None, _flag(FAMILY_METHOD, "The price of a part changing cell.", metavar="MONEY")
    ] = None
    forbid_switches: Annotated[
        bool | None,
        _flag(FAMILY_METHOD, "Keep every part in one cell.", "--forbid-switches/--allow-switches"),
    ] = None
    max_load: Annotated[
        float | None,
        _flag(
            "Rules",
            "The most that a cell's machines of one type may be loaded, in the flow method. "
            "Default: 0.9, or a given plan's own.",
            metavar="SHARE",
        ),
    ] = None
    horizon: Annotated[
        int | None,
        _flag(
            "Rules",
            "Add N periods, each with the demand of the last. Default: 0, or a given plan's own.",
            metavar="N",
        ),
    ] = None


@dataclass(frozen=True, kw_only=True)
class SearchFlags(_Flags):
    objective: Annotated[
        Objective | None, _flag(FAMILY_METHOD, "What families are formed by. Default: fuzzy.")
    ] = None
    fuzziness: Annotated[
        float | None,
        _flag(FAMILY_METHOD, "From 1.05 to 5. Default: to suit the cells.", metavar="M"),
    ] = None
    seed: Annotated[
        int | None, _flag("Search", "Seeds the random choices. Default: 0.", metavar="N")
    ] = None
    time_limit: Annotated[
        float | None, _flag("Search", "Then take the best answer so far.", metavar="SECONDS")
    ] = None


@dataclass(frozen=True, kw_only=True)
class RefinementFlags(_Flags):
    refine: Annotated[
        bool | None, _flag(FAMILY_METHOD, "Improve parts and machines together. Default: on.")
    ] = None
    effort: Annotated[
        float | None,
        _flag("Search", "Multiplies the length of the search. Default: 1.", metavar="X"),
    ] = None


@dataclass(frozen=True, kw_only=True)
class GeneticFlags(_Flags):
    population: Annotated[int | None, _flag(_GENETIC, "Sets of prototypes a generation.")] = None
    real_part_share: Annotated[
        float | None, _flag(_GENETIC, "Share of the first generation drawn from real parts.")
    ] = None
    crossover_share: Annotated[
        float | None, _flag(_GENETIC, "Share of children made by crossover.")
    ] = None
    mutation_rate: Annotated[float | None, _flag(_GENETIC, "Chance that a bit flips.")] = None
    elites: Annotated[int | None, _flag(_GENETIC, "Best sets that survive unchanged.")] = None
    stall_generations: Annotated[
        int | None, _flag(_GENETIC, "Stop after this many without improvement.")
    ] = None
    tolerance: Annotated[
        float | None, _flag(_GENETIC, "Relative gain a generation that counts as none.")
    ] = None
    max_generations: Annotated[int | None, _flag(_GENETIC, "Stop after this many.")] = None
    local_search: Annotated[
        bool | None, _flag(_GENETIC, "Improve children by flipping single bits.")
    ] = None

    def arguments(self) -> dict[str, Any]:
        return {"genetic": GeneticOptions(**asdict(self))}
