"""Groups the rows of a work list into orders."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from cellplan._wording import quoted
from cellplan.tables._columns.alike_rows import count_distinct, first_alike
from cellplan.tables._columns.name_variants import spelt_alike
from cellplan.tables._columns.numbers import Numbers
from cellplan.tables._columns.start_and_end import Bookings
from cellplan.tables._questions import answer, ask
from cellplan.tables._records.orders.pieces import Orders, PieceCounter
from cellplan.tables._spelling.dates import is_dated
from cellplan.tables._spelling.headings import match, says
from cellplan.tables._spelling.values import is_number
from cellplan.tables._tables.header.questions import missing_column
from cellplan.tables._tables.table import Table

_Names = Sequence[str | None]
_Figures = Sequence[float | None]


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
        counter = PieceCounter(table, self._steps, self._quantities, self._bookings)
        return counter.orders(of_row, repeats, are_booked=self._role == "good_quantity")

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


def _quantities(table: Table, role: str) -> _Figures:
    column = table[role]
    return column.convert(Numbers(table, role, [column]).optional)


def _carried(values: Sequence[object], parts: _Names) -> Iterator[object]:
    """An empty value is the last that its part had."""
    last: dict[str | None, object] = {}
    for value, part in zip(values, parts, strict=True):
        last[part] = last.get(part) if value is None else value
        yield last[part]
