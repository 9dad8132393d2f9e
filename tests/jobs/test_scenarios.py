"""What a scenario holds, and how it is read and changed."""

import asyncio
import json
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from cellplan import ConflictError, InvalidInputError, NotFoundError, Plant
from cellplan._documents import from_json
from cellplan.jobs import AsyncScenarios, Jobs, Scenarios
from cellplan_services.jobs.intake.plain_words import without_flags
from tests.jobs.samples import DEMAND, ROUTINGS
from tests.jobs.scenario_bench import FLOOR, ORDERS, TYPED, WITH_SETUPS, Workbench
from tests.jobs.server import faults_in

PNG = b"\x89PNG\r\n\x1a\n" + bytes(20)
SVG = b'<?xml version="1.0"?>\n<svg xmlns="http://www.w3.org/2000/svg"><script>1</script></svg>'
UNCLEAR = {"routings.csv": ROUTINGS.replace("minutes", "time"), "demand.csv": DEMAND}
SETUP = {"table": "worklist", "header": "Zq7", "role": "setup_minutes"}


def plant_of(bench):
    return from_json(Plant, bench.file("plant.json"), "plant.json")


def roles(bench):
    return {c["header"]: c["role"] for table in bench.shown["previews"] for c in table["columns"]}


def test_an_answer_gives_its_totals_and_outlasts_more_files(ann):
    bench = Workbench(ann, UNCLEAR)
    assert ("reading" in bench.shown, roles(bench)["machine"]) == (False, "machine")
    assert "answer that first" in ann.post(f"{bench.path}:plan").text
    hours = next(a for a in bench.shown["questions"][0]["answers"] if "hours" in a["label"])
    bench.answer(hours["label"])
    bench.patch({"machines.csv": "machine,available\nLathe,2\n", "again.csv": DEMAND})
    assert [file["name"] for file in bench.shown["files"]] == [
        "again.csv",
        "machines.csv",
        "routings.csv",
    ]
    assert bench.shown["reading"]["totals"]["hours"] == hours["totals"]["hours"] == 8300


def test_any_column_takes_a_role_and_the_recipe_serves_next_month(ann):
    bench = Workbench(
        ann,
        {"january.csv": WITH_SETUPS},
        columns=[SETUP],
        answers=['setup_unit = "minutes"'],
        **TYPED,
    )
    [preview] = bench.shown["previews"]
    assert (preview["table"], preview["rows"], "setup_minutes" in preview["roles"]) == (
        "worklist",
        8,
        True,
    )
    assert preview["columns"][-1]["values"][:2] == ["30", "60"]
    with_setups, recipe = bench.shown["reading"]["totals"]["hours"], bench.file("recipe.toml")

    following = Workbench(ann, {"february.csv": WITH_SETUPS, "recipe.toml": recipe})
    assert following.shown["reading"]["totals"]["hours"] == with_setups
    assert [value["holds"] for value in following.shown["values"]] == ["typed"] * 3
    for each in (bench, following):
        each.choose(columns=[SETUP | {"role": ""}])
        assert each.shown["reading"]["totals"]["hours"] == pytest.approx(with_setups - 5)
        assert roles(each)["Zq7"] == ""


def test_a_role_that_cannot_be_heeded_is_shown_or_warned_of(ann):
    files = {"routings.csv": ROUTINGS, "demand.csv": DEMAND}
    bench = Workbench(ann, files, columns=[{"table": "routings", "header": "machine", "role": ""}])
    assert ("reading" in bench.shown, roles(bench)["machine"]) == (False, "")
    bench.choose(columns=[{"table": "demand", "header": "period", "role": "year"}])
    assert "unused_choice" in [own["code"] for own in bench.shown["reading"]["warnings"]]


def test_choices_that_name_what_has_gone_are_passed_over_with_a_warning(ann):
    chosen = {"tables": {"worklist": "january.csv"}, "machines": [{"name": "Mill", "price": 1}]}
    bench = Workbench(ann, columns=[SETUP | {"header": "Gone"}], **chosen)
    bench.patch({"february.csv": ORDERS + "\n"}, remove_files="january.csv")
    told = [
        w["message"] for w in bench.shown["reading"]["warnings"] if w["code"] == "unused_choice"
    ]
    assert [re.findall('"(.*)"', line) for line in told] == [["january.csv"], ["Gone"], ["Mill"]]
    assert (bench.shown["name"], bench.shown["faults"]) == ("february.csv", [])


