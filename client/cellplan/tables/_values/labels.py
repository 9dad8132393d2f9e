"""What the words in a field say of its row: a total, a cancellation, the basis of a time."""

import re

from cellplan.tables._values.dates import parse_span
from cellplan.tables._values.values import Value, as_text
from cellplan.tables._values.words import key, listed, says, section, words

# Stands for the row's lot size, among the pieces that a time is for.
A_LOT = -1.0
_GROUP_HEADING = re.compile(r".* \(\d+\)|\*+")


def is_total(value: Value) -> bool:
    """Whether a label is "Total", "Summe:", "Total 2027" or the like."""
    said = words(value) if isinstance(value, str) else ()
    return "".join(w for w in said if not (w.isdigit() and len(w) == 4)) in listed("totals")


def hints_at_total(value: Value) -> bool:
    """Whether a label may be that of a subtotal: "000100 Total", SAP's "*", Odoo's "Bolt (4)"."""
    if not isinstance(value, str):
        return False
    said = words(value)
    at_an_end = not listed("totals").keys().isdisjoint(said[:1] + said[-1:])
    return at_an_end or is_total(value) or bool(_GROUP_HEADING.fullmatch(value.strip()))


def is_cancelled(value: Value) -> bool:
    """Whether a status says so. "Cancelled by customer" does, and "Not cancelled" does not."""
    text = as_text(value)
    return (says(text, "cancelled") or is_called_off(value)) and not says(text, "denials")


def is_called_off(value: Value) -> bool:
    """Whether it has a word that says so under any heading, as "Rejected" does not."""
    said = words(as_text(value))
    stems = tuple(listed("called_off"))
    return any(word.startswith(stems) and word != "cancellation" for word in said)


def is_yes(value: Value) -> bool:
    return key(as_text(value)) in listed("yes")


def is_no(value: Value) -> bool:
    return key(as_text(value)) in listed("no")


def is_no_name(value: Value) -> bool:
    return as_text(value).strip().casefold() in ("", "-", "n/a", "null", "(none)", "(blank)")


def named_basis(value: Value) -> float | None:
    """The pieces in "piece", "per 100 pcs", "lot" or Epicor's "C"."""
    if not isinstance(value, str):
        return None
    if coded := section("base_quantities").get(key(value)):
        return float(coded)
    said = [word for word in words(value) if word not in listed("per")]
    if not said or (value.strip()[0].isdigit() and len(said) == 1):
        return None
    if all(word in listed("lots") or word in listed("per_lot") for word in said):
        return A_LOT
    count = said.pop(0) if said[0].isdecimal() and "000" not in said else "1"
    is_pieces = all(word in listed("pieces") or word in listed("per_piece") for word in said)
    return float(count) if is_pieces and (said or value[:1].isalpha()) else None


def may_sum_months(label: Value) -> bool:
    """Whether a label names a stretch of several months: Q1, H2 2027, FY27, YTD."""
    if span := parse_span(label):
        return span.length in ("quarter", "half-year", "year")
    return key(as_text(label)).strip("0123456789") in listed("several_months")
