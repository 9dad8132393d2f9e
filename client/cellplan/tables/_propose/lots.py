"""Asks about lot sizes that are lacking, or that cannot be meant."""

import dataclasses
from collections.abc import Mapping

from cellplan._wording import number
from cellplan.tables._apply.work.minutes import minutes_a_piece
from cellplan.tables._propose.basis import (
    row_pieces,
)
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.headings import (
    is_understood,
)
from cellplan.tables._propose.sample import median
from cellplan.tables._propose.vocabulary import says
from cellplan.tables._questions import answer, ask
from cellplan.tables._schemas import BOM, VISITS
from cellplan.tables._values.labels import A_LOT, named_basis

_MANY_PIECES = 5
# Up to this share of the run time, a set-up may well be the loading of each piece.
_LOADING_SHARE = 0.25


def is_for_lots(draft: Draft) -> bool:
    sample = draft.sample
    bases = (named_basis(value) for h in draft.of("base_quantity") for value in sample.counts(h))
    units = (says(text, "lots") for h in draft.of("time_unit") for text in sample.texts(h))
    return draft.recipe.time_for == "lot" or A_LOT in bases or any(units)


def ask_about_lots(draft: Draft, demand: Draft | None, parts: Draft | None) -> None:
    """About lot sizes that would count the set-ups far too often, or not at all."""
    has_setups = any(any(draft.sample.figures(h)) for h in draft.of("setup_minutes"))
    if "minutes" not in draft or draft.schema is VISITS or not (has_setups or is_for_lots(draft)):
        return
    orders = (
        demand
        if demand and not demand.recipe.unpivot and BOM.name not in draft.neighbours
        else None
    )
    each = (
        {f"demand.{role}": orders["quantity"] for role in ("quantity", "lot_size")}
        if orders
        else {}
    )
    if "lot_size" in draft:
        _ask_about_lots_of_one(draft, demand or draft, each)
        return
    is_given = draft.options.lot_size or any(own and "lot_size" in own for own in (demand, parts))
    if is_given or (draft.recipe.row != "step" and any(row_pieces(draft))):
        return
    sizes = [
        h
        for h in (demand.free() if demand and demand.is_open("lot_size") else ())
        if says(h, "lots") or not is_understood(h)
    ]
    answers = [
        demand.taking(h, "lot_size")
        for h in sizes
        if demand and demand.sample.has_counts(h) and demand.sample.determines(demand["part"], h, 1)
    ]
    if draft.is_clean() and not answers and not is_for_lots(draft):
        return  # In our own tables, set-up with no lot size is left out with a warning.
    answers += [answer("each row of the demand is made as one lot", columns=each)] * bool(each)
    without = draft.answer_with("set-up is to be left out", setup_minutes="")
    heading = draft["setup_minutes" if has_setups else "minutes"]
    raise ask(
        "lot_size",
        draft.place(heading),
        "has times for a lot, and nothing gives a lot size",
        [*answers, *[without] * (not is_for_lots(draft))],
        "If all lots are alike, give their size with --lot-size",
        as_released=next(iter(answers), None) if is_for_lots(draft) else without,
    )


def _ask_about_lots_of_one(draft: Draft, orders: Draft, each: Mapping[str, str]) -> None:
    sample, heading = draft.sample, draft["lot_size"]
    if (
        draft.chosen("lot_size")
        or heading == "lot_size"
        or draft.is_called(*draft.roles)
        or "setup_minutes" not in draft
    ):
        return
    usual = median(orders.sample.figures(orders["quantity"])) if "quantity" in orders else 0
    if usual < _MANY_PIECES or set(filter(None, sample.figures(heading))) != {1}:
        return
    table = dataclasses.replace(sample.table, recipe=draft.finished(), frame=sample.frame)
    times, setups = minutes_a_piece(table, [1.0] * len(sample))
    in_all, of_setups = sum(filter(None, times)), sum(setups or ())
    if of_setups <= _LOADING_SHARE * (in_all - of_setups) or in_all == of_setups:
        return
    unread = {f"{draft.schema.name}.lot_size": ""}
    size = draft.options.lot_size or round(usual)
    answers = [
        answer(f"lots are of another size, say {number(size)}", columns=unread, lot_size=size),
        draft.answer_with("each piece does have its own", lot_size=heading),
    ]
    if (each or orders is draft) and not draft.options.lot_size:
        answers.insert(0, answer("each order is made as one lot", columns={**unread, **each}))
    ratio = in_all / (in_all - of_setups)
    cause = f"is 1 throughout, and a set-up for every piece gives {ratio:.1f} times the run time"
    raise ask("lot_size", draft.place(heading), cause, answers)
