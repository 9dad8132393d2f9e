"""Reads which steps are set up alike, and the shorter set-up between two of them."""

from collections.abc import Sequence
from dataclasses import dataclass

from cellplan._wording import number
from cellplan.tables._apply.columns.times import minutes_in
from cellplan.tables._apply.table import Table


@dataclass(frozen=True, slots=True)
class SetupFamilies:
    """By row.

    Attributes:
        minors: The minutes of the minor set-up, as the row gives them.
        savings: What a minor set-up takes off the row's share of set-up, so that rows add up.
    """

    names: Sequence[str | None]
    minors: Sequence[float | None]
    savings: Sequence[float]


def read_setup_families(table: Table, shares: Sequence[float] | None) -> SetupFamilies | None:
    """`shares` are the minutes of set-up that each row counts for."""
    if "setup_family" not in table and "minor_setup_minutes" not in table:
        return None
    names = table["setup_family"].names(required=False)
    minors = minutes_in(table, "minor_setup_minutes")
    savings = [0.0] * len(table)
    if minors.count(None) == len(table):
        return SetupFamilies(names, minors, savings)
    column, setups = table["minor_setup_minutes"], minutes_in(table, "setup_minutes")
    too_long = []
    for n, (minor, setup) in enumerate(zip(minors, setups, strict=True)):
        if minor is not None and setup and minor < setup and shares:
            savings[n] = shares[n] * (1 - minor / setup)
        elif minor and minor > (setup or 0):
            too_long.append(n)
    # A booked set-up may have been a quick one, or may be in another of the operation's rows.
    if too_long and table.recipe.row != "booking":
        short, whole = (number(times[too_long[0]] or 0) for times in (minors, setups))
        column.fault_in_rows(too_long, f"is {short} minutes, but the whole set-up is {whole}")
    if any(savings) and "setup_family" not in table:
        place = table.header_place("minor_setup_minutes")
        message = f"{place} saves nothing without a column setup_family."
        table.findings.warn("no_setup_family", place, message)
    return SetupFamilies(names, minors, savings)
