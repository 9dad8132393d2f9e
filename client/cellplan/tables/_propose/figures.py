"""Asks about figures that went unread, though their values suggest another load."""

import math

from cellplan._wording import quoted, some
from cellplan.tables._propose.basis import (
    is_business_central,
    may_hold_times,
    row_pieces,
    unit_by_elapsed,
    usual_minutes,
)
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.headings import (
    hints_at,
    match,
    says_per_piece,
)
from cellplan.tables._propose.lots import is_for_lots
from cellplan.tables._propose.operations import has_step_numbers
from cellplan.tables._propose.sample import PROOF, are_proportional, correlation, median
from cellplan.tables._propose.units import bases_named, usual_by_mark
from cellplan.tables._propose.vocabulary import says, section
from cellplan.tables._questions import answer, ask
from cellplan.tables._schemas import TIMES, VISITS
from cellplan.tables._values.units import unit_within
from cellplan.tables._values.values import as_text
from cellplan.tables._values.words import key

_BASES = {1, 10, 100, 1_000, 10_000}
# Usual times that may be those of a lot, and the least that a piece usually takes.
_LONG_MINUTES, _VERY_LONG_MINUTES, _SHORTEST_MINUTES = 20, 120, 0.1
# Times that are this many times as long as the rest are of another kind.
_APART = 4


def ask_about_unread_figures(draft: Draft) -> None:
    """One question for all the columns of unknown meaning that could bear on the times."""
    if (
        draft.recipe.unpivot
        or not draft.first("minutes", "total_minutes")
        or draft.schema is VISITS
    ):
        return
    tests = {
        "setup_minutes": _may_be_setups,
        "base_quantity": _may_be_bases,
        "lot_size": _may_be_lots,
    }
    # The labour of a set-up keeps its machine busy too.
    manned = (h for h in draft.free() if says(h, "labour") and hints_at(h, "setup_minutes"))
    unknown = [*draft.unknown(), *manned]
    # The pieces beside a plain routing are no order's, and may be what its times are for.
    counts = [h for h in draft.free() if h not in unknown and match(h, "quantity")] + draft.of(
        "quantity"
    )
    counts = [h for h in counts if draft.recipe.row == "step" and not says(h, "of_demand")]
    found = [(h, role) for h in unknown if (role := _as_the_time(draft, h))]
    found += [
        (h, role)
        for role, test in tests.items()
        if draft.is_open(role)
        for h in unknown
        if test(draft, h)
    ]
    found += [
        (h, "base_quantity")
        for h in counts
        if draft.is_open("base_quantity") and _is_of_the_bill(draft, h)
    ]
    found.sort(key=lambda pair: not hints_at(*pair))
    if draft.recipe.row == "step":
        draft.drop(
            "quantity",
            "good_quantity",
            "total_minutes",
            "start",
            "end",
            "worker",
            "order",
            "order_line",
        )
    if found:
        headings = list(dict.fromkeys(heading for heading, _ in found))
        label = f"{some(headings, 3)} {'have' if headings[1:] else 'has'} no bearing"
        if any(role in TIMES for _, role in found):
            label = f"{quoted(_time(draft))} is the time, and {label}"
        none = answer(label, ignore_columns=headings)
        if not set(headings) <= set(unknown):  # Another table may need such a heading.
            none = draft.answer_with(
                none.label, **{role: "" for _, role in found if role not in TIMES}
            )
        raise ask(
            "unread_figures",
            draft.place(headings[0]),
            "was not read, but could change the load"
            + f", as could {some(headings[1:])}" * bool(headings[1:]),
            [*(draft.taking(heading, role) for heading, role in found[:7]), none],
            may_lapse=True,
            as_released=none,
        )
    if "lot_size" in draft and "setup_minutes" not in draft and draft.is_open("base_quantity"):
        # With no set-up to spread, a lot size may well be there for the times.
        lots = draft["lot_size"]
        if _may_be_for_several(draft) and "order" not in draft and _may_be_for(draft, lots):
            answers = [
                draft.answer_with("it is for one piece", base_quantity=""),
                draft.answer_with("it is for all of them", base_quantity=lots),
            ]
            cause = f"could be for one piece, or for all the pieces in {quoted(lots)}"
            raise ask(
                "piece_or_lot",
                draft.place(draft["minutes"]),
                cause,
                answers,
                as_released=answers[0],
            )


