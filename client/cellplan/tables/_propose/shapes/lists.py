"""Several machines in one cell: a part's whole route, or those that could do one operation.

Part,Route,Times (min)          Part,Seq,Machines,Minutes          Part,Route
Hub,Saw > Lathe,2;6             Hub,20,[Lathe Mill],6              Hub,"[['Saw', 2], ['Lathe', 6]]"
"""

import itertools

from cellplan.tables._apply.steps.lists import TIME_SEPARATORS, json_steps
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.headings import match
from cellplan.tables._propose.sample import Sample
from cellplan.tables._propose.shapes.across import split_inline_times
from cellplan.tables._propose.shapes.list_separators import ARROWS, names_a_list, separator_in
from cellplan.tables._propose.vocabulary import listed, says
from cellplan.tables._recipe.steps import SplitJson, SplitList
from cellplan.tables._values.dates import is_a_calendar_date
from cellplan.tables._values.durations import parse_duration
from cellplan.tables._values.steps import split_list, split_step
from cellplan.tables._values.values import Value, is_number
from cellplan.tables._values.words import key


def lists_in_cells(draft: Draft) -> None:
    sample, times = draft.sample, _column_of_times(draft)
    has_listed_times = times is not None and _has_lists(sample, times)
    # In the clean form "Mill/Turn" is a name, even beside "Mill" and "Turn".
    is_clean = draft.is_called("part", "machine", "minutes")
    is_clean = is_clean and ("operation" not in draft or draft.is_clean("machine"))
    if "machine" in draft.made or (is_clean and not has_listed_times):
        return
    for heading in draft.of("machine") or sample.headings:
        if sample.mostly(heading, _is_json):
            _split_json(draft, heading)
            return
    others = (
        h
        for h in sample.headings
        if h not in (*draft.of("part"), times)
        if names_a_list(h) or (has_listed_times and sample.has_text(h) and not sample.has_dates(h))
    )
    for heading in draft.of("machine") or others:
        texts = [value for value in sample.counts(heading) if isinstance(value, str)]
        if separator := separator_in(texts, heading, has_listed_times):
            _split_text(draft, heading, separator, times)
            return


def _is_json(value: Value) -> bool:
    return isinstance(value, str) and bool(json_steps(value))


def _split_json(draft: Draft, heading: str) -> None:
    """The fields of each step become columns, which are then known by their names as any are."""
    steps = (step for text in draft.sample.texts(heading) for step in json_steps(text))
    fields = tuple(dict.fromkeys(name for step in steps for name in step))
    if any(match(name, "operation") for name in fields):
        draft.add(SplitJson(column=heading, fields=fields))
    else:
        number = draft.new_heading("step")
        draft.add(SplitJson(column=heading, fields=fields, number=number), operation=number)


def _column_of_times(draft: Draft) -> str | None:
    plural = (h for h in draft.free() if match(h.lower().replace("times", "time"), "minutes"))
    listed_figures = (
        h
        for h in draft.unknown()
        if _has_lists(draft.sample, h) and any(map(names_a_list, draft.sample.headings))
    )
    return next(itertools.chain(draft.of("minutes", "total_minutes"), plural, listed_figures), None)


def _has_lists(sample: Sample, heading: str) -> bool:
    def is_a_list(text: str) -> bool:
        entries = (split_list(text, separator) for separator in TIME_SEPARATORS)
        return any(len(own) > 1 and all(map(is_number, own)) for own in entries)

    texts = (text for text in sample.texts(heading) if not is_number(text))
    return any(
        is_a_list(text)
        and not (
            parse_duration(text)
            or (is_a_calendar_date(text) and sample.has_dates(heading) and len(text) > 7)
        )
        for text in texts
    )


def _split_text(draft: Draft, heading: str, separator: str, times: str | None) -> None:
    sample = draft.sample
    has_operation = draft.roles.get("operation") not in (None, heading)
    has_row_a_step = (
        any(sample.count_distinct(owner) < len(sample) for owner in draft.first("order", "part"))
        and key(heading) not in listed("routes")
        and separator not in ARROWS
    )
    are_choices = (
        has_operation
        or says(heading, "choices")
        or (has_row_a_step and times is not None and not _has_lists(sample, times))
    )
    roles = {"machine": heading} | (
        {} if has_operation else {"operation": draft.new_heading("step")}
    )
    if times and times not in draft.of("total_minutes"):
        roles["minutes"] = times
    step = SplitList(
        column=heading,
        separator=separator,
        beside=tuple(filter(None, (times, *draft.of("setup_minutes")))),
        number=roles.get("operation", ""),
        are_alternatives=are_choices,
    )
    draft.add(step, **roles)
    if are_choices:
        draft.set(same_operation="alternatives")
    if not times and any(split_step(text)[1] for text in draft.sample.texts(heading)):
        split_inline_times(draft)
