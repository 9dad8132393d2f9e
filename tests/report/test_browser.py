"""The pages in headless Chromium."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from benchmarks.plants import made_up_plant
from cellplan import GeneticOptions
from cellplan.report import write_comparison, write_families, write_report
from tests.plants import example


@pytest.fixture(scope="module")
def browser():
    found = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if not found and not os.environ.get("CI"):
        pytest.skip("Chromium is not installed")
    assert found
    quiet = "--disable-background-networking --disable-component-update --disable-quic"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found, args=quiet.split())


@pytest.fixture(scope="module")
def pages(local, plan, tmp_path_factory):
    folder, plant = tmp_path_factory.mktemp("pages"), example()
    write_report(plan, folder / "plan/report.html")
    write_families(local.families(plant), plant, folder / "families")
    comparison = local.compare(plant, cells=[2, 3, 30], max_spreads=[0.2], effort=0.01)
    write_comparison(comparison, folder / "comparison")
    brief = GeneticOptions(population=4, max_generations=1)
    huge = local.plan(made_up_plant(20_000, 200, 12, 20, 0), cells=20, genetic=brief, refine=False)
    write_report(huge, folder / "huge/report.html")
    return folder


@pytest.mark.parametrize("width", [1280, 360])
@pytest.mark.parametrize("name", ["plan", "families", "comparison", "huge"])
def test_a_page_opens_with_no_error_no_request_and_nothing_off_screen(browser, pages, name, width):
    path, errors, requests = pages / name / "report.html", [], []
    page = browser.new_page(viewport={"width": width, "height": 800})
    page.on("console", lambda message: errors.append(message.text))
    page.on("pageerror", errors.append)
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    assert errors == []
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert path.stat().st_size < 5_000_000
    page.close()
