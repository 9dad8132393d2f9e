"""The pages in headless Chromium."""

import pytest

from benchmarks.plants import made_up_plant
from cellplan import GeneticOptions
from cellplan.report import write_comparison, write_families, write_report, write_stress
from tests.plants import example
from tests.report.floors import FLOORS, MARKUP, floor_plan, long_plan, look_alike

# Labels that cover each other, leave their picture, or leave their cell's box.
MISPLACED_LABELS = """() => [...document.querySelectorAll("svg")].flatMap((svg) => {
  const labels = [...svg.querySelectorAll("text")].map((text) => {
    const frame = text.closest(".cell")?.querySelector("rect") ?? svg;
    return [text.textContent, text.getBoundingClientRect(), frame.getBoundingClientRect()];
  });
  const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 0.5
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
  const leaves = (a, b) => a.left < b.left - 1 || a.right > b.right + 1
    || a.top < b.top - 1 || a.bottom > b.bottom + 1;
  return labels
    .filter(([, box, frame], n) =>
      leaves(box, frame) || labels.slice(0, n).some(([, other]) => meet(box, other)))
    .map(([words]) => words);
})"""

# The height of each text's letters on the screen, which in a picture depends on its scale.
SMALL_TEXT = """(least) => {
  const walker = document.createTreeWalker(document.querySelector("main"), NodeFilter.SHOW_TEXT);
  const found = new Set();
  while (walker.nextNode()) {
    const { data, parentElement: holder } = walker.currentNode;
    if (!data.trim() || !holder.getClientRects().length) continue;
    const { a, b } = holder.getScreenCTM?.() ?? { a: 1, b: 0 };
    const size = parseFloat(getComputedStyle(holder).fontSize) * Math.hypot(a, b);
    if (size < least) found.add(`${size.toFixed(1)} ${holder.tagName} ${data}`);
  }
  return [...found].slice(0, 10);
}"""
# What runs off the paper, or out of its place in a table or on a card.
CUT_OFF = """() => [...document.querySelectorAll("table, th, td, dd, dt, li, figure, h1")]
  .filter((each) => each.getBoundingClientRect().right > innerWidth + 1
    || (each.clientWidth && each.scrollWidth > each.clientWidth + 1))
  .map((each) => `${each.closest("[id]")?.id} ${each.textContent.slice(0, 40)}`).slice(0, 10)"""
PAPER = 688  # pixels across A4, inside the margins


@pytest.fixture(scope="module")
def pages(local, plan, flow_plan, slow_plan, tmp_path_factory):
    folder, plant = tmp_path_factory.mktemp("pages"), example()
    write_report(plan, folder / "plan/report.html")
    write_report(flow_plan, folder / "flow/report.html")
    write_report(slow_plan, folder / "slow/report.html")
    write_report(long_plan(local), folder / "long/report.html")
    write_stress(local.stress(flow_plan.plant, flow_plan, swing=0.9, draws=5), folder / "stress")
    write_families(local.families(plant), plant, folder / "families")
    comparison = local.compare(plant, cells=[2, 3, 30], max_spreads=[0.2], effort=0.01)
    write_comparison(comparison, folder / "comparison")
    brief = GeneticOptions(population=4, max_generations=1, local_search=False)
    huge = local.plan(made_up_plant(20_000, 200, 12, 20, 0), cells=20, genetic=brief, refine=False)
    write_report(huge, folder / "huge/report.html")
    for name, floor in FLOORS.items():
        write_report(floor_plan(local, *floor), folder / name / "report.html")
    return folder


@pytest.fixture
def opened(browser, pages):
    def open_page(name, **settings):
        page = browser.new_page(**settings)
        page.goto((pages / name / "report.html").as_uri())
        return page

    yield open_page
    for context in browser.contexts:
        context.close()


@pytest.mark.parametrize(
    "name", ["plan", "flow", "long", "stress", "families", "comparison", "huge", *FLOORS]
)
def test_a_page_has_no_error_no_request_and_no_label_out_of_place(browser, pages, name):
    path, errors, requests = pages / name / "report.html", [], []
    page = browser.new_page()
    page.on("console", lambda message: errors.append(message.text))
    page.on("pageerror", errors.append)
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    assert errors == []
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
    for width, media in (1280, "screen"), (390, "screen"), (PAPER, "print"):
        page.set_viewport_size({"width": width, "height": 800})
        page.emulate_media(media=media)
        assert page.evaluate(MISPLACED_LABELS) == []
        assert media == "print" or page.evaluate("document.documentElement.scrollWidth") <= width
        assert width != 390 or page.evaluate(SMALL_TEXT, 11) == []
        assert media != "print" or page.evaluate(CUT_OFF) == []
    assert path.stat().st_size < 5_000_000
    page.close()


def test_a_longer_lead_time_is_on_a_phones_first_screen(opened):
    alarm = opened("slow", viewport={"width": 390, "height": 844}).locator("#longer_lead_time")
    box = alarm.bounding_box()
    assert box["y"] + box["height"] < 700  # The browser's own bars take the rest.


def test_all_of_24_periods_are_printed(opened):
    page = opened("long", viewport={"width": PAPER, "height": 1000})
    page.emulate_media(media="print")
    for table in "cell-1", "utilisation-1", "loads":
        periods = page.locator(f"table[id^={table}] thead th:not(.text):visible")
        assert len(set(periods.all_inner_texts())) == 24


def test_long_names_that_look_alike_get_labels_that_differ(opened):
    page = opened("long")
    floor = page.locator("svg.floor").first
    names = [t for t in floor.locator(".cell text").all_text_contents() if "no" in t or "…" in t]
    assert len(set(names)) == len(names) == 3 + 6
    blocks = page.locator("svg.blocks text").all_text_contents()
    assert len(set(blocks)) == len(blocks) == 4 + 6
    assert look_alike("Turning centre", 1)[0] in page.locator(".lines").first.inner_text()


def test_the_floor_comes_first_and_steps_through_the_periods_without_script(opened):
    page = opened("flow", java_script_enabled=False)
    assert page.locator("h2").first.inner_text() == "The floor"
    captions = page.locator(".stepper figcaption strong:visible")
    assert captions.all_inner_texts() == ["Today's layout in 2027", "The plan in 2027"]
    page.locator(".stepper label", has_text="2030").click()
    page.keyboard.press("ArrowRight")
    assert captions.all_inner_texts() == ["Today's layout in 2031", "The plan in 2031"]
    assert page.locator("#routes tbody tr").count() > 1


def test_any_part_can_be_found_and_is_shown_as_without_script(opened, flow_plan):
    page = opened("flow")
    rows, search = page.locator("#routes tbody tr"), page.get_by_label("Find a part")
    as_written = rows.all_inner_texts()
    found = []
    for part in flow_plan.plant.parts:
        search.fill(part.name.upper())
        found.append(rows.first.inner_text())
        assert found[-1].startswith(part.name)
    assert set(as_written) < set(found)


def test_names_stay_text(opened):
    page = opened("markup")
    for name in MARKUP:
        page.get_by_label("Find a part").fill(name)
        assert page.locator("#routes tbody th").first.inner_text().startswith(name)
    assert page.locator("b, img").count() == 0
    assert page.locator("script").count() == 2
    assert MARKUP[0] in page.locator("svg.floor text").all_text_contents()
