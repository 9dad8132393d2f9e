"""Folders, workbooks and Python rows; settings files; limits; what is imported."""

import datetime as dt
import io
import subprocess
import sys
import zipfile
from decimal import Decimal

import openpyxl
import pandas as pd
import polars as pl
import pytest

from cellplan import InvalidInputError
from cellplan.tables import ReadOptions, inspect_plant, read_plant
from cellplan.tables._plant.reading import inspect_uploads
from tests.tables.old_workbooks import save_ods, save_xls, save_xlsb
from tests.tables.samples import (
    DEMAND,
    MINUTES,
    PERIODS,
    PIECES,
    ROUTINGS,
    minutes,
    periods,
    pieces,
    rows_of,
    save_workbook,
)

SHEETS = {"routings": rows_of(ROUTINGS), "demand": rows_of(DEMAND)}
ORDERS = [
    {"part": "007", "date": dt.date(2027, 1, 9), "quantity": 1200},
    {"part": "007", "date": dt.date(2027, 2, 9), "quantity": 80},
    {"part": "Bolt", "date": dt.date(2027, 2, 9), "quantity": 5},
]


def assert_is_the_plant(plant):
    assert (minutes(plant), pieces(plant)) == (MINUTES, PIECES)


@pytest.mark.parametrize(
    ("routings", "demand"),
    [
        (" ROUTINGS .CSV", "Demand.TSV"),
        ("Arbeitspläne.txt", "Bedarf 2027.csv"),
        ("Bill of Material (mrp.bom).csv", "sales_orders_export (1).csv"),
        ("a.xls", "b.csv"),
    ],
)
def test_files_are_known_by_name_or_else_by_content(tmp_path, routings, demand):
    for name, text in (
        (routings, ROUTINGS),
        (demand, DEMAND),
        ("notes.txt", "Hello"),
        ("~$a.xlsx", ""),
    ):
        (tmp_path / name).write_text(text, encoding="utf-8")
    reading = inspect_plant(tmp_path)
    assert_is_the_plant(reading.plant)
    assert reading.ignored == ("notes.txt",)


def test_two_files_for_one_table_are_asked_about(folder):
    tables = {"demand": None, "forecast": DEMAND, "orders": DEMAND.replace("80", "99")}
    assert "--table" in folder.refusal(**tables)
    assert_is_the_plant(folder.read(ReadOptions(tables={"demand": "forecast.csv"}), **tables))


def test_a_missing_table_or_path_is_named(folder):
    assert "has no demand table" in folder.refusal(demand=None)
    assert 'has no "x"' in folder.refusal(ReadOptions(tables={"pins": "x"}))
    for path, cause in (
        (folder.path / "routings.csv", "is one table"),
        ("nowhere", "cannot be read"),
    ):
        with pytest.raises(InvalidInputError, match=cause):
            read_plant(path)


def test_a_workbook_gives_numbers_dates_and_times(tmp_path):
    book = save_workbook(
        tmp_path / "plant.xlsx",
        {
            "Empty": [],
            "Notes": [["Made up"]],
            "Routing Lines": [
                [],
                [None, "Item", "Machine", "Time"],
                [None, 7, "Saw", dt.time(0, 1, 30)],
                [None, 7, 20, dt.timedelta(hours=25), None, "check this"],
            ],
            "Sheet3": [["Item", "Due Date", "Qty"], [7, dt.datetime(2027, 2, 9, 8), 1.234]],
            "Periods": [["Period", "Hours"], [dt.date(2027, 1, 1), 5], [dt.date(2027, 2, 1), 5]],
        },
    )
    plant = read_plant(book)
    assert minutes(plant) == {"7": {"Saw": 1.5, "20": 1500}}
    assert (pieces(plant), periods(plant)) == ({"7": {"2027-02": 1.234}}, ["2027-01", "2027-02"])


