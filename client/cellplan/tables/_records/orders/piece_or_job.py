"""Settles whether a work list's times are for a piece or for the whole job."""

import functools
import math
import statistics
from collections import Counter
from collections.abc import Sequence

from cellplan._wording import number, quoted
from cellplan.tables._columns.alike_rows import count_distinct, first_alike
from cellplan.tables._columns.base_quantities import has_basis_column, is_business_central
from cellplan.tables._columns.start_and_end import Bookings
from cellplan.tables._columns.times import bare_figures
from cellplan.tables._questions import ask
from cellplan.tables._records.orders.pieces import Orders
from cellplan.tables._spelling.headings import match, says, says_per_piece
from cellplan.tables._spelling.units import parse_unit, unit_within
from cellplan.tables._spelling.values import as_text, is_nothing
from cellplan.tables._spelling.vocabulary import key
from cellplan.tables._tables.table import Table

_ROWS_JUDGED = 20_000
_MOST = 0.75
# No shop's usual job is this short, unless it is for a few pieces.
_SHORT_JOB_MINUTES, _FEW_PIECES = 12, 20
LONG_PIECE_MINUTES = 60


class TimeBasis:
    """`names` are each row's part, operation and machine."""

    def __init__(
        self,
        table: Table,
        orders: Orders,
        names: Sequence[Sequence[str | None]],
        bookings: Bookings | None,
    ) -> None:
        self._table, self._orders, self._names, self._bookings = table, orders, names, bookings

    @functools.cached_property
    def routes(self) -> list[int]:
        """A number that the rows of one step share, in all of a part's orders."""
        return first_alike(*self._names)

    def role(self) -> str:
        """The role that the times are read from, after moving their column to it if need be."""
        table = self._table
        chosen = [
            role for role in ("total_minutes", "minutes", "start", "end") if table.chosen(role)
        ]
        if (
            chosen[:1] == ["minutes"]
            and self._is_named_total()
            and self._basis("minutes") != "minutes"
        ):
            raise self._which("minutes")
        if chosen:
            return "start" if chosen[0] == "end" else chosen[0]
        present = [
            r
            for r in ("minutes", "total_minutes")
            if r in table and not all(map(_is_no_time, table[r].distinct))
        ]
        if len(present) == 2:
            return self._one_of_both()
        if not present:
            return (
                "start" if self._bookings else "minutes" if "minutes" in table else "total_minutes"
            )
        (role,) = present
        if (basis := self._basis(role)) is None:
            raise self._which(role)
        table.taken[basis] = table.taken[role]
        return basis

    def _is_named_total(self) -> bool:
        table = self._table
        return table.chosen("total_minutes") is None and bool(
            match(table["minutes"].heading, "total_minutes")
        )

    def _basis(self, role: str) -> str | None:
        """The role that a column of times really has, or None if that must be asked."""
        table, heading = self._table, self._table[role].heading
        is_named_total = role == "total_minutes" or bool(match(heading, "total_minutes"))
        is_marked = not is_named_total and is_marked_per_piece(table)
        # Some systems call the length of a booking its "Cycle time", so the values have a say.
        is_only_named = says_per_piece(heading) and not says_per_piece(heading, by_name=False)
        if is_marked and (not is_only_named or has_basis_column(table)):
            return "minutes"
        are_single = set(self._orders.pieces.values()) <= {0, 1}
        figures = bare_figures(table, role)
        if self.factor_to_elapsed(figures) and not (are_single and "setup_minutes" in table):
            return "total_minutes"
        if are_single:
            return role  # It makes no difference.
        shown = self._shown_by_quantities(figures)
        if is_marked:
            return None if shown == "total_minutes" else "minutes"
        if is_named_total:
            is_doubtful = shown == "minutes" or (
                not shown and self._are_too_short_for_jobs(figures, role)
            )
            return "total_minutes" if says(heading, "booked") or not is_doubtful else None
        if self._differ_by_booking(figures):
            return "total_minutes"
        if key(heading) == "minutes":
            is_long = (
                usual_minutes(table, role, figures) >= LONG_PIECE_MINUTES and heading != "minutes"
            )
            return "minutes" if shown == "minutes" or not (shown or is_long) else None
        return shown or ("minutes" if self._are_too_short_for_jobs(figures, role) else None)

    def _shown_by_quantities(self, figures: Sequence[float]) -> str | None:
        """A job's time grows with its pieces from one order to the next, and a piece's does not."""
        first: dict[int, tuple[float, float]] = {}
        votes: Counter[str] = Counter()
        rows = zip(
            range(_ROWS_JUDGED * 10), self.routes, self._orders.row_pieces, figures, strict=False
        )
        for n, route, pieces, time in rows:
            if pieces and time:
                were, took = first.setdefault(route, (pieces, time))
                if not 0.8 < pieces / were < 1.25:
                    growth = math.log(time / took) / math.log(pieces / were)
                    votes[
                        "minutes" if growth < 0.15 else "total_minutes" if growth > 0.45 else ""
                    ] += 1
            if n % 1000 == 0 and votes.total() > 1000:
                break
        for role, count in votes.most_common(1):
            if role and count > 1 and count >= _MOST * votes.total():
                return role
        return None

    def _differ_by_booking(self, figures: Sequence[float]) -> bool:
        of_row = self._orders.of_row
        return self.has_bookings() and count_distinct(
            of_row, self.routes, figures
        ) > count_distinct(of_row, self.routes)

    def has_bookings(self) -> bool:
        """Whether anything but the times tells an operation's rows apart, as in a log."""
        table, orders = self._table, self._orders
        if not orders.repeats:
            return False
        has_days = "date" in table and count_distinct(orders.of_row, table["date"].values) > len(
            orders.pieces
        )
        return (
            orders.are_shares
            or has_days
            or any(role in table for role in ("start", "good_quantity", "worker"))
        )

    def _are_too_short_for_jobs(self, figures: Sequence[float], role: str) -> bool:
        is_short = 0 < usual_minutes(self._table, role, figures) <= _SHORT_JOB_MINUTES
        return is_short and statistics.median(self._orders.pieces.values()) >= _FEW_PIECES

    def factor_to_elapsed(self, figures: Sequence[float]) -> float | None:
        """The minutes in the figures' unit, if they are mostly the time from start to end."""
        lengths = self._bookings.minutes if self._bookings else ()
        pairs = [
            pair
            for pair in zip(figures[:_ROWS_JUDGED], lengths, strict=False)
            if pair[0] and pair[1]
        ]
        for factor in (1.0, 60.0, 1 / 60) if pairs else ():
            alike = sum(
                math.isclose(f * factor, length or 0, rel_tol=0.05, abs_tol=1)
                for f, length in pairs
            )
            if alike >= 0.6 * len(pairs):
                return factor
        return None

    def _one_of_both(self) -> str:
        """The time of a piece, if the total is only that times the pieces."""
        table = self._table
        rows = zip(
            bare_figures(table, "minutes"),
            self._orders.row_pieces,
            bare_figures(table, "total_minutes"),
            strict=True,
        )
        ratios = [
            total / (time * pieces) for time, pieces, total in rows if time and pieces and total
        ]
        usual = statistics.median(ratios) if ratios else 0
        most = 3 if "setup_minutes" in table else 1.02
        if not says(table["total_minutes"].heading, "booked") and any(
            0.98 < usual * factor < most for factor in (1, 60, 3600)
        ):
            return "minutes" if "setup_minutes" not in table else "total_minutes"
        piece, total = table["minutes"].heading, table["total_minutes"].heading
        answers = [
            table.answer_with(
                f"the plan is to go by {quoted(total)}, for the whole job", total_minutes=total
            ),
            table.answer_with(f"by {quoted(piece)}, for one piece", minutes=piece),
        ]
        if not is_marked_per_piece(table):
            answers.append(
                table.answer_with(f"by {quoted(piece)}, for the whole job", total_minutes=piece)
            )
        cause = f"{quoted(piece)} and {quoted(total)} are both times, and give different loads"
        raise ask(table.header_place(), cause, answers)

    def _which(self, role: str) -> Exception:
        table, heading = self._table, self._table[role].heading
        n = next((n for n, value in enumerate(table[role].values) if not _is_no_time(value)), 0)
        is_named_total = match(heading, "total_minutes")
        by_piece = {"minutes": heading} | ({"total_minutes": ""} if is_named_total else {})
        return ask(
            table[role].place(n),
            f"{quoted(as_text(table[role].values[n]))} could be the time of one piece, or of the "
            f"whole job of {number(self._orders.row_pieces[n])} pieces",
            [
                table.answer_with("it is for one piece", **by_piece),
                table.answer_with("it is for the whole job", total_minutes=heading),
            ],
        )


