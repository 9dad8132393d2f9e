"""Gives each role the column that its heading hints at, unless the values rule that out."""

import itertools
import operator
import re
from collections.abc import Iterable, Mapping, Sequence

from cellplan._wording import quoted
from cellplan.tables._apply.header import as_written
from cellplan.tables._findings import refusal
from cellplan.tables._propose.draft import Draft, meaning
from cellplan.tables._propose.headings import Match, match
from cellplan.tables._propose.sample import PROOF, Sample
from cellplan.tables._propose.vocabulary import VAGUE, listed, says
from cellplan.tables._questions import ask
from cellplan.tables._schemas import BOM, ROUTINGS
from cellplan.tables._values.values import Value, as_text
from cellplan.tables._values.words import key

# The columns that could have each role, best first.
_Candidates = dict[str, list[str]]

# Chosen for the machine or the period, this says that all of a wide table's headings are such.
ALL_HEADINGS = "*"
_CHOSEN = Match((-1,), "", is_child=False)
# Their columns are found by their values, or are in our own tables alone.
_WITHOUT_WORDS = ("start_day", "end_day", "booking_type")
_OF_OUR_OWN = ("variant", "members")
# One column may have one of these and another role too.
_SHARING = ("order", "order_line", "lot_size", "base_quantity", "start_day", "end_day")
# Two columns for one of these are no reason to stop.
_UNRIVALLED = {"order", "order_line", "operation", "priority", "component", "worker", "vendor"}
_UNRIVALLED |= {"start", "end", "good_quantity", "total_minutes", "status", "deleted", "date"}
_UNRIVALLED |= {"time_unit", "setup_unit"}
_COUNT = re.compile(r"\s*\d{1,3}([.,]0+)?\s*")
_COUNT_HEADINGS = ("machines", "maschinen", "maquinas", "macchine", "postes", "maszyny")
# 1.4301, 16MnCr5, AlMg3, Ti-6Al-4V, EN24T, PA66, AISI 316, SS304, S235JR, GG25
_GRADE = re.compile(
    r"[123]\.\d{4}\b|X?\d*((Al|Cr|Cu|Mg|Mn|Mo|Ni|Pb|Si|Sn|Ti|Zn)[-\d]*){2}|EN ?\d\d?[A-Z]?$"
    r"|PA ?(6|66|12)\b|(AISI|ASTM|SAE|SS|SUS) ?A?\d{2,4}|S\d{3}J|GGG?-?\d\d$"
)


def give_roles(draft: Draft) -> None:
    """Afresh, but for those that the user or a step has settled."""
    draft.roles = dict(draft.made)
    sample, schema = draft.sample, draft.schema
    found = {role: [h for _, h in matches(draft, sample.headings, role)] for role in schema.roles}
    fixed = {r: h for r, h in draft.made.items() if h in sample.headings and draft.chosen(r) != ""}
    fixed |= {role: found[role][0] for role in schema.roles if draft.chosen(role) and found[role]}
    found |= {role: [heading] for role, heading in fixed.items()}
    _counts_are_not_names(found, draft)
    _doubt_vague_headings(found, draft)
    if "order" in schema.roles:
        _judge_parts(found, sample)
        # Under "Lot" there may be "L-2041", and under "Lot size" a rule such as SAP's "EX".
        found["lot_size"] = [h for h in found["lot_size"] if not sample.has_text(h)]
    if "operation" in schema.roles and "order" in schema.roles:
        _judge_orders(found, sample)
        _judge_steps(found, sample)
        _judge_figures(found, sample)
    draft.roles = _assigned(found, fixed)


def roles_hinted_at(draft: Draft, headings: Sequence[str]) -> dict[str, str]:
    """By the headings alone."""
    found = {role: [h for _, h in matches(draft, headings, role)] for role in draft.schema.roles}
    return _assigned(found, {})


