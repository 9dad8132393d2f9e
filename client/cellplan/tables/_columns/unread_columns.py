"""Warns of columns that were not read, though they may hold a constraint."""

import difflib

from cellplan._wording import some
from cellplan.tables._schemas import (
    MACHINE_COSTS,
    MACHINE_SETTINGS,
    PART_SETTINGS,
    PERIOD_SETTINGS,
)
from cellplan.tables._spelling.dates import is_dated
from cellplan.tables._spelling.headings import match
from cellplan.tables._spelling.numerals import parse_numeral
from cellplan.tables._spelling.values import Value, as_text, is_nothing
from cellplan.tables._spelling.vocabulary import key, listed, meanings, ranked, section, words
from cellplan.tables._tables.table import Table

# Left out by a slip of the pen, these would change the plan without any other sign.
_MISSED_QUIETLY = {
    *MACHINE_SETTINGS,
    *PERIOD_SETTINGS,
    *("kind", "max_space", "setup_minutes", "period"),
    *MACHINE_COSTS,
    *PART_SETTINGS,
    *("x", "y"),
}
# Systems fill these with columns that have no bearing on a plan.
_EXPORTS = ("worklist", "routings", "demand", "bom")
_BY_MOVE = {
    "relocation_cost": " A move costs twice the relocation_cost, so halve the cost of a move.",
    "max_changes": " A move is two changes, a loss and a gain, so double a number of moves.",
}


def warn_of_unread_columns(table: Table) -> None:
    if table.header.across:
        return
    name, options = table.schema.name, table.options
    lacking = [
        role for role in table.schema.optional if role in _MISSED_QUIETLY and role not in table
    ]
    declined = [role for role in table.schema.roles if options.columns.get(f"{name}.{role}") == ""]
    others = []
    for n in table.unread_columns():
        heading = table.headings[n]
        if any(resembles(heading, role) for role in declined):
            continue
        if role := next((role for role in lacking if resembles(heading, role)), None):
            table.findings.warn(
                "ignored_column",
                f"{table.header_place(n)} was not read. If it is the {role}, give --column "
                f'"{name}.{role}={heading}".{_BY_MOVE.get(role, "")}',
            )
        elif not _is_an_export(table) and _may_constrain(table, n):
            others.append(heading)
    if others:
        table.findings.warn(
            "ignored_column",
            f"{table.header_place()}: the plan takes no account of {some(others, 12)}, as a {name} "
            f"table has only {', '.join(table.schema.roles)}. If that is right, say so with "
            "--ignore-column.",
        )


def _is_an_export(table: Table) -> bool:
    if table.schema.name == "parts":
        return table["part"].heading != "part" and not any(role in table for role in PART_SETTINGS)
    return table.schema.name in _EXPORTS


def resembles(heading: str, role: str) -> bool:
    """Whether a heading that is not read as a role may have been meant for it."""
    is_misspelt = difflib.SequenceMatcher(None, key(heading), key(role)).ratio() > 0.8
    is_hinted = key(role) in section("hints") and not ranked("hints", role).keys().isdisjoint(
        words(heading)
    )
    return (
        is_misspelt
        or is_hinted
        or match(heading.partition("(")[0].partition("[")[0], role) is not None
    )


def _may_constrain(table: Table, index: int) -> bool:
    """Whether a column holds figures, dates, answers or cells, and not just a description."""
    heading = table.headings[index]
    is_own_name = key(heading) in listed("own_names") or any(
        match(heading, role) for role in table.schema.keys
    )
    is_described = key(heading.partition("(")[0]) in listed("remarks")
    if is_own_name or is_described or heading.startswith("Unnamed: ") or match(heading, "year"):
        return False
    values = [value for value in set(table.column_at(index).values) if not is_nothing(value)]
    return bool(values) and (bool(match(heading, "cell")) or all(map(_is_a_setting, values)))


def _is_a_setting(value: Value) -> bool:
    text = as_text(value).strip()
    is_answer = any(
        key(text) in known for known in (listed("yes"), listed("no"), meanings("kinds"))
    )
    return is_answer or is_dated(value) or (not text[0].isalpha() and bool(parse_numeral(text)))
