"""Finds the start and the end of each booking, and their days where those stand apart."""

import itertools

from cellplan._wording import quoted
from cellplan.tables._apply.columns.bookings import is_bare
from cellplan.tables._propose.basis import elapsed
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.headings import is_understood, match
from cellplan.tables._propose.sample import PROOF, median
from cellplan.tables._schemas import TIMES, WORKLIST
from cellplan.tables._values.durations import DAY_MINUTES


def find_moments(draft: Draft) -> None:
    """With no other time, the one pair of columns that runs forwards in every row is taken."""
    sample, known = draft.sample, draft.of("start", "end")
    if len(known) == 1:
        lacking = "end" if "start" in draft else "start"
        others = [h for h in draft.free() if sample.has_moments(h) and not is_understood(h)]
        if len(others) == 1 and draft.is_open(lacking):
            trial = _with(draft, **{lacking: others[0]})
            draft.roles = trial.roles if _is_in_order(trial) else draft.roles
    elif draft.schema is WORKLIST and all(map(draft.is_open, TIMES)) and len(sample) > PROOF:
        for start, end in (pairs := unnamed_bookings(draft))[: len(pairs) == 1]:
            draft.roles |= {"start": start, "end": end}
            draft.note(f"work runs from {quoted(start)} to {quoted(end)}, as no row says otherwise")
    if draft.of("start", "end")[1:]:
        _find_days(draft)
    else:
        draft.drop("start", "end")


def unnamed_bookings(draft: Draft) -> list[tuple[str, str]]:
    """The pairs of columns that could be a start and an end."""
    sample, pairs = draft.sample, []
    moments = [h for h in (*draft.free(), *draft.of("date")) if sample.has_moments(h)]
    for start, end in itertools.permutations(moments[:4], 2):
        trial = _with(draft, start=start, end=end)
        is_clock = is_bare(sample[end]) and "end_day" not in trial
        if _is_in_order(trial) and median(elapsed(trial)) < DAY_MINUTES * (0.5 if is_clock else 30):
            pairs.append((start, end))
    return pairs


def _with(draft: Draft, **roles: str) -> Draft:
    trial = draft.copy()
    trial.roles |= roles
    _find_days(trial)
    return trial


def _find_days(draft: Draft) -> None:
    """A time of day has its day under a like heading, or else in the column before it."""
    sample = draft.sample
    dated = [h for h in sample.headings if sample.has_dates(h)]
    for role in ("start", "end"):
        if is_bare(sample[draft[role]]) and draft.is_open(f"{role}_day"):
            before = sample.headings[: sample.headings.index(draft[role])][-1:]
            days = [*(h for h in dated if match(h, role)), *(h for h in before if h in dated)]
            if role == "start":
                days += (h for h in dated if match(h, "date") or len(dated) == 1)
            for heading in days[:1]:
                draft.roles[f"{role}_day"] = heading


def _is_in_order(draft: Draft) -> bool:
    lengths = [length for length in elapsed(draft) if length is not None]
    return any(lengths) and sum(length < 0 for length in lengths) <= 0.01 * len(lengths)
