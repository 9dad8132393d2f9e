"""Settles which column gives each row's time, and the set-up that goes with it."""

import dataclasses
import statistics

from cellplan._wording import counted, number, quoted
from cellplan.tables._propose.basis import (
    basis_of,
    elapsed,
    has_its_sum_below,
    may_be_for_jobs,
    may_hold_times,
    row_pieces,
    unit_by_elapsed,
)
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.headings import (
    hints_at,
    is_aside,
    is_understood,
    match,
)
from cellplan.tables._propose.moments import unnamed_bookings
from cellplan.tables._propose.offers import missing_column, shortlist
from cellplan.tables._propose.operations import has_step_numbers
from cellplan.tables._propose.orders import has_repeats
from cellplan.tables._propose.roles import ask_about_rivals, matches, rivals_of
from cellplan.tables._propose.sample import PROOF, correlation, median
from cellplan.tables._propose.vocabulary import says
from cellplan.tables._questions import Answer, DoubtError, answer, ask, both
from cellplan.tables._schemas import VISITS, WORKLIST
from cellplan.tables._values.durations import DAY_MINUTES
from cellplan.tables._values.units import unit_within
from cellplan.tables._values.values import as_text

# A column with a time in fewer of the rows that another has is of work that has hardly begun.
_SPARSE = 0.3


def choose_time(draft: Draft) -> None:
    if draft.schema is VISITS:
        return
    if draft.recipe.row == "step":
        if "minutes" not in draft:
            raise _ask_which_time(draft)
        ask_about_rivals(draft, "minutes")
        return
    has_bookings = _has_bookings(draft)
    role, heading = _time(draft, has_bookings)
    draft.drop("minutes", "total_minutes")
    if role == "start":
        draft.drop("setup_minutes")
        _ask_about_long_bookings(draft)
    else:
        draft.roles[role] = heading
    if role == "total_minutes":
        _match_setup(draft, heading)
        if has_its_sum_below(draft.sample, heading):
            draft.note(f"the total below {quoted(heading)} is the sum of its rows")
        if unit_by_elapsed(draft, heading):
            draft.set(missing_times="elapsed")
    if role == "minutes":
        is_log = "quantity" not in draft or (has_repeats(draft) and _shares_pieces(draft))
        is_log = is_log and "good_quantity" in draft
    else:
        is_booked = "quantity" not in draft and not ("order" in draft and any(row_pieces(draft)))
        is_log = role == "start" or says(heading, "booked") or has_bookings or is_booked
    if is_log:
        draft.set(row="booking")
    if "quantity" in draft and role != "minutes":
        draft.drop("good_quantity")


def _shares_pieces(draft: Draft) -> bool:
    step = draft.of("order", "part") + draft.first("operation", "machine")
    return "good_quantity" in draft and (
        "start" in draft or not draft.sample.determines(step, draft["good_quantity"], 1)
    )


def _has_bookings(draft: Draft) -> bool:
    """Whether anything but the times tells an operation's rows apart, as in a log."""
    if not has_repeats(draft):
        return False
    order = [*draft.of("order", "order_line"), *draft.recipe.order_by]
    has_days = "date" in draft and order and not draft.sample.determines(order, draft["date"], 0.9)
    has_kinds = any(_setup_marks(draft, heading) for heading in draft.free())
    return bool(has_days or has_kinds or draft.of("start", "good_quantity", "worker"))


def _setup_marks(draft: Draft, heading: str) -> list[str]:
    """The words for set-up in a column that has a few kinds of booking."""
    texts = draft.sample.texts(heading) if 1 < draft.sample.count_distinct(heading) <= 6 else ()
    return [text for text in texts if match(text, "setup_minutes")]


def _time(draft: Draft, has_bookings: bool) -> tuple[str, str]:
    """The role that the times are read by, and its column."""
    chosen = [
        role
        for role in ("total_minutes", "minutes", "start", "end")
        if draft.chosen(role) and role in draft
    ]
    if chosen[:1] == ["minutes"] and draft.chosen("total_minutes") is None:
        is_named_total = match(draft["minutes"], "total_minutes")
        if is_named_total and basis_of(draft, draft["minutes"], has_bookings) != "minutes":
            raise _ask_which_basis(draft, draft["minutes"])
    if chosen:
        return chosen[0].replace("end", "start"), draft[chosen[0]]
    known = _known_times(draft)
    if not known:
        if "start" in draft:
            _ask_about_working_time(draft)
            return "start", draft["start"]
        if draft.of("minutes", "total_minutes") and not _unnamed_times(draft):
            return next(
                (role, draft[role]) for role in ("minutes", "total_minutes") if role in draft
            )
        raise _ask_which_time(draft)
    if known[1:]:
        known = _without_restatements(draft, known)
    if known[1:]:
        answers = [one for heading in known for one in _ways_to_read(draft, heading)]
        cause = (
            f"{quoted(known[0])} and {quoted(known[1])} are both times, and give different loads"
        )
        raise ask("which_time", draft.place(), cause, answers, may_lapse=True)
    (heading,) = known
    if not any(row_pieces(draft)) and draft.schema is not WORKLIST:
        if heading in draft.of("total_minutes") or may_be_for_jobs(draft, heading):
            raise ask(
                "piece_or_job",
                draft.place(heading),
                "may be for whole jobs, but no column gives their pieces",
                [
                    draft.answer_with("the times are for one piece", minutes=heading),
                    draft.answer_with("they are for all of the demand", total_minutes=heading),
                ],
                "If a column does, name it with --column routings.quantity=HEADER",
            )
        return "minutes", heading
    if not (basis := basis_of(draft, heading, has_bookings)):
        raise _ask_which_basis(draft, heading)
    return basis, heading