def _time(draft: Draft) -> str:
    return draft.first("minutes", "total_minutes")[0]


def _may_be_times(draft: Draft, heading: str) -> bool:
    """Whether a column could be one of times that are not yet read in another."""
    sample = draft.sample
    if not may_hold_times(draft, heading) or sample.has_codes(heading):
        return False
    if min(filter(None, sample.figures(heading)), default=0) <= 0:
        return False
    return not has_step_numbers(draft, heading) and not _restates_a_time(draft, heading)


def _restates_a_time(draft: Draft, heading: str) -> bool:
    """Such as the same in another unit, for all the pieces, or at an hourly rate."""
    sample, pieces = draft.sample, row_pieces(draft)
    others = (h for h in draft.free() if h != heading and match(h, "total_minutes"))
    forms = [pieces]
    for times in map(sample.figures, (_time(draft), *others)):
        pairs = list(zip(times, pieces, strict=True))
        forms += times, [a and b and a * b for a, b in pairs], [a and b and a / b for a, b in pairs]
    return any(are_proportional(sample.figures(heading), form) for form in forms)


def _may_be_setups(draft: Draft, heading: str) -> bool:
    """A set-up differs along a route, and is the same whenever a part comes to a machine."""
    sample, time = draft.sample, _time(draft)
    has_unit = bool(unit_within(heading))
    is_of_the_run = says(heading, "rates") or says(heading, "runs")
    if not _may_be_times(draft, heading) or (
        is_of_the_run and not hints_at(heading, "setup_minutes")
    ):
        return False
    is_rare = sum(map(bool, sample.figures(heading))) < 0.3 * len(sample) > 6
    if is_rare and sample.has_counts(heading) and not hints_at(heading, "setup_minutes"):
        return False  # As scrap is.
    if "total_minutes" in draft and (says(time, "all_in") or unit_by_elapsed(draft, time)):
        return False
    is_expected = (
        draft.of("lot_size", "setup_unit") and not sample.has_counts(heading)
    ) or "setup_unit" in draft
    if hints_at(heading, "setup_minutes") or is_expected:
        return True
    kinds = set(filter(None, sample.figures(heading)))
    if (
        says_per_piece(heading)
        or says(heading, "pieces")
        or kinds <= _BASES - {10}
        or kinds == {1, 10}
    ):
        return False
    is_beside = abs(sample.headings.index(heading) - sample.headings.index(time)) == 1
    same, tried = sample.agreement(draft.first("order", "part"), heading)
    if (
        tried
        and same > 0.97
        and not (has_unit or (is_beside and sample.count_distinct(heading) == 1))
    ):
        return False
    step = draft.of("part", "operation", "machine")
    same, tried = sample.agreement(step, heading)
    return has_unit or tried < PROOF or same > 0.6 * sample.agreement(step, time)[0]


def _as_the_time(draft: Draft, heading: str) -> str | None:
    """The role that a figure would have, if it goes with the time so closely that it may be it."""
    sample, time = draft.sample, _time(draft)
    if any(map(draft.chosen, TIMES)) or draft.is_clean("minutes") or len(sample) < PROOF:
        return None
    if not _may_be_times(draft, heading):
        return None
    if sample.determines(draft.first("order", "part"), heading):
        return None
    figures, times = sample.figures(heading), sample.figures(time)
    role, other = ("minutes", "total_minutes")[:: 1 if "minutes" in draft else -1]
    # The same times on the other basis: for all the pieces, or for one.
    power = 1 if role == "minutes" else -1
    pieces = row_pieces(draft) if draft.recipe.row != "step" else ()
    rebased = [a and b and a * b**power for a, b in zip(times, pieces, strict=False)]
    alike = correlation(figures, times)
    if median(rebased):
        is_near = 0.7 < median(figures) / median(rebased) < 2
        if correlation(figures, rebased) > max(alike, 0.4 if is_near else 0.75):
            return other
    return role if alike >= 0.75 else None