def test_zeros_that_are_only_a_number_format_are_kept(tmp_path):
    path = save_workbook(tmp_path / "plant.xlsx", SHEETS)
    book = openpyxl.load_workbook(path)
    for address in ("A2", "A3"):
        book["routings"][address] = 7
        book["routings"][address].number_format = "000"
    book.save(path)
    assert_is_the_plant(read_plant(path))


def test_a_folder_may_hold_workbooks(folder):
    folder.save(routings=None, demand=None, periods=PERIODS)
    save_workbook(folder.path / "plan.xlsx", {"part_cells": [["part"]], "routings": [["x"]]})
    save_workbook(folder.path / "export.xlsx", {"Routings": SHEETS["routings"]})
    save_workbook(folder.path / "Demand.xlsx", {"Read me": [["x"]], "Sheet1": SHEETS["demand"]})
    assert_is_the_plant(read_plant(folder.path))


@pytest.mark.parametrize(
    ("value", "cause"),
    [("#DIV/0!", "#DIV/0!"), ("=B2*2", "never worked out"), (dt.date(2027, 5, 1), "like 1.5")],
)
def test_a_spoilt_cell_is_not_read_as_empty(tmp_path, value, cause):
    demand = [["Part", "T1", "T2"], ["007", 1, 2], ["Bolt", 1, value]]
    with pytest.raises(InvalidInputError, match=f'"demand", row 3, column "T2": .*{cause}'):
        read_plant(save_workbook(tmp_path / "plant.xlsx", SHEETS | {"demand": demand}))


def test_a_stray_cell_far_away_is_refused_before_it_takes_all_memory(tmp_path):
    path = save_workbook(tmp_path / "plant.xlsx", SHEETS)
    book = openpyxl.load_workbook(path)
    book["demand"]["XFD1048576"] = 1
    book.save(path)
    with pytest.raises(
        InvalidInputError, match="1,048,576 rows and 16,384 columns, past the limit"
    ):
        read_plant(path)


def test_a_workbook_that_unpacks_to_too_much_is_refused(tmp_path):
    path = save_workbook(tmp_path / "plant.xlsx", SHEETS)
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("xl/filler.bin", b"")
        archive.getinfo("xl/filler.bin").file_size = 501 * 2**20
    with pytest.raises(InvalidInputError, match="limit of 500 MiB"):
        read_plant(path)


def test_a_file_past_the_limit_is_refused(folder):
    with (folder.save() / "demand.csv").open("r+b") as file:
        file.truncate(201 * 2**20)
    with pytest.raises(InvalidInputError, match="limit of 200 MiB"):
        read_plant(folder.path)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\xd0\xcf\x11\xe0" + bytes(99), "damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "has a password"),
        (b"<html><table>", "web page"),
        (b"PK\x03\x04", "damaged"),
        (b"%PDF\x01\x02", "not a text file"),
    ],
)
def test_other_formats_are_named(folder, content, cause):
    assert cause in folder.refusal(demand=content)


@pytest.mark.parametrize(
    "form",
    [
        list,
        iter,
        pd.DataFrame,
        pl.DataFrame,
        lambda rows: pd.DataFrame(rows).convert_dtypes().set_index("part"),
        lambda rows: (
            pd.DataFrame(rows)
            .astype({"date": "datetime64[ns]"})
            .pivot(index="part", columns="date", values="quantity")
        ),
        lambda rows: {name: [row[name] for row in rows] for name in rows[0]},
        lambda rows: [list(rows[0]), *(row.values() for row in rows)],
        lambda rows: [row | {"quantity": Decimal(row["quantity"])} for row in rows],
    ],
)
def test_rows_from_python(form):
    routings = pd.read_csv(io.StringIO(ROUTINGS), dtype=str, keep_default_na=False)
    assert_is_the_plant(read_plant({"Routings": routings, "demand": form(ORDERS), "pins": []}))