def matches(draft: Draft, headings: Sequence[str], role: str) -> list[tuple[Match, str]]:
    """The headings that could have a role, best first."""
    schema = draft.schema
    if (chosen := draft.chosen(role)) is not None:
        exact = [(_CHOSEN, h) for h in headings if h.strip() == chosen]
        return exact or [(_CHOSEN, h) for h in headings if key(chosen) and key(h) == key(chosen)]
    ignored = set(map(key, draft.options.ignore_columns))
    headings = [h for h in headings if key(h) not in ignored and not h[:1].isdigit()]
    if role in _WITHOUT_WORDS or role in _OF_OUR_OWN:
        return [(_CHOSEN, h) for h in headings if h == role]

    def headed(name: str) -> list[tuple[Match, str]]:
        found = ((fit, h) for h in headings if (fit := match(as_written(h), name)))
        return sorted(found, key=operator.itemgetter(0))

    found = headed(role)
    if role == "period" and role in schema.optional:
        # A machine's "Year" or "Date" is more likely when it was bought.
        return [(fit, h) for fit, h in found if fit.word in listed("periods")]
    if not found and schema.keys == (role,):
        return [(Match((rank,), "", False), h) for rank, h in _own_names(headings)]
    if role == "lot_size" and schema.name != ROUTINGS.name:
        # Beside an order, "Lot" and "Batch" are its number.
        return [(fit, h) for fit, h in found if fit.word not in listed("lots")]
    if schema is BOM:
        return headed("quantity_per") or found if role == "quantity" else found or headed("part")
    return found


def ask_about_headings(draft: Draft) -> None:
    """About a header that the user has named and that is not there, or one that is there twice."""
    for role in draft.schema.roles:
        chosen = draft.chosen(role)
        is_there = role in draft.made or chosen in (*draft.written, ALL_HEADINGS)
        if chosen and not is_there and not matches(draft, draft.sample.headings, role):
            cause = f"there is no column {quoted(chosen)} for --column {draft.schema.name}.{role}"
            raise refusal(draft.place(), cause)
        # The values tell a work list's times and quantities apart.
        is_judged = role == "minutes" or (role == "quantity" and "machine" in draft)
        if role not in _UNRIVALLED and not is_judged:
            ask_about_rivals(draft, role)


def rivals_of(draft: Draft, role: str) -> list[str]:
    """The columns with other values whose headings have as good a claim to a role."""
    if role not in draft or role in draft.made or draft.chosen(role):
        return []
    sample, own = draft.sample, draft[role]
    found = matches(draft, [own, *draft.free()], role)
    rivals = (h for fit, h in found if (fit, own) in found and sample.counts(h))
    return [
        h for h in rivals if sample[h] != sample[own] and says(h, "booked") == says(own, "booked")
    ]


def ask_about_rivals(
    draft: Draft, role: str, rivals: Sequence[str] = (), *, is_new: bool = False
) -> None:
    """With `is_new`, settings of format 1 keep the column that has the role."""
    if rivals := rivals or rivals_of(draft, role):
        answers = [draft.taking(heading, role) for heading in (draft[role], *rivals[:3])]
        raise ask(
            "two_columns",
            draft.place(),
            f"{quoted(draft[role])} and {quoted(rivals[0])} could both be the {meaning(role)}",
            answers,
            may_lapse=("order" in draft.schema.roles and role != "period") or is_new,
            as_released=answers[0] if is_new else None,
        )


def is_raw_stock(sample: Sample, heading: str) -> bool:
    """Whether a column is headed "Material", and holds the likes of "Steel bar"."""
    if key(heading) not in listed("materials"):
        return False
    texts = sample.texts(heading)
    return 2 * sum(bool(says(text, "raw_stock") or _GRADE.match(text)) for text in texts) > len(
        texts
    )


def _own_names(headings: Iterable[str]) -> list[tuple[int, str]]:
    """Such as a bare "No."."""
    ranks = listed("own_names")
    return sorted((ranks[key(h)], h) for h in headings if key(h) in ranks)


