"""Settles what a row of routings or of a work list is, and which rows are one order."""

import re
from collections import Counter, defaultdict

from cellplan._wording import quoted
from cellplan.tables._apply.work.orders import alike_or_blank, rounds
from cellplan.tables._propose.basis import LONG_PIECE_MINUTES, is_marked_per_piece, usual_minutes
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.headings import match
from cellplan.tables._propose.sample import Sample
from cellplan.tables._propose.vocabulary import says
from cellplan.tables._questions import answer, ask
from cellplan.tables._recipe.steps import DropRepeats
from cellplan.tables._schemas import VISITS, WORKLIST
from cellplan.tables._values.units import unit_within
from cellplan.tables._values.values import Value, as_text

_SHARE = re.compile(r"0?[.,]0*[1-9]\d*|.*%")
# A routing returns to a machine now and then. A log has its steps over and over.
_UNREPEATED = 0.75
_OF_ORDERS = (
    "order",
    "order_line",
    "quantity",
    "good_quantity",
    "total_minutes",
    "start",
    "end",
    "worker",
)


def settle_kind_of_rows(draft: Draft) -> None:
    """Routings stand once for each part, or once for each order as a work list's do."""
    if draft.schema is VISITS:  # Without demand, times and orders have no bearing.
        by_order = bool(draft.of("order", "start", "total_minutes"))
        draft.drop(*_OF_ORDERS, *(("minutes", "operation", "setup_minutes") if by_order else ()))
        if "minutes" not in draft:
            draft.drop("minor_setup_minutes")
        if by_order:
            draft.add(DropRepeats(by=tuple(draft.of("part", "machine"))))
        return
    if "order" in draft and _are_line_numbers(draft):
        draft.drop("order")
    if draft.schema is WORKLIST or _may_be_by_order(draft):
        draft.set(row="operation")
    elif not draft.is_nested:
        draft.drop(*_OF_ORDERS)


def has_own_lots(draft: Draft) -> bool:
    """Whether the quantity differs within an order, and not within each of its numbered lots."""
    if not draft.of("order", "order_line", "quantity")[2:]:
        return False
    sample, order = draft.sample, draft.of("order", "part")
    share, tried = sample.agreement([*order, draft["order_line"]], draft["quantity"])
    return bool(tried) and share == 1 and not sample.determines(order, draft["quantity"], 1)


def step_columns(draft: Draft) -> list[str]:
    """The columns in which the rows of one operation of an order are alike."""
    order = [
        *draft.of("order", "order_line")[: 1 + bool(draft.chosen("order_line"))],
        *draft.recipe.order_by,
    ]
    return [*order, draft["part"], *draft.first("operation", "machine")]


def has_repeats(draft: Draft) -> bool:
    """Whether any order has an operation, or else a machine, in several rows."""
    lots = draft.of("order_line")
    return draft.sample.count_distinct(*step_columns(draft), *lots) < len(draft.sample)


def group_into_orders(draft: Draft) -> None:
    if draft.recipe.row == "step":
        return
    if "order" in draft:
        _find_lots(draft)
    elif "quantity" in draft:
        draft.drop("order_line")
        draft.set(order_by=_alike_in_an_order(draft))
    elif "good_quantity" not in draft or not _is_each_row_an_order(draft):
        draft.set(order_by=(draft["part"],))


def _is_each_row_an_order(draft: Draft) -> bool:
    """In a log with no orders, a part's machines are steps if each made about all its pieces."""
    sample = draft.sample
    if draft.chosen("order") is not None or "operation" in draft:
        return draft.chosen("order") == "" and "operation" not in draft
    made: dict[Value, Counter[Value]] = defaultdict(Counter)
    rows = sample.frame.rows(draft.of("part", "machine"))
    for (part, machine), count in zip(rows, sample.figures(draft["good_quantity"]), strict=True):
        made[part][machine] += round(count or 0)
    uneven = [part for part, own in made.items() if min(own.values()) < 0.8 * max(own.values())]
    if not uneven and (len(made) > 3 or all(len(own) == 1 for own in made.values())):
        return False
    part = as_text(next(iter(uneven or [p for p, own in made.items() if len(own) > 1])))
    answers = [
        draft.answer_with("each piece needs only one of them", order=""),
        draft.answer_with("each piece visits them all", order=draft["part"]),
    ]
    cause = (
        f"{quoted(part)} was made on several machines, and no column gives an order or an operation"
    )
    raise ask(
        "steps_or_alternatives",
        draft.place(),
        cause,
        answers,
        may_lapse=True,
        as_released=answers[1],
    )


def _alike_in_an_order(draft: Draft) -> tuple[str, ...]:
    """With no order numbers, rows belong together if they make up a part's route."""
    sample = draft.sample
    parts, steps = sample[draft["part"]], sample[draft.first("operation", "machine")[0]]
    first = dict(zip(reversed(parts), reversed(steps), strict=True))
    quantity, date = draft.of("quantity"), draft.of("date")
    for columns in (
        [*quantity, *date],
        quantity,
        *[date] * bool(date),
        *[[]] * ("operation" in draft and "start" not in draft),
    ):
        groups = alike_or_blank(parts, map(sample.__getitem__, columns))
        orders = rounds(groups, steps, sample[draft["machine"]])
        # Each order has the step that its part starts with, or at least several steps.
        started = {
            order
            for order, part, step in zip(orders, parts, steps, strict=True)
            if step == first[part]
        }
        if "operation" not in draft:
            started |= {order for order, count in Counter(orders).items() if count > 1}
        is_partial = isinstance(sample.frame.numbers, list) and len(sample) > 4000
        if len(started) >= len(set(orders)) * (0.95 if is_partial else 1):
            return (draft["part"], *columns)
    if draft.chosen("order") == "":
        return ()
    raise ask(
        "order_column",
        draft.place(),
        "a part's rows differ in quantity, and no column says which of them are one order",
        [
            draft.answer_with("each row is an order", order=""),
            draft.answer_with(
                "it is a log of the pieces that each machine made",
                order=draft["part"],
                good_quantity=draft["quantity"],
            ),
        ],
        f"If a column does, name it with --column {draft.schema.name}.order=HEADER",
    )


