"""Whatever is done to an export's headings or its spelling, no wrong totals come unasked."""

import datetime as dt
import random

import pytest

from cellplan import InvalidInputError
from cellplan.tables import ReadOptions, inspect_plant
from tests.tables.job_shop import JobShop, save

FORMS = ["work_list", "job_totals", "log", "standards"]
NOISE = {
    "count": lambda rng: rng.randint(1, 999),
    "grade": lambda rng: rng.randint(1, 3),
    "figure": lambda rng: round(100 * rng.random(), 2),
    "word": lambda rng: rng.choice(["red", "green", "blue"]),
    "code": lambda rng: f"K{rng.randrange(10**6)}",
    "day": lambda rng: dt.date(2027, 1, 1) + dt.timedelta(rng.randrange(99)),
}


@pytest.fixture(params=[(form, seed) for form in FORMS for seed in (1, 2)], ids=str)
def export(request):
    form, seed = request.param
    shop = JobShop(seed, strays=form != "standards")
    return shop, getattr(shop, form)()


def is_true(totals, shop):
    found = totals.parts, totals.pieces, totals.hours
    return found == pytest.approx((len(shop.routes), shop.pieces, shop.hours), rel=0.01)


def picks_to_truth(folder, shop, options=None, most=4):
    """How many offered answers it takes. A wrong reading with no question fails the test."""
    try:
        totals = inspect_plant(folder, options).totals
    except InvalidInputError as error:
        answers = [one for fault in error.faults for one in getattr(fault, "answers", ())]
    else:
        assert options or is_true(totals, shop), totals
        return 0 if is_true(totals, shop) else None
    if any(one.totals and is_true(one.totals, shop) for one in answers):
        return 1
    for one in (one for one in answers if not one.totals and most > 1):
        chosen = (options or ReadOptions()).updated(one.settings)
        if (more := picks_to_truth(folder, shop, chosen, most - 1)) is not None:
            return 1 + more
    return None


def test_an_export_is_read_unaided(export, tmp_path):
    shop, tables = export
    assert picks_to_truth(save(tmp_path, tables), shop) == 0


def test_any_one_heading_may_be_unknown(export, tmp_path):
    shop, tables = export
    for name, (header, *rows) in tables.items():
        for heading in header:
            renamed = [["Zqx" if own == heading else own for own in header], *rows]
            folder = save(tmp_path, tables | {name: renamed})
            assert picks_to_truth(folder, shop) is not None, heading


def test_all_headings_may_be_unknown(export, tmp_path):
    shop, tables = export
    for name, (header, *rows) in tables.items():
        renamed = [[f"Zq{letter}" for letter in "abcdefghij"[: len(header)]], *rows]
        assert picks_to_truth(save(tmp_path, tables | {name: renamed}), shop, most=6) is not None


def test_the_order_of_the_columns_has_no_bearing(export, tmp_path):
    shop, tables = export
    for name, rows in [*tables.items()] * 3:
        places = shop.rng.sample(range(len(rows[0])), len(rows[0]))
        shuffled = [[row[n] for n in places] for row in rows]
        assert picks_to_truth(save(tmp_path, tables | {name: shuffled}), shop) == 0, shuffled[0]


def test_a_column_of_noise_is_passed_over_or_asked_about(export, tmp_path):
    shop, tables = export
    rng = random.Random(0)
    for name, (header, *rows) in tables.items():
        for kind, noise in NOISE.items():
            n = rng.randint(0, len(header))
            wider = [[*row[:n], noise(rng), *row[n:]] for row in rows]
            folder = save(tmp_path, tables | {name: [[*header[:n], "Zqx", *header[n:]], *wider]})
            assert picks_to_truth(folder, shop) in (0, 1), kind


def german(value):
    if isinstance(value, dt.date):
        return (
            f"{value:%d.%m.%Y %H:%M:%S}" if isinstance(value, dt.datetime) else f"{value:%d.%m.%Y}"
        )
    return str(value).replace(".", ",")


def american(value):
    if isinstance(value, dt.datetime):
        return f"{value:%m/%d/%Y %I:%M:%S %p}"
    return f"{value:%b %d, %Y}" if isinstance(value, dt.date) else value


SAVINGS = {
    "tabs": ("\t", lambda rows: rows),
    "capitals": (",", lambda rows: [[str(value).upper() for value in row] for row in rows]),
    "small letters": ("|", lambda rows: [[heading.lower() for heading in rows[0]], *rows[1:]]),
    "German": (";", lambda rows: [rows[0], *(list(map(german, row)) for row in rows[1:])]),
    "American": (",", lambda rows: [list(map(american, row)) for row in rows]),
    "empty rows": (",", lambda rows: [[], *rows[:9], [""] * len(rows[0]), *rows[9:], [], []]),
    "a title": (",", lambda rows: [["Shop report"], ["Printed", "2027-05-01"], [], *rows]),
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_the_way_that_it_was_saved_has_no_bearing(export, saving, tmp_path):
    shop, tables = export
    delimiter, change = SAVINGS[saving]
    folder = save(tmp_path, {name: change(rows) for name, rows in tables.items()}, delimiter)
    assert picks_to_truth(folder, shop) == 0
