"""Several work lists of one form, such as one a month, are read as one. All are made up."""

import pytest

from cellplan import InvalidInputError
from cellplan.tables import ReadOptions, inspect_plant
from tests.tables.samples import rows_of, save_workbook, warning
from tests.tables.shop import answered, is_the_shop, question_about, read_twice, save

HEADER = "Job,Part,Qty,Due date,Op,Work center,Minutes per piece\n"
AXLE = "1,Axle,150,2027-03-15,10,Saw,2\n1,Axle,150,2027-03-15,20,Lathe,6\n"
CAM = "2,Cam,40,2027-04-19,10,Lathe,4.5\n2,Cam,40,2027-04-19,20,Mill,9\n"


@pytest.mark.parametrize("names", [("March", "April"), ("Jobs 2027-03", "Jobs 2027-04")])
def test_a_file_for_each_month_with_its_own_title_and_footnote(tmp_path, names):
    texts = (f"Jobs of the month\n{HEADER}{rows}\n2 records\n" for rows in (AXLE, CAM))
    reading = read_twice(save(tmp_path, **dict(zip(names, texts, strict=True))))
    assert is_the_shop(reading)
    assert (reading.totals.orders, reading.ignored) == (2, ())


def test_a_sheet_for_each_month(tmp_path):
    sheets = {"Mar": rows_of(HEADER + AXLE), "Apr": rows_of(HEADER + CAM), "Notes": [["Ask"]]}
    sheets["May"] = rows_of(HEADER)
    assert is_the_shop(read_twice(save_workbook(tmp_path / "jobs.xlsx", sheets)))


def test_the_columns_may_stand_in_another_order(tmp_path):
    turned = "".join(",".join(["Note", *row[::-1]]) + "\n" for row in rows_of(HEADER + CAM))
    assert is_the_shop(read_twice(save(tmp_path, a=HEADER + AXLE, b=turned)))


def test_a_list_that_lost_a_column_is_warned_of(tmp_path):
    lame = "Job,Part,Qty,Due date,Op,Minutes per piece\n3,Cam,5,2027-05-03,10,4.5\n"
    reading = inspect_plant(save(tmp_path, a=HEADER + AXLE, b=HEADER + CAM, c=lame))
    assert '"c.csv"' in warning(reading, "ignored_table")


def test_a_fault_names_its_own_file_and_row(tmp_path):
    path = save(tmp_path, a=HEADER + AXLE, b=HEADER + CAM.replace(",9", ",nine"))
    with pytest.raises(InvalidInputError, match=r'b\.csv, row 3, column "Minutes per piece"'):
        inspect_plant(path)


def test_lists_that_overlap_are_asked_about(tmp_path):
    path = save(tmp_path, a=HEADER + AXLE, b=HEADER + CAM + AXLE)
    question = question_about(path)
    assert question.field.endswith("b.csv, row 4")
    assert "a.csv, row 2" in question.cause
    assert is_the_shop(answered(path, question, "--repeated-rows once"))


def test_one_list_can_be_read_alone(tmp_path):
    path = save(tmp_path, a=HEADER + AXLE, b=HEADER + CAM)
    assert inspect_plant(path, ReadOptions(tables={"worklist": "b.csv"})).totals.pieces == 40


def test_lists_with_no_orders_and_no_dates_may_be_scenarios(tmp_path):
    text = "Part,Annual demand,Machine,Minutes per piece\nAxle,{},Saw,2\n"
    path = save(tmp_path, low=text.format(100), high=text.format(200))
    assert "could each be the worklist" in question_about(path).cause
