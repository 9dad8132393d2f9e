"""Dates, their sums into periods, and the order of periods."""

import datetime as dt
import random
from collections import Counter

import pytest

from cellplan.tables import ReadOptions
from tests.tables.samples import PERIODS, PIECES, periods, pieces, warning


def orders(*labels):
    return "part;date;quantity\n" + "".join(f"007;{label};1\n" for label in labels)


@pytest.mark.parametrize(
    "label",
    [
        "2027-02-24",
        "2027/2/24",
        "24.02.2027",
        "24.2.27",
        "2/24/2027",
        "24/02/2027",
        "20270224",
        "24 Feb 2027",
        "24-Feb-27",
        "Feb 24, 2027",
        "24. Februar 2027",
        "Wednesday, February 24th, 2027",
        "46442",
        "46442.5",
        "2027-02-24T23:30:00+01:00",
        "2/24/2027 8:00 PM",
        "Feb 2027",
        "Feb-27",
        "02/2027",
        "2.2027",
        "2027.02",
        "202702",
        "2027M02",
        "2027-2",
        "February",
        "KW 8/2027",
    ],
)
def test_a_date_falls_in_its_period_however_it_is_spelt(folder, label):
    assert pieces(folder.read(demand=orders(label), periods=PERIODS)) == {"007": {"2027-02": 1}}


@pytest.mark.parametrize(
    ("length", "name"),
    [
        ("week", lambda day: day.strftime("%G-W%V")),
        ("month", lambda day: day.strftime("%Y-%m")),
        ("quarter", lambda day: f"{day.year}-Q{(day.month - 1) // 3 + 1}"),
        ("year", lambda day: day.strftime("%Y")),
    ],
)
def test_orders_are_summed_into_unbroken_periods(folder, length, name):
    rng, first = random.Random(1), dt.date(2026, 12, 20)
    days = [first + dt.timedelta(rng.randrange(800)) for _ in range(60)]
    plant = folder.read(ReadOptions(period_length=length), demand=orders(*days))
    assert pieces(plant) == {"007": Counter(map(name, days))}
    every_day = (min(days) + dt.timedelta(n) for n in range((max(days) - min(days)).days + 1))
    assert periods(plant) == sorted(set(map(name, every_day)))


def test_thousands_of_time_stamps_are_summed_by_their_days(folder):
    stamps = [dt.datetime(2027, 1, 25) + dt.timedelta(minutes=7 * n) for n in range(3000)]
    plant = folder.read(demand=orders(*stamps), periods=PERIODS)
    assert pieces(plant) == {"007": Counter(f"{stamp:%Y-%m}" for stamp in stamps)}


def test_summing_by_month_unasked_is_said(folder):
    reading = folder.inspect(demand=orders("2027-01-05", "2027-03-09"))
    assert periods(reading.plant) == ["2027-01", "2027-02", "2027-03"]
    assert "--period-length" in warning(reading, "period_length")


def test_one_date_settles_the_order_for_its_column(folder):
    assert periods(folder.read(demand=orders("03/04/2027", "13/04/2027"))) == ["2027-04"]
    assert periods(folder.read(demand=orders("03/04/2027", "03/14/2027"))) == ["2027-03"]


def test_an_open_order_is_asked_for(folder):
    demand = orders("03/04/2027", "05/04/2027")
    assert 'row 2, column "date": "03/04/2027" could have' in folder.refusal(demand=demand)
    assert periods(folder.read(ReadOptions(date_order="day-first"), demand=demand)) == ["2027-04"]


def test_dates_in_both_orders_are_refused(folder):
    assert "row 4" in folder.refusal(demand=orders("13/04/2027", "14/04/2027", "04/15/2027"))


