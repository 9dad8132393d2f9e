import csv
import json
import os
import time

import openpyxl
import pytest

from cellplan import Plan
from cellplan.tables import read_plant, write_plant
from tests.plants import two_lines
from tests.servers import service_addresses
from tests.truth import Truth

QUICK = ("--effort", 0.05)


@pytest.fixture(autouse=True)
def in_a_folder_with_the_example(cellplan, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    assert cellplan("example", "plant").code == 0


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def summary(folder):
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", ["new-shop", "existing-shop"])
def test_the_written_files_hold_a_sound_plan(cellplan, tmp_path, name):
    cellplan("example", name, "--name", name)
    code, output = cellplan("plan", name, "--method", "families", "--out", "out", *QUICK)
    out, plant = tmp_path / "out", read_plant(name)
    said = summary(out)
    homes = {(r["part"], r["period"]): r["cell"] for r in rows(out / "part_cells.csv")}
    placed = {
        (r["machine"], r["cell"], r["period"]): int(r["count"])
        for r in rows(out / "machine_cells.csv")
    }
    truth = Truth(plant, said["cells"], max_spread=0.2)
    assert code == 0
    assert not truth.faults(homes, placed)
    assert said["total_cost"] == pytest.approx(truth.cost(homes, placed))
    assert said["worst_spread"] == pytest.approx(max(truth.spread(homes, t) for t in plant.periods))
    assert said["part_switches"] == truth.switches(homes)
    assert f"costs {said['total_cost']:,.0f}" in output
    assert len(rows(out / "moves.csv")) == len(Plan.load(out / "plan.json").moves)
    assert (len(plant.parts), len(plant.periods)) == (20, 6)


def test_a_plan_through_the_services_equals_the_embedded_one(cellplan, tmp_path):
    cellplan("plan", "plant", "--out", "here", *QUICK)
    with service_addresses() as addresses:
        flags = [word for name, at in addresses.items() for word in (f"--{name}", at)]
        assert cellplan("plan", "plant", "--out", "there", *flags, *QUICK).code == 0
    for name in ("plan.json", "report.html", "part_cells.csv"):
        assert (tmp_path / "here" / name).read_bytes() == (tmp_path / "there" / name).read_bytes()


def test_flags_reach_the_services(cellplan, tmp_path):
    flags = "--cells 4 --balance-by hours --forbid-switches --max-spread 0.5 --fuzziness 1.4"
    cellplan("plan", "plant", *flags.split(), "--max-generations", 2, "--no-refine", "--out", "out")
    plan = Plan.load(tmp_path / "out/plan.json")
    rules = plan.rules
    assert (rules.balance_by, rules.forbid_switches, rules.max_spread) == ("hours", True, 0.5)
    assert (len(plan.cells), plan.refined) == (4, False)
    assert (plan.families.fuzziness, len(plan.families.history)) == (1.4, 3)


@pytest.mark.parametrize("method", ["best", "paper"])
@pytest.mark.parametrize("form", ["out", "out/plan.json", "out/plan.xlsx"])
def test_evaluate_takes_back_every_form_under_its_own_rules(cellplan, tmp_path, form, method):
    cellplan("plan", "plant", "--max-spread", 2, "--method", method, "--out", "out", *QUICK)
    code, output = cellplan("evaluate", "plant", form)
    assert (code, "breaks no rule" in output) == (0, True)
    assert f"costs {summary(tmp_path / 'out')['total_cost']:,.0f}" in output


def test_a_workbook_edited_by_hand_is_judged_and_can_be_improved(cellplan, tmp_path):
    cellplan("plan", "plant", "--out", "out", *QUICK)
    book = openpyxl.load_workbook("out/plan.xlsx")
    machine = book["machine_cells"]["A2"].value
    book["machine_cells"]["D2"] = 9
    book.save("edited.xlsx")
    code, output = cellplan("evaluate", "plant", "edited.xlsx")
    assert code == 1
    assert f'copies of "{machine}", and the fleet has' in output

    code, output = cellplan(
        "plan", "plant", "--start-from", "edited.xlsx", "--out", "again", *QUICK
    )
    assert (code, "The plan to start from broke rules" in output) == (0, True)
    assert cellplan("evaluate", "plant", "again").code == 0


def test_evaluating_a_folder_warns_if_its_workbook_was_edited(cellplan):
    cellplan("plan", "plant", "--out", "out", "--no-refine")
    assert "plan.xlsx has changed" not in cellplan("evaluate", "plant", "out").output
    os.utime("out/plan.xlsx", (time.time() + 60,) * 2)
    assert "plan.xlsx has changed" in cellplan("evaluate", "plant", "out").output
    for command in ("evaluate", "plant", "out"), ("plan", "plant", "--start-from", "out"):
        code, output = cellplan(*command, "--out", "out")
        assert (code, "whose edits were not read" in output) == (2, True)
    assert cellplan("evaluate", "plant", "out/plan.xlsx", "--out", "out").code in (0, 1)


def test_families_writes_its_files_from_a_matrix(cellplan, tmp_path):
    (tmp_path / "matrix.txt").write_text(
        "# two blocks and one stray\n4 4\n1 1 2\n2 1 2\n3 2 3 4\n4 3 4\n"
    )
    code, output = cellplan("families", "matrix.txt", "--objective", "efficacy", "--out", "out")
    assert (code, "1 exceptional element and 0 voids" in output) == (0, True)
    assert summary(tmp_path / "out")["grouping_efficacy"] == pytest.approx(8 / 9)
    for name in ("part_families.csv", "machine_families.csv"):
        a, b, c, d = (row["family"] for row in rows(tmp_path / "out" / name))
        assert a == b != c == d


def test_auto_shows_the_scores(cellplan, tmp_path):
    code, output = cellplan("families", "plant", "--cells", "auto", "--out", "out")
    assert (code, "Silhouette" in output, "chosen" in output) == (0, True, True)
    assert len(summary(tmp_path / "out")["prototypes"]) == 3


def test_compare_writes_a_row_and_a_plan_for_each_scenario(cellplan, tmp_path):
    flags = ["--cells", "2-3,40", "--max-spread", "0.1,0.4", "--out", "out"]
    code, output = cellplan("compare", "plant", *flags, *QUICK)
    table = rows(tmp_path / "out/comparison.csv")
    assert (code, "No plan with 40 cells" in output) == (0, True)
    assert [bool(row["total_cost"]) for row in table] == [True] * 4 + [False] * 2
    assert {row["limited"] for row in table} == {"True"}
    saved = Plan.load(tmp_path / "out/plan-3-cells-spread-0.4.json")
    assert float(table[3]["total_cost"]) == saved.total_cost


def test_compare_sets_no_limit_unless_given_one(cellplan, tmp_path):
    code, output = cellplan("compare", "plant", "--cells", "3,40", "--out", "out", *QUICK)
    cellplan("plan", "plant", "--cells", "3", "--out", "alone", *QUICK)
    assert (code, output.count(" none "), "no plan" in output) == (0, 2, True)
    assert (tmp_path / "out/report.html").read_text(encoding="utf-8").count("<td>none<") == 2
    assert [row["limited"] for row in rows(tmp_path / "out/comparison.csv")] == ["False"] * 2
    compared = Plan.load(tmp_path / "out/plan-3-cells-spread-0.2.json")
    assert compared == Plan.load(tmp_path / "alone/plan.json")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("plan nowhere", "nowhere"),
        ("plan plant --cells many", "--cells: must be a whole number or auto"),
        ("plan plant --cells 50", "--cells: 50 cells are more than"),
        ("plan plant --max-spread -1", "--max-spread: must be from 0"),
        ("plan plant --population 2", "--population: must be from 4"),
        ("plan plant --time-limit 0", "--time-limit: must be a number of seconds"),
        ("plan plant --out plant/demand.csv/x", "is a file"),
        ("compare plant --cells 5-2", "--cells: must be like 2-8"),
        ("compare plant --cells 2 --max-spread 0.1;0.2", "--max-spread: must be like"),
        ("evaluate plant plant", "part_cells"),
        ("example plant --name existing-shop", "already holds"),
    ],
)
def test_bad_arguments_get_a_message(cellplan, arguments, message):
    code, output = cellplan(*arguments.split())
    assert code == 2
    assert message in output


