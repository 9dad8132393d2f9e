"""Filling the templates."""

import re
import shutil
import tempfile
from pathlib import Path

import pytest

from cellplan import Plan
from cellplan.report import _pages, write_report

PLAN = Path(__file__).parents[1] / "sdk/saved/2/plan.json"


@pytest.fixture
def page_of_a_new_run(tmp_path, monkeypatch):
    (tmp_path / "temp").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temp"))

    def page():
        _pages._environment.cache_clear()
        write_report(Plan.load(PLAN), tmp_path / "report.html")
        return (tmp_path / "report.html").read_text(encoding="utf-8")

    yield page
    _pages._environment.cache_clear()


def test_no_line_can_break_before_a_per_cent_sign(page_of_a_new_run):
    prose = re.sub(r"<svg.*?</svg>", "", page_of_a_new_run(), flags=re.DOTALL)
    assert set(re.findall(r"\d(\s)%", prose)) == {"\N{NO-BREAK SPACE}"}


def test_the_page_is_the_same_with_a_cache_a_damaged_one_or_none(page_of_a_new_run, tmp_path):
    first = page_of_a_new_run()
    cached = list((tmp_path / "temp").rglob("*.cache"))
    assert cached
    assert page_of_a_new_run() == first
    for path in cached:
        path.write_bytes(path.read_bytes()[:20])
    assert page_of_a_new_run() == first
    shutil.rmtree(tmp_path / "temp")
    assert page_of_a_new_run() == first
