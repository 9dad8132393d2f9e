"""Retakes the manual's pictures: `python -m docs.pictures.take [reports] [workbench]`.

Needs Chromium.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Browser, expect, sync_playwright

from tests.jobs.server import Server
from tests.jobs.workbench import Workbench
from tests.transcripts import ROOT, WALK_THROUGH, follow

# The picture, the folder of its report, and the first and last elements that it shows.
PICTURES = [
    ("pictures/proposal.png", "shop-proposal", "#verdict", ".cards"),
    ("pictures/answer.png", "first-plan", ".tiles", ".cards"),
    ("pictures/floor.png", "first-plan", "#floor", ".stepper .legend"),
    ("pictures/moves.png", "first-plan", "#moves-section", "#ranked"),
    ("pictures/stress.png", "stress-test", ".tiles", ".pair"),
]
WIDTH, MARGIN = 1100, 12
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


def write_reports(folder: Path) -> None:
    follow(WALK_THROUGH, folder)
    for command in "example shop --name job-shop", "propose shop/orders.csv --out shop-proposal":
        subprocess.run([sys.executable, "-m", "cellplan", *command.split()], cwd=folder, check=True)


def take_reports(browser: Browser, folder: Path) -> None:
    write_reports(folder)
    page = browser.new_page(viewport={"width": WIDTH, "height": 800})
    for picture, report, *ends in PICTURES:
        page.goto((folder / report / "report.html").as_uri())
        first, last = (page.locator(end).first.bounding_box() for end in ends)
        top, bottom = first["y"] - MARGIN, last["y"] + last["height"] + MARGIN
        clip = {"x": 0, "y": top, "width": WIDTH, "height": bottom - top}
        page.screenshot(path=ROOT / "docs" / picture, clip=clip, full_page=True)


def take_workbench(browser: Browser, folder: Path) -> None:
    """The example's plan, with one machine dragged."""
    command = "example bench-plant --name existing-shop"
    subprocess.run([sys.executable, "-m", "cellplan", *command.split()], cwd=folder, check=True)
    files = {path.name: path.read_text("utf-8") for path in (folder / "bench-plant").glob("*.csv")}
    expect.set_options(timeout=300_000)
    with Server(folder) as server:
        page = browser.new_page(viewport={"width": 1280, "height": 856})
        bench = Workbench(page, server.url)
        bench.start(files, "Plan and try")
        bench.type("Name of the scenario", "Example shop")
        bench.plan()
        bench.machine("Broach").drag_to(bench.cell("North bay"))
        page.mouse.move(0, 0)
        expect(page.locator("#figure-lead-time .change")).to_be_visible()
        page.screenshot(path=ROOT / "docs/pictures/workbench.png", animations="disabled")


def main() -> None:
    takers = {"reports": take_reports, "workbench": take_workbench}
    names = "chromium", "chromium-browser", "google-chrome"
    if not (chromium := next(filter(None, map(shutil.which, names)), None)):
        sys.exit("Chromium is not on the PATH.")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        for name in sys.argv[1:] or takers:
            takers[name](browser, Path(folder))


if __name__ == "__main__":
    main()
