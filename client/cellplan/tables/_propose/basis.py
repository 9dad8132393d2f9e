"""Weighs whether a column's times are for one piece, for the whole job, or from start to end."""

import dataclasses
import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import Literal

from cellplan._errors import InvalidInputError
from cellplan.tables._apply.body import SKIPPED
from cellplan.tables._apply.columns.bookings import read_bookings
from cellplan.tables._propose.beginning import begin
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.headings import match, rules_out_times, says_per_piece
from cellplan.tables._propose.sample import Sample, correlation, median
from cellplan.tables._propose.vocabulary import listed, says
from cellplan.tables._recipe.table_recipe import TableRecipe
from cellplan.tables._schemas import DEMAND
from cellplan.tables._values.units import parse_unit, unit_within
from cellplan.tables._values.values import as_text
from cellplan.tables._values.words import key

Basis = Literal["minutes", "total_minutes"]
LONG_PIECE_MINUTES = 60
# No shop's usual job is this short, unless it is for a few pieces.
_SHORT_JOB_MINUTES, _FEW_PIECES = 12, 20
_MOST = 0.75


def basis_of(draft: Draft, heading: str, has_bookings: bool) -> Basis | None:
    """The role that a column of times really has, or None if that must be asked."""
    sample, pieces = draft.sample, row_pieces(draft)
    is_named_total = bool(match(heading, "total_minutes"))
    is_marked = not is_named_total and is_marked_per_piece(draft, heading)
    # Some systems call the length of a booking its "Cycle time", so the values have a say.
    is_only_named = says_per_piece(heading) and not says_per_piece(heading, by_name=False)
    if is_marked and not is_only_named:
        return "minutes"
    are_single = set(pieces) <= {None, 0, 1}
    if unit_by_elapsed(draft, heading) and not (are_single and "setup_minutes" in draft):
        return "total_minutes"
    if are_single:  # It makes no difference.
        return "total_minutes" if is_named_total else "minutes"
    shown = _shown_by_quantities(draft, heading)
    if is_marked:
        return None if shown == "total_minutes" else "minutes"
    step = draft.of("order", "part", "operation", "machine")
    if has_bookings and not sample.determines(step, heading, 0.9):
        return "total_minutes"  # An operation's bookings differ in it.
    is_summed = has_its_sum_below(sample, heading)
    if is_named_total:
        is_doubtful = shown == "minutes" or (not shown and _are_too_short_for_jobs(draft, heading))
        return "total_minutes" if is_summed or says(heading, "booked") or not is_doubtful else None
    if key(heading) == "minutes":
        is_long = usual_minutes(draft, heading) >= LONG_PIECE_MINUTES and heading != "minutes"
        return "minutes" if shown == "minutes" or not (shown or is_long) else None
    if is_summed:
        return None if shown == "minutes" else "total_minutes"
    if "base_quantity" in draft and not shown:
        return "minutes" if set(sample.figures(draft["base_quantity"])) != {1} else None
    return shown or ("minutes" if _are_too_short_for_jobs(draft, heading) else None)


def may_hold_times(draft: Draft, heading: str) -> bool:
    """Whether neither a column's values nor its heading rule out that they are lengths of time."""
    sample = draft.sample
    is_other = sample.has_times_of_day(heading) or sample.has_row_numbers(heading)
    return sample.has_times(heading) and not is_other and not rules_out_times(heading)


def row_pieces(draft: Draft) -> Sequence[float | None]:
    """The pieces that each row is for: its own, or else those of its order in the demand."""
    for heading in draft.first("quantity", "good_quantity"):
        return draft.sample.figures(heading)
    for source in draft.neighbours.get(DEMAND.name, ()) if "order" in draft else ():
        demand = begin(DEMAND, source, draft.context)
        if "order" in demand and "quantity" in demand:
            orders = (as_text(order).strip() for order in demand.sample[demand["order"]])
            ordered = dict(zip(orders, demand.sample.figures(demand["quantity"]), strict=True))
            return [ordered.get(as_text(own).strip()) for own in draft.sample[draft["order"]]]
    return [None] * len(draft.sample)


def is_marked_per_piece(draft: Draft, heading: str) -> bool:
    """Whether a heading, a title or a column beside it says what each time is for."""
    sample = draft.sample
    units = sample.texts(draft["time_unit"]) if "time_unit" in draft else ()
    across = draft.recipe.unpivot.columns if draft.recipe.unpivot else ()
    said = [draft.options.time_unit or "", *units, *sample.table.titles, *across]
    has_bases = any(set(sample.figures(h)) - {None} != {1} for h in draft.of("base_quantity"))
    return (
        says_per_piece(heading)
        or says(heading, "lots")
        or any(says_per_piece(text) and unit_within(text) for text in said)
        or "time_format" in draft
        or is_business_central(draft, heading)
        or has_bases
    )


