"""Asks about columns that went unused, though their values suggest a very different load."""

import math
import statistics
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from cellplan._wording import number, quoted
from cellplan.tables._columns.base_quantities import is_business_central, lot_sizes
from cellplan.tables._questions import Question, answer, question
from cellplan.tables._records.steps import Steps
from cellplan.tables._spelling.headings import is_remark, match, says, says_per_piece
from cellplan.tables._spelling.numerals import parse_numeral
from cellplan.tables._spelling.units import unit_within
from cellplan.tables._spelling.values import Value, as_text, is_nothing
from cellplan.tables._spelling.vocabulary import key
from cellplan.tables._tables.header.sample import SAMPLE_ROWS

_BASES = {1, 10, 100, 1_000, 10_000}
# Usual times that may be those of a lot, and the least that a piece usually takes.
_LONG_MINUTES, _VERY_LONG_MINUTES, _SHORTEST_MINUTES = 20, 120, 0.02
# Times that are this many times as long as the rest are of another kind.
_APART = 4
_LOT_CODES = ("l", "b", "f")  # Lot, batch, fixed
# Correlations of figures that grow together, and of those that follow one from the other.
_ALIKE, _THE_SAME = 0.3, 0.95
# The share of the load that is worth a question.
_MUCH = 0.1
_SETUP_STEP_MINUTES, _SHIFT_MINUTES = 5, 480


def ask_about_unread_figures(steps: Steps, lots: Sequence[float | None]) -> None:
    """`lots` are the lot sizes that other tables give. The first rows are judged for all."""
    faults = steps.table.findings.faults
    if not faults and (asked := next(_UnreadFigures(steps, lots).questions(), None)):
        faults.append(asked)


