"""The marks on a machine's load."""

from cellplan.report import _loads, write_report
from tests.report.page import Page
from tests.report.queues import with_full_lathe


def test_marks_go_by_the_limit_with_the_overloaded_and_the_idle_first(slow_plan, tmp_path):
    rows = _loads.rows(plan := with_full_lathe(slow_plan))
    assert [(row.machine, [load.mark for load in row.loads]) for row in rows] == [
        ("lathe", ["above", "full", "above"]),
        ("mill", ["idle"] * 3),
        ("saw", [None] * 3),  # at the limit
        ("drill", [None] * 3),
    ]
    write_report(plan, tmp_path / "report.html")
    tables = Page(tmp_path / "report.html").tables
    assert tables["overloaded"][1:] == [["lathe", "East", "Q2", "99 %", "not there"]]
    assert tables["idle"][1:] == [["mill", "West", "Always", "2 %", "2 %"]]


def test_a_family_plan_is_marked_by_the_work_that_is_really_done(plan):
    full = {(e.machine, e.cell) for e in plan.machine_loads if (e.real_utilisation or 0) >= 0.98}
    assert {(r.machine, r.cell) for r in _loads.rows(plan) if r.cell and r.mark == "full"} == full