def is_business_central(draft: Draft, heading: str) -> bool:
    signs = not listed("lot_time_signs").keys().isdisjoint(map(key, draft.sample.headings))
    return signs and key(heading) in listed("lot_times")


def usual_minutes(draft: Draft, heading: str) -> float:
    """The median of a column's times, or 0 if neither a flag nor its heading gives their unit."""
    beside = [text for h in draft.of("time_unit") for text in draft.sample.texts(h)]
    stated = (
        draft.options.time_unit or draft.recipe.time_unit or "".join(beside[: len(beside) == 1])
    )
    unit = parse_unit(stated) or unit_within(heading)
    return median(draft.sample.figures(heading)) * unit.minutes if unit else 0


def elapsed(draft: Draft) -> Sequence[float | None]:
    """The minutes from each row's start to its end, if it has both."""
    if not draft.of("start", "end")[1:]:
        return ()
    roles = {r: draft[r] for r in ("start", "end", "start_day", "end_day", "date") if r in draft}
    sample = draft.sample

    def read() -> Sequence[float | None]:
        table = dataclasses.replace(
            sample.table, frame=sample.frame, recipe=TableRecipe(columns=roles)
        )
        with suppress(InvalidInputError):
            return read_bookings(table).minutes
        table.recipe = TableRecipe(
            columns=roles, date_order=draft.options.date_order or "day-first"
        )
        return read_bookings(table).minutes

    return draft.context.sources.cached((sample, *roles.items()), read)


def unit_by_elapsed(draft: Draft, heading: str) -> str | None:
    """The unit of a column's times, if they are mostly the time from start to end."""
    pairs = [
        (a, b)
        for a, b in zip(draft.sample.figures(heading), elapsed(draft), strict=False)
        if a and b
    ]
    for unit, factor in (("minutes", 1.0), ("hours", 60.0), ("seconds", 1 / 60)) if pairs else ():
        alike = sum(math.isclose(a * factor, b, rel_tol=0.05, abs_tol=1) for a, b in pairs)
        if alike >= 0.6 * len(pairs):
            return unit
    return None


def _shown_by_quantities(draft: Draft, heading: str) -> Basis | None:
    """A job's time grows with its pieces from one order to the next, and a piece's does not."""
    sample, pieces = draft.sample, row_pieces(draft)
    first: dict[int, tuple[float, float]] = {}
    votes: Counter[Basis | None] = Counter()
    steps = sample.groups(*draft.of("part", "operation", "machine"))
    for step, count, time in zip(steps, pieces, sample.figures(heading), strict=True):
        if count and time and count > 0 < time:
            were, took = first.setdefault(step, (count, time))
            if not 0.8 < count / were < 1.25:
                growth = math.log(time / took) / math.log(count / were)
                votes[
                    "minutes" if growth < 0.15 else "total_minutes" if growth > 0.45 else None
                ] += 1
    for basis, count in votes.most_common(1):
        if basis and count > 1 and count >= _MOST * votes.total():
            return basis
    # Where each part has one order, the larger orders still take longer.
    is_plain = len(sample) >= 40 and correlation(sample.figures(heading), pieces) > 0.6
    return "total_minutes" if is_plain and votes["minutes"] <= votes.total() / 4 else None


def has_its_sum_below(sample: Sample, heading: str) -> bool:
    """Nobody adds up the times of single pieces of different orders."""
    frames = (e.frame for e in sample.table.ledger if e.frame and e.code not in SKIPPED)
    gone = (value for frame in frames if heading in frame for value in frame[heading])
    total = sum(filter(None, sample.figures(heading))) + sum(
        v for v in gone if isinstance(v, float)
    )
    return any(math.isclose(footer, total, rel_tol=0.01) for footer in sample.footers(heading))


def _are_too_short_for_jobs(draft: Draft, heading: str) -> bool:
    is_short = 0 < usual_minutes(draft, heading) <= _SHORT_JOB_MINUTES
    return is_short and median(row_pieces(draft)) >= _FEW_PIECES


def may_be_for_jobs(draft: Draft, heading: str) -> bool:
    """Whether the times of routings by order, with no quantities, could be those of whole jobs."""
    if draft.is_called("minutes") or is_marked_per_piece(draft, heading):
        return False
    same, tried = draft.sample.agreement(draft.of("part", "operation", "machine"), heading)
    return not (tried and same == 1) and usual_minutes(draft, heading) > _SHORT_JOB_MINUTES