def _assigned(candidates: _Candidates, fixed: Mapping[str, str]) -> dict[str, str]:
    """Each role's best column that no earlier role has. The `fixed` ones are settled already."""
    columns = dict(fixed)
    taken = {heading for role, heading in fixed.items() if role not in _SHARING}
    for role, found in candidates.items():
        free = [
            h
            for h in found
            if h not in taken and (role in ("part", "date") or h not in fixed.values())
        ]
        if role not in columns and free:
            columns[role] = free[0]
            taken.add(free[0])
    if "part" in fixed and fixed["part"] in candidates.get("order", ())[:1]:
        columns["order"] = fixed["part"]  # Each order is to be planned as a part of its own.
    return columns


def _is_a_count(value: Value) -> bool:
    return _COUNT.fullmatch(as_text(value)) is not None


def _counts_are_not_names(found: _Candidates, draft: Draft) -> None:
    """Under "Machines" there may be how many a work centre has."""
    sample, columns = draft.sample, found.get("machine", [])
    counts = [h for h in columns if key(h) in _COUNT_HEADINGS and sample.mostly(h, _is_a_count)]
    others = [h for h in columns if h not in counts]
    if counts and not others and draft.schema.keys == ("machine",):
        others = [h for _, h in _own_names(sample.headings)][:1]
    if counts and others:
        found["machine"] = others


def _doubt_vague_headings(found: _Candidates, draft: Draft) -> None:
    """An export's "Holding cost" may be a rate for a year, and its "Setup group" saves nothing.

    A heading that is spelt as in our own tables needs no other sign.
    """
    name = draft.schema.keys[0]
    is_for_planning = any(key(heading) == key(name) for heading in found[name])
    for role in (*VAGUE, "minor_setup_minutes", "setup_family"):
        if role not in found or draft.chosen(role):
            continue
        if role == "setup_family":
            meant = found[role] if found["minor_setup_minutes"] else []
        elif is_for_planning if role in VAGUE else found["setup_minutes"]:
            meant = [h for h in found[role] if not draft.sample.has_text(h)]
        else:
            meant = []
        found[role] = [h for h in found[role] if h in meant or h == role]


def _judge_parts(found: _Candidates, sample: Sample) -> None:
    """SAP calls a part its material, and everyone else what it is made of."""
    columns = [h for h in found["part"] if sample.counts(h)] or found["part"]
    if len(sample) >= PROOF:  # One value throughout is a type or a routing's name.
        columns = [h for h in columns if sample.count_distinct(h) > 1] or columns
    if len(columns) < 2:
        found["part"] = columns
        return
    first, *others = columns
    for other in others:  # Of a number and its description, the number tells more parts apart.
        fits = (match(h, "part") for h in (first, other))
        is_alike = len({fit and fit.word for fit in fits}) == 1
        if is_alike and sample.determines(other, first) and not sample.determines(first, other):
            first = other
    rivals = [h for h in columns if h != first and not key(h).startswith("material")]
    is_stock = key(first) in listed("materials") and bool(rivals)
    if is_stock and (is_raw_stock(sample, first) or not sample.determines(first, rivals[0], 1)):
        found["part"] = rivals
    else:
        found["part"] = [first, *(h for h in columns if h != first)]