def test_a_typed_value_fills_gaps_unless_it_is_told_to_replace(ann):
    machines = "machine,relocation_cost\nSäge,900\nLathe,700\nPress,700\nDrill,{}\n"
    files = {"routings.csv": ROUTINGS, "demand.csv": DEMAND, "machines.csv": machines.format(700)}
    bench = Workbench(ann, files)
    assert bench.shown["proposes"]

    def relocation():
        plant, value = plant_of(bench), bench.shown["values"][2]
        own = {machine.relocation_cost for machine in plant.machines}
        return value["holds"], own, plant.periods[0].relocation_cost

    assert not bench.choose(**TYPED)["proposes"]
    assert relocation() == ("files", {700, 900}, None)
    assert "700 to 900, which holds. The typed 40 is not" in bench.shown["values"][2]["note"]
    bench.patch({"machines.csv": machines.format("")})
    assert relocation() == ("both", {700, 900, None}, 40)
    bench.choose(relocation_cost={"value": 50, "replaces_files": True})
    assert relocation() == ("typed", {None}, 50)


def test_edits_make_the_plant_that_is_planned(ann):
    bench = Workbench(ann, **TYPED, **FLOOR)
    pieces = bench.shown["reading"]["totals"]["pieces"]
    bench.choose(answers=['pools = {Lathe = ["Lathe 1", "Lathe 2"]}'])
    assert (bench.shown["choices"]["answers"], len(bench.shown["choices"]["pools"])) == ([], 1)
    kinds = {"Saw": "fixed", "Press": "shared", "Drill": "outside"}
    edits = [{"name": name, "kind": kind} for name, kind in kinds.items()]
    edits.append({"name": "Lathe", "available": 3, "price": 5000})
    bench.choose(machines=edits, pins=[{"part": "Pin", "cell": "East"}], demand_scale=1.5)
    totals, plant = bench.shown["reading"]["totals"], plant_of(bench)
    assert (totals["pieces"], totals["machines"]) == (1.5 * pieces, 3)
    assert {m.name: m.kind or (m.available, m.price) for m in plant.machines} == kinds | {
        "Lathe": (3, 5000)
    }
    assert [row.cell for row in plant.layout if row.machine == "Lathe"] == ["West", "East"]

    job = bench.plan(version=bench.shown["version"])
    assert ann.files(job["id"])["plant.json"] == bench.file("plant.json")
    assert job["summary"]["reading"]["totals"]["hours"] == pytest.approx(totals["hours"])
    for change, is_current in (({"picture_width": 80}, True), ({"demand_scale": 2}, False)):
        assert [own["current"] for own in bench.choose(**change)["plans"]] == [is_current]
    assert ann.post(f"{bench.path}:plan", json={"version": 1}).status_code == 409

    [fault] = bench.choose(cells=[{"name": "West", "max_space": 0}, {"name": "East"}])["faults"]
    assert '"West"' in fault["description"]