class _UnreadFigures:
    """The lists here have an entry for each row that is judged."""

    def __init__(self, steps: Steps, lots: Sequence[float | None]) -> None:
        table = steps.table
        self._steps, self._table = steps, table
        pieces = [steps.pieces[order] for order in steps.orders[:SAMPLE_ROWS]]
        self._rows = [n for n, count in enumerate(pieces) if count and steps.minutes[n]]
        self._minutes = [steps.minutes[n] / pieces[n] for n in self._rows]
        lots = lot_sizes(table, lots)
        # Without a lot size, an order is a lot.
        self._lots = [lots[n] or (pieces[n] if pieces[n] > 1 else 0) for n in self._rows]

    def questions(self) -> Iterator[Question]:
        table = self._table
        if not self._rows or self._steps.are_shares:
            return
        unread = table.unread_columns()
        if self._is_open("base_quantity") and self._may_be_for_several():
            for n in unread:
                if cause := self._as_base_quantity(n) or self._as_mark_of_lots(n):
                    yield self._question(n, cause, "it says what each time is for", "base_quantity")
            if self._has_idle_lots() and self._may_be_for(self._lots):
                heading = table["lot_size"].heading
                yield question(
                    table.header_place(table.taken["minutes"]),
                    f"could be for one piece, or for all the pieces in {quoted(heading)}",
                    [
                        table.answer_with("it is for one piece", base_quantity=""),
                        table.answer_with("it is for all of them", base_quantity=heading),
                    ],
                )
        if self._is_open("setup_minutes") and "minutes" in table:
            for n in unread:
                if cause := self._as_setup(n):
                    yield self._question(n, cause, "it is the set-up time", "setup_minutes")

    def _question(self, index: int, cause: str, meaning: str, role: str) -> Question:
        table, heading = self._table, self._table.headings[index]
        answers = [
            table.answer_with(meaning, **{role: heading}),
            answer("it has no bearing", ignore_columns=[heading]),
        ]
        return question(table.header_place(index), f"was not read, but {cause}", answers)

    def _is_open(self, role: str) -> bool:
        return role not in self._table and self._table.chosen(role) is None

    def _may_be_for_several(self) -> bool:
        table = self._table
        return not (
            self._steps.are_totals
            or "time_format" in table
            or (
                "time_unit" in table
                and any(says(as_text(v), "lots") for v in table["time_unit"].distinct)
            )
            or is_business_central(table)
            or table["minutes"].heading == "minutes"
            or says(table["minutes"].heading, "lots")
            or says_per_piece(table["minutes"].heading, by_name=False)
        )

    def _as_base_quantity(self, index: int) -> str | None:
        table, bases = self._table, self._figures(index)
        kinds = {base for base in bases if base}
        if max(kinds, default=1) == 1:
            return None
        if not kinds <= _BASES:
            is_counted = any(says(table.headings[index], entry) for entry in ("pieces", "counts"))
            fits = is_counted and self._may_be_for(bases)
        elif len(kinds) > 1:
            usual = self._usual_minutes([base or 1 for base in bases])
            fits = usual[max(kinds)] > _APART * usual[min(kinds)]
        else:  # The code of a plant or a company may be 1000 too, but that comes first.
            fits = kinds != {10} and index > table.taken["machine"] and self._are_long(bases)
        return f"its {number(max(kinds))} may be the pieces that a time is for" if fits else None

    def _as_mark_of_lots(self, index: int) -> str | None:
        usual = self._usual_minutes([as_text(value).strip() for value in self._values(index)])
        if len(usual) != 2 or not any(self._lots) or not all(text[:1].isalpha() for text in usual):
            return None
        short, long = sorted(usual, key=usual.__getitem__)
        is_hinted = key(long) in _LOT_CODES or says(self._table.headings[index], "lots")
        # Beyond the root of the lot size, the times are more alike if the long ones are a lot's.
        apart = max(_APART, math.sqrt(statistics.median(self._lots)))
        fits = (is_hinted or self._has_idle_lots()) and usual[long] > apart * usual[short]
        return f"the times beside {quoted(long)} may be for a whole lot" if fits else None

    def _has_idle_lots(self) -> bool:
        """With no set-up to spread, a lot size may well be there for the times."""
        return "lot_size" in self._table and "setup_minutes" not in self._table

    def _may_be_for(self, pieces: Sequence[float]) -> bool:
        """Whether the times are long for one piece, and grow with these or are very long."""
        if "order" in self._table or key(heading := self._table["minutes"].heading) == "minutes":
            return False
        by_chance = 2 / math.sqrt(len(pieces))
        is_very_long = statistics.median(self._minutes) >= _VERY_LONG_MINUTES
        return (
            not says_per_piece(heading)
            and statistics.median(pieces) > _APART
            and self._are_long(pieces)
            and (is_very_long or _likeness(pieces, self._minutes) > max(_ALIKE, by_chance))
        )

    def _as_setup(self, index: int) -> str | None:
        """A set-up is a round figure, and does not go up and down with the run time."""
        table, heading = self._table, self._table.headings[index]
        unit, figures = unit_within(heading), self._figures(index)
        is_run_time = match(heading, "minutes") or match(heading, "total_minutes")
        if is_run_time or says_per_piece(heading) or max(figures) <= 0:
            return None
        setups = [figure * (unit.minutes if unit else 1) for figure in figures]
        if not unit and not (
            abs(index - table.taken["minutes"]) == 1
            and all(setup % _SETUP_STEP_MINUTES == 0 for setup in setups)
            and self._goes_by_machine(setups)
        ):
            return None
        usual = statistics.median(filter(None, setups))
        if not 2 * statistics.median(self._minutes) <= usual < _SHIFT_MINUTES:
            return None
        if _likeness(setups, [self._steps.minutes[n] for n in self._rows]) > _THE_SAME:
            return None
        added = sum(setup / lot for setup, lot in zip(setups, self._lots, strict=True) if lot)
        share = added / sum(self._minutes)
        return f"as a set-up time it would add about {share:.0%}" if share > _MUCH else None

    def _goes_by_machine(self, figures: Sequence[float]) -> bool:
        """Unlike a weight it differs along a route, and unlike a step number it also falls."""
        orders = [self._steps.orders[n] for n in self._rows]
        pairs = zip(orders, orders[1:], figures, figures[1:], strict=False)
        return any(one == other and after < before for one, other, before, after in pairs)

    def _are_long(self, pieces: Sequence[float]) -> bool:
        each = (time / (count or 1) for time, count in zip(self._minutes, pieces, strict=True))
        is_long = statistics.median(self._minutes) >= _LONG_MINUTES
        return is_long and statistics.median(each) >= _SHORTEST_MINUTES

    def _usual_minutes(self, groups: Sequence[Hashable]) -> dict[Any, float]:
        times = defaultdict(list)
        for group, time in zip(groups, self._minutes, strict=True):
            times[group].append(time)
        return {group: statistics.median(own) for group, own in times.items()}

    def _values(self, index: int) -> list[Value]:
        return [self._table.row(n)[index] for n in self._rows]

    def _figures(self, index: int) -> list[float]:
        """All are 0 unless the column holds only numbers, of a kind that is not known."""
        values, known = self._values(index), {}
        if _is_explained(self._table.headings[index]):
            return [0.0] * len(values)
        for value in set(values):
            numeral = parse_numeral("0" if is_nothing(value) else as_text(value).strip())
            if not numeral:
                return [0.0] * len(values)
            readings = [figure for figure in (numeral.point, numeral.comma) if figure]
            known[value] = min(readings, default=0.0)
        return list(map(known.__getitem__, values))


def _likeness(some: Sequence[float], others: Sequence[float]) -> float:
    """The correlation of the logarithms, or 0 where there are too few figures to tell."""
    pairs = [(math.log(a), math.log(b)) for a, b in zip(some, others, strict=True) if a > 0 < b]
    try:
        return statistics.correlation([a for a, _ in pairs], [b for _, b in pairs])
    except statistics.StatisticsError:
        return 0


def _is_explained(heading: str) -> bool:
    return is_remark(heading) or says(heading, "no_load") or bool(match(heading, "operation"))
