"""From an export to a proposal, and on to its price."""

import shutil
from pathlib import Path

import pytest

from cellplan import Plan

COSTS = "--transfer-cost", 1, "--relocation-cost", 1


@pytest.fixture(autouse=True)
def proposed(cellplan, monkeypatch, tmp_path, tmp_path_factory):
    """The first test makes the proposal, and each gets a copy."""
    first = tmp_path_factory.getbasetemp() / "proposed"
    if not first.exists():
        monkeypatch.chdir(made := tmp_path_factory.mktemp("proposing"))
        propose(cellplan)
        shutil.copytree(made, first)
    monkeypatch.chdir(shutil.copytree(first, tmp_path / "work"))


def propose(cellplan):
    advice = cellplan("example", "shop", "--name", "job-shop").output.splitlines()[-1].split()
    code, output = cellplan(*advice[1:-1], "out")
    assert code == 0
    assert "Cells would help this shop, and 4 are recommended." in output
    assert "Shared Inspection" in " ".join(output.split())


def test_the_folder_is_evaluated_improved_and_stressed(cellplan):
    code, output = cellplan("evaluate", "out/plant", "out")
    assert code == 2
    assert all(words in output for words in ("periods.csv", "--transfer-cost", "--relocation-cost"))
    for command in (
        ("evaluate", "out/plant", "out"),
        ("plan", "out/plant", "--start-from", "out", "--effort", 0.01, "--hours", 170),
        ("stress", "out/plant", "out", "--draws", 1),
    ):
        code, output = cellplan(*command, *COSTS)
        assert code == 0
        assert "Broken rule" not in output
        assert "routes.csv" not in output
    assert "holds a proposal" in cellplan("plan", "out/plant", *COSTS, "--out", "out").output


def test_the_export_gives_way_to_the_proposals_plant(cellplan):
    for hours, in_all in (170, 6 * 170), (1100, 1100):  # No month has 1,100.
        flags = *COSTS, "--hours", hours, "--out", "priced"
        code, output = cellplan("evaluate", "shop", "out", *flags)
        assert code == 0
        assert "out was proposed from shop" in output
        (period,) = Plan.load("priced/plan.json").plant.periods
        assert period.hours == pytest.approx(in_all, rel=1e-3)
    code, output = cellplan("evaluate", "shop", "out", *COSTS, "--without", "Part=Lever")
    assert code == 2
    assert "is not what out was proposed from" in output


def test_what_is_filled_in_is_used_and_kept(cellplan):
    periods, layout = Path("out/plant/periods.csv"), Path("out/layout_template.csv").read_text()
    periods.write_text(periods.read_text().replace(",,", ",2,50").replace(",", ";"))
    Path("out/plant/layout.csv").write_text(layout.replace(",,", ",Hall,"))
    assert cellplan("evaluate", "out/plant", "out", "--out", "priced").code == 0
    assert Plan.load("priced/plan.json").costs.relocation == 16 * 2 * 50
    assert cellplan("propose", "shop", "--out", "out").code == 2
    assert ";2;50" in periods.read_text()
