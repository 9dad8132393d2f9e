"""Reads one date or dated label: "24.01.2027", "Jan 2027", "2027-W03", "Q1/27"."""

import datetime as dt
import functools
import re

from cellplan.tables._values.spans import Span, span_around
from cellplan.tables._values.values import Value, as_text
from cellplan.tables._values.words import meanings, words

_YEARS = range(1950, 2200)
# Spreadsheets count days from here. Only counts in this century are taken for dates.
EPOCH = dt.date(1899, 12, 30)
_SERIALS = range(36_526, 73_051)
_SERIAL = re.compile(r"(\d{5})([.,]\d+)?")
_TIME_OF_DAY = re.compile(
    r"(?:T|,?\s)\s*\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[AP]M|Uhr)?\s*(?:Z|UTC|[-+]\d\d:?\d\d)?$",
    re.IGNORECASE,
)
_BARE_NUMBER = re.compile(r"\s*\d+([.,]\d+)?\s*")
_SAVED_AS_DECIMAL = re.compile(r"\s*(\d\d?|\d{4}|\d{6}|\d{8})[.,]00?\s*")
_FILLERS = {"per", "st", "nd", "rd", "th", "of", "mon", "tue", "wed", "thu", "fri", "sat", "sun"}
_FILLERS |= {"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"}
_MARKERS = dict.fromkeys(("w", "wk", "week", "cw", "kw", "woche", "kalenderwoche", "yyyyww"), "w")
_MARKERS |= dict.fromkeys(("semaine", "semana", "settimana", "vecka", "tydzien", "tyden"), "w")
_MARKERS |= dict.fromkeys(("q", "qtr", "quarter", "quartal"), "q")

# Matched against a label's numbers and words, with single spaces between them. "@3" is March.
_Y, _YY, _N = r"(?P<year>\d{4})", r"(?P<year>\d{4}|\d\d)", r"\d\d?"
_FORMS = [
    re.compile(form)
    for form in (
        rf"{_Y} @?(?P<month>{_N}) (?P<day>{_N})",
        rf"(?P<first>{_N}) (?P<second>{_N}) {_YY}",
        rf"{_Y}(?P<month>\d\d)(?P<day>\d\d)?",
        rf"(?P<day>{_N}) @(?P<month>{_N}) {_YY}",
        rf"@(?P<month>{_N}) (?P<day>{_N}) {_YY}",
        rf"{_Y} (?:m |@)?(?P<month>{_N})",
        rf"(?P<month>{_N}) {_Y}",
        rf"@(?P<month>{_N}) {_YY}",
        rf"{_Y} w (?P<week>{_N})",
        rf"w (?P<week>{_N}) {_YY}",
        rf"{_Y} q (?P<quarter>\d)",
        rf"q (?P<quarter>\d) {_YY}",
        rf"(?P<quarter>\d) q {_YY}",
        rf"{_Y} h (?P<half>[12])",
        rf"h (?P<half>[12]) {_YY}",
        rf"{_Y}(?: 0)?",
    )
]


def parse_span(value: Value, *, day_first: bool = True) -> Span | None:
    """The time that a value stands for. `day_first` says how to read 01/02/2027."""
    if isinstance(value, dt.date):
        day = value.date() if isinstance(value, dt.datetime) else value
        return span_around(day, "day") if value.year in _YEARS else None
    return _parse(without_time_of_day(as_text(value)), day_first)


def is_dated(value: Value) -> bool:
    return bool(parse_span(value) or parse_span(value, day_first=False))


def is_a_period(heading: Value) -> bool:
    return is_dated(heading) or month_named(as_text(heading)) is not None


def is_a_calendar_date(value: Value) -> bool:
    """Whether it is dated by its look alone, and could not as well be a number."""
    return is_dated(value) and not (
        isinstance(value, float) or _BARE_NUMBER.fullmatch(as_text(value))
    )


def has_time_of_day(value: Value) -> bool:
    """Whether it is a day with a time, a time alone, or a spreadsheet's number for both."""
    if isinstance(value, dt.date):
        return isinstance(value, dt.datetime)
    text = as_text(value).strip()
    serial = _SERIAL.fullmatch(text)
    return bool(
        _TIME_OF_DAY.search(f" {text}") or (serial and serial[2] and int(serial[1]) in _SERIALS)
    )


def split_moment(text: str) -> tuple[str, str]:
    """The day and the time of day in a text. Either may be empty."""
    found = _TIME_OF_DAY.search(f" {text.strip()}")
    return (
        (without_time_of_day(text) if found.start() else "", found[0].lstrip("Tt, "))
        if found
        else (text.strip(), "")
    )


def as_whole(label: Value) -> Value:
    """A year or a month that a spreadsheet saved as 2032.0, without the zero."""
    found = _SAVED_AS_DECIMAL.fullmatch(label) if isinstance(label, str) else None
    return found[1] if found else label


def span_marker(heading: str) -> str:
    """The letter for what a column of bare numbers counts: "w" for weeks, "q" for quarters."""
    return next((_MARKERS[word] for word in words(heading) if word in _MARKERS), "")


def as_week(text: str) -> str:
    """A year and a number, which would pass for a month, spelt as a week: 202705, 05/2027."""
    if found := re.fullmatch(r"(\d{4})[-./ ]?(\d\d)", text):
        return f"{found[1]}-W{found[2]}"
    return f"W{text}" if re.fullmatch(r"\d\d?[-./ ]\d{4}", text) else text


def without_time_of_day(text: str) -> str:
    return _TIME_OF_DAY.sub("", text.strip()) if ":" in text else text.strip()


def month_named(label: str) -> int | None:
    """The number of a month that is named without a year."""
    month = meanings("months").get("".join(words(label)))
    return int(month) if month else None


@functools.lru_cache(maxsize=16_384)
def _parse(text: str, day_first: bool) -> Span | None:
    if len(text) > 40:
        return None
    if (serial := _SERIAL.fullmatch(text)) and int(serial[1]) in _SERIALS:
        return span_around(EPOCH + dt.timedelta(days=int(serial[1])), "day")
    said = re.findall(r"\d+|[^\d ]+", " ".join(words(text)))
    months = meanings("months")
    label = " ".join(
        f"@{months[word]}" if word in months else _MARKERS.get(word, word)
        for word in said
        if word not in _FILLERS
    )
    for form in _FORMS:
        if found := form.fullmatch(label):
            fields = {name: int(number) for name, number in found.groupdict().items() if number}
            try:
                return _span(fields, day_first)
            except ValueError:  # No such day.
                return None
    return None


def _span(fields: dict[str, int], day_first: bool) -> Span | None:
    year = fields["year"] + (2000 if fields["year"] < 100 else 0)
    if year not in _YEARS:
        return None
    if "first" in fields:
        day, month = (fields["first"], fields["second"])[:: 1 if day_first else -1]
        return span_around(dt.date(year, month, day), "day")
    if "week" in fields:
        return span_around(dt.date.fromisocalendar(year, fields["week"], 1), "week")
    if "half" in fields:
        return span_around(dt.date(year, fields["half"] * 6, 1), "half-year")
    month = fields["quarter"] * 3 if "quarter" in fields else fields.get("month", 1)
    length = next(length for length in ("day", "month", "quarter", "year") if length in fields)
    return span_around(dt.date(year, month, fields.get("day", 1)), length)
