"""What Windows and Excel do to files and to the command, simulated."""

import csv
import errno
import os
import tempfile
from pathlib import Path
from types import SimpleNamespace

import click.core
import pytest

from cellplan import InvalidInputError, Part, Period, Plant, _cpp_runtime, _files, _shell
from cellplan._files import write_files
from cellplan.cli import _app
from cellplan.report import write_families, write_plan
from cellplan.tables import read_plan


def plant_with(machine):
    parts = [Part(name, {machine: 1, name: 1}, {"1": 60}) for name in ("Shaft", "Gear")]
    return Plant(parts, periods=[Period("1", hours=10, transfer_cost=1, relocation_cost=1)])


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in files}


@pytest.fixture
def hold_open(monkeypatch):
    """Makes a file refuse to be replaced, so many times."""
    monkeypatch.setattr(_files, "_PAUSES_SECONDS", (0, 0, 0))

    def hold_open(held, times=100):
        replace, refusals = Path.replace, iter(range(times))

        def unless_held(source, path):
            if path == held and next(refusals, None) is not None:
                raise PermissionError(errno.EACCES, "Access is denied")
            return replace(source, path)

        monkeypatch.setattr(Path, "replace", unless_held)

    return hold_open


def deny_opening(monkeypatch, denied):
    def unless_denied(path, *arguments, **options):
        if denied(path):
            raise PermissionError(errno.EACCES, "Permission denied")
        return opened(path, *arguments, **options)

    opened = Path.open
    monkeypatch.setattr(Path, "open", unless_denied)


@pytest.mark.parametrize("held", ["first.csv", "plan.xlsx", "last.html"])
def test_a_file_that_is_open_is_named_and_the_folder_stays_whole(tmp_path, hold_open, held):
    write_files({tmp_path / name: b"old" for name in ("first.csv", "plan.xlsx", "last.html")})
    before = contents(tmp_path)
    hold_open(tmp_path / held)
    names = ("first.csv", "new/added.csv", "plan.xlsx", "last.html")
    with pytest.raises(InvalidInputError, match=f"{held}: .*open in .*Excel.*no file was changed"):
        write_files({tmp_path / name: b"new" for name in names})
    assert contents(tmp_path) == before
    assert not (tmp_path / "new").exists()


def test_a_file_that_is_held_for_a_moment_is_waited_for(tmp_path, hold_open):
    path = tmp_path / "plan.xlsx"
    path.write_bytes(b"old")
    hold_open(path, times=2)
    write_files({path: b"new"})
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], b"new")


def test_an_open_workbook_is_told_of_before_the_plant_is_even_read(cellplan, tmp_path, monkeypatch):
    (tmp_path / "plan.xlsx").write_bytes(b"old")
    deny_opening(monkeypatch, lambda path: path.name == "plan.xlsx")
    code, output = cellplan("plan", "absent", "--out", tmp_path)
    assert (code, "plan.xlsx: cannot be written: it is open in" in output) == (2, True)


def test_a_folder_that_denies_writing_is_tried_once(cellplan, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "_mkstemp_inner", None)
    tries = []
    deny_opening(monkeypatch, lambda path: path.parent == tmp_path and not tries.append(path))
    code, output = cellplan("plan", "absent", "--out", tmp_path / "plan")
    assert (code, len(tries), "cannot be written: Permission denied" in output) == (2, 1, True)


def test_excel_gets_marked_copies_and_programs_the_plain_files(local, tmp_path):
    plant = plant_with("Fräse Süd")
    plan = local.plan(plant, cells=1, refine=False)
    write_plan(plan, tmp_path)
    write_families(plan.families, plant, tmp_path)

    with (tmp_path / "machine_cells.csv").open(encoding="utf-8") as file:
        assert "Fräse Süd" in {row["machine"] for row in csv.DictReader(file)}
    tables = {path.name: path.read_bytes() for path in tmp_path.glob("*.csv")}
    copies = {path.name: path.read_bytes() for path in (tmp_path / "for-excel").iterdir()}
    assert copies == {name: b"\xef\xbb\xbf" + text for name, text in tables.items()}
    assert read_plan(tmp_path / "for-excel", plant).schedule == read_plan(tmp_path, plant).schedule


def test_plain_names_need_no_copies_but_earlier_copies_are_never_left_stale(local, tmp_path):
    plain = local.plan(plant_with("Mill"), cells=1, refine=False)
    write_plan(plain, tmp_path)
    assert not (tmp_path / "for-excel").exists()
    (tmp_path / "for-excel").mkdir()
    (tmp_path / "for-excel/machine_cells.csv").write_text("earlier")
    write_plan(plain, tmp_path)
    assert b"Mill" in (tmp_path / "for-excel/machine_cells.csv").read_bytes()


WINDOWS = SimpleNamespace(platform="win32")


@pytest.mark.parametrize(
    ("text", "for_cmd", "for_powershell"),
    [
        (r"C:\Plant\shop", r"C:\Plant\shop", r"C:\Plant\shop"),
        (r"D:\My plant", r'"D:\My plant"', r'"D:\My plant"'),
        ("price=Cost ($)!", '"price=Cost ($)!"', '"price=Cost ($)!"'),
        ("Bob's $rate", '"Bob\'s $rate"', "'Bob''s $rate'"),
        ('Saw 12"', '"Saw 12"""', "'Saw 12\"'"),
        ("a %OS% b", '"a "^%"OS"^%" b"', '"a %OS% b"'),
        ("a b\\", '"a b\\\\"', "'a b\\'"),
    ],
)
def test_a_suggested_word_is_quoted_for_the_shell(monkeypatch, text, for_cmd, for_powershell):
    monkeypatch.setattr(_shell, "sys", WINDOWS)
    monkeypatch.delenv("MSYSTEM", raising=False)
    monkeypatch.setenv("PROMPT", "$P$G")
    assert _shell.for_shell(text) == for_cmd
    monkeypatch.delenv("PROMPT")
    assert _shell.for_shell(text) == for_powershell


def test_arguments_are_not_expanded(cellplan, monkeypatch):
    monkeypatch.setattr(click.core, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    assert "  ~: cannot be read" in cellplan("check", "~").output


@pytest.mark.parametrize(
    ("error", "told"),
    [
        (ImportError("DLL load failed while importing _core"), "Visual C++ Redistributable"),
        (OSError("Could not find/load shared object file"), "Visual C++ Redistributable"),
        (ZeroDivisionError("a fault of ours"), "Traceback"),
    ],
)
def test_a_failure_never_exits_as_a_broken_rule_does(cellplan, monkeypatch, error, told):
    def fail(_name):
        raise error

    monkeypatch.setattr(_cpp_runtime, "sys", WINDOWS)
    monkeypatch.setattr(_app, "import_module", fail)
    code, output = cellplan("plan", "plant")
    assert (code, told in output, output.count("\n") == 1) == (3, True, told != "Traceback")
