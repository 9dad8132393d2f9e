"""`cellplan check --json` and `--save-recipe`, as a script meets them."""

import json
import shlex
import sys

import pytest

from cellplan.cli import main
from tests.cli.exports import COSTS, MINUTES, ORDERS, saved


@pytest.fixture
def check(monkeypatch, capsys):
    """The exit code, and all of stdout as one object."""

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["cellplan", "check", "--json", *map(str, words)])
        with pytest.raises(SystemExit) as ending:
            main()
        return ending.value.code, json.loads(capsys.readouterr().out)

    return run


def test_each_answers_flags_give_its_totals(check, tmp_path):
    code, found = check(path := saved(tmp_path))
    question = found.pop("question")
    assert (code, found) == (2, {})
    assert question["place"] == {"source": str(path), "row": 2, "column": "Time per piece"}
    assert question["code"]
    assert "unit of the times" in question["text"]
    assert {answer["totals"]["hours"] for answer in question["answers"]} >= {45, 2700}
    for answer in question["answers"]:
        assert answer["example"].startswith('order "1": 100 pieces')
        assert check(path, *answer["flags"])[1]["totals"] == answer["totals"]


def test_a_reading_comes_with_its_audit_suggestions_and_recipe(check, tmp_path):
    path, recipe = saved(tmp_path), tmp_path / "shop.toml"
    flags = "--out", tmp_path / "clean", "--save-recipe", recipe, "--token", "unused"
    code, found = check(path, *MINUTES, *flags)
    totals = {"parts": 2, "machines": 5, "pieces": 400, "hours": 45, "orders": 3, "moves": 400}
    assert (code, found["totals"]) == (0, totals)
    assert sum(entry["count"] for entry in found["audit"]) == len(ORDERS.splitlines())
    [gone] = [entry for entry in found["audit"] if entry["code"] == "cancelled"]
    assert (gone["rows"], gone["pieces"], gone["hours"]) == ([8, 9], 100, 7.5)
    places = {warning["code"]: warning["place"] for warning in found["warnings"]}
    assert (places["cancelled_orders"]["column"], places["incomplete"]) == ("Status", None)
    assert (tmp_path / "clean/routings.csv").is_file()

    assert recipe.read_text("utf-8") == found["recipe"]
    [[pooling]] = [suggestion["answers"] for suggestion in found["suggestions"]]
    _, pooled = check(saved(tmp_path, name="next month.csv"), "--recipe", recipe, *pooling["flags"])
    assert pooled["totals"] == totals | {"machines": 4}


@pytest.mark.parametrize("heading", ["--Hours", "- Hours", 'Hours "net"', "Hours' $x", "Hours=x"])
def test_any_heading_survives_as_a_flag(check, cellplan, tmp_path, monkeypatch, heading):
    monkeypatch.setenv("MSYSTEM", "MINGW64")  # Then even Windows quotes as `shlex` reads.
    quoted = heading.replace('"', '""')
    rows = "1,A,30,Saw,4\n1,A,30,Mill,2\n2,B,50,Mill,5\n"
    path = saved(tmp_path, f'Job,Item,Qty,Machine,"{quoted}"\n{rows}')
    answers = check(path)[1]["question"]["answers"]
    lines = map(str.strip, cellplan("check", path).output.splitlines())
    printed = [shlex.split(line)[1:] for line in lines if line.startswith("give ")]
    assert printed == [answer["flags"] for answer in answers]
    naming = [one for one in answers if "totals" in one and heading in " ".join(one["flags"])]
    assert naming
    for answer in naming:
        assert check(path, *answer["flags"])[1]["totals"] == answer["totals"]


@pytest.mark.parametrize(
    ("flags", "told"),
    [
        (("--hours", "many"), "--hours"),
        (("--no-such-flag",), "--no-such-flag"),
        (("--hours", "-1"), "--hours"),
        (("--recipe", "absent.toml"), "absent.toml"),
        ((*MINUTES, *COSTS, "--hours", "1e30"), "--hours"),
        ((*MINUTES, "--pool", "-x y"), "-x y"),
    ],
)
def test_every_fault_is_json(check, tmp_path, flags, told):
    code, found = check(saved(tmp_path), *flags)
    assert (code, list(found)) == (2, ["faults"])
    assert told in " ".join(found["faults"][0].values())


def test_a_question_among_faults_is_given_too(check, tmp_path):
    saved(tmp_path, "part,machine,minutes\nA,Saw,2\n", "routings.csv")
    saved(tmp_path, "part,period,quantity\nA,1,many\nB,1,5\n", "demand.csv")
    code, found = check(tmp_path)
    assert (code, len(found["faults"])) == (2, 2)
    assert found["question"]["answers"][0]["flags"] == ["--skip-unrouted"]


def test_only_the_recipe_that_was_read_by_is_replaced(check, tmp_path):
    path, recipe = saved(tmp_path), saved(tmp_path, "hours = 7", "mine.toml")
    code, found = check(path, *MINUTES, "--save-recipe", recipe)
    assert (code, found["faults"][0]["field"]) == (2, "--save-recipe")
    assert recipe.read_text() == "hours = 7"
    _, found = check(path, *MINUTES, "--settings", recipe, "--save-recipe", recipe)
    assert recipe.read_text() == found["recipe"]
    assert "hours = 7" in found["recipe"]