@pytest.mark.parametrize(
    "spelt", [("01/01/2027", "01/02/2027"), ("1/1/2027", "2/1/2027"), ("2027-01-31", "2027-02-28")]
)
def test_months_that_a_spreadsheet_made_dates_of_are_months_again(folder, spelt):
    plant = folder.read(periods="period,hours\n{},1\n{},2\n".format(*spelt))
    assert (periods(plant), pieces(plant)) == (["2027-01", "2027-02"], PIECES)


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("period\nQ1 2027\nQ2 2027\n", {"Q1 2027": 1, "Q2 2027": 1}),
        ("period\n2027\n", {"2027": 2}),
        ("period,start\nSpring,2027-02-15\nSummer,2027-04-15\n", {"Spring": 1, "Summer": 1}),
        ("period\n2027-01-01\n2027-04-01\n", {"2027-Q1": 1, "2027-Q2": 1}),
        ("year,quarter\n2027,1\n2027,2\n", {"2027-Q1": 1, "2027-Q2": 1}),
    ],
)
def test_the_periods_table_says_what_orders_are_summed_into(folder, table, expected):
    plant = folder.read(demand=orders("2027-03-31", "2027-04-15"), periods=table)
    assert pieces(plant) == {"007": expected}


def test_orders_outside_the_periods_are_counted_aloud(folder):
    reading = folder.inspect(
        demand=orders("2027-01-05", "2026-12-31", "2027-03-01"), periods=PERIODS
    )
    assert pieces(reading.plant) == {"007": {"2027-01": 1}}
    assert "row 3" in warning(reading, "outside_periods")
    assert "2 orders for 2 pieces" in warning(reading, "outside_periods")


@pytest.mark.parametrize(
    "expected",
    [
        ["T2", "T9", "T10"],
        ["2", "9", "10"],
        ["Dec 2026", "Jan 2027", "Apr 2027"],
        ["Q4 2026", "Q1 2027", "Q2 2027"],
        ["H2 2026", "H1 2027", "H2 2027"],
        ["KW 9/2027", "KW 10/2027", "KW 1/2028"],
        ["Jan", "Feb", "Apr"],
    ],
)
def test_periods_sort_by_time_and_keep_their_names(folder, expected):
    assert periods(folder.read(demand=orders(*reversed(expected)))) == expected


def test_an_order_that_cannot_be_told_is_said(folder):
    reading = folder.inspect(demand=orders("Ramp-up", "Peak"))
    assert periods(reading.plant) == ["Ramp-up", "Peak"]
    assert "periods table" in warning(reading, "period_order")


def test_the_table_gives_the_order_even_against_time(folder):
    reading = folder.inspect(periods="period\n2027-02\n2027-01\n")
    assert periods(reading.plant) == ["2027-02", "2027-01"]
    assert '"2027-02" before "2027-01"' in warning(reading, "period_order")


def test_a_year_column_keeps_months_of_two_years_apart(folder):
    plant = folder.read(demand="part,year,month,qty\n007,2028,1,5\n007,2027,1,7\n007,2027,12,9\n")
    assert periods(plant) == ["2027-01", "2027-12", "2028-01"]


@pytest.mark.parametrize(
    ("labels", "options", "table", "cause"),
    [
        (["2027-01-05", "2027-01-06", "2027-02-30"], {}, None, "row 4"),
        (["2027-01-05", "2199-01-06"], {}, None, "limit of 1,000 periods"),
        (["Jan 2027", "Q1 2027"], {}, None, "use one length"),
        (["Jan 2027"], {"period_length": "week"}, None, "cannot split"),
        (["2027-01-05"], {"period_length": "week"}, PERIODS, "are not weeks"),
        (["2027-01-05"], {}, "period\nT1\nT2\n", 'a column "start"'),
        (["2030-01-05"], {}, PERIODS, "no other date is either"),
    ],
)
def test_dates_that_cannot_be_placed_are_refused(folder, labels, options, table, cause):
    assert cause in folder.refusal(ReadOptions(**options), demand=orders(*labels), periods=table)
