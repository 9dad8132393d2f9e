"""Small files that would take much memory, and the child process that reads them."""

import os
import struct
import subprocess
import sys
import time
import zipfile

import pytest

from cellplan import InvalidInputError, _worker
from cellplan._apart import Apart, OutOfMemoryError
from cellplan.tables import _limits, read_plant
from cellplan.tables._grids import workbook
from cellplan.tables._grids.workbook import Workbook
from tests.tables.old_workbooks import save_ods, save_xls, save_xlsb

SHEETS = {
    "routings": [["part", "machine", "minutes"], ["Bolt", "Saw", 1.5]],
    "demand": [["part", "period", "quantity"], ["Bolt", "T1", 77.0]],
}
LAST_VALUE = struct.pack("<d", 77.0)
TEXT = b'office:value-type="string"'
is_capped = pytest.mark.skipif(sys.platform != "linux", reason="Wine and macOS keep to no cap")


def edit_part(path, name, edit):
    with zipfile.ZipFile(path) as archive:
        parts = {each: archive.read(each) for each in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for each, content in parts.items():
            archive.writestr(each, edit(content) if each == name else content)


def repeated_ods(path, rows, columns, sheets=1, text="x"):
    """Each sheet is one cell, which stands for all of them."""
    save_ods(path, {f"s{n}": [[text]] for n in range(sheets)})
    row = b'<table:table-row table:number-rows-repeated="%d">' % rows
    cell = TEXT + b' table:number-columns-repeated="%d"' % columns
    edit_part(
        path, "content.xml", lambda xml: xml.replace(b"<table:table-row>", row).replace(TEXT, cell)
    )
    return path


def stray_ods(path):
    repeated_ods(path, 60_001, 9_001)


def stray_xls(path):
    save_xls(path, SHEETS)
    near, far = (struct.pack("<3H", *at, 0) + LAST_VALUE for at in ((1, 2), (60_000, 9_000)))
    path.write_bytes(path.read_bytes().replace(near, far))


def stray_xlsb(path):
    save_xlsb(path, SHEETS)
    near = b"\x05\x10" + struct.pack("<II", 2, 0) + LAST_VALUE
    far = b"\x00\x11" + struct.pack("<I13x2BII", 60_000, 5, 16, 9_000, 0) + LAST_VALUE
    edit_part(path, "xl/worksheets/sheet2.bin", lambda records: records.replace(near, far))


@pytest.mark.parametrize("save", [stray_ods, stray_xls, stray_xlsb])
def test_a_stray_cell_is_found_before_the_library_fills_the_gap(tmp_path, save):
    save(tmp_path / "plant.xls")
    with pytest.raises(InvalidInputError, match="60,001 rows and 9,001 columns, past the limit"):
        read_plant(tmp_path / "plant.xls")


def test_a_sheet_that_is_wider_than_any_spreadsheet_is_refused(tmp_path):
    with pytest.raises(InvalidInputError, match="1,000,000 columns, past the limit of 16,384"):
        read_plant(repeated_ods(tmp_path / "plant.ods", 2, 1_000_000))


def test_sheets_that_are_loaded_together_are_counted_together(tmp_path):
    with pytest.raises(InvalidInputError, match="90,000,000 cells, past the limit of 60,000,000"):
        read_plant(repeated_ods(tmp_path / "plant.ods", 30_000, 1_000, sheets=3))


def test_the_sheets_that_have_been_read_count_against_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(_limits, "WORKBOOK_MEMORY", 100_000)
    path = repeated_ods(tmp_path / "plant.ods", 100, 100, sheets=2)
    book = Workbook(path, path.read_bytes())
    book.sheet("s0")
    with pytest.raises(InvalidInputError, match="GiB of memory"):
        book.sheet("s1")


@is_capped
def test_what_no_check_foresees_ends_only_that_reading(tmp_path, monkeypatch, cellplan):
    monkeypatch.setattr(workbook, "_apart", Apart(2**26, seconds=60, idle_seconds=0))
    path = repeated_ods(tmp_path / "plant.ods", 1_000, 100, text="x" * 30_000)
    code, output = cellplan("check", path)
    assert (code, "plant.ods: takes more than the limit of 4 GiB of memory" in output) == (2, True)


def test_a_child_is_used_again_until_it_crashes_or_is_late():
    apart = Apart(2**28, seconds=60, idle_seconds=5)
    assert os.getpid() != apart.call(os.getpid) == apart.call(os.getpid)
    with pytest.raises(OutOfMemoryError):
        apart.call(os._exit, 134)
    apart._seconds = 0.01
    with pytest.raises(TimeoutError):
        apart.call(time.sleep, 60)


def test_where_no_child_can_start_a_workbook_is_still_read(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "_apart", Apart(2**28, seconds=60, idle_seconds=0))
    monkeypatch.setattr(_worker, "_interpreter", lambda: str(tmp_path / "absent"))
    save_ods(tmp_path / "plant.ods", SHEETS)
    assert read_plant(tmp_path / "plant.ods").parts[0].demand == {"T1": 77}


def test_a_script_needs_no_main_guard(tmp_path):
    save_xls(tmp_path / "plant.xls", SHEETS)
    script = "from cellplan.tables import read_plant\nprint(read_plant('plant.xls').parts[0].name)"
    (tmp_path / "script.py").write_text(script)
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True)
    assert (done.stdout.split(), done.stderr) == ([b"Bolt"], b"")


def test_dates_and_times_are_read_as_libreoffice_saves_them(tmp_path):
    path = tmp_path / "plant.ods"
    routings = [["part", "machine", "minutes"], ["Bolt", "Saw", 1.5], ["Bolt", "Oven", 2.5]]
    save_ods(
        path, {"routings": routings, "demand": [["part", "date", "quantity"], ["Bolt", 3.5, 9]]}
    )
    cells = {
        b"1.5": b'"time" office:time-value="PT00H01M30S"',
        b"2.5": b'"time" office:time-value="PT30H05M00S"',
        b"3.5": b'"date" office:date-value="2027-02-09T08:30:15"',
    }
    for number, cell in cells.items():
        old = b'"float" office:value="%s"' % number
        edit_part(path, "content.xml", lambda xml, old=old, cell=cell: xml.replace(old, cell))
    [bolt] = read_plant(path).parts
    assert (bolt.minutes, bolt.demand) == ({"Saw": 1.5, "Oven": 1805}, {"2027-02": 9})
