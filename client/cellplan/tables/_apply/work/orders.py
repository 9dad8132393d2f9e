"""Groups rows into orders, and finds each order's pieces."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from cellplan._wording import some
from cellplan.tables._apply.alike_rows import first_alike
from cellplan.tables._apply.columns.name_variants import spelt_alike
from cellplan.tables._apply.columns.numbers import numbers
from cellplan.tables._apply.table import Table
from cellplan.tables._schemas import WORKLIST
from cellplan.tables._values.values import Value, is_nothing

_Names = Sequence[str | None]
# Pieces by order and part.
Ordered = Mapping[tuple[str | None, str | None], float]


@dataclass(frozen=True, slots=True)
class Orders:
    """An order goes by the place of its first row.

    Attributes:
        of_row: Each row's order.
        pieces: Each order's pieces.
        row_pieces: The pieces that each row is for.
        are_shares: Whether those are the row's own share, as in a log.
        are_counted: Whether anything gave the pieces. If not, each order is for one.
    """

    of_row: Sequence[int]
    pieces: Mapping[int, float]
    row_pieces: Sequence[float]
    are_shares: bool = False
    are_counted: bool = True


def find_orders(
    table: Table,
    parts: _Names,
    steps: _Names,
    starts: Sequence[dt.datetime | None] | None,
    ordered: Ordered,
    demanded: Mapping[str, float],
) -> Orders:
    """`steps` are the operations, or else the machines. Routings may draw on the demand."""
    names = spelt_alike(table["order"], required=False) if "order" in table else None
    of_row = _grouped(table, names, parts, steps)
    if "quantity" in table:
        table.note("an order's quantity counts once")
        return _stated(table, of_row, numbers(table, "quantity"))
    known = (
        [ordered.get(pair) for pair in zip(names, parts, strict=True)] if names and ordered else []
    )
    if any(known):
        table.note("each order's pieces are those in the demand")
        return _stated(table, of_row, [pieces or 0.0 for pieces in known])
    if "good_quantity" in table:
        table.note("an order's pieces are those that are booked on one of its operations")
        shares = [count or 0.0 for count in numbers(table, "good_quantity")]
        return Orders(of_row, _booked_pieces(of_row, steps, shares, starts), shares, True)
    if table.schema is WORKLIST or "minutes" in table:
        return Orders(of_row, dict.fromkeys(of_row, 1.0), [1.0] * len(table), are_counted=False)
    table.note("a part's times in all are for its demand in all")
    of_row = first_alike(parts)
    pieces = {order: demanded.get(parts[order] or "", 0.0) for order in of_row}
    return Orders(of_row, pieces, list(map(pieces.__getitem__, of_row)), True, False)


def _grouped(table: Table, names: _Names | None, parts: _Names, steps: _Names) -> list[int]:
    more = [table.frame[heading] for heading in table.recipe.order_by]
    if names:
        return first_alike(
            names, parts, *more, *([table["order_line"].values] * ("order_line" in table))
        )
    if not more:
        table.note("each row is an order")
        # The rows that a step has made of one are still one order.
        return (
            first_alike(table.frame.numbers)
            if table.recipe.unpivot and table.runs_across("machine")
            else list(range(len(table)))
        )
    table.note(
        f"with no order numbers, rows that are alike in {some(table.recipe.order_by)} are one"
    )
    groups = alike_or_blank(parts, more)
    return (
        groups if table.recipe.row == "booking" else rounds(groups, steps, table["machine"].values)
    )


def alike_or_blank(parts: Sequence[object], columns: Iterable[Sequence[Value]]) -> list[int]:
    """As `first_alike` for a part's rows, where a blank is the last value that its part had."""

    def carried(values: Sequence[Value]) -> Iterator[Value]:
        last: dict[object, Value] = {}
        for value, part in zip(values, parts, strict=True):
            last[part] = last.get(part, "") if value == "" else value
            yield last[part]

    return first_alike(parts, *(list(carried(own)) if "" in own else own for own in columns))


def rounds(groups: list[int], *steps: Sequence[object]) -> list[int]:
    """Split each group that has all its steps several times over into as many orders."""
    rows = first_alike(groups, *steps)
    counts = Counter(rows)
    if len(counts) == len(rows):
        return groups
    fewest: dict[int, int] = {}
    for row, count in counts.items():
        fewest[groups[row]] = min(fewest.get(groups[row], count), count)
    seen: Counter[int] = Counter()
    turns = []
    for group, row in zip(groups, rows, strict=True):
        turns.append(seen[row] * fewest[group] // counts[row])
        seen[row] += 1
    return first_alike(groups, turns)


def _stated(table: Table, of_row: list[int], quantities: Sequence[float | None]) -> Orders:
    stated = dict.fromkeys(zip(of_row, quantities, strict=True))
    pieces = {order: count for order, count in stated if count is not None}
    if lacking := list(dict.fromkeys(order for order, _ in stated if order not in pieces)):
        column = table["quantity"]
        if any(is_nothing(column.values[n]) for n in lacking):
            column.fault_in_rows(lacking, "is empty, and so is the rest of the order")
        pieces |= dict.fromkeys(lacking, 0.0)
    if len(stated) == len(pieces):
        return Orders(of_row, pieces, list(map(pieces.__getitem__, of_row)))
    for order, count in stated:  # Scrap leaves fewer pieces for the later operations.
        pieces[order] = max(pieces[order], count or 0.0)
    pairs = zip(of_row, quantities, strict=True)
    return Orders(of_row, pieces, [pieces[order] if own is None else own for order, own in pairs])


def _booked_pieces(
    of_row: list[int],
    steps: _Names,
    shares: list[float],
    starts: Sequence[dt.datetime | None] | None,
) -> dict[int, float]:
    """The least that a step has in all, of those with as many as any has in one stretch.

    That counts neither a second visit twice, nor half of a lot that two machines share.
    """
    rows: Iterable[int] = range(len(of_row))
    if starts and all(starts):
        rows = sorted(rows, key=starts.__getitem__)  # type: ignore[arg-type]
    in_all: dict[int, float] = defaultdict(float)
    latest: dict[int, tuple[int, float]] = {}
    most = dict.fromkeys(of_row, 0.0)
    step_of = first_alike(of_row, steps)
    for n in rows:
        order, step, count = of_row[n], step_of[n], shares[n]
        in_all[step] += count
        before, so_far = latest.get(order, (step, 0.0))
        latest[order] = step, (stretch := count + so_far if before == step else count)
        if stretch > most[order]:
            most[order] = stretch
    pieces: dict[int, float] = {}
    for step, count in in_all.items():
        if count >= most[order := of_row[step]]:
            pieces[order] = min(pieces.get(order, count), count)
    return {order: pieces[order] for order in most}
