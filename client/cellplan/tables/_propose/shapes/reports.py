"""Printed reports, logs of events and indented bills."""

from cellplan._wording import some
from cellplan.tables import _limits
from cellplan.tables._apply.header import header_at
from cellplan.tables._apply.labelled import labels_in
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.headings import match
from cellplan.tables._propose.vocabulary import listed
from cellplan.tables._recipe.steps import Indent, PairEvents
from cellplan.tables._values.values import as_text
from cellplan.tables._values.words import key, words

_LABELLED_ROLES = ("part", "order", "quantity", "date", "lot_size", "version")


def printed_report(draft: Draft) -> None:
    """Labelled rows such as "Job: 4711" name the order or the part of the rows below them."""
    if "part" in draft and "machine" in draft and ":" not in draft["part"]:
        return
    rows = draft.grids[0].rows[: 2 * _limits.ROWS_ABOVE_HEADER]
    found = dict.fromkeys(label for row in rows for label in labels_in(row))
    labels = [label for label in found if any(match(label, role) for role in _LABELLED_ROLES)]
    tops = (
        n
        for n, row in enumerate(rows)
        if not labels_in(row) and any(match(as_text(c), "machine") for c in row)
    )
    top = next(tops, None)
    if top is not None and any(
        match(label, role) for label in labels for role in ("part", "order")
    ):
        draft.written = header_at(draft.grids[0], top).headings
        draft.set(
            labels=tuple(label for label in labels if label not in draft.written), header_rows=1
        )
        draft.note(f"{some(labels)} are taken from the labelled row above each group")


def event_log(draft: Draft) -> None:
    """One row says when work starts and another when it ends, as process mining has it."""
    sample = draft.sample
    if "minutes" not in draft.missing or "machine" not in draft or not draft.of("order", "part"):
        return
    moments = list(filter(sample.has_moments, sample.headings))
    few = (h for h in sample.headings if 1 < sample.count_distinct(h) <= 12)
    events = {h: {text: _kind(text) for text in sample.texts(h)} for h in few}
    events = {h: kinds for h, kinds in events.items() if {"start", "end"} <= set(kinds.values())}
    if len(moments) != 1 or len(events) != 1:
        return
    ((column, kinds),) = events.items()
    starts, ends = (tuple(t for t in kinds if kinds[t] == kind) for kind in ("start", "end"))
    by = tuple(
        h for h in (*draft.first("order", "part"), *draft.of("operation", "machine")) if h != column
    )
    into = draft.new_heading("start"), draft.new_heading("end")
    step = PairEvents(column=column, moment=moments[0], starts=starts, ends=ends, by=by, into=into)
    draft.add(step, start=into[0], end=into[1])


def _kind(text: str) -> str | None:
    """Of "Start", "Clock in" and "Finish step"."""
    said = {key(text), *(word for word in words(text) if word not in ("in", "on", "out", "off"))}
    kinds = [kind for kind in ("start", "end") if not said.isdisjoint(listed(f"{kind}_events"))]
    return kinds[0] if len(kinds) == 1 else None


def indented_bill(draft: Draft) -> None:
    """A level, and no parent, says what each row belongs to."""

    def columns(role: str) -> list[str]:
        return [heading for heading in draft.sample.headings if match(heading, role)]

    names = columns("component") or columns("part")
    if columns("level") and names and "quantity" in draft and not columns("parent"):
        parent = draft.new_heading("parent")
        step = Indent(level=columns("level")[0], column=names[0], into=parent)
        draft.add(step, parent=parent, component=names[0])
