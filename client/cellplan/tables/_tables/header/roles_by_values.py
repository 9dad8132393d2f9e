"""Judges the columns that a heading suggests by the values below it."""

import operator
import re

from cellplan.tables._schemas import DEMAND, Schema
from cellplan.tables._spelling.dates import has_time_of_day, is_a_calendar_date, is_dated
from cellplan.tables._spelling.headings import match, says
from cellplan.tables._spelling.values import Value, as_text
from cellplan.tables._spelling.vocabulary import key, listed
from cellplan.tables._tables.header.sample import Sample

# The columns that could have each role, best first.
Candidates = dict[str, list[int]]

_COUNT = re.compile(r"\s*\d{1,3}([.,]0+)?\s*")
_COUNT_HEADINGS = ("machines", "maschinen", "maquinas", "macchine", "postes", "maszyny")
# 1.4301, 16MnCr5, AlMg3, Ti-6Al-4V, EN24T, PA66, AISI 316, SS304, S235JR, GG25
_GRADE = re.compile(
    r"[123]\.\d{4}\b|X?\d*((Al|Cr|Cu|Mg|Mn|Mo|Ni|Pb|Si|Sn|Ti|Zn)[-\d]*){2}|EN ?\d\d?[A-Z]?$"
    r"|PA ?(6|66|12)\b|(AISI|ASTM|SAE|SS|SUS) ?A?\d{2,4}|S\d{3}J|GGG?-?\d\d$"
)
_STEP_NUMBERS = 100


def narrowed_by_values(candidates: Candidates, sample: Sample, schema: Schema) -> Candidates:
    """The candidates again, less those that their values rule out, and perhaps in another order."""
    found = {role: list(columns) for role, columns in candidates.items()}
    _counts_are_not_names(found, sample, schema)
    if "order" not in schema.roles:
        return found
    _stock_is_not_the_part(found, sample)
    if schema is DEMAND:  # "Lot size" may be a rule's name, such as SAP's "EX".
        found["lot_size"] = [n for n in found["lot_size"] if not sample.has_text(n)]
    if "operation" in schema.roles:
        _a_named_lot_is_an_order(found, sample)
        _a_type_names_the_number(found, sample)
        _step_numbers_are_not_orders(found, sample)
        _numbers_give_the_order(found, sample)
        _figures_fit(found, sample)
        _prefer_filled(found, sample)
        _planned_setup_comes_first(found, sample)
        _an_order_has_one_quantity(found, sample)
        _components_have_their_own_quantities(found, sample)
    return found


def is_raw_stock(sample: Sample, index: int) -> bool:
    """Whether a column is headed "Material", and holds the likes of "Steel bar"."""
    is_material = key(sample.headings[index]) in listed("materials")
    kinds = set(sample.filled(index))
    stock = (says(text, "raw_stock") or _GRADE.match(text) for text in map(as_text, kinds))
    return is_material and 2 * sum(map(bool, stock)) > len(kinds)


def _is_a_count(value: Value) -> bool:
    return _COUNT.fullmatch(as_text(value)) is not None


def _counts_are_not_names(found: Candidates, sample: Sample, schema: Schema) -> None:
    """Under "Machines" there may be how many a work centre has."""
    columns = found.get("machine", [])
    counts = [
        n
        for n in columns
        if key(sample.headings[n]) in _COUNT_HEADINGS and sample.mostly(n, _is_a_count)
    ]
    others = [n for n in columns if n not in counts]
    if counts and not others and schema.keys == ("machine",):
        own = (
            n for n, heading in enumerate(sample.headings) if key(heading) in listed("own_names")
        )
        others = list(own)[:1]
    if counts and others:
        found["machine"] = others


def _a_named_lot_is_an_order(found: Candidates, sample: Sample) -> None:
    """Under "Lot" there may be "L-2041", which is no size."""
    sizes = found.get("lot_size", [])
    named = [n for n in sizes if key(sample.headings[n]) in listed("lots") and sample.has_text(n)]
    found["lot_size"] = [n for n in sizes if n not in named]
    found["order"] = found.get("order") or [n for n in named if sample.count_distinct(n) > 1]


def _a_type_names_the_number(found: Candidates, sample: Sample) -> None:
    """A bare "No." is the machine if the column before it says "Work Center" in each row."""
    found["machine"] = found["machine"] or [
        n
        for n, heading in enumerate(sample.headings)
        if n
        and key(heading) in listed("own_names")
        and sample.mostly(n - 1, lambda value: match(as_text(value), "machine"))
    ]