def possible_lots(draft: Draft) -> list[str]:
    sample = draft.sample
    figures = (h for h in draft.free() if sample.has_numbers(h) or sample.has_dates(h))
    return [] if draft.of("start", "worker") else [*draft.of("order_line", "date"), *figures]


def splits_into_lots(draft: Draft, heading: str) -> bool:
    """Whether an order has all its operations once for each value in a column."""
    sample, order = draft.sample, draft.of("order", "part")
    step = draft.first("operation", "machine")
    if sample.count_distinct(*order, heading, *step) < len(sample):
        return False
    orders = sample.groups(*order)
    steps = Counter(orders[n] for n in set(sample.groups(*order, *step)))
    lots = Counter(sample.groups(*order, heading))
    return len(lots) < len(sample) and all(size == steps[orders[lot]] for lot, size in lots.items())


def _find_lots(draft: Draft) -> None:
    """An order may have several lines or deliveries, each with all the operations."""
    if draft.chosen("order_line") or has_own_lots(draft):
        return
    sample, candidates = draft.sample, possible_lots(draft)
    line = draft.roles.pop("order_line", None)
    if "quantity" not in draft or not has_repeats(draft) or draft.chosen("order_line") == "":
        return
    for heading in (h for h in candidates if splits_into_lots(draft, h)):
        is_due = heading in draft.of("date") and match(heading, "date")
        are_alike = sample.determines(draft.of("order", "part"), draft["quantity"], 1)
        if heading == line or (is_due and not are_alike):
            draft.roles["order_line"] = heading
            draft.note(f"an order's rows under each {quoted(heading)} are a lot of their own")
        elif not draft.options.repeated_rows:
            lots = draft.answer_with("each is a lot of its own", order_line=heading)
            raise ask(
                "lots_or_copies",
                draft.place(heading),
                "an order has all its operations once for each value in this column",
                [lots, answer("they are copies", repeated_rows="once")],
                may_lapse=True,
                as_released=lots if is_due else None,
            )
        elif is_due and (draft.options.repeated_rows == "add" or draft.options.format == 1):
            draft.roles["order_line"] = heading
        elif not is_due and heading in draft.of("date"):
            draft.drop("date")  # It is that of a snapshot.
        return


def _are_line_numbers(draft: Draft) -> bool:
    """Some systems call each operation a work order, and give it a number of its own."""
    sample, part = draft.sample, draft["part"]
    step = draft.first("operation", "machine")
    if (
        draft.chosen("order")
        or draft["order"] == part
        or sample.count_distinct(draft["order"], part) < len(sample)
        or sample.determines(part, step[0], 1)
    ):
        return False
    if "operation" in draft or "quantity" not in draft:
        return True
    lots = part, draft["quantity"]
    return 4 * sample.count_distinct(*lots) < 3 * sample.count_distinct(*lots, *step)


def _may_be_by_order(draft: Draft) -> bool:
    sample = draft.sample
    if "order" in draft or any(map(draft.chosen, ("total_minutes", "start", "good_quantity"))):
        return True
    if "minutes" not in draft:
        return bool(draft.of("total_minutes", "start", "good_quantity"))
    steps = sample.count_distinct(*draft.of("part", "operation", "machine"))
    if "good_quantity" in draft:  # They may also be a step's "Output" or "Yield".
        is_long = usual_minutes(draft, draft["minutes"]) >= LONG_PIECE_MINUTES
        is_log = _are_counts(sample, draft["good_quantity"]) and (
            is_long or steps < _UNREPEATED * len(sample)
        )
        if is_log or draft.of("start", "worker"):
            return True
    # Beside a quantity, a plain "Hours" may be for all of it.
    is_plain = not draft.is_called("minutes") and not is_marked_per_piece(draft, draft["minutes"])
    counts = draft.of("quantity", "good_quantity") if is_plain and not draft.is_nested else ()
    return any(_may_count_a_job(draft, h, steps < len(sample)) for h in counts)


def _may_count_a_job(draft: Draft, heading: str, has_several_jobs: bool) -> bool:
    """A job is for whole pieces that do not multiply on the way, and not for a year."""
    sample, unit = draft.sample, unit_within(draft["minutes"])
    if not _are_counts(sample, heading) or (
        says(heading, "yearly") and unit and unit.name != "hours"
    ):
        return False
    # One piece at the first step of every part, and more later, is a crew or a fixture's load.
    figures = sample.figures(heading)
    return has_several_jobs or any(
        figures[n] not in (1, None) for n in sample.groups(draft["part"])
    )


def _are_counts(sample: Sample, heading: str) -> bool:
    """Shares, such as 0.98 and 95%, are no pieces."""
    return not any(map(_SHARE.fullmatch, sample.texts(heading)))
