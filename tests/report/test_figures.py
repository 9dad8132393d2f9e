"""Every figure on a page and in the workbook is the plan's."""

import dataclasses
import itertools
import re
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

from cellplan import Plan
from cellplan._model.cost_summary import COST_KINDS
from cellplan.report import _charts, write_comparison, write_families, write_plan, write_report
from cellplan.report._palette import swatches
from cellplan.report._plot import amounts
from tests.assignment.test_placement import moving_work
from tests.plants import example
from tests.report.page import Page, shown
from tests.truth import decisions


@pytest.fixture(scope="module")
def folder(plan, tmp_path_factory):
    folder = tmp_path_factory.mktemp("plan")
    write_plan(plan, folder)
    return folder


@pytest.fixture(scope="module")
def page(folder):
    return Page(folder / "report.html")


def assert_rows(table, expected):
    """Text must be equal, and numbers equal as far as they are shown."""
    assert len(table) - 1 == len(expected)
    for row, values in zip(table[1:], expected, strict=True):
        for text, value in zip(row, values, strict=True):
            assert (text if isinstance(value, str) else shown(text)) == value


def test_no_table_goes_unchecked(page):
    assert {re.sub(r"-\d+", "", name) for name in page.tables} <= {
        *("alternatives", "cell", "moves", "shortages", "purchases", "switches", "loads"),
        *("hours-run", "utilisation", "shared", "flows", "carried", "memberships"),
        "headroom",
        *("ranked", "needed", "from-to", "from-to-today"),  # in test_floor.py
        "side-by-side",  # in test_first_screen.py
        "overloaded",  # in test_loads.py
    }


def test_the_plan_in_words(plan, page):
    costs = re.search(r"costs (\S+): (\S+) for inst.*?, (\S+) for carr.*? and (\S+) for", page.text)
    assert list(map(shown, costs.groups())) == [
        plan.total_cost,
        *dataclasses.astuple(plan.costs)[:3],
    ]
    saving = re.search(r"saves (\S+) \((.*?)\) against leaving", page.text).groups()
    assert list(map(shown, saving)) == [plan.saving, plan.saving / plan.staying_put.total_cost]
    assert shown(re.search(r"Buy (\d+)", page.text)[1]) == sum(p.count for p in plan.purchases)
    assert all(warning.message in page.text for warning in plan.warnings)
    others = {
        "This plan": plan,
        "Machines stay put": plan.staying_put,
        "Two-stage plan": plan.before_refinement,
    }
    assert_rows(
        page.tables["alternatives"],
        [(name, f.total_cost, f.worst_spread, f.part_switches) for name, f in others.items()],
    )


def grid(page, kind, plan):
    """The entries that are not blank, by machine, cell and period."""
    return {
        (row[0], cell, period): text
        for n, cell in enumerate(plan.cells, 1)
        for header, *rows in [page.tables[f"{kind}-{n}"]]
        for row in rows
        for period, text in zip(header[1:], row[1:], strict=True)
        if text
    }


def test_headroom(plan, page):
    for machine, cell, period, load, room in page.tables["headroom"][1:]:
        loads = plan.shared_loads if cell == "Shared" else plan.machine_loads
        busy = {
            e.period: getattr(e, "real_utilisation", e.utilisation)
            for e in loads
            if e.machine == machine and getattr(e, "cell", cell) == cell and e.count
        }
        assert shown(load) == busy[period] == pytest.approx(max(busy.values()))
        assert room == "none" if busy[period] > 0.9999 else shown(room) == 1 / busy[period] - 1


def test_cells_and_utilisation(plan, page):
    loads = {(e.machine, e.cell, e.period): e for e in plan.machine_loads}
    assert grid(page, "cell", plan) == {
        **{
            at: f"{e.count} {e.change:+}" if e.change else str(e.count)
            for at, e in loads.items()
            if e.count or e.change
        },
        **{("Parts made", e.cell, e.period): str(len(e.parts)) for e in plan.schedule},
    }
    entries = grid(page, "utilisation", plan)
    assert entries.keys() == {at for at, e in loads.items() if e.count or e.deficit_hours}
    for at, text in entries.items():
        load, figures = loads[at], re.findall(r"<?\d[\d,.]* [%h]", text)
        expected = [load.real_utilisation] * bool(load.count)
        expected += [load.deficit_hours] if load.deficit_hours else [load.utilisation]
        if load.count and len(figures) == 1:  # The real and the own share are the same.
            figures *= 2
        assert list(map(shown, figures)) == expected
    assert any("(" in text for text in entries.values())
    assert any(load.count and load.real_utilisation > 1 for load in loads.values())
    assert_rows(
        page.tables["hours-run"],
        [
            *((cell, *(period.hours_run[cell] for period in plan.periods)) for cell in plan.cells),
            ("Spread", *(period.hours_spread for period in plan.periods)),
        ],
    )
    assert_rows(
        page.tables["shared"], [("Inspection", *(e.utilisation for e in plan.shared_loads))]
    )
    assert_rows(
        page.tables["loads"],
        [
            *((cell, *(period.loads[cell] for period in plan.periods)) for cell in plan.cells),
            ("Spread", *(period.spread for period in plan.periods)),
        ],
    )


