"""A table that lacks a column, which another table has under the same key.

Job,Op,Machine,Minutes          Job,Part,Quantity
J1,10,Saw,2                     J1,Hub,100
"""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from cellplan._errors import InvalidInputError
from cellplan.tables._apply.steps.linking import link_of
from cellplan.tables._findings import Findings
from cellplan.tables._propose.beginning import begin
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.headings import match
from cellplan.tables._propose.roles import give_roles
from cellplan.tables._propose.sample import PROOF
from cellplan.tables._propose.table_names import table_named
from cellplan.tables._propose.vocabulary import listed
from cellplan.tables._recipe.steps import Join
from cellplan.tables._schemas import DEMAND, PARTS, TIMES
from cellplan.tables._values.words import key, words

# What goes along with a column that is fetched.
_COMPANIONS = {
    "minutes": (
        *("total_minutes", "setup_minutes", "base_quantity", "lot_size"),
        *("time_unit", "setup_unit", "time_format"),
    ),
    "machine": ("priority",),
    "part": ("version", "status", "deleted", "lot_size"),
    "period": ("status", "deleted"),
}


def other_tables(draft: Draft) -> Iterator[Draft]:
    """Every other table that can be read, begun as one of the draft's kind."""
    context = dataclasses.replace(draft.context, findings=Findings())
    for source in (table for whole in context.sources.all for table in whole.tables):
        if any(grid is not draft.grids[0] for grid in source.readable_grids()):
            with suppress(InvalidInputError):
                yield begin(draft.schema, source, context)


def joined(draft: Draft) -> None:
    is_long = draft.of(*TIMES, "machine", "operation") or (
        draft.schema is DEMAND and "quantity" in draft
    )
    if not is_long or not (draft.missing or _is_by_routing(draft) or _lacks_states(draft)):
        return
    for other in other_tables(draft):
        _take_own_numbers(other)
        supplied = _supplied(draft, other)
        if supplied and (links := _links(draft, other)) and _join(draft, other, links, supplied):
            give_roles(draft)
            joined(draft)
            return


def with_its_orders(draft: Draft) -> None:
    """Under any heading, a column may name the one row of another table that is a row's order."""
    sample = draft.sample
    if "part" in draft or draft.recipe.steps or len(sample) < PROOF:
        return
    # A list of the machines has one row for each too, but those are no orders.
    links = [h for h in sample.headings if not match(h, "machine")]
    for other in other_tables(draft):
        for link in (h for h in links if h in other.sample.headings):
            ours, theirs = set(sample.texts(link)), other.sample.texts(link)
            is_its_key = len(theirs) >= len(other.sample) - 1 and 4 < len(ours) < len(sample) / 1.5
            if is_its_key and len(ours.difference(theirs)) <= 1:
                take = {draft.new_heading(h): h for h in other.sample.headings if h != link}
                step = Join(source=other.recipe.source, on={link: link}, take=take)
                draft.add(step, **({"order": link} if draft.chosen("order") is None else {}))
                return


def _supplied(ours: Draft, theirs: Draft) -> list[str]:
    """The roles that we lack and they have."""
    supplied = [role for role in ours.missing if role not in theirs.missing]
    if _is_by_routing(ours) and "part" in theirs and not _is_by_routing(theirs):
        supplied.append("part")
    is_list_of_versions = theirs.of("version", "status")[1:] and not theirs.of(
        "quantity", "machine"
    )
    return supplied + ["status"] * bool(_lacks_states(ours) and is_list_of_versions)


def _is_by_routing(draft: Draft) -> bool:
    """Business Central's routings name no part, and its items name their routings."""
    return (
        "part" in draft
        and key(draft["part"]) in listed("routing_names")
        and not draft.chosen("part")
    )


def _lacks_states(draft: Draft) -> bool:
    """Which version of a routing is in force may stand in a list of the versions."""
    return "version" in draft and draft.is_open("status")


def _take_own_numbers(draft: Draft) -> None:
    """In a list of items, a bare "No." is the part."""
    if _is_by_routing(draft) and table_named(draft.grids[0].name) == PARTS.name:
        for heading in [h for h in draft.sample.headings if key(h) in listed("own_names")][:1]:
            draft.roles["part"] = heading


def _links(ours: Draft, theirs: Draft) -> dict[str, str]:
    """The other table's heading for each of ours that says what a row is about."""
    links = {
        ours[r]: theirs[r] for r in ("order", "part", "operation") if r in ours and r in theirs
    }
    spelt = {key(heading): heading for heading in theirs.sample.headings}
    is_routing_named = _is_by_routing(theirs) and key(theirs["part"]) in map(
        key, ours.sample.headings
    )
    if "part" in ours and (_is_by_routing(ours) or is_routing_named):
        links.pop(ours["part"], None)
    if _lacks_states(ours) and "version" in theirs and "operation" not in theirs:
        links[ours["version"]] = theirs["version"]
    for heading in (h for h in ours.sample.headings if key(h) in spelt):
        *first, last = words(heading) or ("",)
        is_an_id = bool(first) and last in listed("identifiers") and last != "name"
        is_a_reference = key(heading) in listed("references") or key(heading) in listed(
            "routing_names"
        )
        if is_an_id or is_a_reference or match(heading, "operation"):
            # Their "Process code" goes with ours, and not with our "Seq".
            links = {own: other for own, other in links.items() if other != spelt[key(heading)]}
            links[heading] = spelt[key(heading)]
    # A date in a list of parts is not when they are wanted.
    return {} if ours.schema is DEMAND and set(links) <= set(ours.of("part")) else links


def _join(ours: Draft, theirs: Draft, links: Mapping[str, str], supplied: Sequence[str]) -> bool:
    along = {role for own in supplied for role in _COMPANIONS.get(own, ()) if role not in ours}
    fetched = {role: h for role, h in theirs.roles.items() if role in supplied or role in along}
    theirs_by = list(links.values())
    found = set(map(link_of, theirs.sample.frame.rows(theirs_by)))
    own = [link for link in map(link_of, ours.sample.frame.rows(links)) if any(link)]
    # Samples of two long tables have few keys in common.
    is_partial = len(theirs.sample) < len(theirs.grids[0].rows) / 2
    if not fetched or sum(link in found for link in own) <= len(own) * (0 if is_partial else 0.5):
        return False
    # An operation may have several machines, and a routing several parts. An order has one date.
    if ours.schema is DEMAND and not all(
        theirs.sample.determines(theirs_by, h, 1) for h in fetched.values()
    ):
        return False
    new = {role: ours.new_heading(heading) for role, heading in fetched.items()}
    take = {new[role]: heading for role, heading in fetched.items()}
    ours.add(Join(source=theirs.recipe.source, on=dict(links), take=take), **new)
    return True
