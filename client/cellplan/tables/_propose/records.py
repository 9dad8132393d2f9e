"""Tells the times and dates that record work done from those that only plan it."""

from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.headings import match
from cellplan.tables._propose.orders import has_repeats
from cellplan.tables._propose.vocabulary import listed, says


def find_records(draft: Draft) -> None:
    """No total depends on it, so a doubt is no question: such a column is taken for a plan."""
    if draft.recipe.row == "step" or "order" not in draft:
        return
    titles = draft.grids[0].name, *draft.sample.table.titles
    # Beside estimated hours, a plain "Start" is as likely that of a schedule.
    is_a_plan = any(says(h, "planned") for h in draft.of("minutes", "total_minutes"))
    is_a_plan |= any(says(title, "schedules") for title in titles)
    is_log = draft.recipe.row == "booking" and not is_a_plan
    has_actuals = any(says(h, "booked") for h in draft.of("minutes", "total_minutes"))
    moments = draft.of("start", "end")
    are_clocked = (
        is_log or has_actuals or any(says(h, "booked") or says(h, "done") for h in moments)
    )
    is_recorded = {
        "minutes": has_actuals,
        # A plain "Hours" once for each operation may as well be an estimate.
        "total_minutes": has_actuals or (is_log and has_repeats(draft)),
        "start": are_clocked,
        "end": are_clocked,
        "date": "date" in draft and _is_a_booking_date(draft["date"], is_log),
    }
    headings = draft.of(*filter(is_recorded.__getitem__, is_recorded))
    draft.set(recorded=tuple(dict.fromkeys(h for h in headings if not says(h, "planned"))))


def _is_a_booking_date(heading: str, is_log: bool) -> bool:
    found = match(heading, "date")
    word = found.word if found else ""
    return word in listed("booking_dates") or (is_log and word in listed("plain_dates"))