@pytest.mark.parametrize("missing", [None, float("nan"), pd.NA])
def test_a_missing_value_from_python_is_a_fault_in_its_row(missing):
    demand = [ORDERS[0], ORDERS[1] | {"quantity": missing}]
    with pytest.raises(
        InvalidInputError, match='table "demand", row 2, column "quantity": is empty'
    ):
        read_plant(SHEETS | {"demand": demand})


@pytest.mark.parametrize("source", [5, SHEETS | {"demand": "text"}, SHEETS | {"demand": [1, 2]}])
def test_what_is_not_rows_is_refused(source):
    with pytest.raises(InvalidInputError, match="must be a"):
        read_plant(source)


def test_settings_are_loaded_from_a_file(tmp_path):
    text = (
        'time-unit = "h"\nhours = 8\n[columns]\nroutings.part = "Teil"\n"demand.part" = "Größe"\n'
    )
    (tmp_path / "s.toml").write_text(text, encoding="utf-16")
    columns = {"routings.part": "Teil", "demand.part": "Größe"}
    assert ReadOptions.load(tmp_path / "s.toml") == ReadOptions(
        time_unit="h", hours=8, columns=columns
    )


@pytest.mark.parametrize(
    "line",
    [
        "hours = 0",
        'hours = "8"',
        "transfer_cost = nan",
        'time_unit = "days"',
        "time_unit = 5",
        'decimal = "dot"',
        'encoding = "rot13"',
        "colour = 1",
        "columns = 1",
        'columns.routings.time = "T"',
        'tables.order = "x"',
        'ignore_columns = "x"',
        "skip_unrouted = 1",
    ],
)
def test_a_bad_setting_is_named(tmp_path, line):
    (tmp_path / "s.toml").write_text(line)
    with pytest.raises(InvalidInputError, match=f"s.toml, {line.split()[0].split('.')[0]}: "):
        ReadOptions.load(tmp_path / "s.toml")


def test_clean_tables_need_no_library_and_a_workbook_names_the_extra(folder, tmp_path):
    script = """
import sys
for library in "numpy pandas python_calamine charset_normalizer click rich".split():
    sys.modules[library] = None
from cellplan import InvalidInputError
from cellplan.tables import read_plant
print(len(read_plant(sys.argv[1]).parts))
try:
    read_plant(sys.argv[2])
except InvalidInputError as error:
    print(error)
"""
    book = save_workbook(tmp_path / "plant.xlsx", SHEETS)
    command = [sys.executable, "-c", script, folder.save(), book]
    count, message = subprocess.check_output(command, text=True).splitlines()
    assert count == "2"
    assert '"tables" extra' in message


@pytest.mark.parametrize(
    ("ending", "save"), [("xls", save_xls), ("xlsb", save_xlsb), ("ods", save_ods)]
)
def test_other_kinds_of_workbook_are_read(tmp_path, ending, save):
    sheets = {
        "Routings": [["Part", "Machine", "Minutes"], ["007", "Säge", 1.5], [12, "NA", 30]],
        "Demand": [["Part", "Year", "Quantity"], ["007", 2032, 1200], [12, 2033, 5]],
    }
    save(path := tmp_path / f"plant.{ending}", sheets)
    plant = read_plant(path)
    assert minutes(plant) == {"007": {"Säge": 1.5}, "12": {"NA": 30}}
    assert pieces(plant) == {"007": {"2032": 1200}, "12": {"2033": 5}}


def test_files_in_memory_are_read_as_a_folder_is():
    files = {"../routings.csv": ROUTINGS.encode(), "demand.csv": DEMAND.encode()}
    plant = inspect_uploads(files, ReadOptions(), needs_order=False).plant
    assert (minutes(plant), pieces(plant)) == (MINUTES, PIECES)
    with pytest.raises(InvalidInputError, match=r"^demand\.csv, row 5"):
        inspect_uploads(files | {"demand.csv": f"{DEMAND}x,y,z".encode()}, ReadOptions(), False)