def _stock_is_not_the_part(found: Candidates, sample: Sample) -> None:
    """SAP calls a part its material, and everyone else what it is made of."""
    columns = found.get("part", [])
    if len(columns) > 1 and key(sample.headings[first := columns[0]]) in listed("materials"):
        rivals = [n for n in columns[1:] if sample.filled(n) and not _describes(sample, n)]
        if rivals and (is_raw_stock(sample, first) or not sample.determines(first, rivals[0])):
            found["part"] = rivals


def _describes(sample: Sample, index: int) -> bool:
    return key(sample.headings[index]).startswith("material")


def _step_numbers_are_not_orders(found: Candidates, sample: Sample) -> None:
    """Under "Order" there may be the order of each part's operations: 1, 2, 3, and again 1, 2."""
    for n in found.get("order", []) if found.get("part") else ():
        part = found["part"][0]
        is_plain = key(sample.headings[n]) in ("order", "ordre", "orden", "ordine", "ordem")
        is_shared = (
            sample.count_distinct(part, n) > sample.count_distinct(n)
            and sample.count_distinct(n) < _STEP_NUMBERS
        )
        if is_plain and is_shared and sample.mostly(n, _is_a_count) and not _runs_on(sample, n):
            found["order"] = [other for other in found["order"] if other != n]
            found["operation"] = [*found.get("operation", []), n]


def _runs_on(sample: Sample, index: int) -> bool:
    """Whether a value mostly stays the same from row to row, as that of an order does."""
    values = sample.values(index)
    return 3 * sum(map(operator.eq, values, values[1:])) > len(values)


def _numbers_give_the_order(found: Candidates, sample: Sample) -> None:
    """Of "Operation" and "Seq", take the one with step numbers, and of two such the finer."""
    columns = [n for n in found.get("operation", []) if sample.filled(n)]
    owner = [*found.get("order", []), *found.get("part", [])][:1]

    def merit(n: int) -> tuple[bool, int, bool]:
        is_numbered = sample.has_numbers(n)
        is_sequence = says(sample.headings[n], "sequences")
        return (
            is_numbered,
            sample.count_distinct(*owner, n) * is_numbered,
            is_numbered and is_sequence,
        )

    found["operation"] = sorted(columns, key=merit, reverse=True)


def _figures_fit(found: Candidates, sample: Sample) -> None:
    """A start is a moment, and a quantity is a number."""
    for role in ("start", "end"):
        found[role] = [
            n
            for n in found.get(role, [])
            if any(map(has_time_of_day, sample.filled(n)))
            and sample.mostly(n, lambda v: has_time_of_day(v) or is_dated(v))
        ]
    for role in ("good_quantity", "total_minutes"):
        found[role] = [n for n in found.get(role, []) if sample.has_numbers(n)]
    found["minutes"] = [
        n
        for n in found.get("minutes", [])
        if not (sample.filled(n) and sample.mostly(n, _is_a_moment))
    ]


def _is_a_moment(value: Value) -> bool:
    return has_time_of_day(value) and is_a_calendar_date(value)


def _prefer_filled(found: Candidates, sample: Sample) -> None:
    """Systems export a column for the single machine even where only the work centre is kept."""
    if len(columns := found.get("machine", [])) > 1:
        most = max(len(sample.filled(n)) for n in columns)
        found["machine"] = [n for n in columns if len(sample.filled(n)) >= 0.8 * most]
    found["order"] = [n for n in found.get("order", []) if sample.filled(n)]


def _planned_setup_comes_first(found: Candidates, sample: Sample) -> None:
    """The actual one is no rival: it is taken up if the times that are read are actual too."""
    columns = found.get("setup_minutes", [])
    if planned := [n for n in columns if not says(sample.headings[n], "booked")]:
        found["setup_minutes"] = planned


def _an_order_has_one_quantity(found: Candidates, sample: Sample) -> None:
    """Beside "Order qty", a plain "Qty" is that of a booking or a component."""
    if found.get("order") and found.get("machine") and len(found.get("quantity", [])) > 1:
        order = found["order"][0]
        found["quantity"].sort(
            key=lambda n: (
                not sample.determines(order, n),
                not says(sample.headings[n], "of_demand"),
            )
        )


def _components_have_their_own_quantities(found: Candidates, sample: Sample) -> None:
    """A "Qty" that differs with the material of one operation is not that of the job."""
    owner = [*found.get("order", []), *found.get("part", [])][:1]
    step = [*owner, *found.get("machine", [])[:1], *found.get("operation", [])[:1]]
    for component in [n for n in found.get("component", []) if n not in step][:1]:
        found["quantity"] = [
            n
            for n in found.get("quantity", [])
            if sample.count_distinct(*step, n) == sample.count_distinct(*step)
            or not sample.count_distinct(*step) < sample.count_distinct(*step, component)
            or sample.count_distinct(*step, component, n) > sample.count_distinct(*step, component)
            or says(sample.headings[n], "of_demand")
            or n < component
        ]
