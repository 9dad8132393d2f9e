"""The planner's page, in headless Chromium. One module, so that one browser serves all."""

import json
import re
from importlib import resources

import pytest
from google.protobuf import descriptor_pool
from playwright.sync_api import expect

from cellplan.v1 import scenarios_pb2
from tests.jobs.samples import ENDLESS
from tests.jobs.workbench import (
    BUILDING,
    COSTS,
    DESKTOP,
    MARKUP,
    ORDERS,
    SHOP,
    WORK,
    Workbench,
    uploads,
)

expect.set_options(timeout=120_000)


@pytest.fixture
def page(browser):
    """Fails the test if any script does, if a user's does run, or if another host is asked."""
    context = browser.new_context(viewport=DESKTOP)
    context.set_default_timeout(120_000)
    troubles = []

    def answer(dialog):
        if dialog.type == "alert":
            troubles.append(dialog.message)
        dialog.accept()

    def note_breach(line):
        """But for the one that `assert_sandboxed` asks for."""
        if "Content Security" in line.text and "/v1/plans" not in line.text:
            troubles.append(line.text)

    context.on("dialog", answer)
    context.on("weberror", lambda error: troubles.append(error.error))
    context.on("console", note_breach)
    context.on(
        "request",
        lambda r: re.match(r"http://127\.0\.0\.1:|data:|blob:", r.url) or troubles.append(r),
    )
    yield context.new_page()
    context.close()
    assert troubles == []


@pytest.fixture
def bench(page, desktop):
    return Workbench(page, desktop.url)


@pytest.fixture
def stored(bench, desktop):
    """Gives the open scenario as the server has it."""

    def scenario():
        bench.saved()
        return caller.get(f"/v1/scenarios/{bench.scenario_id}").json()

    with desktop.caller() as caller:
        yield scenario


def opened_report(page):
    with page.expect_popup() as popup:
        page.get_by_role("link", name="Open the report").click()
    expect(popup.value.locator("footer")).to_contain_text("Made by cellplan")
    return popup.value


def assert_sandboxed(report):
    probe = """async () => {
        const tries = [() => sessionStorage, () => opener.sessionStorage, () => fetch("/v1/plans")];
        const ends = await Promise.allSettled(tries.map(async (one) => one()));
        return [self.origin, ...ends.map((end) => end.status)];
    }"""
    assert report.evaluate(probe) == ["null", "rejected", "rejected", "rejected"]


def test_an_export_is_read_with_answers_and_roles_that_outlast_files_and_months(bench, page):
    bench.start({"May.csv": ORDERS})
    minutes = bench.button("They are in minutes")
    expect(minutes).to_contain_text('400 pieces, 45 hoursorder "1": 100 pieces, 15 h in all')
    bench.assert_accessible()
    minutes.press("Enter")
    totals = page.locator("#totals")
    expect(totals).to_contain_text("Pieces400Machine hours45")
    expect(page.locator("#reading")).to_be_focused()
    bench.shows("2 rows left out: cancelled (100 pieces, 7.5 hours)")

    bench.shows("Not read: Zeta")
    role = page.get_by_label("Role of Zeta")
    role.focus()
    role.select_option("Set-up time")
    expect(totals).to_contain_text("Machine hours54")
    expect(role).to_be_focused()
    bench.button("Pool them").click()
    expect(totals).to_contain_text("Machine types4")

    # Neither the same file again nor one more costs an answer.
    parts = {"parts.csv": "part,pieces_per_trip\nCover,20\n"}
    bench.drop({"May (1).csv": ORDERS} | parts)
    files = page.get_by_role("list", name="Files").locator("span")
    expect(files).to_have_text(["May (1).csv", "parts.csv"])
    page.reload()
    expect(totals).to_have_text(re.compile("Machine types4.*Machine hours54"))
    bench.shows("They are in minutes")

    bench.go("Plan and try")
    for label, text in {"Working hours": "160", "carrying": "2", "relocating": "40"}.items():
        bench.type(label, text)
    bench.saved()
    bench.go("Files")
    recipe = bench.download("Save the recipe")
    bench.start({"June.csv": ORDERS.replace(",200,", ",400,"), "recipe.toml": recipe} | parts)
    expect(totals).to_have_text(re.compile("Machine types4.*Pieces600Machine hours69"))
    bench.go("Plan and try")
    for label, text in {"Working hours": "160", "carrying": "2", "relocating": "40"}.items():
        expect(bench.field(label)).to_have_value(text)


