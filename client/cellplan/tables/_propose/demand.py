"""Proposes how to read the dates and the rows of the demand."""

import itertools

from cellplan._wording import quoted, some
from cellplan.tables._apply.columns.bookings import is_bare
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.headings import hints_at, is_remark, match
from cellplan.tables._propose.offers import missing_column
from cellplan.tables._propose.roles import ask_about_rivals
from cellplan.tables._propose.sample import Sample, median
from cellplan.tables._propose.vocabulary import listed
from cellplan.tables._questions import answer, ask
from cellplan.tables._recipe.steps import DropRepeats, Filter
from cellplan.tables._schemas import DEMAND, PERIODS, ROUTINGS
from cellplan.tables._values.dates import is_dated, parse_span
from cellplan.tables._values.period_order import in_natural_order
from cellplan.tables._values.values import as_text
from cellplan.tables._values.words import key, words

_STEP_ROLES = ("operation", "machine", "component")
# Orders are alike by chance now and then, but not this share of them.
_MOST = 0.8


def find_dates(draft: Draft) -> None:
    """The one column that holds dates has them under any name. With none, there is one period."""
    role = "period" if draft.schema is DEMAND else "date"
    sample = draft.sample
    if (
        role in draft
        and PERIODS.name in draft.neighbours
        and not draft.chosen(role)
        and not draft.is_clean(role)
    ):
        # By another date, other orders would fall outside the periods.
        days = [
            h for h in draft.unknown() if sample.mostly(h, is_dated) and not draft.recipe.unpivot
        ]
        if days := [h for h in days if sample.has_dates(h) or min(map(len, sample.texts(h))) == 8]:
            ask_about_rivals(draft, role, days, is_new=True)
    if (
        not draft.is_open(role)
        or draft.schema.name == ROUTINGS.name
        or (draft.of("start") and not is_bare(sample[draft["start"]]))
    ):
        return
    dated = [h for h in (*draft.free(), *draft.of("start_day")) if sample.has_dates(h)]
    dated = [
        h for h in dated if sample.share_filled(h) >= 0.9 * max(map(sample.share_filled, dated))
    ]
    if "start_day" in draft and set(dated) <= set(draft.of("start_day", "end_day")) and dated[1:]:
        return  # An order falls in the period of its first start.
    if len(dated) == 1:
        draft.roles[role] = dated[0]
        draft.note(f"{quoted(dated[0])} is taken for the date, as it alone has any")
    elif dated:
        # Of the dates of an order, the last is that by which it is due.
        dated.sort(key=lambda h: (not hints_at(h, "due"), -_usual_day(sample, h)))
        answers = [draft.taking(heading, role) for heading in dated[:5]]
        raise ask(
            "date_column",
            draft.place(),
            "several columns have dates, and none is headed as the one that work is due by",
            [
                *answers,
                *[draft.answer_with("all is one period", **{role: ""})]
                * (PERIODS.name not in draft.neighbours),
            ],
            may_lapse=True,
        )


def _usual_day(sample: Sample, heading: str) -> float:
    spans = map(parse_span, itertools.islice(sample.counts(heading), 200))
    return median(span.start.toordinal() for span in spans if span)


def keep_the_demand(draft: Draft) -> None:
    """Of a forecast's rows for demand, stock, revenue and so on, keep those for demand."""
    for heading in draft.headed("key_figures"):
        figures = draft.sample.texts(heading)
        wanted = [text for text in figures if key(text) in listed("demand_figures")]
        if len(set(map(key, wanted))) == 1 and (others := [t for t in figures if t not in wanted]):
            rows = [
                n
                for n, value in enumerate(draft.sample[heading])
                if as_text(value).strip() in others
            ]
            place = draft.place(heading, rows[0])
            draft.warn(
                "other_figures",
                place,
                f"{place}: only {quoted(wanted[0])} is demand, and the rows of {some(others)} went "
                f'unread. To add them in, give --ignore-column "{heading}".',
            )
            draft.add(Filter(column=heading, keep=(*wanted, "")))