def _known_times(draft: Draft) -> list[str]:
    """The best column of each kind that the headings name: planned and actual, piece and job."""
    sample, totals = draft.sample, draft.of("total_minutes")
    for heading in totals[:]:
        named = (h for _, h in matches(draft, draft.free(), "total_minutes") if sample.has_times(h))
        totals += [h for h in named if says(h, "booked") != says(heading, "booked")][:1]
    headed = [*totals, *draft.of("minutes"), *rivals_of(draft, "minutes")]
    runs = [
        h for h in _unnamed_times(draft) if says(h, "runs") and headed and not draft.of("minutes")
    ]
    shares = {h: sum(map(bool, sample.figures(h))) for h in (*headed, *runs)}
    rivals = [sum(map(bool, sample.figures(h))) for h in _unnamed_times(draft)]
    most = max([*shares.values(), *rivals * all(says(h, "booked") for h in shares)], default=0)
    return [heading for heading, share in shares.items() if share > _SPARSE * most]


def _without_restatements(draft: Draft, known: list[str]) -> list[str]:
    """A time may be given twice: in two units, or for a piece and for all of them."""
    sample = draft.sample
    if all(unit_by_elapsed(draft, heading) for heading in known):
        return known[:1]
    if "minutes" not in draft or draft["minutes"] not in known:
        return known
    each = sample.figures(draft["minutes"])
    for total in (
        heading for heading in known if heading != draft["minutes"] and not says(heading, "booked")
    ):
        rows = zip(each, row_pieces(draft), sample.figures(total), strict=True)
        usual = median(
            whole / (time * pieces) for time, pieces, whole in rows if time and pieces and whole
        )
        most = 3 if "setup_minutes" in draft else 1.02
        if any(0.98 < usual * factor < most for factor in (1, 60, 3600)):
            gone = draft["minutes"] if "setup_minutes" in draft else total
            return [heading for heading in known if heading != gone]
    return known


def _ways_to_read(draft: Draft, heading: str) -> list[Answer]:
    """The answers that make a column the time, less any that its values contradict."""
    basis = (
        "minutes" if draft.recipe.row == "step" else basis_of(draft, heading, _has_bookings(draft))
    )
    is_named_total = {"total_minutes": ""} if match(heading, "total_minutes") else {}
    answers = {
        "total_minutes": draft.taking(heading, "total_minutes"),
        "minutes": draft.answer_with(
            f"{quoted(heading)} is the time of one piece", minutes=heading, **is_named_total
        ),
    }
    if says(heading, "rates") and basis != "total_minutes" and not unit_within(heading):
        rate = answer(f"{quoted(heading)} is the pieces made in an hour", time_unit="pcs/h")
        return [both(dataclasses.replace(answers["minutes"], label=""), rate), answers["minutes"]]
    return [answers[basis]] if basis else list(answers.values())


def _ask_which_basis(draft: Draft, heading: str) -> DoubtError:
    times, pieces = draft.sample.figures(heading), row_pieces(draft)
    n = next(
        (n for n, (a, b) in enumerate(zip(times, pieces, strict=True)) if a and b and b > 1), 0
    )
    is_named_total = {"total_minutes": ""} if match(heading, "total_minutes") else {}
    return ask(
        "piece_or_job",
        draft.place(heading, n),
        f"{quoted(as_text(draft.sample[heading][n]))} could be the time of one piece, or of the "
        f"whole job of {number(pieces[n] or 0)} pieces",
        [
            draft.answer_with("it is for one piece", minutes=heading, **is_named_total),
            draft.answer_with("it is for the whole job", total_minutes=heading),
        ],
        may_lapse=True,
    )


def _with_figures(draft: Draft) -> list[str]:
    return [h for h in draft.free() if may_hold_times(draft, h)]


def _unnamed_times(draft: Draft) -> list[str]:
    """The columns whose values could be times: figures that most rows have, and that change."""
    sample, owner = draft.sample, draft.first("order", "part")
    found = [h for h in _with_figures(draft) if not sample.has_codes(h) and not is_aside(h)]
    found = [h for h in found if sum(map(bool, sample.figures(h))) > _SPARSE * len(sample)]
    found = [h for h in found if min(filter(None, sample.figures(h))) > 0]
    found = [
        h for h in found if not (is_understood(h) or (has_step_numbers(draft, h) and found[1:]))
    ]
    changing = [h for h in found if not sample.determines(owner, h, 0.9)]
    return changing or [
        h for h in found if not sample.agreement(owner, h)[1] or len(sample) < PROOF
    ]