def test_a_picture_is_not_taken_for_an_export_and_no_message_names_a_flag(bench, page):
    bench.start({"hall.svg": BUILDING})
    bench.shows("hall.svg is a picture, so it is kept as the plan of your building")
    page.get_by_label("Drop files here").set_input_files(uploads({"scan.pdf": "%PDF-1.7"}))
    bench.shows("is a picture or a PDF, and no table")
    bench.drop({"routings.csv": "part,Zeta,minutes\nShaft,1,2\n", "demand.csv": WORK["demand.csv"]})
    expect(page.locator("#reading")).to_contain_text("machine")
    assert not re.search(r"--\w|exit|UTF-8", page.locator("main").inner_text(), re.IGNORECASE)


def test_numbers_are_read_as_meant_and_never_silently_beat_or_lose_to_the_files(
    bench, page, stored
):
    bench.start(WORK, "Plan and try")
    bench.type("Cost of carrying", "1,5")
    bench.shows("“1,5” read as 1.5")
    bench.type("Working hours", "1.800")
    bench.shows("Does “1.800” mean 1800 or 1.8?")
    page.locator("#plan").click()
    bench.shows("First settle the 1 number")
    bench.button("1800", exact=True).click()
    expect(bench.field("Working hours")).to_be_focused()
    bench.type("Working hours in a year", "9000")
    bench.shows("A year has at most 8,784 hours")
    bench.type("Working hours", "1800")
    bench.type("Cost of relocating", "lots")
    bench.shows("Type a number")
    bench.type("Cost of relocating", "1.234,5")
    names = "hours", "transfer_cost", "relocation_cost"
    choices = stored()["choices"]
    assert [choices[name]["value"] for name in names] == [1800, 1.5, 1234.5]

    bench.go("Files")
    bench.drop(COSTS)
    bench.shows("The files give 200, which holds. The typed 1,800 is not used.")
    bench.go("Plan and try")
    bench.shows("The files give 40, which holds. The typed 1,234.5 is not used.")
    page.get_by_label("Use mine").last.check()
    bench.shows("The typed 1,234.5 holds, in place of the files' 40.")
    assert [value["holds"] for value in stored()["values"]] == ["files", "files", "typed"]

    meanings = {
        "1,5": [1.5],
        "0,125": [0.125],
        "1,800": [1800, 1.8],
        "1 800": [1800],
        "1,234.5": [1234.5],
        "1.234.567": [1234567],
        "1234,567": [1234.567],
        "-.5": [-0.5],
        "1,2,3": [],
        "12 kg": [],
        ".": [],
    }
    read = "async (texts) => texts.map((await import('./page/core/numbers.js')).meaningsOf)"
    assert page.evaluate(read, list(meanings)) == list(meanings.values())


