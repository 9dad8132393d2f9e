"""Proposes how a table spells its numbers and its dates, where the values leave that open."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from cellplan._wording import quoted
from cellplan.tables._apply.columns.calendar import Calendar
from cellplan.tables._apply.columns.date_order import both_readings, proven_order
from cellplan.tables._place import Place
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.vocabulary import says
from cellplan.tables._recipe.steps import Rename
from cellplan.tables._values.dates import is_dated, span_marker, without_time_of_day
from cellplan.tables._values.measures import MEASURES, Measure
from cellplan.tables._values.numerals import Numeral, parse_numeral

# So many different numbers with exactly three digits after the mark are no chance.
_ENOUGH_NUMBERS = 3
_USUAL = {",": "point", ";": "comma"}
_DATED_ROLES = ("period", "date", "start", "end", "start_day", "end_day")


def settle_decimal_mark(draft: Draft) -> None:
    """Whether 1.234 and 1,234 are a little over one, or a little over a thousand."""
    columns = _numerals(draft)
    proven = _proven(itertools.chain(*columns.values()))
    # Figures that are seldom in the thousands tell the most.
    doubtful = sorted(
        (
            role
            for role, own in columns.items()
            if not _proven(own) and any(n.is_ambiguous for n in own)
        ),
        key=lambda role: MEASURES[role].is_bulk,
    )
    if draft.options.decimal or not doubtful:
        draft.set(decimal=draft.options.decimal or ("comma" if proven == {"comma"} else ""))
        return
    for role in doubtful:
        for mark, reason in _clues(draft, columns[role], MEASURES[role], proven):
            draft.set(decimal=mark)
            draft.note(f"the decimal mark is a {mark}, as {reason}")
            return


def _numerals(draft: Draft) -> dict[str, list[Numeral]]:
    texts = {r: draft.sample.counts(h) for r, h in draft.roles.items() if r in MEASURES}
    return {
        role: [found for text in own if isinstance(text, str) and (found := parse_numeral(text))]
        for role, own in texts.items()
    }


def _proven(numerals: Iterable[Numeral]) -> set[str]:
    return {mark for numeral in numerals if (mark := numeral.proves)}


def _clues(
    draft: Draft, numerals: Sequence[Numeral], measure: Measure, beside: set[str]
) -> Iterator[tuple[str, str]]:
    """The marks that the surroundings speak for, with the reasons, strongest first."""
    readings = [(n.point or 0.0, n.comma or 0.0) for n in numerals if n.is_ambiguous]
    written = {"point" if point < comma else "comma" for point, comma in readings}
    if len(written) > 1:
        return
    as_decimals, grid = written.pop(), draft.grids[0]
    as_thousands = "comma" if as_decimals == "point" else "point"
    if max(map(max, readings)) > measure.usual_most:
        yield as_decimals, "the numbers would otherwise be too large"
    if len(beside) == 1:
        yield next(iter(beside)), "other columns show"
    plain = [n.point for n in numerals if n.point and not n.is_ambiguous]
    is_grouped = bool(plain) and max(plain) < 1000  # Only the large numbers have a mark.
    is_padded = not plain and all(min(pair).is_integer() for pair in readings)  # All end in 000.
    usual = "point" if grid.is_from_python else _USUAL.get(grid.separator or "")
    alike = (
        own
        for own in draft.others.values()
        if own is not draft and own.grids[0].separator == grid.separator
    )
    elsewhere = _proven(n for own in alike for column in _numerals(own).values() for n in column)
    if not measure.is_bulk:
        if usual == as_decimals or (usual is None and elsewhere == {as_decimals}):
            yield as_decimals, "is usual in such a file"
        return
    # Fractions are as likely in the clean form, and where all else points to them.
    expects_decimals = usual == as_decimals and (usual == "point" or usual in elsewhere)
    if is_grouped and len(readings) >= _ENOUGH_NUMBERS and not expects_decimals:
        yield as_thousands, "only numbers from 1000 up have a mark"
    if elsewhere == {as_thousands} and not is_padded:
        yield as_thousands, "the tables beside it show"
    if is_padded and as_decimals in (usual, *elsewhere):
        yield as_decimals, "every number has three decimals"
    if usual == "point" == as_thousands and not is_padded:
        yield as_thousands, "is usual in such a file"
    if usual == as_decimals and plain and not is_grouped:
        yield as_decimals, "other numbers from 1000 up have no mark"


def settle_period_numbers(draft: Draft) -> None:
    """Under "Week", 202705 is no month. A year beside whole dates is not needed."""
    for heading in draft.first("period", "date"):
        sample = draft.sample
        if "year" in draft and any(map(is_dated, sample.counts(heading))):
            draft.drop("year")
        marker = span_marker(heading) if heading in draft.written else ""
        if marker == "w" or (marker and "year" in draft):
            draft.set(period_numbers="weeks" if marker == "w" else "quarters")
        return
    draft.drop("year")


def settle_date_order(draft: Draft, calendar: Calendar | None = None) -> None:
    """Whether 01/02/2027 has the day or the month first. `calendar` has the dates to expect."""
    sample = draft.sample
    if draft.options.date_order:
        draft.set(date_order=draft.options.date_order)
        return
    headings = draft.of(*_DATED_ROLES)
    texts = (
        text
        for h in headings
        for text in itertools.islice(sample.counts(h), 2000)
        if isinstance(text, str)
    )
    readings = both_readings(map(without_time_of_day, texts))
    differing = [
        day for day, span in readings["day-first"].items() if span != readings["month-first"][day]
    ]
    if not differing:
        return
    if order := proven_order(readings):
        draft.set(date_order=order)
        return
    valid = {order: list(filter(None, spans.values())) for order, spans in readings.items()}
    for clue, reason in (
        (calendar and calendar.covers, "only then do all dates fall in the periods"),
        (lambda span: span.start.day == 1, "every date is then the first of a month"),
    ):
        orders = [order for order, spans in valid.items() if clue and all(map(clue, spans))]
        if len(orders) == 1 and len(valid[orders[0]]) > 1:
            draft.set(date_order=orders[0])
            draft.warn(
                "guessed_date_order",
                draft.place(headings[0]),
                f"{draft.place(headings[0])}: dates like {quoted(differing[0])} were read "
                f"{orders[0]}, as {reason}. Confirm or change it with --date-order.",
            )
            return


def respell_headings(draft: Draft, role: str, other: Draft | None) -> None:
    """A wide table's names take the letter case of another's, as headers are often in capitals."""
    unpivot = draft.recipe.unpivot
    if not (unpivot and other and role in other and unpivot.names == draft.roles.get(role)):
        return
    spellings: dict[str, list[str]] = defaultdict(list)
    for name in other.sample.texts(other[role]):
        spellings[name.casefold()].append(name)
    found = {text: spellings[text.casefold()] for text in draft.sample.texts(unpivot.names)}
    if respelt := {text: own[0] for text, own in found.items() if len(own) == 1 and own != [text]}:
        draft.add(Rename(column=unpivot.names, values=respelt))


def warn_of_thousands(draft: Draft) -> None:
    for title in filter(lambda title: says(title, "thousands"), draft.sample.table.titles):
        place = Place(draft.grids[0].place)
        message = (
            f"{place} is titled {quoted(title)}, but its figures are taken as they stand. "
            "Write them out in full."
        )
        draft.warn("scaled_figures", place, message)
