"""Finds the columns in which a blank stands for the value above it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from cellplan.tables._findings import and_more_rows
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.vocabulary import meanings
from cellplan.tables._recipe.steps import FillDown
from cellplan.tables._schemas import DEMAND, MACHINES, ROUTINGS
from cellplan.tables._values.values import Value, as_text, is_blank
from cellplan.tables._values.words import key

# These belong to the part, so a nested export writes them only beside its name.
_OF_THE_PART = ("lot_size", "base_quantity", "version", "priority")
_OF_VERSIONS = ("routing_names", "ranked_versions", "active", "valid_from", "valid_to")


def fill_blanks(draft: Draft) -> None:
    if draft.recipe.unpivot or not len(draft.sample):
        return
    schema, sample = draft.schema, draft.sample
    if "machine" in schema.keys and "part" in draft and _has_blanks(draft, draft["part"]):
        part = draft["part"]
        named = [*draft.of(*_OF_THE_PART), *draft.headed(*_OF_VERSIONS)]
        states = (role for role in ("status", "deleted") if role in draft)
        named += (
            draft[r]
            for r in states
            if "order" in draft or (draft.is_nested and not draft.is_child(r))
        )
        named += (
            h
            for h in sample.headings
            if key(h) in map(key, (*draft.options.only, *draft.options.without))
        )
        own = tuple(h for h in named if _is_only_beside(draft, h, part))
        if own and ("order" in draft or _is_parent(draft, "part")):
            draft.add(FillDown(columns=own, under=part))
    if schema is DEMAND and draft.is_nested:
        for role in ("status", "deleted"):
            _fill(draft, role)
    roles = {"machines": ["machine"] * ("period" in draft), "layout": ["cell"], "bom": ["parent"]}
    for role in roles.get(
        schema.name, ("period", "year", "order") if "order" in schema.roles else ("year",)
    ):
        _fill(draft, role)
    if "order" not in schema.roles or "part" not in draft or not _has_blanks(draft, draft["part"]):
        return
    if "order" not in draft or schema is DEMAND:
        _fill(draft, "part")
    elif any(map(_is_named_in_part, _by_order(draft))):
        draft.add(FillDown(columns=(draft["part"],), within=draft["order"]))


def continue_bookings(draft: Draft) -> None:
    """A row with a start and an end, and no names, is one more booking of the row above it."""
    codes = "unnamed_total", "nothing_taken"
    skipped = [e.frame for e in draft.sample.table.ledger if e.code in codes and e.frame]
    moments = draft.of("start", "end")
    if not moments or draft.of("minutes", "total_minutes"):
        return
    for frame in skipped:
        if all(heading in frame and any(frame[heading]) for heading in moments):
            above = [h for h in draft.roles.values() if h in frame and not any(frame[h])]
            draft.add(FillDown(columns=tuple(dict.fromkeys(above)), under=draft["machine"]))


def _has_blanks(draft: Draft, heading: str) -> bool:
    return any(map(is_blank, set(draft.sample[heading])))


def _is_only_beside(draft: Draft, heading: str, other: str) -> bool:
    pairs = zip(draft.sample[heading], draft.sample[other], strict=True)
    return bool(draft.sample.counts(heading)) and all(
        is_blank(a) or not is_blank(b) for a, b in pairs
    )


def _by_order(draft: Draft) -> Iterable[set[bool]]:
    blanks: dict[Value, set[bool]] = defaultdict(set)
    for order, part in draft.sample.frame.rows(draft.of("order", "part")):
        blanks[order].add(is_blank(part))
    return blanks.values()


def _is_named_in_part(blanks: set[bool]) -> bool:
    return len(blanks) > 1


def _is_parent(draft: Draft, role: str) -> bool:
    """Without the marks of a nested export, a value written twice shows that blanks are gaps."""
    if draft.is_nested:
        return not draft.is_child(role)
    return max(draft.sample.counts(draft[role]).values(), default=0) == 1


def _fill(draft: Draft, role: str) -> None:
    if role not in draft or not _has_blanks(draft, draft[role]) or not _is_parent(draft, role):
        return
    sample, heading = draft.sample, draft[role]
    if any(isinstance(s, FillDown) and heading in s.columns for s in draft.recipe.steps):
        return
    if role == "cell" and _has_shared_machines(draft):  # Those stand in no cell.
        return
    rows = [n for n, value in enumerate(sample[heading]) if is_blank(value)]
    first = sample.headings[0]
    # A row with a reference of its own in the first column is no child of the row above.
    has_references = draft.is_nested and first != heading and set("/(").isdisjoint(first)
    has_references = (
        has_references and _has_blanks(draft, first) and _is_only_beside(draft, heading, first)
    )
    # A nested export names a part again where another of its routings starts.
    is_listed_again = role == "part" and draft.schema.name == ROUTINGS.name
    is_listed_again = is_listed_again and max(sample.counts(heading).values(), default=0) > 1
    number = draft.new_heading("listing") if is_listed_again else ""
    doubtful = _new_orders(draft, rows) if role == "period" and not has_references else []
    if doubtful := rows if len(rows) == 1 and not draft.is_nested else doubtful:
        place = draft.place(heading, doubtful[0])
        more = and_more_rows(len(doubtful) - 1)
        draft.warn(
            "blank_name", place, f"{place} is empty{more}, and was read as the {role} above it."
        )
    step = FillDown(columns=(heading,), under=first if has_references else "", number=number)
    draft.add(step, **({"version": number} if number and draft.is_open("version") else {}))


def _has_shared_machines(draft: Draft) -> bool:
    machines = draft.others.get(MACHINES.name)
    if not machines or "kind" not in machines:
        return False
    rows = machines.sample.frame.rows(machines.of("machine", "kind"))
    shared = {
        name
        for name, kind in rows
        if meanings("kinds").get(key(as_text(kind))) in ("shared", "outside")
    }
    return not shared.isdisjoint(draft.sample[draft["machine"]])


def _new_orders(draft: Draft, blank_rows: Sequence[int]) -> list[int]:
    """The rows that pass for children, though they have an order number of their own."""
    for heading in draft.of("order") or draft.headed("references"):
        own = draft.sample[heading]
        return [n for n in blank_rows if n and not is_blank(own[n]) and own[n] != own[n - 1]]
    return []
