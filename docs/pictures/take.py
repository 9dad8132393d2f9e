"""Retakes the manual's pictures of reports: `python -m docs.pictures.take`. Needs Chromium."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.transcripts import ROOT, WALK_THROUGH, follow

# The picture, the folder of its report, and the first and last elements that it shows.
PICTURES = [
    ("report.png", "my-plan", ".tiles", ".stepper .legend"),
    ("pictures/answer.png", "first-plan", ".tiles", ".cards"),
    ("pictures/floor.png", "first-plan", "#floor", ".stepper .legend"),
    ("pictures/moves.png", "first-plan", "#moves-section", "#ranked"),
    ("pictures/stress.png", "stress-test", ".tiles", ".pair"),
]
WIDTH, MARGIN = 1100, 12
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


def write_reports(folder: Path) -> None:
    follow(WALK_THROUGH, folder)
    for command in "example my-plant --name existing-shop", "plan my-plant --out my-plan":
        subprocess.run([sys.executable, "-m", "cellplan", *command.split()], cwd=folder, check=True)


def take_pictures(folder: Path) -> None:
    names = "chromium", "chromium-browser", "google-chrome"
    if not (chromium := next(filter(None, map(shutil.which, names)), None)):
        sys.exit("Chromium is not on the PATH.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        page = browser.new_page(viewport={"width": WIDTH, "height": 800})
        for picture, report, *ends in PICTURES:
            page.goto((folder / report / "report.html").as_uri())
            first, last = (page.locator(end).first.bounding_box() for end in ends)
            top, bottom = first["y"] - MARGIN, last["y"] + last["height"] + MARGIN
            clip = {"x": 0, "y": top, "width": WIDTH, "height": bottom - top}
            page.screenshot(path=ROOT / "docs" / picture, clip=clip, full_page=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        write_reports(Path(name))
        take_pictures(Path(name))
