"""A wide table, in which machines, periods or parts run across the header.

Part,Saw,Lathe          Part,Jan,Feb          Part,Annual demand,Saw,Lathe
Hub,2,6                 Hub,100,120           Hub,1200,2,6
"""

import re
from collections import Counter
from collections.abc import Callable, Container, Iterable, Mapping, Sequence

from cellplan._wording import quoted, some
from cellplan.tables._apply.header import as_written
from cellplan.tables._findings import refusal
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.headings import is_aside, is_remark, match
from cellplan.tables._propose.roles import ALL_HEADINGS
from cellplan.tables._propose.sample import PROOF, Sample
from cellplan.tables._propose.vocabulary import listed, says
from cellplan.tables._questions import answer, ask
from cellplan.tables._recipe.steps import Unpivot
from cellplan.tables._schemas import DEMAND, TIMES, WORKLIST
from cellplan.tables._values.dates import is_a_period, is_dated, month_named, parse_span
from cellplan.tables._values.durations import parse_duration
from cellplan.tables._values.labels import hints_at_total, may_sum_months
from cellplan.tables._values.measures import MEASURES
from cellplan.tables._values.numerals import parse_numeral
from cellplan.tables._values.period_order import in_natural_order
from cellplan.tables._values.units import split_unit
from cellplan.tables._values.values import Value
from cellplan.tables._values.words import key

_NEW_HEADINGS = {"minutes": "time", "total_minutes": "time"}
# In a wide table such a heading is more likely a name, or a sum.
_LONG_ONLY = ("total_minutes", "start", "end", "good_quantity", "component", "worker", "order_line")


def make_long(draft: Draft, known: Container[str] = ()) -> None:
    """`known` are the names in other tables that may run across this one."""
    if draft.recipe.unpivot:
        return
    if draft.schema is WORKLIST:
        _worklist(draft)
        return
    if not draft.schema.may_be_wide or not draft.missing:
        return
    trial = draft.copy()
    if not (across := role_across(trial)):
        return
    pattern = _pattern(trial, across)
    labels = {h: found[1] for h in trial.free() if (found := pattern.fullmatch(as_written(h)))}
    sure = [
        h
        for h, label in labels.items()
        if label in known or (across == "period" and _is_a_label(label, labels.values()))
    ]
    taken = [h for h in labels if h in sure or holds_figures(trial, h, across, _may_be_a_figure)]
    if across == "period" and not sure:
        sure = _numbered_series(taken)
    if not taken or (not sure and _looks_long(trial, taken)):
        return
    is_named = sure or draft.chosen(across) == ALL_HEADINGS or in_natural_order(taken)
    if across == "period" and not is_named:
        every = draft.answer_with("they are periods", period=ALL_HEADINGS)
        answers = [every, *(draft.taking(heading, "quantity") for heading in taken[:4])]
        cause = f"{some(taken)} have figures, but are not named as periods are"
        raise ask("wide_or_long", draft.place(), cause, answers, as_released=every)
    draft.roles = trial.roles
    _refuse_unnamed_figures(draft, taken, across)
    taken = _without_strays(draft, taken, sure, across)
    if across == "period":
        taken = _without_subtotals(draft, {h: labels[h] for h in taken})
    if "setup_minutes" in draft:
        raise refusal(
            draft.place(draft["setup_minutes"]),
            "a wide table cannot say which machine a set-up is on; use the long form, or give "
            "--column routings.setup_minutes= if this column is a machine",
        )
    figure = "quantity" if draft.schema is DEMAND else "minutes"
    _unpivot(draft, taken, across, figure, pattern.pattern.replace("(.+)", "*").replace("\\", ""))


def _unpivot(
    draft: Draft, columns: Sequence[str], across: str, figure: str, pattern: str = "*"
) -> None:
    roles = {
        across: draft.new_heading(across),
        figure: draft.new_heading(_NEW_HEADINGS.get(figure, figure)),
    }
    if figure == "minutes" and any(split_unit(heading)[1] for heading in columns):
        roles["time_unit"] = draft.new_heading("unit")
    names, values, *units = roles.values()
    step = Unpivot(
        columns=tuple(columns), names=names, values=values, units="".join(units), pattern=pattern
    )
    draft.add(step, **roles)
    draft.made |= draft.roles


def _worklist(draft: Draft) -> None:
    periods = [heading for heading in draft.free() if is_a_period(heading)]
    has_demand = draft.of("quantity", "date", "order")
    if periods and not draft.missing and "minutes" in draft and not has_demand:
        _unpivot(draft, periods, "date", "quantity")
    elif "machine" in draft.missing and (machines := _machines_across(draft)):
        draft.drop(*TIMES)
        _unpivot(draft, machines, "machine", "minutes")


