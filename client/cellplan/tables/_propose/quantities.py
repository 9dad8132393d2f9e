"""Finds the pieces of each order, or of each booking."""

import itertools
import operator
from collections import defaultdict

from cellplan._wording import quoted, some
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.headings import hints_at, is_aside, is_understood
from cellplan.tables._propose.offers import missing_column, shortlist
from cellplan.tables._propose.operations import has_step_numbers
from cellplan.tables._propose.orders import (
    has_own_lots,
    has_repeats,
    possible_lots,
    splits_into_lots,
    step_columns,
)
from cellplan.tables._propose.roles import ask_about_rivals
from cellplan.tables._propose.sample import PROOF, correlation, median
from cellplan.tables._propose.vocabulary import says
from cellplan.tables._questions import ask
from cellplan.tables._schemas import WORKLIST
from cellplan.tables._values.values import Value, is_nothing

# Where fewer of the operations with several rows differ in quantity, those orders were amended.
_BOOKED = 0.2


def find_quantity(draft: Draft) -> None:
    """An order's quantity is the same in all its rows. A booking's pieces are not."""
    if draft.recipe.row == "step":
        return
    sample = draft.sample
    if (
        "quantity" in draft
        and not has_own_lots(draft)
        and "good_quantity" not in draft
        and _are_booked(draft, draft["quantity"])
    ):
        draft.roles["good_quantity"] = draft.roles.pop("quantity")
    if not draft.is_open("quantity"):
        _ask_about_a_rival(draft)
        return
    owner = draft.of("order", "part", "order_line")
    counts = [h for h in draft.free() if sample.has_counts(h) and not has_step_numbers(draft, h)]
    counts = [h for h in counts if sample.share_filled(h) > 0.1 and not is_aside(h)]
    steady = [h for h in counts if sample.determines(owner, h, 0.9) or "order" not in draft]
    steady = [h for h in steady if sample.has_pieces(h) or "order" not in draft]
    steady = [h for h in steady if sample.count_distinct(h) > 1 or len(sample) < PROOF]
    if "good_quantity" in draft:
        if "order" in draft and not draft.chosen("good_quantity"):
            _choose_ordered_or_booked(draft, [h for h in steady if not is_understood(h)])
        elif not draft.chosen("good_quantity"):
            _ask_about_scrap(draft, counts)
    elif "lot_size" in draft and not any(not is_understood(h) for h in steady):
        draft.roles["quantity"] = draft["lot_size"]  # Each job is one lot.
    elif draft.schema is WORKLIST:
        is_log = "order" in draft and has_repeats(draft)
        booked = shortlist(
            sample,
            (h for h in counts if h not in steady and is_log and _is_in_each_order(draft, h)),
            "good_quantity",
        )
        offered = shortlist(sample, [*steady, *draft.of("lot_size")], "quantity")
        answers = [draft.taking(h, "quantity") for h in offered]
        answers += (
            draft.taking(h, "good_quantity")
            for h in booked[: 2 * (not any(hints_at(h, "quantity") for h in offered))]
        )
        if not booked and not any(
            hints_at(h, "quantity") or _grows_with(draft, h) for h in offered
        ):
            answers.append(draft.answer_with("each order is for one piece", quantity=""))
        raise missing_column(draft, "quantity", answers, "is one table, and has ")


def _is_in_each_order(draft: Draft, heading: str) -> bool:
    """Whether nearly every order has booked some, and not all the same few, as of a shift."""
    orders, figures = draft.sample.groups(draft["order"]), draft.sample.figures(heading)
    has_many = len(set(figures)) > 4 or len(figures) < 20
    return has_many and len(set(itertools.compress(orders, figures))) >= 0.8 * len(set(orders))


