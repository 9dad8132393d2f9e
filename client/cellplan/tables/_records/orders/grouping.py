"""Groups the rows of a work list into orders, and finds each order's pieces."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from cellplan._errors import InvalidInputError
from cellplan._wording import quoted
from cellplan.tables._columns.alike_rows import count_distinct, first_alike
from cellplan.tables._columns.name_variants import spelt_alike
from cellplan.tables._columns.numbers import Numbers
from cellplan.tables._columns.start_and_end import Bookings
from cellplan.tables._questions import answer, ask
from cellplan.tables._spelling.dates import is_dated
from cellplan.tables._spelling.headings import match, says
from cellplan.tables._spelling.values import as_text, is_number
from cellplan.tables._tables.header.questions import missing_column
from cellplan.tables._tables.table import Table

_Names = Sequence[str | None]
_Figures = Sequence[float | None]

# Where fewer of the operations with several rows differ in quantity, those orders were amended.
_BOOKED = 0.2


@dataclass(frozen=True, slots=True)
class Orders:
    """An order goes by the place of its first row.

    Attributes:
        of_row: Each row's order.
        pieces: Each order's pieces.
        row_pieces: The pieces that each row is for.
        are_shares: Whether those are the row's own share, as in a log.
        repeats: Whether any order has an operation, or else a machine, in several rows.
    """

    of_row: Sequence[int]
    pieces: Mapping[int, float]
    row_pieces: Sequence[float]
    are_shares: bool
    repeats: bool


class OrderFinder:
    """`steps` are the operations, or else the machines."""

    def __init__(
        self, table: Table, parts: _Names, steps: _Names, bookings: Bookings | None
    ) -> None:
        self._table, self._parts, self._steps, self._bookings = table, parts, steps, bookings
        self._role = (
            "quantity" if "quantity" in table or "good_quantity" not in table else "good_quantity"
        )
        self._quantities = _quantities(table, self._role)

    def orders(self, ordered: Mapping[tuple[str | None, str | None], float]) -> Orders | None:
        """`ordered` has the pieces by order and part that another table gives. None: no orders."""
        table, parts = self._table, self._parts
        names = spelt_alike(table["order"], required=False)
        known = [ordered.get(pair) for pair in zip(names, parts, strict=True)] if ordered else []
        is_joined = "quantity" not in table and any(known)
        if is_joined:
            self._role, self._quantities = "quantity", [pieces or 0.0 for pieces in known]
            table.note("each order's pieces are those in the demand")
        of_row = first_alike(names, parts) if "order" in table else None
        if of_row and not is_joined and self._are_line_numbers(of_row):
            del table.taken["order"]
            of_row = None
        if self._role not in table and not is_joined:
            return self._without_quantities(of_row)
        of_row = of_row or self._inferred()
        repeats = count_distinct(of_row, self._steps) < len(of_row)
        if repeats and (lots := self._lots(of_row)):
            of_row, repeats = lots, False
        return self._with_pieces(of_row, repeats)

    def _without_quantities(self, of_row: list[int] | None) -> Orders | None:
        table = self._table
        if table.schema.name == "worklist" and table.chosen("quantity") is None:
            missing = missing_column("quantity", table.header, table.grid, table.schema)
            each = table.answer_with("each order is for one piece", quantity="")
            advice = (
                f"say which it is with --column worklist.quantity=HEADER. If {each.label}, give "
                f"{each.flag}. If the demand is another table, give the folder that holds both"
            )
            raise ask(
                missing.field,
                f"is one table, and has {missing.cause}",
                (*missing.answers, each),
                advice,
            )
        if of_row is None and table.schema.name != "worklist":
            return None
        of_row = of_row or first_alike(self._parts)
        repeats = count_distinct(of_row, self._steps) < len(of_row)
        return Orders(of_row, dict.fromkeys(of_row, 1.0), [1.0] * len(of_row), False, repeats)

    def _are_line_numbers(self, of_row: list[int]) -> bool:
        """Some systems call each operation a work order, and give it a number of its own."""
        table, parts = self._table, self._parts
        if (
            table.chosen("order")
            or len(set(of_row)) < len(of_row)
            or count_distinct(parts, self._steps) == len(set(parts))
        ):
            return False
        if "operation" in table or "quantity" not in table:
            return True
        return 4 * count_distinct(parts, self._quantities) < 3 * count_distinct(
            parts, self._quantities, self._steps
        )

    def _inferred(self) -> list[int]:
        """With no order numbers, rows belong together if they make up a part's route."""
        table, parts = self._table, self._parts
        if self._role == "good_quantity" or (
            (self._bookings or "worker" in table)
            and not says(table["quantity"].heading, "of_demand")
        ):
            self._role = "good_quantity"
            return first_alike(parts)
        table.note("with no order numbers, a part's rows with one quantity and date are one order")
        quantities = list(_carried(self._quantities, parts))
        dates = list(_carried([value or None for value in table["date"].values], parts))
        for columns in ((quantities, dates), (quantities,), (dates,), ()):
            if not columns and "operation" not in table:
                break
            of_row = self._rounds(first_alike(parts, *columns))
            if self._are_whole(of_row):
                return of_row
        if table.chosen("order") == "":
            return list(range(len(parts)))
        missing = missing_column("order", table.header, table.grid, table.schema)
        raise ask(
            missing.field,
            "a part's rows differ in quantity, and no column says which of them are one order",
            (
                table.answer_with("each row is an order", order=""),
                table.answer_with(
                    "it is a log of the pieces that each machine made",
                    good_quantity=table["quantity"].heading,
                ),
                *missing.answers,
            ),
            f"name that column with --column {table.schema.name}.order=HEADER, or with nothing "
            "after the sign if each row is an order",
        )

    def _rounds(self, groups: list[int]) -> list[int]:
        """Split each group that has all its steps several times over into as many orders."""
        rows = first_alike(
            groups, self._steps, self._table["machine"].values, self._table["component"].values
        )
        counts = Counter(rows)
        if len(counts) == len(rows) or self._bookings:
            return groups
        rounds: dict[int, int] = {}
        for row, count in counts.items():
            rounds[groups[row]] = min(rounds.get(groups[row], count), count)
        seen: Counter[int] = Counter()
        turns = []
        for group, row in zip(groups, rows, strict=True):
            turns.append(seen[row] * rounds[group] // counts[row])
            seen[row] += 1
        return first_alike(groups, turns)

    def _are_whole(self, of_row: list[int]) -> bool:
        """Whether each order has the step that its part starts with, or at least several steps."""
        first = dict(zip(reversed(self._parts), reversed(self._steps), strict=True))
        rows = zip(of_row, self._parts, self._steps, strict=True)
        started = {order for order, part, step in rows if step == first[part]}
        if "operation" not in self._table:
            started |= {order for order, count in Counter(of_row).items() if count > 1}
        return len(started) == len(set(of_row))

    def _lots(self, of_row: list[int]) -> list[int] | None:
        """An order may have several lines or deliveries, each with all the operations."""
        table = self._table

        def split_by(index: int) -> list[int] | None:
            lots = first_alike(of_row, table.column_at(index).values)
            if count_distinct(lots, self._steps) < len(lots):
                return None
            steps = Counter(order for order, _ in set(zip(of_row, self._steps, strict=True)))
            is_whole = all(size == steps[of_row[lot]] for lot, size in Counter(lots).items())
            return lots if is_whole and len(set(lots)) < len(lots) else None

        if self._bookings or self._role == "good_quantity" or "order" not in table:
            return None
        # A date under an unknown heading may be that of a snapshot.
        is_guessed = "date" in table and not (
            table.chosen("date") or match(table["date"].heading, "date")
        )
        guessed = {"date": table.taken["date"]} if is_guessed else {}
        for role in ("order_line", "date"):
            if role in table and role not in guessed and (lots := split_by(table.taken[role])):
                table.note(
                    f"an order's rows under each {quoted(table[role].heading)} are a lot of their "
                    "own"
                )
                return lots
        if guessed and table.options.repeated_rows == "once" and split_by(guessed["date"]):
            del table.taken["date"]
        if table.options.repeated_rows or (
            "component" in table and split_by(table.taken["component"])
        ):
            return None
        for n in (*table.unread_columns(), *guessed.values()):
            if (is_number(first := table.row(0)[n]) or is_dated(first)) and split_by(n):
                heading = table.headings[n]
                raise ask(
                    table.header_place(n),
                    "an order has all its operations once for each value in this column",
                    [
                        table.answer_with("each is a lot of its own", order_line=heading),
                        answer("they are copies", repeated_rows="once"),
                    ],
                )
        return None

    def _with_pieces(self, of_row: list[int], repeats: bool) -> Orders:
        table, quantities = self._table, self._quantities
        stated = [
            pair
            for pair in dict.fromkeys(zip(of_row, quantities, strict=True))
            if pair[1] is not None
        ]
        pieces = {order: count or 0.0 for order, count in stated}
        if self._role == "good_quantity" or (
            len(stated) > len(pieces) and repeats and self._are_booked(of_row)
        ):
            table.note("an order's pieces are those that are booked on one of its operations")
            shares = [count or 0.0 for count in quantities]
            return Orders(of_row, self._booked_pieces(of_row, shares), shares, True, repeats)
        if lacking := [order for order in dict.fromkeys(of_row) if order not in pieces]:
            column = table["quantity"]
            if any(not as_text(column.values[n]).strip("- ") for n in lacking):
                column.fault_in_rows(lacking, "is empty, and so is the rest of the order")
            raise InvalidInputError(table.findings.faults)
        table.note("an order's quantity counts once")
        if len(stated) == len(pieces):
            return Orders(of_row, pieces, list(map(pieces.__getitem__, of_row)), False, repeats)
        for order, count in stated:  # Scrap leaves fewer pieces for the later operations.
            pieces[order] = max(pieces[order], count or 0.0)
        own = [
            pieces[order] if count is None else count
            for order, count in zip(of_row, quantities, strict=True)
        ]
        return Orders(of_row, pieces, own, False, repeats)

    def _are_booked(self, of_row: list[int]) -> bool:
        """Whether an operation's rows have quantities of their own, and not the order's."""
        given = [count is not None for count in self._quantities]
        operations = list(itertools.compress(first_alike(of_row, self._steps), given))
        kinds = Counter(
            first
            for first, _ in set(
                zip(operations, itertools.compress(self._quantities, given), strict=True)
            )
        )
        several = [first for first, count in Counter(operations).items() if count > 1]
        return sum(kinds[first] > 1 for first in several) > _BOOKED * len(several)

    def _booked_pieces(self, of_row: list[int], shares: list[float]) -> dict[int, float]:
        """The least that a step has in all, of those with as many as any has in one stretch.

        That counts neither a second visit twice, nor half of a lot that two machines share.
        """
        starts = self._bookings.starts if self._bookings and all(self._bookings.starts) else None
        rows = sorted(range(len(of_row)), key=starts.__getitem__) if starts else range(len(of_row))  # type: ignore[arg-type]
        in_all: dict[int, float] = defaultdict(float)
        latest: dict[int, tuple[int, float]] = {}
        most = dict.fromkeys(of_row, 0.0)
        step_of = first_alike(of_row, self._steps)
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
        return pieces


def _quantities(table: Table, role: str) -> _Figures:
    column = table[role]
    return column.convert(Numbers(table, role, [column]).optional)


def _carried(values: Sequence[object], parts: _Names) -> Iterator[object]:
    """An empty value is the last that its part had."""
    last: dict[str | None, object] = {}
    for value, part in zip(values, parts, strict=True):
        last[part] = last.get(part) if value is None else value
        yield last[part]
