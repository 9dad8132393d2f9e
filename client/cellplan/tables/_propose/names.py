"""Finds the columns of parts and of machines by their values."""

from collections.abc import Collection, Iterable, Sequence

from cellplan._wording import quoted
from cellplan.tables._grids.sources import Source
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.headings import hints_at, is_aside
from cellplan.tables._propose.offers import MOST_OFFERED, ask_which, shortlist
from cellplan.tables._propose.operations import has_step_numbers
from cellplan.tables._propose.order_column import is_a_size
from cellplan.tables._propose.roles import ask_about_rivals, give_roles, is_raw_stock
from cellplan.tables._propose.sample import PROOF
from cellplan.tables._propose.vocabulary import listed
from cellplan.tables._questions import Answer, ask
from cellplan.tables._schemas import BOM, DEMAND, MACHINES, ROUTINGS, WORKLIST
from cellplan.tables._values.values import as_text, is_number
from cellplan.tables._values.words import key


def find_names_known_elsewhere(draft: Draft) -> None:
    """The parts of the demand, and the machines of their table, are those of the routings."""
    role, sample = draft.schema.keys[0], draft.sample
    own = draft.roles.get(role)
    may_be_counts = role == "machine" and own is not None and sample.has_numbers(own)
    if (own and not may_be_counts) or draft.chosen(role) is not None:
        return
    work = draft.others.get(WORKLIST.name) or draft.others.get(ROUTINGS.name)
    names = set(work.sample.texts(work[role])) if work and role in work else set()
    names |= _values_in(draft.neighbours.get(BOM.name, ())) if role == "part" else set()
    if not names.isdisjoint(sample.headings) or (own and not names.isdisjoint(sample.texts(own))):
        return
    if found := _overlapping(draft, draft.free(), names):
        draft.made[role] = found[0]
        give_roles(draft)


def find_machine(draft: Draft) -> None:
    """A machine is one of a few names, which changes along a route and comes again in others."""
    sample = draft.sample
    if "machine" in draft:
        _ask_about_finer_names(draft, "machine", 3 * sample.count_distinct(draft["machine"]))
        return
    owner = draft.first("order", "part")
    names = [h for h in (*draft.free(), *draft.of("operation")) if sample.has_names(h)]
    names = [h for h in names if sample.share_filled(h) > 0.5 and not has_step_numbers(draft, h)]
    few = [h for h in names if 1 < sample.count_distinct(h) <= max(len(sample) / 2, 10)] or names
    few = [h for h in few if sample.count_distinct(h) < len(sample) or len(sample) < 4] or few
    changing = [h for h in few if not any(sample.determines(own, h, 0.8) for own in owner)] or few
    named = [h for h in changing if sample.has_text(h) or sample.has_codes(h)] or changing
    # Two or three words that another column divides much further are kinds of work centre.
    named = [
        h
        for h in named
        if sample.count_distinct(h) > 3
        or not any(
            sample.count_distinct(other) > 2 * sample.count_distinct(h)
            and sample.determines(other, h, 1)
            for other in named
        )
    ]
    known = _overlapping(draft, named, _values_in(draft.neighbours.get(MACHINES.name, ())))
    of_parts = _overlapping(draft, named, _values_in(draft.neighbours.get(DEMAND.name, ())))
    _take_or_ask(draft, "machine", known or [h for h in named if h not in of_parts] or named)


def _take_or_ask(draft: Draft, role: str, candidates: Sequence[str], *more: Answer) -> None:
    """A column needs no question if its values and a word of its heading speak for it alone."""
    offered = shortlist(draft.sample, candidates, role)
    hinted = [heading for heading in offered if hints_at(heading, role)]
    if len(hinted) != 1 or len(draft.sample) < PROOF:
        raise ask_which(draft, role, offered, *more)
    draft.roles = {r: h for r, h in draft.roles.items() if h != hinted[0]} | {role: hinted[0]}