def test_a_floor_is_drawn_on_a_picture_by_pointer_and_by_keyboard(bench, page, stored):
    bench.start(WORK, "Floor")
    page.get_by_label("Add a picture").set_input_files(uploads({"hall.svg": BUILDING}))
    bench.button("End of the line").press("ArrowLeft")
    bench.button("End of the line").press("ArrowRight")
    bench.field("Length of the line").fill("60")
    bench.button("Set the scale").click()
    for _ in range(2):
        bench.button("Add a cell").click()
    expect(page.get_by_role("img", name="The plan of the building")).to_be_visible()
    handle = page.locator(".map button.head").last
    box = page.locator(".map img").bounding_box()
    spot = {"x": box["width"] * 0.8, "y": box["height"] * 0.6}
    handle.drag_to(page.locator(".map img"), target_position=spot)
    handle.press("Shift+ArrowRight")
    expect(handle).to_be_focused()

    bench.machine("Saw").drag_to(bench.cell("Cell 1"))
    bench.machine("Lathe").press("Enter")
    bench.button("Put in Cell 2").press("Enter")
    expect(bench.machine("Lathe")).to_be_focused()
    bench.button("Put all in").click()
    expect(bench.figure("trips")).to_have_text("170")

    page.get_by_label("Kind: Saw").select_option("Fixed in place")
    page.get_by_label("Kind: Press").select_option("Shared by all cells")
    bench.type("Copies on hand: Lathe", "2")
    bench.type("Price of one more: Lathe", "9 000")
    page.get_by_label("Part to pin").fill("Shaft")
    bench.button("Pin", exact=True).click()
    page.get_by_text("Names, positions and space").click()
    bench.type("Name of Cell 1", "Bay")
    scenario = stored()
    bench.figures()
    bench.assert_accessible()
    plant = scenario["outline"]
    assert scenario["choices"]["picture_width"] == pytest.approx(100)
    assert [cell["x"] for cell in plant["cells"]] == pytest.approx([18, 80.5], abs=0.5)
    layout = {row["machine"]: row["cell"] for row in plant["layout"]}
    assert layout == {"Saw": "Bay", "Lathe": "Cell 2", MARKUP: "Bay", "Press": "Bay"}
    # As in the report, y grows upwards: the second cell was dragged below the first.
    assert plant["cells"][0]["y"] > plant["cells"][1]["y"]
    assert plant["pins"] == [{"part": "Shaft", "cell": "Bay"}]
    machines = {machine["name"]: machine for machine in plant["machines"]}
    assert (machines["Lathe"]["available"], machines["Lathe"]["price"]) == (2, 9000)
    assert [machines[name]["kind"][13:] for name in ("Saw", "Press")] == ["FIXED", "SHARED"]

    for name in ("Lathe", MARKUP):
        page.get_by_role("checkbox", name=name).check()
    page.get_by_label("Name of the pool").fill("Cutters")
    bench.button("Pool", exact=True).click()
    expect(bench.machine("Cutters").first).to_be_visible()

    # In a cell too small for names, the squares are dragged.
    bench.type("width of Bay", "8")
    bench.saved()
    bench.figures()
    bench.cell("Bay").get_by_role("button", name="Saw").drag_to(bench.cell("Cell 2"))
    expect(bench.cell("Cell 2").get_by_role("button", name="Saw")).to_be_focused()


def test_with_no_costs_it_proposes(bench, page):
    bench.start(WORK, "Plan and try")
    bench.type("Number of cells", "2")
    bench.plan("Propose cells", "1. Proposal")
    assert bench.figures()[:2] == ["\N{EN DASH}", "0"]
    bench.machine("Saw").drag_to(bench.cell_without("Saw"))
    expect(bench.figure("trips")).to_have_text("170")