def _may_be_for_several(draft: Draft) -> bool:
    heading = draft.roles.get("minutes")
    units = draft.sample.texts(draft["time_unit"]) if "time_unit" in draft else ()
    return heading is not None and not (
        "time_format" in draft
        or any(says(unit, "lots") for unit in units)
        or heading == "minutes"
        or says(heading, "lots")
        or says_per_piece(heading, by_name=False)
    )


def _may_be_bases(draft: Draft, heading: str) -> bool:
    if not _may_be_for_several(draft) or says(heading, "rates"):
        return False
    sample, time = draft.sample, draft["minutes"]
    if set(bases_named(sample, heading).values()) - {"1"}:
        return True
    if sample.count_distinct(heading) <= 2 and _marks_long_times(draft, heading):
        return True
    if not sample.has_counts(heading) or has_step_numbers(draft, heading) or unit_within(heading):
        return False
    if sample.has_row_numbers(heading):
        return False
    kinds = set(filter(None, sample.figures(heading)))
    if kinds == {1} or is_business_central(draft, time):
        return False
    if key(time)[-5:] in section("unit_columns"):  # SAP's times are always for a base quantity.
        return True
    if not kinds <= _BASES:
        return _may_be_for(draft, heading)
    # The code of a plant or a company may be 1000 too, but that comes first.
    is_a_code = kinds == {1000} and sample.headings.index(heading) < sample.headings.index(
        draft["machine"]
    )
    if len(kinds) > 1:
        return (
            correlation(sample.figures(heading), sample.figures(time)) > 0 or "time_unit" in draft
        )
    usual = usual_minutes(draft, time)
    return not is_a_code and (
        not usual
        or (usual / max(kinds) >= _SHORTEST_MINUTES / 2 and usual >= 10)
        or (max(kinds) == 10 and usual >= 1)
    )


def _may_be_for(draft: Draft, heading: str) -> bool:
    """Whether the times are long for one piece, and grow with a column or are very long."""
    sample, time = draft.sample, draft["minutes"]
    pieces, usual = sample.figures(heading), usual_minutes(draft, time)
    if (says_per_piece(time) and usual) or median(pieces) <= _APART or draft.is_called("minutes"):
        return False
    grows = correlation(pieces, sample.figures(time)) > max(0.3, 2 / math.sqrt(len(sample)))
    return usual >= _VERY_LONG_MINUTES or (grows and (usual >= _LONG_MINUTES or not usual))


def _is_of_the_bill(draft: Draft, heading: str) -> bool:
    """A bill's operation times may be for the quantity that the bill is written for."""
    found = match(heading, "quantity")
    sample = draft.sample
    return (
        not (found and found.is_child)
        and _may_be_for_several(draft)
        and not says_per_piece(draft["minutes"])
        and bool(set(sample.figures(heading)) - {None, 0, 1})
        and sample.determines(draft["part"], heading, 1)
        and (draft.is_nested or _may_be_for(draft, heading))
    )


def _marks_long_times(draft: Draft, heading: str) -> bool:
    """Beside one of two marks, such as "U" and "L" or 0 and 1, the times may be a lot's."""
    sample = draft.sample
    usual = usual_by_mark(sample, heading, draft["minutes"])
    if len(usual) != 2 or not all(usual.values()):
        return False
    short, long = sorted(usual, key=usual.__getitem__)
    is_hinted = key(as_text(long)) in ("l", "b", "f", "1", "true") or says(heading, "lots")
    has_idle_lots = (
        "lot_size" in draft and "setup_minutes" not in draft and sample.has_text(heading)
    )
    return (is_hinted or has_idle_lots) and usual[long] > _APART * usual[short]


def _may_be_lots(draft: Draft, heading: str) -> bool:
    """A lot size is a count that a part has in all its rows, and matters where there is set-up."""
    sample = draft.sample
    is_needed = (
        "setup_minutes" in draft or is_business_central(draft, _time(draft)) or is_for_lots(draft)
    )
    if (
        "minutes" not in draft
        or not is_needed
        or draft.options.lot_size
        or not sample.has_pieces(heading)
    ):
        return False
    if is_business_central(draft, draft["minutes"]):
        return (
            not has_step_numbers(draft, heading) and max(filter(None, sample.figures(heading))) > 1
        )
    return max(filter(None, sample.figures(heading))) > 1 and sample.determines(
        draft["part"], heading, 0.9
    )
