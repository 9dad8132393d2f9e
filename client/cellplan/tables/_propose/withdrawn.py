"""Finds the columns that say that a row is cancelled or deleted."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Literal

from cellplan._wording import quoted, some
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.headings import is_understood, match
from cellplan.tables._propose.outside import says_outside
from cellplan.tables._propose.vocabulary import listed, says
from cellplan.tables._questions import answer, ask
from cellplan.tables._recipe.steps import Filter
from cellplan.tables._values.labels import is_called_off, is_cancelled
from cellplan.tables._values.values import Value, as_text
from cellplan.tables._values.words import key

_MOST_STATES, _RARE = 12, 0.25
SAYING: dict[str, Literal["cancelled", "yes"]] = {"status": "cancelled", "deleted": "yes"}


def leave_out_withdrawn(draft: Draft) -> None:
    """An order and its line may each have a flag. A column with no such row yet is heeded too."""
    for role, saying in SAYING.items():
        if role in draft:
            others = [] if draft.chosen(role) else [h for h in draft.free() if match(h, role)]
            for heading in (draft[role], *others):
                draft.add(Filter(column=heading, saying=saying))
    if "status" in draft.schema.roles and not draft.recipe.unpivot:
        _ask_about_codes(draft)
        _ask_about_states(draft)
        _ask_about_marks(draft)
        _ask_about_people(draft)


def _ask_about_codes(draft: Draft) -> None:
    """A status such as "X" or 90 says nothing to an outsider. Cancelled orders are the few."""
    sample = draft.sample
    lettered = (h for h in draft.unknown() if _has_an_x_among_letters(draft.sample.texts(h)))
    for heading in (draft.of("status") or lettered) if draft.chosen("status") is None else ():
        counts = sample.counts(heading).most_common()[::-1]
        rare = [as_text(value).strip() for value, n in counts if n < _RARE * len(sample)]
        codes = [text for text in rare if len(text) <= 3 and key(text) not in listed("in_force")]
        if codes and key(heading) not in map(key, draft.options.without):
            every = draft.answer_with("all rows count", status=heading)
            each = (answer(f"{quoted(c)} is cancelled", without={heading: [c]}) for c in codes[:5])
            raise ask(
                "withdrawn_rows",
                draft.place(heading),
                f"has codes such as {some(codes, 3)}, and one may mean that an order is cancelled",
                [every, *each],
                "For several, repeat --without",
                may_lapse=True,
                as_released=every,
            )


def _has_an_x_among_letters(texts: Sequence[str]) -> bool:
    is_lettered = 1 < len(texts) <= 6 and all(len(text) == 1 for text in texts)
    return is_lettered and "X" in texts and "Y" not in texts


def _ask_about_states(draft: Draft) -> None:
    """Under any heading, "Cancelled" may well be said of the order or the operation."""
    sample = draft.sample
    for heading in draft.free() if draft.chosen("status") is None else ():
        if sample.count_distinct(heading) > _MOST_STATES or not sample.has_text(heading):
            continue
        # So few rows may say it that the sample has none of them.
        values = _all_values(draft, heading)
        is_known = is_understood(heading)
        said = [v for v in values if is_cancelled(v) and (is_called_off(v) or not is_known)]
        if said:
            n = sample[heading].index(said[0]) if said[0] in sample.counts(heading) else None
            answers = [
                draft.answer_with("such rows are to be left out", status=heading),
                answer("they count", ignore_columns=[heading]),
            ]
            cause = f"says {quoted(as_text(said[0]))}"
            raise ask(
                "withdrawn_rows",
                draft.place(heading, n),
                cause,
                answers,
                may_lapse=True,
                as_released=answers[1],
            )


def _ask_about_marks(draft: Draft) -> None:
    """A cross in a few rows may be a deletion flag."""
    sample = draft.sample
    for heading in draft.unknown() if draft.is_open("deleted") else ():
        said = Counter({key(as_text(value)): n for value, n in sample.counts(heading).items()})
        is_a_mark = said.keys() - {"false"} in ({"x"}, {"true"})
        is_other = says(heading, "other_marks") or says_outside(heading)
        if is_a_mark and not is_other and 2 * (said["x"] + said["true"]) < len(sample):
            answers = [
                answer(f"{quoted(heading)} has no bearing", ignore_columns=[heading]),
                draft.answer_with("it marks rows to leave out", deleted=heading),
            ]
            cause = "was not read, but marks some rows"
            raise ask(
                "withdrawn_rows",
                draft.place(heading),
                cause,
                answers,
                may_lapse=True,
                as_released=answers[0],
            )


def _ask_about_people(draft: Draft) -> None:
    """An operation may have a row for its machine, and another for the person who runs it."""
    sample, said = draft.sample, set(map(key, draft.options.without))
    for heading in draft.free() if "machine" in draft else ():
        kinds = sample.texts(heading) if 1 < sample.count_distinct(heading) <= 6 else []
        people = [kind for kind in kinds if key(kind) in listed("people")]
        is_its_kind = people and any(match(kind, "machine") for kind in kinds)
        if (
            is_its_kind
            and key(heading) not in said
            and sample.determines(draft["machine"], heading)
        ):
            both = answer("people are to be planned as machines", ignore_columns=[heading])
            raise ask(
                "people",
                draft.place(heading),
                f"says that some resources are {quoted(people[0])}, and no machines",
                [answer("their rows are to be left out", without={heading: people}), both],
                may_lapse=True,
                as_released=both,
            )


def _all_values(draft: Draft, heading: str) -> Iterable[Value]:
    if draft.recipe.labels or heading not in draft.written or draft.grids[1:]:
        return draft.sample.counts(heading)
    n, rows = draft.written.index(heading), draft.grids[0].rows
    return dict.fromkeys(row[n] for row in rows if n < len(row))
