"""The page as a planner uses it, and made-up files for it."""

from pathlib import Path

from playwright.sync_api import Locator, Page, expect

from tests.stack.clients import skip_outside_ci

AXE = Path(__file__).parents[2] / "node_modules/axe-core/axe.min.js"
PHONE = {"width": 390, "height": 800}
DESKTOP = {"width": 1300, "height": 1000}

MARKUP = "<img src=x onerror=alert(1)>"
# The times have no unit, and the set-up has a heading that nobody would know.
ORDERS = f"""\
Order,Part,Machine,Quantity,Status,Time per piece,Zeta
1,{MARKUP},Saw,100,Open,3,60
1,{MARKUP},Lathe 1,100,Open,6,120
2,{MARKUP},Saw,100,Open,3,60
2,{MARKUP},Lathe 2,100,Open,6,120
3,Cover,Press,200,Open,1.5,60
3,Cover,Drill,200,Open,3,120
4,Cover,Press,100,Cancelled,1.5,60
4,Cover,Drill,100,Cancelled,3,120
"""
WORK = {
    "routings.csv": "part,operation,machine,minutes\nShaft,1,Saw,2\nShaft,2,Lathe,5\n"
    f"Cover,1,Press,1\nCover,2,{MARKUP},3\n",
    "demand.csv": "part,period,quantity\nShaft,2027,900\nCover,2027,500\n"
    "Shaft,2028,800\nCover,2028,600\n",
    "parts.csv": "part,pieces_per_trip\nShaft,10\nCover,20\n",
}
COSTS = {
    "periods.csv": "period,hours,transfer_cost\n2027,200,2\n2028,200,2\n",
    "machines.csv": f"machine,relocation_cost\nSaw,40\nLathe,40\nPress,40\n{MARKUP},40\n",
}
FLOOR = {
    "cells.csv": "cell,x,y,max_space\nEast,30,0,3\nWest,0,0,3\n",
    "layout.csv": f"machine,cell,count\nSaw,West,1\nLathe,East,1\nPress,East,1\n{MARKUP},East,1\n",
}
SHOP = WORK | COSTS | FLOOR
# Opened as a page, it would run.
BUILDING = """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 200 100" onload="alert(1)">
<script>alert(2)</script><rect width="200" height="100" fill="none" stroke="black"/></svg>"""

_FINDINGS = """async () => (await axe.run({resultTypes: ["violations"]})).violations
    .filter(({impact}) => ["serious", "critical"].includes(impact))
    .map(({id, nodes}) => [id, nodes[0].html, nodes[0].failureSummary])"""


def uploads(files: dict[str, str]) -> list[dict[str, object]]:
    kinds = {".svg": "image/svg+xml", ".png": "image/png"}
    return [
        {"name": name, "mimeType": kinds.get(name[-4:], "text/plain"), "buffer": text.encode()}
        for name, text in files.items()
    ]


class Workbench:
    def __init__(self, page: Page, url: str) -> None:
        self.page, self.url = page, url

    @property
    def scenario_id(self) -> str:
        return self.page.url.split("/")[4]

    def start(self, files: dict[str, str], step: str = "") -> None:
        self.page.goto(self.url)
        expect(self.page.get_by_text("Which machines belong together?")).to_be_visible()
        self.drop(files)
        if step:
            self.go(step)

    def drop(self, files: dict[str, str]) -> None:
        self.page.get_by_label("Drop files here").set_input_files(uploads(files))
        self.saved()

    def saved(self) -> None:
        expect(self.page.locator("#saved")).to_have_text("Saved")

    def go(self, step: str) -> None:
        link = self.page.get_by_role("navigation").get_by_role("link", name=step)
        link.click()
        expect(link).to_have_attribute("aria-current", "step")

    def button(self, name: str, *, exact: bool = False) -> Locator:
        return self.page.get_by_role("button", name=name, exact=exact)

    def field(self, label: str) -> Locator:
        return self.page.get_by_role("textbox", name=label)

    def type(self, label: str, text: str) -> None:
        self.field(label).fill(text)
        self.field(label).press("Enter")

    def shows(self, text: str) -> None:
        expect(self.page.get_by_text(text).filter(visible=True).first).to_be_visible()

    def hurry(self) -> None:
        self.page.get_by_text("More settings").click()
        self.type("Effort of the search", "0.02")

    def plan(self, button: str = "", name: str = "1. Plan") -> None:
        (self.button(button) if button else self.page.locator("#plan")).click()
        expect(self.page.locator("#layout-shown option:checked")).to_contain_text(name)
        expect(self.page.locator("#job-state")).to_have_text("Done.")
        self.figures()

    def figure(self, name: str) -> Locator:
        return self.page.locator(f"#figure-{name} strong")

    def figures(self) -> list[str]:
        """Cost, trips, load and lead time, once the last has come."""
        expect(self.figure("lead-time")).not_to_have_text("…")
        return self.page.locator(".figures strong").all_text_contents()

    def cell(self, name: str) -> Locator:
        return self.page.locator(f'.map [data-cell="{name}"]')

    def machine(self, name: str) -> Locator:
        return self.page.locator("button.machine").filter(has_text=name)

    def cell_without(self, machine: str) -> Locator:
        return self.page.locator(".map .cell").filter(has_not_text=machine).first

    def download(self, link: str) -> str:
        with self.page.expect_download() as download:
            self.page.get_by_role("link", name=link).click()
        return download.value.path().read_text("utf-8")

    def assert_accessible(self) -> None:
        """On a phone, where nothing may stick out either."""
        if not AXE.exists():
            skip_outside_ci("needs axe-core, which `make lint` installs")
        self.page.set_viewport_size(PHONE)
        if self.page.evaluate("typeof axe") == "undefined":
            self.page.evaluate(AXE.read_text("utf-8"))
        findings = self.page.evaluate(_FINDINGS)
        assert not findings, findings
        assert self.page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        self.page.set_viewport_size(DESKTOP)