def _machines_across(draft: Draft) -> list[str]:
    """Only a table of visits has gaps. A long table's unknown columns are filled throughout."""
    sample, free, owner = draft.sample, draft.free(), draft.first("order", "part")
    figures = [h for h in free if sample.has_numbers(h) and not is_a_period(h)]
    found = [h for h in figures if not is_remark(h) and not says(h, "totals")]
    shares = {h: sum(map(bool, sample.figures(h))) / max(len(sample), 1) for h in found}
    gappy = [h for h in found if shares[h] < 0.95]
    names = [h for h in free if sample.has_text(h)]
    is_wide = draft.missing == ["machine", "minutes"] and "quantity" in draft and len(found) > 1
    is_wide = is_wide and len(gappy) > len(found) / 3
    is_wide = is_wide and all(sample.determines(owner, h, 0.5) for h in names)
    # With fewer headings to go by: a row for each name, and many columns that are mostly empty.
    is_listed = any(sample.count_distinct(h) >= len(sample) - 1 for h in (*owner, *names))
    is_sparse = sum(sample.share_filled(h) < 0.7 for h in found) > max(len(found) / 2, 3)
    if not is_wide and not (is_listed and is_sparse and not draft.of("operation", "start")):
        return []
    # A price, a weight or the demand stands to one side of the machines.
    inside = found[found.index(gappy[0]) : found.index(gappy[-1]) + 1]
    if "quantity" not in draft:
        return inside
    found = [h for h in found if h in inside or not is_aside(h)]
    return _without_strays(draft, found, inside * (len(sample) >= PROOF), "machine")


def role_across(draft: Draft) -> str | None:
    """The key whose names are the headings, if the table can be wide. It gets the other key."""
    schema, sample = draft.schema, draft.sample
    if draft.of("start", "end")[1:]:
        return None
    figure = "quantity" if schema is DEMAND else "minutes"
    draft.drop(*_LONG_ONLY)
    if draft.recipe.header_rows == 2 and "part" in draft:  # "Machines" may stand over their names.
        draft.drop(*(role for role in (schema.keys[1], figure) if " " in draft.roles.get(role, "")))
    down = [role for role in schema.keys if role in draft]
    if not down:  # With an empty corner, or a unit in it, parts run down the side.
        corner = next((h for h in sample.headings if sample.counts(h)), None)
        if corner is None or (as_written(corner) and corner not in draft.of(figure)):
            return None
        down, draft.roles["part"] = ["part"], corner
    # A figure's heading marks a long table, unless it is in the corner or stands beside dates.
    is_long = figure in draft and draft[figure] != draft[down[0]]
    if len(down) > 1 or (is_long and sum(map(is_a_period, sample.headings)) < 2):
        return None
    draft.drop(figure)
    return next(role for role in schema.keys if role not in down)


def _pattern(draft: Draft, across: str) -> re.Pattern[str]:
    """Over two rows, each name may have a word above it, or "Qty" and "Value" below it."""
    headings = draft.free() if draft.recipe.header_rows == 2 else []
    lasts = Counter(heading.rpartition(" ")[2] for heading in headings if " " in heading)
    for last, count in lasts.items():
        if count > 1 and across == "period" and match(last, "quantity"):
            return re.compile(f"(.+) {re.escape(last)}")
    for first, count in Counter(heading.partition(" ")[0] for heading in headings).items():
        if (
            count > 1
            and (match(first, across) or match(first, "minutes") or match(first, "quantity"))
            and across != "period"
        ):
            return re.compile(f"{re.escape(first)} (.+)")
    return re.compile("(.+)")


def _is_a_label(label: str, others: Iterable[str]) -> bool:
    """Among dated ones, only another date. Else a month, a quarter or the like, with no year."""
    return is_dated(label) or (
        not any(map(is_dated, others)) and (is_a_period(label) or may_sum_months(label))
    )


def _numbered_series(headings: Sequence[str]) -> list[str]:
    """The columns of the one heading with a number after it, such as T1, T2 and T3."""
    found = [heading for heading in headings if heading[-1:].isdigit()]
    is_one = len({heading.rstrip("0123456789") for heading in found}) == 1
    return found if is_one and len(found) > max(len(headings) / 2, 2) else []


