"""The keyword arguments of the planners. The protos give their ranges and defaults."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypedDict

from cellplan._model.common import LoadMeasure, Method, Progress
from cellplan._model.families import Objective


@dataclass(frozen=True, slots=True, kw_only=True)
class GeneticOptions:
    """Settings of the genetic algorithm. None takes the service's default."""

    population: int | None = None
    real_part_share: float | None = None
    crossover_share: float | None = None
    mutation_rate: float | None = None
    elites: int | None = None
    stall_generations: int | None = None
    tolerance: float | None = None
    max_generations: int | None = None
    local_search: bool | None = None


class CallArguments(TypedDict, total=False):
    """For every call."""

    timeout: float | None
    """Seconds for the whole call, retries included, after which DeadlineError is raised."""
    request_id: str | None
    """Marks the call in the services' logs. Default: a new one."""


class _MeasureArguments(CallArguments, total=False):
    method: Method | None
    balance_by: LoadMeasure | None


class _SearchArguments(_MeasureArguments, total=False):
    seed: int | None
    time_limit: float | None
    """Seconds after which the best answer so far is returned."""
    progress: Callable[[Progress], object] | None


class _GroupingArguments(_SearchArguments, total=False):
    objective: Objective | None
    fuzziness: float | None
    genetic: GeneticOptions | None


class _SharedRuleArguments(_MeasureArguments, total=False):
    switch_cost: float | None
    forbid_switches: bool | None
    max_load: float | None
    horizon: int | None
    """Periods to add after the last, with its demand carried on."""


class _RefiningArguments(_SearchArguments, _SharedRuleArguments, total=False):
    refine: bool | None
    effort: float | None


class FamilyArguments(_GroupingArguments, total=False):
    """For stage one."""

    cells: int | Literal["auto"] | None


class RuleArguments(_SharedRuleArguments, total=False):
    """For judging a plan."""

    max_spread: float | None
    max_moves: int | None
    """The most machines that may leave a cell, over all periods."""


class EvaluateArguments(RuleArguments, total=False):
    """For pricing a plan."""

    with_saving: bool | None
    """False spares the search for the best way to stay put, and so gives no saving."""


class AssignArguments(_RefiningArguments, RuleArguments, total=False):
    """For stage two."""


class PlanArguments(FamilyArguments, AssignArguments, total=False):
    """For both stages."""


class CompareArguments(_GroupingArguments, _RefiningArguments, total=False):
    """For every scenario of a comparison. `time_limit` is each one's own."""


class StressArguments(CallArguments, total=False):
    """For trying a plan on made-up demands."""

    swing: float | None
    common_swing: float | None
    draws: int | None
    seed: int | None
    method: Method | None
    progress: Callable[[Progress], object] | None


class ProposeArguments(CallArguments, total=False):
    """For proposing cells from the routings alone."""

    cells: int | None
    duplicates: int | None
    max_load: float | None
    seed: int | None
    progress: Callable[[Progress], object] | None


class PlaceArguments(CallArguments, total=False):
    """For placing machines from a workload."""

    method: Method | None
    time_limit: float | None
    progress: Callable[[Progress], object] | None
