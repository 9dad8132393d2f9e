"""The planner's page, in headless Chromium."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.cli import exports
from tests.jobs.samples import ENDLESS

# A made-up list of work orders. Its times have no unit, and one part's name is markup.
ORDERS = """\
Order,Part,Machine,Spare machine,Quantity,Due date,Time per piece
1001,<img src=x onerror=alert(1)>,Saw,Bandsaw,100,2027-01-15,2
1001,<img src=x onerror=alert(1)>,Lathe,Mill,100,2027-01-15,5
1002,Cover,Press,Brake,200,2027-01-20,1
1002,Cover,Drill,Mill,200,2027-01-20,3
1003,Cover,Press,Brake,300,2027-02-17,1
1003,Cover,Drill,Mill,300,2027-02-17,3
"""
expect.set_options(timeout=120_000)


@pytest.fixture
def page(browser):
    """Fails the test if any script does, or if anything is asked of another host."""
    context = browser.new_context(viewport={"width": 360, "height": 740})
    context.set_default_timeout(120_000)
    troubles = []
    context.on("weberror", lambda error: troubles.append(error.error))
    context.on(
        "request",
        lambda r: re.match(r"http://127\.0\.0\.1:|data:|blob:", r.url) or troubles.append(r),
    )
    yield context.new_page()
    context.close()
    assert troubles == []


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


def test_from_an_export_through_a_question_to_the_open_report(desktop, page):
    page.goto(desktop.url)
    export = {"name": "orders.csv", "mimeType": "text/csv", "buffer": ORDERS.encode()}
    page.get_by_label("Drop files here").set_input_files(export)
    page.get_by_role("group", name="A question").get_by_role("button", name="minutes").click()
    expect(page.locator(".tiles")).to_have_text(
        re.compile("Orders3Parts2.*Pieces600Machine hours45")
    )
    page.get_by_role("combobox", name="machine").select_option("Spare machine")
    expect(page.get_by_text("Busiest: Mill (33.3 h)")).to_be_visible()

    page.get_by_label("Working hours").fill("160")
    page.get_by_label("Cost of carrying").fill("0.5")
    page.get_by_label("Cost of relocating").fill("200")
    cells = page.get_by_label("Cells", exact=True)
    cells.fill("9")
    page.get_by_role("button", name="Plan", exact=True).click()
    expect(page.locator("#plan-faults")).to_contain_text("9 cells are more than")
    cells.fill("2")
    page.get_by_role("button", name="Plan", exact=True).click()

    report = opened_report(page)
    assert "<img src=x" in report.locator("body").text_content()
    assert_sandboxed(report)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360

    page.goto(desktop.url)
    page.get_by_role("link", name="orders.csv").click()
    expect(page.get_by_text("The plan for 2 cells over 2 periods")).to_be_visible()


def test_answers_show_totals_and_the_recipe_is_saved_and_dropped_in_again(desktop, page, tmp_path):
    page.goto(desktop.url)
    page.get_by_label("Drop files here").set_input_files(exports.saved(tmp_path))
    minutes = page.get_by_role("button", name="they are in minutes")
    expect(minutes).to_contain_text('400 pieces, 45 hoursorder "1": 100 pieces, 15 h in all')
    minutes.click()
    expect(page.locator("#audit")).to_contain_text(
        "2 rows left out: cancelled (100 pieces, 7.5 hours)"
    )
    page.get_by_role("button", name="Pool them").click()
    expect(page.locator(".tiles")).to_contain_text("Machine types4")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    with page.expect_download() as download:
        page.get_by_role("link", name="Save the recipe").click()
    download.value.save_as(recipe := tmp_path / download.value.suggested_filename)

    page.reload()
    later = exports.saved(tmp_path, name="next month.csv")
    page.get_by_label("Drop files here").set_input_files([later, recipe])
    expect(page.locator(".tiles")).to_contain_text("Machine types4")


def test_with_a_token_a_plan_is_found_stopped_opened_saved_and_erased(server, ann, page):
    name = "<b>Hall 3</b>"
    job_id = ann.submit(ENDLESS | {"name": name})
    page.goto(server.url)
    for token in ("guess", "ann"):
        expect(page.get_by_text("That token is wrong")).to_be_visible(visible=token == "ann")
        page.get_by_label("Token").fill(token)
        page.get_by_role("button", name="Continue").click()
    page.get_by_role("link", name=name).click()
    expect(page.locator("#job-state")).to_contain_text("The best so far costs")
    page.get_by_role("button", name="Stop and keep").click()

    assert_sandboxed(opened_report(page))
    expect(page.locator("#job-state")).to_contain_text("Stopped early")
    with page.expect_download() as download:
        page.get_by_role("link", name="summary.json").click()
    assert json.loads(download.value.path().read_text()) == ann.job(job_id)["summary"]

    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name=f"Erase {name}").click()
    expect(page.get_by_role("link", name=name)).to_have_count(0)
    assert ann.get(f"/v1/plans/{job_id}").status_code == 404