def test_a_failure_to_write_replaces_no_file(cellplan, tmp_path):
    write_plant(two_lines(), "lines")
    (tmp_path / "out/report.html").mkdir(parents=True)
    (tmp_path / "out/moves.csv").write_text("old")
    code, output = cellplan("plan", "lines", "--out", "out", *QUICK)
    assert (code, "report.html: cannot be written" in output) == (2, True)
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [
        "moves.csv",
        "report.html",
    ]
    assert (tmp_path / "out/moves.csv").read_text() == "old"


@pytest.mark.parametrize("command", [("plan",), ("compare", "--cells", "2")])
def test_a_services_fault_names_the_table_and_not_the_request(cellplan, tmp_path, command):
    (tmp_path / "plant/machines.csv").write_text("machine,relocation_cost,kind\nFurnace,1,fixed\n")
    code, output = cellplan(*command, "plant", "--relocation-cost", 100)
    assert (code, 'machines, machine "Furnace", column kind:' in output) == (2, True)


def test_ctrl_c_is_not_taken_for_a_broken_rule(cellplan, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("cellplan.cli._evaluate.check_writable", interrupted)
    assert cellplan("evaluate", "plant", "out").code == 130


def test_a_count_may_end_in_point_zero_but_not_in_a_fraction(cellplan):
    assert cellplan("families", "plant", "--cells", 2, "--seed", "3.0").code == 0
    code, output = cellplan("families", "plant", "--seed", "3.5")
    assert code == 2
    assert "'--seed': '3.5' is not a whole number" in output
