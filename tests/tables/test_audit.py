"""The audit accounts for every row and column, and a question shows what each answer gives."""

from collections import Counter

import pytest

from cellplan import InvalidInputError
from cellplan.tables import ReadOptions, inspect_plant

JOBS = """Job,Part,Qty,Op,Work center,Actual hours,Status,Customer
J1,Axle,100,10,Saw,2,Open,Acme
J1,Axle,100,20,Lathe,6,Open,Acme

J2,Cam,40,10,Lathe,3,Open,Bolt & Co
J3,Cam,60,10,Lathe,4,Cancelled,Acme
J3,Cam,60,20,Mill,1,Cancelled,Acme
Total,,,,,16,,
"""


@pytest.fixture
def read(tmp_path):
    def reading(text, **options):
        (tmp_path / "jobs.csv").write_text(text, encoding="utf-8")
        return inspect_plant(tmp_path / "jobs.csv", ReadOptions(**options))

    return reading


@pytest.fixture
def question(read):
    def asked(text):
        with pytest.raises(InvalidInputError) as caught:
            read(text)
        (fault,) = caught.value.faults
        return fault

    return asked


def test_every_row_and_column_is_accounted_for(read):
    audit = read(JOBS).audit
    rows = {own.code: own for own in audit if own.subject == "rows"}
    assert sum(own.count for own in rows.values()) == len(JOBS.splitlines())
    cancelled = rows["cancelled"]
    assert (cancelled.fate, list(cancelled.rows)) == ("left out", [6, 7])
    assert (cancelled.pieces, cancelled.hours) == (60, 5)
    used = rows["bookings"]
    assert (used.count, used.pieces, used.hours) == (3, 140, 11)

    columns = [own for own in audit if own.subject == "column"]
    assert Counter(own.place.column for own in columns) == Counter(JOBS.split("\n")[0].split(","))
    assert [own.place.column for own in columns if own.fate == "left out"] == ["Customer"]


def test_each_answer_has_its_totals_and_a_row_worked_through(question, read):
    text = "Job,Part,Qty,Machine,Hours\nJ1,Axle,20,Saw,5\n"
    asked = question(text)
    assert (asked.code, asked.place.row, asked.place.column) == ("piece_or_job", 2, "Hours")
    assert [(one.totals.hours, one.example) for one in asked.answers] == [
        (100, 'order "J1": 20 pieces, 100 h in all'),
        (5, 'order "J1": 20 pieces, 5 h in all'),
    ]
    for one in asked.answers:
        assert read(text, **one.settings).totals == one.totals


def test_nothing_is_asked_where_the_answers_are_alike(read, question):
    text = "Job,Part,Qty,Machine,Expected duration,Actual hours\nJ1,Axle,20,Saw,600,{}\n"
    assert question(text.format(10.2)).code == "which_time"
    reading = read(text.format(10.05))
    assert reading.totals.hours in (10, 10.05)
    assert "either_way" in {warning.code for warning in reading.warnings}


def test_a_unit_that_would_outlast_the_booking_is_not_offered(question):
    rows = "".join(
        f"J{n},Axle,20,Saw,2027-03-0{n} 06:00,2027-03-0{n} 14:00,{200 + n}\n" for n in range(1, 6)
    )
    asked = question(f"Job,Part,Qty,Machine,Start,End,Actual time\n{rows}")
    assert [one.settings["time_unit"] for one in asked.answers] == ["minutes", "seconds"]


def test_a_count_or_a_running_number_is_not_offered_as_the_time(question):
    rows = "".join(f"J{n},Axle,20,Saw,{n},{n % 3 + 1}\n" for n in range(1, 12))
    assert not question(f"Job,Part,Qty,Machine,Row id,Qty rejected\n{rows}").answers


@pytest.mark.parametrize("state", ["ANNULLATA", "Storno", "Отменён", "已取消", "İptal edildi"])
def test_a_cancelled_order_is_known_whatever_the_ending(read, state):
    assert read(JOBS.replace("Cancelled", state)).totals.pieces == 140


@pytest.mark.parametrize(
    ("written", "hours"),
    [
        ("3h 20m", 3 + 20 / 60),
        ("1 hour and 30 minutes", 1.5),
        ("2 Std. 15 Min.", 2.25),
        ("1d 4h", 28),
        ("2 days, 1:30:00", 49.5),
        ("PT30H15M", 30.25),
        ("P1DT2H", 26),
        ("26:30:00", 26.5),
        ("3小时20分钟", 3 + 20 / 60),
    ],
)
def test_a_time_may_be_written_out(read, written, hours):
    text = f'Job,Part,Qty,Machine,Actual time\nJ1,Axle,20,Saw,"{written}"\n'
    assert read(text).totals.hours == pytest.approx(hours)


def test_a_day_may_be_a_working_day(read):
    text = "Job,Part,Qty,Machine,Actual time\nJ1,Axle,20,Saw,1d 4h\n"
    assert read(text, day_hours=8).totals.hours == 12


def test_a_rare_code_of_status_may_mean_cancelled(read, question):
    rows = "".join(f"J{n},Axle,10,Saw,2,{'CCCCRRRRRX'[n]}\n" for n in range(10))
    text = f"Job,Part,Qty,Machine,Actual hours,Status\n{rows}"
    every, without = question(text).answers
    assert (every.totals.pieces, without.totals.pieces) == (100, 90)
    assert list(without.flags) == ["--without", "Status=X"]
    (warning,) = (w for w in read(text, without={"status": ["Y"]}).warnings if "Y" in w.message)
    assert warning.code == "absent_value"


def test_a_scheduled_start_and_end_are_no_time_worked(read):
    rows = "".join(
        f"J{n},Axle,10,Saw,{n},2027-03-0{n + 1} 06:00,2027-03-0{n + 1} 22:00\n" for n in range(4)
    )
    assert (
        read(f"Job,Part,Qty,Machine,Actual hours,Start,End\n{rows}").totals.hours == 0 + 1 + 2 + 3
    )


def test_the_pieces_that_a_time_is_for_may_stand_among_words(question):
    text = "Job,Part,Qty,Machine,Cycle time (min),Zq\n"
    text += "J1,Axle,200,Saw,3,Tid for 1\nJ1,Axle,200,Mill,60,Tid for 100\n"
    assert [one.totals.hours for one in question(text).answers] == [10 + 2, 10 + 200]


def test_a_log_needs_no_heading_over_its_days_and_times(read):
    rows = "".join(
        f"J{n},Axle,10,Saw,2027-03-{n},20:00:00,2027-03-{n + 1},{n - 10:02}:00:00\n"
        for n in range(10, 20)
    )
    totals = read(f"Job,Part,Qty,Machine,Za,Zb,Zc,Zd\n{rows}").totals
    assert totals.hours == sum(4 + n for n in range(10))


def test_a_figure_beside_a_matrix_of_machines_may_be_none_of_them(read, question):
    rows = "".join(
        f"P{n},100,{50 + n},{'6,,6' if n % 2 else ',3,'},{'' if n % 3 else 12}\n" for n in range(12)
    )
    text = f"Minutes per piece\nPart,Annual demand,Zq,Saha,Sorvi,Pora,Uuni\n{rows}"
    assert question(text).answers[0].totals.hours == (6 * 12 + 6 * 3 + 4 * 12) * 100 / 60
    assert read(text.replace("Zq", "Precio €")).totals.machines == 4