def _judge_orders(found: _Candidates, sample: Sample) -> None:
    """An order is there in most rows, and is for one part."""
    orders, part = [h for h in found["order"] if sample.counts(h)], found["part"][:1]
    if not orders:
        lots = (h for h in sample.headings if key(h) in listed("lots") and sample.has_text(h))
        orders = [h for h in lots if sample.count_distinct(h) > 1][:1]
    for heading in orders if part else ():
        # Under "Order" there may be the order of each part's operations: 1, 2, 3, and again 1, 2.
        values = sample[heading]
        runs_on = 3 * sum(map(operator.eq, values, values[1:])) > len(values)
        is_plain = key(heading) in ("order", "ordre", "orden", "ordine", "ordem")
        is_shared = (
            not sample.determines(heading, part[0], 1) and sample.count_distinct(heading) < 100
        )
        if is_plain and is_shared and sample.mostly(heading, _is_a_count) and not runs_on:
            orders = [other for other in orders if other != heading]
            found["operation"] = [*found["operation"], heading]
    if orders[1:]:
        most = max(map(sample.share_filled, orders))
        orders = [h for h in orders if sample.share_filled(h) >= 0.8 * most]
        orders.sort(key=lambda heading: not all(sample.determines(heading, own) for own in part))
    found["order"] = orders


def _judge_steps(found: _Candidates, sample: Sample) -> None:
    if len(machines := found["machine"]) > 1:
        # Systems export a column for the single machine even where only the work centre is kept.
        most = max(map(sample.share_filled, machines))
        found["machine"] = [h for h in machines if sample.share_filled(h) >= 0.8 * most]
    # A bare "No." is the machine if the column before it says "Work Center" in each row.
    found["machine"] = found["machine"] or [
        heading
        for before, heading in itertools.pairwise(sample.headings)
        if key(heading) in listed("own_names") and sample.mostly(before, _names_machines)
    ]
    owner = [*found["order"], *found["part"]][:1]

    def merit(heading: str) -> tuple[bool, int, bool]:
        """Of "Operation" and "Seq", take the one with step numbers, and of two such the finer."""
        if not sample.has_numbers(heading):
            return False, 0, False
        return True, sample.count_distinct(*owner, heading), says(heading, "sequences")

    def is_a_kind(heading: str) -> bool:
        """Under "Activity" there may be "Setup" and "Production", on every machine."""
        kinds = sample.texts(heading) if sample.count_distinct(heading) <= 6 else ()
        is_shared = not all(sample.determines(heading, own, 0.6) for own in found["machine"][:1])
        return any(match(kind, "setup_minutes") for kind in kinds) and is_shared

    operations = (h for h in found["operation"] if sample.counts(h) and not is_a_kind(h))
    found["operation"] = sorted(operations, key=merit, reverse=True)


def _names_machines(value: Value) -> bool:
    return bool(match(as_text(value), "machine"))


def _judge_figures(found: _Candidates, sample: Sample) -> None:
    """A start is a moment, a time is not, and an order has one quantity."""
    for role in ("start", "end"):
        found[role] = list(filter(sample.has_moments, found[role]))
    found["good_quantity"] = list(filter(sample.has_numbers, found["good_quantity"]))
    found["total_minutes"] = list(filter(sample.has_times, found["total_minutes"]))
    found["minutes"] = [h for h in found["minutes"] if not sample.has_dates(h)]
    # The actual set-up is no rival: it is taken up if the times that are read are actual too.
    setups = found["setup_minutes"]
    found["setup_minutes"] = [h for h in setups if not says(h, "booked")] or setups
    for order in found["order"][:1] if found["quantity"][1:] else ():
        # Beside "Order qty", a plain "Qty" is that of a booking or a component.
        found["quantity"].sort(
            key=lambda h: (
                not any(sample.figures(h)),
                not sample.determines(order, h, 1),
                not says(h, "of_demand"),
            )
        )
    step = [*[*found["order"], *found["part"]][:1], *found["machine"][:1], *found["operation"][:1]]
    for component in [h for h in found["component"] if step and h not in step][:1]:
        # A "Qty" that differs with the material of one operation is not that of the job.
        found["quantity"] = [
            h
            for h in found["quantity"]
            if says(h, "of_demand")
            or not (
                found["order"]
                or found["quantity"][1:]
                or sample.headings.index(h) > sample.headings.index(component)
            )
            or sample.determines(step, h, 1)
            or not sample.determines([*step, component], h, 1)
        ]