def _ask_which_time(draft: Draft) -> DoubtError:
    sample = draft.sample
    answers = [
        draft.answer_with(f"work runs from {quoted(start)} to {quoted(end)}", start=start, end=end)
        for start, end in (unnamed_bookings(draft) if draft.recipe.row != "step" else ())
    ]
    found = _unnamed_times(draft) or _with_figures(draft)
    found = [
        h
        for h in found
        if not hints_at(h, "setup_minutes") and not (answers and sample.has_moments(h))
    ]
    # A set-up is a round figure, so the run time is the one with more different values.
    found.sort(key=lambda heading: -sample.count_distinct(heading))
    answers += (
        one for h in shortlist(sample, found, "minutes")[:4] for one in _ways_to_read(draft, h)
    )
    return missing_column(draft, "minutes", answers)


def _ask_about_working_time(draft: Draft) -> None:
    """A figure that follows the time from start to end, but is not it, may leave out breaks."""
    sample, lengths = draft.sample, elapsed(draft)
    is_headed = match(draft["start"], "start") or match(draft["end"], "end")
    follows = {h: correlation(sample.figures(h), lengths) for h in _unnamed_times(draft)}
    found = [h for h, r in follows.items() if r > 0.6 or not (is_headed or sample.has_counts(h))]
    found = [h for h in sorted(found, key=lambda h: -follows[h]) if not unit_by_elapsed(draft, h)]
    if found:
        label = f"work runs from {quoted(draft['start'])} to {quoted(draft['end'])}"
        whole = draft.answer_with(label, start=draft["start"], end=draft["end"])
        answers = [whole, *(one for heading in found[:4] for one in _ways_to_read(draft, heading))]
        cause = "was not read, but may be the time worked between start and end"
        place = draft.place(found[0])
        raise ask("which_time", place, cause, answers, may_lapse=True, as_released=whole)


def _ask_about_long_bookings(draft: Draft) -> None:
    lengths = elapsed(draft)
    long = [n for n, length in enumerate(lengths) if length and length > DAY_MINUTES]
    if draft.chosen("end") or sum(lengths[n] or 0 for n in long) <= 0.25 * sum(
        filter(None, lengths)
    ):
        return
    others = shortlist(draft.sample, _unnamed_times(draft), "minutes")[:3]
    if long:
        raise ask(
            "long_bookings",
            draft.place(draft["end"], long[0]),
            f"is more than a day after the start, as in {counted(len(long), 'row')}, so nights and "
            "waiting may count as work",
            [
                draft.answer_with(
                    "the machines did run all that time", start=draft["start"], end=draft["end"]
                ),
                *(one for heading in others for one in _ways_to_read(draft, heading)),
            ],
            f"Name a column of working time with --column {draft.schema.name}.total_minutes=HEADER",
        )


def _match_setup(draft: Draft, heading: str) -> None:
    """A set-up is planned or actual as the job's time is, unless that takes it in."""
    if draft.chosen("setup_minutes"):
        return
    is_booked = says(heading, "booked")
    named = [
        *draft.of("setup_minutes"),
        *(h for _, h in matches(draft, draft.free(), "setup_minutes")),
    ]
    alike = [h for h in named if says(h, "booked") == is_booked]
    draft.drop("setup_minutes")
    if alike and not says(heading, "all_in") and not unit_by_elapsed(draft, heading):
        draft.roles["setup_minutes"] = alike[0]
    elif named:
        draft.note(f"set-up time is taken to be part of {quoted(heading)}")


def find_setup_bookings(draft: Draft) -> None:
    """A log may mark its set-ups: with the word, or with an "S" beside few pieces."""
    if draft.recipe.row != "booking" or draft.of("minutes", "setup_minutes"):
        return
    sample = draft.sample
    goods = [h for h in sample.headings if match(h, "good_quantity") and sample.has_numbers(h)]
    open_columns = draft.free() if draft.is_open("booking_type") else draft.of("booking_type")
    for heading in (h for h in open_columns if 1 < sample.count_distinct(h) <= 6):
        texts = sample.texts(heading)
        marks = _setup_marks(draft, heading)
        for good in goods[:1] if not marks and "S" in texts else ():
            pairs = list(zip(sample[heading], sample.figures(good), strict=True))
            own, rest = (
                [n or 0 for mark, n in pairs if (mark == "S") == side] for side in (True, False)
            )
            marks = ["S"] * (
                bool(own and rest) and statistics.mean(own) < statistics.mean(rest) / 4
            )
        if marks:
            draft.roles["booking_type"] = heading
            draft.set(setup_marks=tuple(marks))
            return