def find_part(draft: Draft) -> None:
    """A part is a name that goes with the order. A jobbing shop names only its jobs."""
    sample, order = draft.sample, draft.roles.get("order")
    if "part" in draft:
        _ask_about_raw_stock(draft)
        if order and 2 * sum(
            " " in text for text in sample.texts(draft["part"])
        ) > sample.count_distinct(draft["part"]):
            _ask_about_finer_names(draft, "part", 0.8 * sample.count_distinct(order))
        return
    names = [h for h in draft.free() if sample.has_names(h) and sample.share_filled(h) > 0.1]
    names = [
        h for h in names if sample.has_text(h) or sample.has_codes(h) or not is_a_size(sample, h)
    ]
    if order:
        names = [h for h in names if sample.determines(order, h) and not is_aside(h)]
        names = [h for h in names if sample.count_distinct(h) > 1 or len(sample) < PROOF]
        if not names or draft.chosen("part") == "":
            draft.roles["part"] = order
            return
    else:
        names = [h for h in names if not has_step_numbers(draft, h)]
        names = [h for h in names if sample.has_text(h) or sample.has_codes(h)] or names
        if "operation" in draft or len(sample) > PROOF:  # Most parts then have several rows.
            repeated = [h for h in names if sample.count_distinct(h) < len(sample)]
            is_plain = any(sample.count_distinct(h) > len(sample) / 20 for h in repeated)
            names = repeated if is_plain else names
    names.sort(key=lambda h: (-_keeps_its_route(draft, h), -sample.count_distinct(h)))
    known = _overlapping(draft, names, _values_in(draft.neighbours.get(DEMAND.name, ())))
    each = [draft.answer_with("each order is a part", part=order)] if order and not known else []
    offered = shortlist(sample, known or names, "part")[: 2 if order else None]
    _take_or_ask(draft, "part", offered, *each)


def _keeps_its_route(draft: Draft, heading: str) -> float:
    """How sure the machine is, given a name and the operation. For a customer it is not."""
    if "operation" not in draft or "order" not in draft:
        return 0
    share, tried = draft.sample.agreement([heading, draft["operation"]], draft["machine"])
    return round(share, 1) if tried else 0.5


def _ask_about_raw_stock(draft: Draft) -> None:
    sample, part = draft.sample, draft["part"]
    if draft.chosen("part") or key(part) not in listed("materials") or not sample.counts(part):
        return
    order = draft.roles.get("order")
    others = [*draft.free(), *draft.of("order", "component")]
    finer = [
        h
        for h in others
        if sample.has_names(h)
        and (sample.determines(h, part) or (order and sample.determines(order, h)))
        and sample.count_distinct(h) > sample.count_distinct(part)
    ]
    # A word such as "Oak" that several names share, each with a route, is raw stock too.
    is_shared = (
        not order
        and not any(map(str.isdigit, "".join(sample.texts(part))))
        and any(
            sample.has_text(h)
            and 2 * sample.count_distinct(part) <= sample.count_distinct(h) <= len(sample) / 2
            for h in finer
        )
    )
    if finer and (is_shared or is_raw_stock(sample, part)):
        finer.sort(key=lambda heading: not sample.has_text(heading))
        cause = (
            f"{quoted(part)} holds raw stock such as {quoted(sample.texts(part)[0])}, and not parts"
        )
        answers = [draft.taking(h, "part") for h in (*finer[:MOST_OFFERED], part)]
        raise ask("raw_stock", draft.place(), cause, answers)


def _ask_about_finer_names(draft: Draft, role: str, most: float) -> None:
    """Under an unknown heading there may be the codes of what the known one only describes."""
    sample, own = draft.sample, draft[role]
    if draft.chosen(role) or draft.is_clean(role) or role in draft.made:
        return
    finer = [
        h
        for h in draft.unknown()
        if sample.count_distinct(own) < sample.count_distinct(h) <= most
        and sample.share_filled(h) >= 0.9 * sample.share_filled(own)
        and (sample.has_text(h) or sample.has_codes(h))
        and all(any(map(str.isdigit, text)) for text in sample.texts(h))
        and sample.agreement([h], own)[1] >= PROOF
        and sample.determines(h, own, 0.995)
    ]
    if finer:
        ask_about_rivals(draft, role, finer, is_new=True)


def _values_in(sources: Iterable[Source]) -> set[str]:
    grids = (grid for source in sources for grid in source.readable_grids())
    return {as_text(value).strip() for grid in grids for row in grid.rows[:5000] for value in row}


def _overlapping(draft: Draft, headings: Iterable[str], names: Collection[str]) -> list[str]:
    """Shorter numbers would match by chance, as counts and quantities do."""
    names = {name for name in names if len(name) > 3 or not is_number(name)}
    texts = {heading: set(draft.sample.texts(heading)) for heading in headings}
    return [heading for heading, own in texts.items() if 2 * len(own & names) > len(own)]