def test_the_lists(plan, page):
    def step(move):
        verb = (
            "Move" if move.from_cell and move.to_cell else "Install" if move.to_cell else "Take out"
        )
        return f"{verb} {move.count} \N{MULTIPLICATION SIGN} {move.machine}"

    expected = {
        "moves": [
            (m.period, step(m), m.from_cell or "", m.to_cell or "", m.cost) for m in plan.moves
        ],
        "purchases": [(p.period, p.machine, p.count) for p in plan.purchases],
        "shortages": list(map(dataclasses.astuple, plan.shortages)),
        "carried": list(map(dataclasses.astuple, plan.carried_parts[:10])),
        "flows": [
            (
                f.from_cell,
                f.to_cell or "No cell has the hours",
                ", ".join(machine.name for machine in f.machines[:3]),
                f.pieces,
                f.cost,
            )
            for f in plan.flows
        ],
    }
    for name, rows in expected.items():
        assert_rows(page.tables[name], rows)
    homes = sorted(decisions(plan.schedule)[0].items())
    assert sorted(page.tables["switches"][1:]) == sorted(
        [period, part, old, new]
        for ((last, _), old), ((part, period), new) in itertools.pairwise(homes)
        if last == part and old != new
    )
    for row, member in zip(page.tables["memberships"][1:], plan.families.parts, strict=True):
        assert row[1].endswith(member.family)
        assert list(map(shown, row[1:])) == sorted(member.degrees, reverse=True)[:2]


def bars(chart):
    """Each bar's value, as read against the chart's own gridlines."""
    svg = ElementTree.fromstring(chart)
    lines = [float(rect.get("y")) + 0.5 for rect in svg.findall("rect") if not len(rect)]
    ticks = [float(text.text.replace("k", "e3")) for text in svg.findall("text[@class='end soft']")]
    scale = (ticks[-1] - ticks[0]) / (lines[0] - lines[-1])
    heights = [float(rect.get("height")) for rect in svg.findall("rect[title]")]
    return pytest.approx([scale * height for height in heights], abs=0.2 * scale)


def test_the_charts(plan, flow_plan):
    for each in plan, flow_plan:
        costs = [getattr(period.costs, kind) for period in each.periods for kind in COST_KINDS]
        assert sum(costs) == pytest.approx(each.total_cost)
        assert bars(_charts.cost_by_period(each)) == list(filter(None, costs))
    chart = _charts.load_by_period(plan, swatches(plan.cells), 26)
    assert bars(chart) == [100 * plan.rules.max_spread] * len(plan.periods)
    shares = [
        3 * p.loads[cell] / sum(p.loads.values()) for p in plan.periods for cell in plan.cells
    ]
    assert list(map(shown, re.findall("bay: (.*?)<", chart))) == shares


@pytest.mark.parametrize("values", [[0], [5], [-3, -3], [1e9, 1e9 + 1], [-0.2, 0.7], [0, 1e-9]])
def test_an_axis_holds_its_values_and_has_distinct_labels(values):
    axis = amounts("", values)
    assert all(0 <= axis.share(value) <= 1 + 1e-9 for value in values)
    assert 2 <= len({label for _, label in axis.ticks}) == len(axis.ticks) <= 8


def test_the_workbook_has_real_numbers_frozen_headers_and_filters(plan, folder):
    book = openpyxl.load_workbook(folder / "plan.xlsx")
    for sheet in book:
        assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", sheet.dimensions)
    assert dict(book["summary"].values)["total_cost"] == pytest.approx(plan.total_cost)
    for name in (
        "moves",
        "purchases",
        "shortages",
        "machine_loads",
        "shared_loads",
        "carried_parts",
    ):
        header, *rows = book[name].values
        for row, record in zip(rows, getattr(plan, name), strict=True):
            written = dict(zip(header, row, strict=True))
            written.pop("saving_so_far", None)  # It is the group's, and not the move's.
            written.pop("price", None)  # It is the plant's.
            assert written == pytest.approx(dataclasses.asdict(record))


def test_the_page_of_families(local, tmp_path):
    families = local.families(example())
    write_families(families, example(), tmp_path)
    page = Page(tmp_path / "report.html")
    assert {name: shown(text) for name, text in page.tiles.items()} == {
        "families": len(families.groups),
        "efficacy": families.grouping_efficacy,
        "exceptional": families.exceptional_elements,
        "voids": families.voids,
        "objective": families.fuzzy_objective,
    }
    assert_rows(page.tables["scores"], list(map(dataclasses.astuple, families.scores)))


def test_the_page_of_a_comparison(local, tmp_path):
    comparison = local.compare(example(), cells=[2, 3], max_spreads=[0.1, 0.4], effort=0.02)
    write_comparison(comparison, tmp_path)
    assert_rows(
        Page(tmp_path / "report.html").tables["scenarios"],
        [
            (s.cells, s.max_spread, s.plan.total_cost, s.plan.worst_spread, s.plan.part_switches)
            for s in comparison.scenarios
        ],
    )


def test_any_plan_has_a_page(local, plan, folder, tmp_path):
    for other in (
        Plan.load(folder / "plan.json"),
        Plan.load(Path(__file__).parents[1] / "sdk/saved/1/plan.json"),
        dataclasses.replace(plan, plant=None, families=None),
        local.evaluate(plan.plant, plan.schedule[:2]),
        local.plan(example(), cells=1),
        local.plan(example(), cells=3, objective="efficacy", refine=False),
        local.place(moving_work(30)),
    ):
        write_report(other, tmp_path / "report.html")
        assert (
            shown(Page(tmp_path / "report.html").tables["side-by-side"][1][-1]) == other.total_cost
        )