def test_of_changes_made_from_one_version_only_one_is_taken(ann):
    bench = Workbench(ann, {})
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda name: bench.patch(name=name, version=1), "abcd"))
    assert sorted(answer.status_code for answer in answers) == [200, 409, 409, 409]
    assert ann.get(bench.path).json() == bench.shown
    assert ann.delete(bench.path, params={"version": 1}).status_code == 409


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"version": 0}, "version"),
        ({"name": "n" * 201}, "name"),
        ({"remove_files": ["other.csv"]}, "remove_files[0]"),
        ({"files": {"plan.png": PNG}}, "plan.png"),
        ({"files": {"hall.png": b"part,machine"}}, "picture"),
        ({"files": {"recipe.toml": "hours ="}}, "recipe.toml"),
        ({"choices": {"answers": ["hours = -1"]}}, "choices.answers[0], hours"),
        ({"choices": {"hours": {}}}, "choices.hours.value"),
        ({"choices": {"demand_scale": "NaN"}}, "choices.demand_scale"),
        ({"choices": {"tables": {"stock": "a.csv"}}}, "choices.tables"),
        ({"choices": {"columns": [SETUP | {"role": "colour"}]}}, "choices.columns[0].role"),
        ({"choices": {"cells": [{"name": "A"}] * 2}}, "choices.cells[1].name"),
        ({"choices": {"machines": [{"name": "A", "price": -1}]}}, "choices.machines[0].price"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_change_that_can_never_be_right_is_refused_whole(ann, change, field):
    bench = Workbench(ann, {})
    assert faults_in(bench.patch(**change)).keys() == {field}
    assert ann.get(bench.path).json() == bench.shown


def test_a_picture_is_served_so_that_it_cannot_run(ann):
    bench = Workbench(ann, {"hall.png": SVG})
    picture = ann.get(f"{bench.path}/files/picture")
    assert (picture.content, picture.headers["content-type"]) == (SVG, "image/svg+xml")
    assert picture.headers["content-disposition"] == "attachment"
    assert picture.headers["content-security-policy"].startswith("sandbox; default-src 'none'")
    bench.patch(remove_files=["hall.png"])
    assert ann.get(f"{bench.path}/files/picture").status_code == 404


def test_no_message_names_a_flag(ann):
    assert "--" not in json.dumps(Workbench(ann, pools=[{"name": "None"}]).shown)
    assert "--" not in json.dumps(Workbench(ann, {"notes.csv": "a,b\nc,d\n"}).shown)
    assert "--" not in json.dumps(Workbench(ann).shown)
    told = 'If it is the x, give --column "cells.x=A--B". "--only" is there for --only'
    assert without_flags(told).endswith('"--only" is there for the setting only')


def test_a_browser_at_an_erased_plans_address_gets_a_page(ann):
    path = f"/v1/plans/{'0' * 32}/files/report.html"
    page = ann.get(path, headers={"sec-fetch-dest": "document", "accept": "text/html"})
    assert (page.status_code, page.headers["content-type"][:9]) == (404, "text/html")
    assert "it may have been erased" in page.text
    assert ann.get(path, headers={"accept": "text/html, */*"}).json()["code"] == 5


def test_the_sdk_has_every_call(server, tmp_path):
    (export := tmp_path / "orders.csv").write_text(ORDERS)
    (picture := tmp_path / "hall.png").write_bytes(PNG)
    at = {"address": server.address, "token": "bob"}
    with Scenarios.connect(**at) as scenarios, Jobs.connect(**at) as jobs:
        given = {"files": export, "picture": picture, "idempotency_key": "hall"}
        first = scenarios.create(**given)
        assert scenarios.create(**given).id == first.id
        second = scenarios.update(first, name="Hall 2", choices=TYPED | FLOOR)
        with pytest.raises(ConflictError, match="at version 2, not 1"):
            scenarios.update(first, name="Hall 3")
        with pytest.raises(InvalidInputError, match=r"choices\.demand_scale: must be a number"):
            scenarios.update(second, choices={"demand_scale": "1,5"})
        job = jobs.wait(scenarios.plan(second, layout={}, keep=True).id)
        assert job.summary["total_cost"] == scenarios.evaluate(second).total_cost > 0
        assert job.expires_at is None

        async def copy_and_erase_the_copy():
            async with AsyncScenarios.connect(**at) as later:
                copy = await later.copy(second)
                assert (copy.name, copy.choices) == ("Copy of Hall 2", second.choices)
                assert [own.id for own in await later.list()][:2] == [copy.id, first.id]
                assert await later.file(copy, "picture") == PNG
                await later.delete(await later.update(copy, choices=first.choices))

        asyncio.run(copy_and_erase_the_copy())
        assert (scenarios.file(second, "picture"), jobs.get(job.id).state) == (PNG, "done")
        scenarios.delete(second)
        for gone in (lambda: scenarios.get(first.id), lambda: jobs.get(job.id)):
            with pytest.raises(NotFoundError):
                gone()