def test_the_figures_after_a_drag_are_those_of_evaluate_on_the_downloaded_plan(
    bench, page, cellplan, tmp_path
):
    bench.start(SHOP, "Plan and try")
    bench.hurry()
    bench.plan()
    planned = bench.figures()
    headline = page.locator("#headline")
    expect(headline).to_contain_text(re.compile(r"It saves .* against today's layout\."))
    bench.machine("Press").drag_to(bench.cell_without("Press"))
    expect(page.locator("#figure-cost .loss")).to_be_visible()
    dragged = bench.figures()
    expect(page.locator(".flows text")).to_have_text("25")
    bench.assert_accessible()
    page.reload()
    assert bench.figures() == dragged
    bench.button("Undo").click()
    expect(bench.figure("cost")).to_have_text(planned[0])

    bench.machine("Press").press("Enter")
    page.keyboard.press("Enter")
    expect(bench.figure("cost")).to_have_text(dragged[0])
    expect(bench.machine("Press")).to_be_focused()
    bench.plan("Keep as it is", "2. Your layout")
    page.get_by_text("Downloads").click()
    expect(page.locator("details a[download]").first).to_have_text("report.html")
    for name in ("plant.json", "plan.json"):
        (tmp_path / name).write_text(bench.download(name), "utf-8")
    out = tmp_path / "out"
    priced = cellplan("evaluate", tmp_path / "plant.json", tmp_path / "plan.json", "--out", out)
    assert priced.code == 0, priced.output
    summary = json.loads((out / "summary.json").read_text("utf-8"))
    stations = json.loads((out / "plan.json").read_text("utf-8"))["stations"]
    assert [float(text.strip(" %h").replace(",", "")) for text in dragged] == [
        round(summary["total_cost"]),
        round(summary["trips"], 1),
        round(100 * max(station["load"] for station in stations)),
        round(summary["lead_time_hours"], 1),
    ]

    bench.machine("Saw").drag_to(target := bench.cell_without("Saw"))
    cell = page.locator(".map .cell").filter(has_text="Saw").get_attribute("data-cell")
    bench.plan("Keep and improve the rest", "3. Your layout, improved")
    expect(bench.cell(cell)).to_contain_text("Saw")
    expect(target).not_to_contain_text("Lathe")
    expect(headline).to_contain_text(re.compile("today's layout.*as you had dragged it"))
    report = opened_report(page)
    assert "<img src=x" in report.locator("body").text_content()
    assert_sandboxed(report)


def test_a_slow_answer_is_never_shown_for_a_later_layout(bench, page):
    bench.start(SHOP, "Plan and try")
    bench.figures()
    held = []
    page.route("**/*:evaluate", lambda route: held.append(route))
    with page.expect_request("**/*:evaluate"):
        bench.machine("Saw").drag_to(bench.cell("East"))
    expect(bench.cell("East")).to_contain_text("Saw")
    expect(page.locator(".figures strong")).to_have_text(["…"] * 4)
    page.route("**/*:evaluate", lambda route: route.continue_())
    bench.machine("Press").drag_to(bench.cell("West"))
    expect(bench.figure("trips")).to_have_text("55")
    later = bench.figures()
    with page.expect_response("**/*:evaluate") as late:
        held[0].continue_()
    assert late.value.json()["trips"] == 0
    assert bench.figures() == later

    # With all four machines in one cell there are no trips, but there is no room either.
    bench.machine("Press").drag_to(bench.cell("East"))
    expect(page.locator("#flaw")).to_contain_text("Breaks a rule")
    expect(page.locator(".figures .gain")).to_have_count(0)
    expect(page.locator("#headline")).not_to_contain_text("saves")

    bench.machine("Saw").press("Enter")
    bench.button("Add a copy here").click()
    expect(page.locator("#headline")).to_contain_text("Saw. The price is not in the cost")


def test_a_copy_is_planned_on_the_totals_shown_and_compared(bench, page, stored):
    # Files of its own, as the comparison begins with every scenario that has the same.
    bench.start(SHOP | {"parts.csv": WORK["parts.csv"] + "\n"}, "Plan and try")
    bench.type("Name of the scenario", "As it is")
    bench.hurry()
    bench.plan()
    bench.button("Copy this scenario").click()
    expect(bench.field("Name of the scenario")).to_be_focused()
    bench.type("Name of the scenario", MARKUP)
    bench.type("Moves allowed", "0")
    bench.field("Demand").fill("150")  # Still unsaved when Plan is pressed.
    bench.plan()
    expect(page.locator("#planned-totals")).to_contain_text("4,200 pieces")
    job = page.request.get(f"{bench.url.rstrip('/')}/v1/plans/{stored()['plans'][0]['job']['id']}")
    assert job.json()["reading"]["totals"]["pieces"] == 4200

    bench.go("Compare")
    expect(page.locator("thead a")).to_have_text(["As it is", MARKUP])
    page.reload()
    for label, texts in {
        "Demand": ["100 %", "150 %"],
        "Moves allowed": ["not set", "0"],
        "Machines moved": ["1", "0"],
        "Machines to buy": ["None", "None"],
        "Full stations": ["None", "None"],
    }.items():
        row = page.locator("tr", has=page.get_by_role("rowheader", name=label, exact=True))
        expect(row.locator("td")).to_have_text(texts)
    bench.assert_accessible()

    bench.go("Plan and try")
    bench.type("Demand", "120")
    bench.shows("The scenario has changed since this was made")
    address = page.url
    bench.button("Erase this scenario").click()
    bench.shows("is erased")
    page.goto(address)
    bench.shows("This scenario is not here")


