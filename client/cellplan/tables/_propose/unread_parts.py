"""Keeps a parts table with a misnamed column from being passed over as a mere list of parts."""

import itertools

from cellplan._wording import some
from cellplan.tables._place import Place
from cellplan.tables._propose.choice import Choice
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.floor import resembles
from cellplan.tables._propose.offers import ask_which
from cellplan.tables._propose.table_names import table_named
from cellplan.tables._questions import answer, ask
from cellplan.tables._schemas import PART_SETTINGS, PARTS
from cellplan.tables._values.words import key

# What a plant that prices trips would have a parts table for.
_OF_FLOW = ("pieces_per_trip", "subcontract_cost")
_PASSING = answer("it is only a list of parts", tables={PARTS.name: ""})


def ask_about_unread_parts(choice: Choice, *, prices_trips: bool) -> None:
    """Any system has a list of parts, so it is in doubt only where it may have been meant as more.

    That is so if a heading is like a setting's, or if it has the table's own name in a plant that
    `prices_trips`.
    """
    named = (
        s for s in choice.unread if table_named(s.name) == PARTS.name and choice.is_open(PARTS)
    )
    for source in named:
        grids, is_exact = source.readable_grids(), key(source.name) == PARTS.name
        if is_exact and prices_trips and grids and not any(grid.rows for grid in grids):
            raise ask(
                "parts_table", Place(grids[0].place), "is empty", [_PASSING], "Else fill it in"
            )
        if draft := choice.probe(source, PARTS):
            _ask(draft, is_exact, prices_trips)


def _ask(draft: Draft, is_exact: bool, prices_trips: bool) -> None:
    figures = list(filter(draft.sample.has_numbers, draft.free()))
    roles = [role for role in PART_SETTINGS if draft.chosen(role) != ""]
    # A "Tooling cost" is as like "holding_cost" as a slip is, but only our own tables spell so.
    alike = [
        (heading, role)
        for heading, role in itertools.product(figures, roles)
        if resembles(heading, role)
        and (role in _OF_FLOW or ("_" in heading and draft.is_clean("part")))
    ]
    roles = [role for role in roles if role in _OF_FLOW]
    if not (draft.of(*PART_SETTINGS) or (is_exact and (prices_trips or alike))):
        return
    if "part" not in draft:
        raise ask_which(draft, "part", draft.free(), _PASSING)
    if choices := alike or list(itertools.product(figures, roles)):
        wanted = " or ".join(dict.fromkeys(role for _, role in choices))
        answers = [*(draft.taking(heading, role) for heading, role in choices), _PASSING]
        raise ask(
            "parts_table",
            draft.place(),
            f"no column for {wanted} among {some(draft.written, 12)}",
            answers,
        )