def ask_about_lack_of_periods(draft: Draft) -> None:
    """Before taking all for one period, ask about columns that may be periods under other names."""
    sample = draft.sample
    if not draft.is_open("period") or not len(sample):
        return
    free = [h for h in draft.free() if not is_remark(h)]
    figures = list(filter(sample.has_numbers, free))
    # Each period comes again for several parts, which an order's number does not.
    answers = [
        draft.taking(h, "period")
        for h in free
        if "order" not in draft
        and not sample.determines(draft["part"], h, 1)
        and sample.count_distinct(h) < max(len(sample), 3)
    ]
    if len(figures) > 1 and in_natural_order(figures) is not None:
        answers.append(
            answer(f"{some(figures, 3)} are the periods", ignore_columns=[draft["quantity"]])
        )
    if answers:
        raise missing_column(
            draft, "period", [draft.answer_with("all is one period", period=""), *answers]
        )


def ask_about_scenarios(draft: Draft) -> None:
    """Two forecasts for one part and period stand in for each other."""
    sample = draft.sample
    line = draft.of("part", "period")
    for heading in draft.headed("scenarios", "key_figures") if "order" not in draft else ():
        if not sample.determines(line, heading, 1):
            names = [as_text(value).strip() for value, _ in sample.counts(heading).most_common(5)]
            answers = [
                answer(f"{quoted(name)} is the demand", only={heading: name}) for name in names
            ]
            raise ask(
                "scenario",
                draft.place(heading),
                f"a part has rows for {some(sorted(names))}, which may stand in for each other",
                [*answers, answer("they add up", ignore_columns=[heading])],
            )


def drop_repeated_orders(draft: Draft) -> None:
    """A list by operation or by component has each order's whole quantity in every row."""
    sample, free, flag = draft.sample, draft.free(), draft.options.repeated_rows
    found = {role: [h for h in free if match(h, role)] for role in _STEP_ROLES}
    known = list(dict.fromkeys(itertools.chain(*found.values())))
    # In our own form equal rows add up, unless a flag says otherwise.
    adds_up = draft.is_clean("part", "period", "quantity") and not flag
    if not free or flag == "add" or (not known and (adds_up or draft.recipe.unpivot)):
        return
    if "order" in draft and not known:
        return
    if "order" in draft:
        # Without operations, rows with their own quantities are shares that machines take.
        by = draft.of("order", "part", *["quantity"] * (not found["operation"]))
    else:
        by = draft.of("part", "period", "quantity")
    groups, steps = sample.groups(*by), sample.groups(*known or free)
    again = [n for n, first in enumerate(groups) if steps[n] != steps[first]]
    lines, repeated = len(set(groups)), len({groups[n] for n in again})
    is_sure = bool(found["operation"]) or "order" in draft
    if not is_sure and not (again and (known or repeated >= _MOST * lines)):
        return
    if not is_sure and not flag:
        if lines == sample.count_distinct(*by[:-1]) if known else repeated > 1:
            raise ask(
                "repeated_rows",
                draft.place(None, again[0]),
                "has the part, period and quantity of "
                f"row {draft.place(None, groups[again[0]]).row}",
                [
                    answer("each row is demand of its own", repeated_rows="add"),
                    answer("it is one quantity, written in each row", repeated_rows="once"),
                ],
            )
        return
    draft.add(DropRepeats(by=tuple(by), apart=tuple(known or free)))


def warn_of_mixed_units(draft: Draft) -> None:
    """Warn once if some quantities are in packs, or in another unit than the rest."""
    sample = draft.sample
    if "quantity" not in draft or "base" in words(draft["quantity"]):
        return
    for heading in draft.headed("pieces_a_unit", "order_units"):
        values = set(sample.counts(heading))
        if key(heading) in listed("pieces_a_unit"):
            odd = {
                v
                for v, figure in zip(sample[heading], sample.figures(heading), strict=True)
                if figure != 1
            }
            unit = "units of {} pieces"
        else:
            odd = {value for value in values if key(as_text(value)) not in listed("pieces")}
            kinds = {key(as_text(value)) for value in odd}
            if odd == values and len(kinds) == 1 and kinds.isdisjoint(listed("packs")):
                continue  # The routings will be for the same metre or kilogram.
            unit = '"{}"'
        if rows := [
            n for n, value in enumerate(sample[heading]) if value in odd and value in values
        ]:
            place = draft.place(heading, rows[0])
            draft.warn(
                "mixed_units",
                place,
                f"{place}: the quantity is in "
                f"{unit.format(as_text(sample[heading][rows[0]]).strip())}, but was counted as "
                "pieces, as were any like it. Export the quantities in pieces, or choose a column "
                f"that has them so with --column {draft.schema.name}.quantity=HEADER.",
            )
            return