def test_a_change_that_is_stale_or_cannot_be_sent_is_explained_and_not_lost(
    bench, page, stored, desktop
):
    bench.start(SHOP, "Plan and try")
    with desktop.caller() as colleague:
        change = {"version": stored()["version"], "choices": {"demand_scale": 1.2}}
        colleague.patch(f"/v1/scenarios/{bench.scenario_id}", json=change).raise_for_status()
    bench.type("Moves allowed", "3")
    bench.shows("Demand was 100 %, and is now 120 %.")
    bench.shows("Moves allowed: 3")
    bench.button("Make my changes too").click()
    bench.saved()

    page.context.set_offline(True)
    bench.type("Number of cells", "2")
    bench.shows("The server cannot be reached")
    page.context.set_offline(False)
    page.get_by_role("alert").get_by_role("button", name="Try again").click()
    choices = stored()["choices"]
    kept = choices["demand_scale"], choices["options"]["max_moves"], choices["options"]["cells"]
    assert kept == (1.2, 3, 2)


def test_with_a_token_a_plan_is_found_stopped_opened_saved_and_erased(server, ann, page):
    bench, name = Workbench(page, server.url), "<b>Hall 3</b>"
    job_id = ann.submit(ENDLESS | {"name": name})
    page.goto(server.url)
    for token in ("guess", "ann"):
        expect(page.get_by_text("That token is wrong")).to_be_visible(visible=token == "ann")
        page.get_by_label("Token").fill(token)
        bench.button("Continue").click()
    page.get_by_role("link", name=name).click()
    assert page.url.endswith(f"/#{job_id}")
    bench.shows("The best so far costs")
    bench.button("Stop and keep").click()

    assert_sandboxed(opened_report(page))
    bench.shows("Stopped early, as you asked")
    assert "time limit" not in page.locator("main").inner_text()
    assert json.loads(bench.download("summary.json")) == ann.job(job_id)["summary"]

    page.go_back()
    bench.button(f"Erase the plan {name}").wait_for()
    bench.assert_accessible()
    bench.button(f"Erase the plan {name}").click()
    expect(page.get_by_role("link", name=name)).to_have_count(0)
    page.go_forward()
    bench.shows("This plan is not here")


def test_the_address_of_an_erased_plans_report_shows_a_page(bench, page):
    page.goto(f"{bench.url.rstrip('/')}/v1/plans/{'0' * 32}/files/report.html")
    expect(page.get_by_role("heading")).to_have_text("Not found")
    assert "{" not in page.locator("body").inner_text()


def test_the_pages_types_name_only_fields_of_the_contract():
    types = resources.files("cellplan_services.jobs.web").joinpath("page/contract.d.ts")
    text = re.sub(r": \{.*?\}", ":", types.read_text("utf-8"))
    interfaces = re.findall(r"interface (\w+) \{(.*?)\}", text, re.DOTALL)
    assert len(interfaces) == text.count("interface ")
    for name, body in interfaces:
        full_name = f"{scenarios_pb2.DESCRIPTOR.package}.{name}"
        message = descriptor_pool.Default().FindMessageTypeByName(full_name)
        assert set(re.findall(r"(\w+)\??:", body)) <= set(message.fields_by_name), name
