"""Plans several scenarios at once, so that a stack's replicas share them."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import cache
from threading import Lock

from cellplan._calls.session import Session
from cellplan._errors import Fault, InvalidInputError, invalid
from cellplan._model.common import Progress
from cellplan._model.comparison import Comparison, Scenario
from cellplan._model.families import Families
from cellplan._model.plan import Plan
from cellplan._model.plant import Plant

MAX_SCENARIOS = 200
_AIM = 0.2  # stands for the limit of a scenario that has none, as its plan aims at this


def compare(
    session: Session,
    plant: Plant,
    cells: Iterable[int],
    max_spreads: Iterable[float] | None,
    concurrency: int,
) -> Comparison:
    """With no `max_spreads`, each number of cells is planned once, with no limit."""
    limited = max_spreads is not None
    max_spreads = [_AIM] if max_spreads is None else max_spreads
    for name, values in ("cells", cells), ("max_spreads", max_spreads):
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise invalid(name, f"must be a list of numbers, not {values!r}")
    counts, limits = sorted(set(cells)), sorted(set(max_spreads))
    if not 0 < len(counts) * len(limits) <= MAX_SCENARIOS:
        raise invalid("cells, max_spreads", f"must make from 1 to {MAX_SCENARIOS} scenarios")
    if concurrency < 1:
        raise invalid("concurrency", f"must be at least 1, not {concurrency}")
    report = session.arguments.get("progress", lambda _: None)
    quiet = session.without_progress()
    locks = {count: Lock() for count in counts}

    @cache
    def families(count: int) -> Families:
        return quiet.having(cells=count).families(plant)

    def plan(count: int, limit: float) -> Plan | InvalidInputError:
        try:
            with locks[count]:
                shared = families(count)
            return quiet.having(max_spread=limit if limited else None).assign(plant, shared)
        except InvalidInputError as refusal:
            return refusal

    with ThreadPoolExecutor(concurrency) as pool:
        # Limits vary slowest, so that the first scenarios to run do not wait for each other.
        futures = {(n, limit): pool.submit(plan, n, limit) for limit in limits for n in counts}
        try:
            for done, future in enumerate(as_completed(futures.values()), 1):
                future.result()
                report(Progress(stage="comparison", fraction=done / len(futures)))
        except BaseException:
            session.call.cancelled.set()
            pool.shutdown(cancel_futures=True)
            raise
    return _gather({key: future.result() for key, future in sorted(futures.items())})


def _gather(outcomes: dict[tuple[int, float], Plan | InvalidInputError]) -> Comparison:
    refusals = [outcome for outcome in outcomes.values() if not isinstance(outcome, Plan)]
    if len(refusals) == len(outcomes):
        faults: dict[Fault, None] = {fault: None for error in refusals for fault in error.faults}
        raise type(refusals[0])(faults)
    return Comparison(
        tuple(
            Scenario(cells=count, max_spread=limit, plan=outcome)
            if isinstance(outcome, Plan)
            else Scenario(
                cells=count,
                max_spread=limit,
                refusal="; ".join(fault.description for fault in outcome.faults),
            )
            for (count, limit), outcome in outcomes.items()
        )
    )
