"""Plans several scenarios at once, so that a stack's replicas share them."""

import itertools
import math
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import cache
from threading import Lock
from typing import Any, NamedTuple

from cellplan._calls.fewer_moves import never_worse
from cellplan._calls.session import Session
from cellplan._errors import Fault, InvalidInputError, invalid
from cellplan._model.common import Progress
from cellplan._model.comparison import Comparison, Scenario
from cellplan._model.families import Families
from cellplan._model.plant import Plant

MAX_SCENARIOS = 200
_AIM = 0.2  # stands for the limit of a scenario that has none, as its plan aims at this


class _Case(NamedTuple):
    """None is what a plan has if it is told nothing."""

    cells: int | None
    max_spread: float | None
    max_moves: int | None


def compare(
    session: Session,
    plant: Plant,
    cells: Iterable[int] | None,
    max_spreads: Iterable[float] | None,
    max_moves: Iterable[int | None] | None,
    concurrency: int,
) -> Comparison:
    """What chooses the method is alike in all scenarios, so they have the same one."""
    if cells is None and max_spreads is None and max_moves is None:
        raise invalid("cells, max_spreads, max_moves", "give at least one of them to compare")
    counts, limits = _sorted("cells", cells), _sorted("max_spreads", max_spreads)
    budgets = _sorted("max_moves", max_moves)
    if not 0 < len(counts) * len(limits) * len(budgets) <= MAX_SCENARIOS:
        named = "cells, max_spreads" + ", max_moves" * (max_moves is not None)
        raise invalid(named, f"must make from 1 to {MAX_SCENARIOS} scenarios")
    if concurrency < 1:
        raise invalid("concurrency", f"must be at least 1, not {concurrency}")
    report = session.arguments.get("progress", lambda _: None)
    quiet = session.without_progress()
    locks = {count: Lock() for count in counts}

    @cache
    def families(count: int | None) -> Families:
        return quiet.having(cells=count).families(plant)

    def plan(case: _Case) -> Scenario | InvalidInputError:
        try:
            with locks[case.cells]:
                shared = families(case.cells)
            limited = quiet.having(max_spread=case.max_spread, max_moves=case.max_moves)
            return _scenario(case, len(shared.groups), plan=limited.assign(plant, shared))
        except InvalidInputError as refusal:
            return refusal

    cases = list(itertools.starmap(_Case, itertools.product(counts, limits, budgets)))
    with ThreadPoolExecutor(concurrency) as pool:
        # Limits vary slowest, so that the first scenarios to run do not wait for each other.
        in_turn = sorted(cases, key=lambda case: cases.index(case) % (len(cases) // len(counts)))
        futures = {case: pool.submit(plan, case) for case in in_turn}
        try:
            for done, future in enumerate(as_completed(futures.values()), 1):
                future.result()
                report(Progress(stage="comparison", fraction=done / len(futures)))
        except BaseException:
            session.call.cancelled.set()
            pool.shutdown(cancel_futures=True)
            raise
    return never_worse(_gather({case: futures[case].result() for case in cases}))


def _sorted(name: str, values: Iterable[Any] | None) -> list[Any]:
    """Only the moves may have a None among them, which is no limit, and comes last."""
    if values is None:
        return [None]
    given = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else None
    if given is None or any(
        isinstance(each, str) or (each is None and name != "max_moves") for each in given
    ):
        raise invalid(name, f"must be a list of numbers, not {values!r}")
    if name == "max_moves" and any(each is not None and (each < 0 or each % 1) for each in given):
        raise invalid(name, f"must be whole numbers, 0 or more, not {values!r}")
    return sorted(set(given), key=lambda each: math.inf if each is None else each)


def _scenario(case: _Case, own_cells: int, **outcome: Any) -> Scenario:
    return Scenario(
        cells=own_cells if case.cells is None else case.cells,
        max_spread=_AIM if case.max_spread is None else case.max_spread,
        max_moves=case.max_moves,
        **outcome,
    )


def _gather(outcomes: dict[_Case, Scenario | InvalidInputError]) -> Comparison:
    refusals = [outcome for outcome in outcomes.values() if not isinstance(outcome, Scenario)]
    if len(refusals) == len(outcomes):
        faults: dict[Fault, None] = {fault: None for error in refusals for fault in error.faults}
        raise type(refusals[0])(faults)
    cells = next(each.cells for each in outcomes.values() if isinstance(each, Scenario))
    return Comparison(
        tuple(
            outcome
            if isinstance(outcome, Scenario)
            else _scenario(case, cells, refusal="; ".join(f.description for f in outcome.faults))
            for case, outcome in outcomes.items()
        )
    )