def holds_figures(
    draft: Draft, heading: str, across: str, is_figure: Callable[[Value], bool]
) -> bool:
    if (
        is_remark(heading)
        or key(heading) in listed("units")
        or (hints_at_total(heading) and says(heading, "totals"))
        or (match(heading, "part") and across != "part")
        or heading.startswith("Unnamed: ")
    ):
        return False
    values = draft.sample.counts(heading)
    return not values or (any(map(is_figure, values)) and not draft.sample.has_dates(heading))


def _may_be_a_figure(value: Value) -> bool:
    """Also true of what stands for a figure and must be refused, such as "x" or "#REF!"."""
    if not isinstance(value, str):
        return isinstance(value, float)
    text = value.strip()
    numeral = parse_numeral(text)
    is_plain = numeral and (not numeral.unit or MEASURES["minutes"].is_unit(numeral.unit))
    is_a_time = not text[0].isalpha() and (is_plain or ":" in text)
    return bool(is_a_time or parse_duration(text)) or text[0] == "#" or text in ("x", "X")


def _looks_long(draft: Draft, taken: Sequence[str]) -> bool:
    """Whether this is rather a long table whose headings are not known."""
    sample = draft.sample
    if len(taken) < 2 or (draft.schema is DEMAND and any(map(sample.has_dates, draft.free()))):
        return True
    if (
        draft.of("operation", "order")
        and sum(sample.share_filled(h) < 1 for h in taken) > len(taken) / 2
    ):
        return False  # A part has a row for each of those.
    (side,) = draft.of(*draft.schema.keys)
    is_repeated = sample.count_distinct(side) < len(sample)
    return is_repeated and in_natural_order(taken) is None


def _refuse_unnamed_figures(draft: Draft, taken: Sequence[str], across: str) -> None:
    headings = draft.sample.headings
    for heading in headings[headings.index(taken[0]) : headings.index(taken[-1])]:
        if not as_written(heading) and heading in draft.free() and draft.sample.counts(heading):
            raise refusal(draft.place(heading), f"has figures but no {across}")


def _without_strays(draft: Draft, taken: list[str], sure: Sequence[str], across: str) -> list[str]:
    """Where most headings are known as names, another over figures is in doubt."""
    sample = draft.sample
    if draft.chosen(across) == ALL_HEADINGS:
        return taken
    if sure and len(sure) >= len(taken) / 2:
        strays = [heading for heading in taken if heading not in sure]
    else:  # Few parts visit every machine.
        full = [heading for heading in taken if all(sample.figures(heading))]
        strays = (
            full
            if across == "machine" and len(full) == 1 and len(sample) >= PROOF and taken[2:]
            else []
        )
    if doubtful := [
        h for h in strays if sample.counts(h) and not (across == "period" and is_aside(h))
    ]:
        none = answer(f"it is no {across}", ignore_columns=doubtful)
        every = draft.answer_with(f"it is a {across}", **{across: ALL_HEADINGS})
        raise ask(
            "stray_column",
            draft.place(doubtful[0]),
            f"has figures, but may be no {across}"
            + f", like {some(doubtful[1:])}" * bool(doubtful[1:]),
            [none] if any(map(is_dated, sure)) else [none, every],
            "If it is one, name it as the others are",
            as_released=none if across == "period" else every,
        )
    if across != "period":
        return taken
    for heading in filter(sample.counts, strays):
        message = f"{draft.place(heading)} is not a {across}, and was not read."
        draft.warn("ignored_column", draft.place(heading), message)
    return [heading for heading in taken if heading not in strays]


def _without_subtotals(draft: Draft, labels: Mapping[str, str]) -> list[str]:
    """Less the quarters and years that only add up the months before them."""
    sample, kept, months = draft.sample, [], list[str]()
    for heading, label in labels.items():
        span = parse_span(label)
        if span.length == "month" if span else month_named(label):
            months.append(heading)
        elif may_sum_months(label) and _is_sum(sample, heading, months):
            draft.note(f"{quoted(heading)} is a subtotal of the months, and is left out")
            continue
        kept.append(heading)
    return kept


def _is_sum(sample: Sample, heading: str, months: Sequence[str]) -> bool:
    """Whether a column is, in every row, the sum of the last two or more of the months."""
    rest = [figure or 0 for figure in sample.figures(heading)]
    for count, month in enumerate(reversed(months), 1):
        rest = [left - (own or 0) for left, own in zip(rest, sample.figures(month), strict=True)]
        if count > 1 and all(abs(left) < 1e-6 for left in rest):
            return True
    return False