def _is_no_time(value: object) -> bool:
    return value == 0 or (
        isinstance(value, str) and (is_nothing(value) or not key(value).strip("0"))
    )


def is_marked_per_piece(table: Table) -> bool:
    units = table["time_unit"].distinct if "time_unit" in table else ()
    said = [table.options.time_unit or "", *map(as_text, units), *table.titles]
    return (
        says_per_piece(table["minutes"].heading)
        or says(table["minutes"].heading, "lots")
        or any(says_per_piece(text) and unit_within(text) for text in said)
        or "time_format" in table
        or is_business_central(table)
        or has_basis_column(table)
    )


def may_be_for_jobs(table: Table) -> bool:
    """Whether the times of routings by order, with no quantities, could be those of whole jobs."""
    if (
        table.chosen("minutes")
        or key(table["minutes"].heading) == "minutes"
        or is_marked_per_piece(table)
    ):
        return False
    figures = bare_figures(table, "minutes")
    steps = first_alike(*(table[role].values for role in ("part", "operation", "machine")))
    is_standard = (
        len(set(steps))
        == count_distinct(steps, figures)
        < count_distinct(steps, table["order"].values)
    )
    return not is_standard and usual_minutes(table, "minutes", figures) > _SHORT_JOB_MINUTES


def usual_minutes(table: Table, role: str, figures: Sequence[float]) -> float:
    """The median of a column's figures, or 0 if neither a flag nor its heading gives their unit."""
    unit = parse_unit(table.options.time_unit or "") or unit_within(table[role].heading)
    times = [time for time in figures[:_ROWS_JUDGED] if time]
    return statistics.median(times) * unit.minutes if unit and times else 0