def _grows_with(draft: Draft, heading: str) -> bool:
    """Whether some time in the table goes up with a column, as a job's does with its pieces."""
    sample = draft.sample
    times = (h for h in sample.headings if h != heading and sample.has_times(h))
    return len(sample) > 30 and any(
        correlation(sample.figures(h), sample.figures(heading)) > 0.5 for h in times
    )


def _choose_ordered_or_booked(draft: Draft, steady: list[str]) -> None:
    """The quantity that was ordered is about what one of the order's operations has booked."""
    sample = draft.sample
    steps = sample.groups(draft["order"], *draft.first("operation", "machine"))
    booked: dict[int, float] = defaultdict(float)
    for step, count in zip(steps, sample.figures(draft["good_quantity"]), strict=True):
        booked[step] += count or 0
    orders, most = sample.groups(draft["order"]), defaultdict[int, float](float)
    for step, count in booked.items():
        most[orders[step]] = max(most[orders[step]], count)
    made = list(most.values())
    near = []
    for heading in steady:
        ordered = [sample.figures(heading)[order] for order in most]
        ratio = median(a / b for a, b in zip(made, ordered, strict=True) if b)
        is_near = 0.2 < ratio < 1.5 or not ratio
        if is_near or (1 < ratio < 4 and correlation(made, ordered) > 0.6):
            is_proven = correlation(made, ordered) > 0.6 and len(most) >= PROOF and is_near
            near.append((is_proven, heading))
    if [is_proven for is_proven, _ in near] == [True]:
        draft.roles["quantity"] = near[0][1]
        draft.note(f"{quoted(near[0][1])} is the order's quantity, as the pieces booked go with it")
    elif near:
        only = draft.answer_with("only the pieces that were booked count", quantity="")
        answers = [*(draft.taking(h, "quantity") for _, h in sorted(near, reverse=True)), only]
        cause = f"no heading names the order's quantity, and {some(h for _, h in near)} could be it"
        raise ask(
            "quantity_column", draft.place(), cause, answers, may_lapse=True, as_released=only
        )


def _ask_about_scrap(draft: Draft, counts: list[str]) -> None:
    """A count that is always the good pieces or a few more may be all that were made."""
    good = draft.sample.figures(draft["good_quantity"])
    for heading in (h for h in counts if not is_understood(h)):
        pairs = zip(good, draft.sample.figures(heading), strict=True)
        ratios = [(b or 0) / a for a, b in pairs if a]
        if len(ratios) >= PROOF and min(ratios) >= 1 and median(ratios) < 1.3:
            ask_about_rivals(draft, "good_quantity", [heading], is_new=True)


def _ask_about_a_rival(draft: Draft) -> None:
    """A column under an unknown heading that mostly has the same pieces may be the true one."""
    if "quantity" not in draft or "order" not in draft or draft.chosen("quantity"):
        return
    sample, own = draft.sample, draft["quantity"]
    for heading in filter(sample.has_counts, draft.unknown()):
        same = sum(map(operator.eq, sample.figures(own), sample.figures(heading)))
        is_alike = correlation(sample.figures(own), sample.figures(heading)) > 0.5
        if (
            len(sample) / 2 < same < len(sample)
            and is_alike
            and sample.determines(draft["order"], heading, 1)
        ):
            ask_about_rivals(draft, "quantity", [heading], is_new=True)


def _are_booked(draft: Draft, heading: str) -> bool:
    """Whether an operation's rows have quantities of their own, and not the order's."""
    sample = draft.sample
    if "order" not in draft:
        return bool(draft.of("start", "worker")) and not says(heading, "of_demand")
    kinds: dict[int, list[Value]] = defaultdict(list)
    for step, value in zip(sample.groups(*step_columns(draft)), sample[heading], strict=True):
        kinds[step] += [value] * (not is_nothing(value))
    several = [own for own in kinds.values() if len(own) > 1]
    differ = sum(len(set(own)) > 1 for own in several) > _BOOKED * len(several)
    return differ and not any(splits_into_lots(draft, h) for h in possible_lots(draft))
