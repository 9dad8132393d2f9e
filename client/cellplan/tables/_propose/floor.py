"""Proposes how to read the tables of machines, cells and so on, and warns of what goes unread."""

import difflib
import functools

from cellplan._model.columns import SETTINGS
from cellplan._wording import some
from cellplan.tables._apply.header import as_written
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.headings import match
from cellplan.tables._propose.vocabulary import listed, meanings, ranked, section
from cellplan.tables._recipe.steps import Rename
from cellplan.tables._schemas import MACHINE_COSTS, PART_SETTINGS, PARTS, ROUTINGS
from cellplan.tables._values.dates import is_dated
from cellplan.tables._values.labels import is_no, is_yes
from cellplan.tables._values.numerals import parse_numeral
from cellplan.tables._values.values import Value, as_text
from cellplan.tables._values.words import key, words

# Left out by a slip of the pen, these would change the plan without any other sign.
_MISSED_QUIETLY = {own.name for table in SETTINGS.values() for own in table} - {"lot_size"}
_MISSED_QUIETLY |= {"kind", "period"}
_BY_MOVE = {
    "relocation_cost": " A move costs twice the relocation_cost, so halve the cost of a move.",
    "max_changes": " A move is two changes, a loss and a gain, so double a number of moves.",
}


def settle_settings(draft: Draft) -> None:
    _ignore_incidental_columns(draft)
    # A column that is headed "Fixed" or "Movable" may answer with yes and no.
    for heading in draft.of("kind"):
        if (yes := meanings("kinds").get(key(heading.partition("(")[0]))) in ("fixed", "movable"):
            no = "movable" if yes == "fixed" else "fixed"
            said = (text for text in draft.sample.texts(heading) if is_yes(text) or is_no(text))
            draft.add(Rename(column=heading, values={t: yes if is_yes(t) else no for t in said}))
    settings = SETTINGS.get(draft.schema.name, ())
    shares = draft.of(*(own.name for own in settings if own.unit == "share"))
    draft.set(
        percent=tuple(h for h in shares if words(h)[-1] in ("%", "percent", "pct", "prozent"))
    )
    _warn_of_unread_columns(draft)


def _ignore_incidental_columns(draft: Draft) -> None:
    """Leave "Price" and "X" unread, unless the table was plainly made for planning.

    An asset list has a price too, which is what the machine once cost.
    """
    routings = draft.others.get(ROUTINGS.name)
    for group in (MACHINE_COSTS, ("x", "y")):
        found = [role for role in group if role in draft]
        if not found or any(map(draft.chosen, found)):
            continue
        has_figures = any(
            any(f is not None for f in draft.sample.figures(draft[role])) for role in found
        )
        if len(found) > 1:
            is_meant = group == MACHINE_COSTS or has_figures
        elif found[0] in ("price", "x", "y"):
            is_for_flow = bool(routings and "operation" in routings) or draft.is_clean("price")
            is_meant = draft.is_called(draft.schema.keys[0]) and is_for_flow and has_figures
        else:
            is_meant = True
        if not is_meant:
            draft.drop(*found)


def _warn_of_unread_columns(draft: Draft) -> None:
    schema = draft.schema
    lacking = [role for role in schema.optional if role in _MISSED_QUIETLY and role not in draft]
    declined = [role for role in schema.roles if draft.chosen(role) == ""]
    # A system's list of parts is full of columns that have no bearing on a plan.
    is_an_export = schema is PARTS and not draft.is_clean("part") and not draft.of(*PART_SETTINGS)
    others = []
    for heading in filter(as_written, draft.free()):
        if any(resembles(heading, role) for role in declined):
            continue
        if alike := [role for role in lacking if resembles(heading, role)]:
            role = max(alike, key=functools.partial(_misspelling, heading))
            draft.warn(
                "ignored_column",
                draft.place(heading),
                f"{draft.place(heading)} was not read. If it is the {role}, give --column "
                f'"{schema.name}.{role}={heading}".{_BY_MOVE.get(role, "")}',
            )
        elif not is_an_export and _may_constrain(draft, heading):
            others.append(heading)
    if others:
        draft.warn(
            "ignored_column",
            draft.place(others[0]),
            f"{draft.place()}: the plan takes no account of {some(others, 12)}, as a {schema.name} "
            f"table has only {', '.join(schema.roles)}. "
            "If that is right, say so with --ignore-column.",
        )


def resembles(heading: str, role: str) -> bool:
    """Whether a heading that is not read as a role may have been meant for it."""
    if key(role) not in section("columns"):
        return False
    is_misspelt = bool(_misspelling(heading, role))
    is_hinted = key(role) in section("hints") and not ranked("hints", role).keys().isdisjoint(
        words(heading)
    )
    return (
        is_misspelt or is_hinted or bool(match(heading.partition("(")[0].partition("[")[0], role))
    )


def _misspelling(heading: str, role: str) -> float:
    """How like the role's name it is, or 0 if it is not close."""
    likeness = difflib.SequenceMatcher(None, key(heading), key(role)).ratio()
    return likeness if likeness > 0.8 else 0


def _may_constrain(draft: Draft, heading: str) -> bool:
    """Whether a column holds figures, dates, answers or cells, and not just a description."""
    is_own_name = key(heading) in listed("own_names") or any(
        match(heading, r) for r in draft.schema.keys
    )
    is_described = key(heading.partition("(")[0]) in listed("remarks")
    if is_own_name or is_described or heading.startswith("Unnamed: ") or match(heading, "year"):
        return False
    values = draft.sample.counts(heading)
    return bool(values) and (bool(match(heading, "cell")) or all(map(_is_a_setting, values)))


def _is_a_setting(value: Value) -> bool:
    text = as_text(value).strip()
    is_answer = is_yes(text) or is_no(text) or key(text) in meanings("kinds")
    return is_answer or is_dated(value) or (not text[0].isalpha() and bool(parse_numeral(text)))
