"""Every figure on a report's first screen, worked out again from the CSV files alone."""

import html
import itertools
import re
from dataclasses import replace
from datetime import date

import pytest

from cellplan._model import payoff
from cellplan.report import write_plan, write_report
from cellplan.tables import inspect_plant, write_plant
from tests.report.page import Page, rows_in, shown
from tests.report.queues import with_full_lathe

FIGURE = re.compile(r"\d[\d,]*(?:\.\d+)?(?: %)?")


def total(rows, column, **match):
    return sum(row[column] or 0 for row in rows if match.items() <= row.items())


class Files:
    """Each method gives the figures of one part of the screen, in the order that it shows them."""

    def __init__(self, folder):
        self.tables = {path.stem: rows_in(path) for path in folder.glob("*.csv")}
        self.costs, self.moves = self.tables["costs"], self.tables["moves"]
        *self.periods, self.overall = self.tables["period_totals"]
        self.names = [row["period"] for row in self.periods]
        short = {
            r["period"] for r in self.tables["stations"] if (r.get("today_load") or 0) > 1.0001
        }
        short |= {row["period"] for row in self.tables["unmade"]}
        both = (r for r in self.tables["lead_times"] if r["hours"] and r["today_hours"])
        self.compared = [row for row in both if row["period"] not in short]
        sides = "staying_put", "plan"
        self.holding = [total(self.costs, "cost", layout=side, kind="holding") for side in sides]
        both = [total(self.costs, "cost", layout=side) for side in sides]
        self.cash = [whole - held for whole, held in zip(both, self.holding, strict=True)]
        self.baseline, planned = both if all(self.holding) else self.cash
        self.saving, self.moving = self.baseline - planned, total(self.moves, "cost")

    def tiles(self):
        moved = sum(row["count"] for row in self.moves if row["from_cell"] and row["to_cell"])
        ends = (total(self.moves, "count", **{end: None}) for end in ("from_cell", "to_cell"))
        yield self.moving
        yield from filter(None, (moved, *ends))
        yield total(self.tables["purchases"], "price")
        yield from filter(None, [total(self.tables["purchases"], "count")])
        yield len(self.periods)
        yield from (self.saving, self.saving / self.baseline) if self.baseline else self.cash[1:]
        if self.tables["lead_times"]:
            for side in "", "today_":
                if hours := self.lead_time(side, self.tables["lead_times"]):
                    yield from (hours, self.overall[f"{side}lead_time_margin"])
            yield from self.compared_share()
            yield abs(self.change())

    def pieces(self, row):
        routes = {tuple(r.values())[:3]: r for r in self.tables["routes"] if r["machine"]}
        return total(routes.values(), "pieces", part=row["part"], period=row["period"])

    def lead_time(self, side, rows):
        if all(row[f"{side}hours"] for row in rows):
            hours = sum(self.pieces(row) * row[f"{side}hours"] for row in rows)
            return hours / sum(map(self.pieces, rows))
        return None

    def change(self):
        return self.lead_time("", self.compared) / self.lead_time("today_", self.compared) - 1

    def compared_share(self):
        if self.compared != (rows := self.tables["lead_times"]):
            yield sum(map(self.pieces, self.compared)) / sum(map(self.pieces, rows))

    def alarms(self):
        if self.tables["lead_times"] and self.change() > 0.05:
            yield self.change()
            yield from self.compared_share()
            yield from filter(None, [self.overall["today_full_share"]])
            worst = self.tables["waits"][0]
            for row in self.tables["waits"][:3]:
                if row["hours"] - row["today_hours"] > (worst["hours"] - worst["today_hours"]) / 10:
                    yield from (row["today_hours"], row["hours"])
        full, today = (
            [(r["machine"], r["cell"]) for r in self.tables["stations"] if r[column] == "True"]
            for column in ("full", "today_full")
        )
        if self.tables["routes"] and (places := list(dict.fromkeys(full))):
            yield len(places)
            yield from (full.count(place) for place in places[:3] if full.count(place) > 1)
            yield from filter(None, (len(places[3:]), len(set(today))))
        if unmade := self.tables["unmade"]:
            yield from (total(unmade, "pieces"), total(unmade, "hours"))

    def first_steps(self):
        first = [row for row in self.moves if row["period"] == self.moves[0]["period"]]
        for row in sorted(first, key=lambda row: row["group"] or 1e9)[:4]:
            yield from [row["count"]] * (row["count"] > 1)
            yield from [row["group"]] * (row["saves"] is not None)
        yield from filter(None, (len(first[4:]), len(self.moves) - len(first)))
        last = (
            max(row["group"] for row in self.moves if row["saves"] is not None)
            if self.baseline
            else 0
        )
        stops = {row["group"]: row["saving_so_far"] or 0 for row in self.moves}
        stops = {n: saved for n, saved in stops.items() if saved > 0 and n != last}
        if few := {n: saved for n, saved in stops.items() if n <= 3} or stops:
            best = max(sorted(few), key=few.get)
            yield from [best] * (best > 1)
            yield from (few[best], few[best] / self.saving)

    def against_staying_put(self):
        sides = slice(0 if self.baseline else 1, None)
        yield from self.cash[sides]
        yield from filter(None, self.holding)
        if self.overall["trips"] is not None:
            trips = [total(self.periods, "staying_put_trips"), total(self.tables["flows"], "trips")]
            distance = [total(self.periods, f"{side}distance") for side in ("staying_put_", "")]
            yield from trips[sides]
            yield from distance[sides] if distance != pytest.approx(trips) else ()
        if rows := self.tables["moving_alone"]:
            today, alone = rows
            yield abs(today["total_cost"] - alone["total_cost"])
            yield from filter(None, (alone["hours_short"], today["hours_short"]))
        if self.baseline:
            even = self.moving + self.saving
            yield from (even, even / self.moving, self.moving)

    def paid_back(self):
        assert all(row["period"] for row in self.costs if row["kind"] != "holding")

        def spent(side, period):
            return total(self.costs, "cost", layout=side, period=period)

        gains = itertools.accumulate(spent("staying_put", p) - spent("plan", p) for p in self.names)
        behind = [k for k, gain in enumerate(list(gains)[:-1]) if gain < 0]
        return self.names[max(behind, default=-1) + 1] if self.baseline else None


@pytest.fixture
def full_plan(slow_plan):
    return with_full_lathe(slow_plan)


@pytest.fixture
def short_plan(local, swap_plan):
    """With no baseline, and with more shafts than can be made."""
    shaft, plate = swap_plan.plant.parts
    plant = replace(swap_plan.plant, parts=[replace(shaft, demand={"Q2": 5000}), plate])
    plan = local.evaluate(plant, swap_plan)
    assert plan.unmade
    return replace(plan, broken_rules=(), staying_put=None, saving=None)


@pytest.mark.parametrize("kind", ["", "flow_", "swap_", "slow_", "full_", "short_"])
def test_every_figure_follows_from_the_files(request, tmp_path, kind):
    write_plan(request.getfixturevalue(f"{kind}plan"), tmp_path)
    files, page = Files(tmp_path), (tmp_path / "report.html").read_text("utf-8")
    screen = re.search('<section id="answer">(.*?)</section>', page, re.DOTALL)[1]
    words = html.unescape(re.sub("<[^>]*>", "|", screen)).replace("\N{NO-BREAK SPACE}", " ")
    words = re.sub(rf"\b({'|'.join(files.names)})\b", "", words)
    assert list(map(shown, FIGURE.findall(words))) == [
        *files.tiles(),
        *files.alarms(),
        *files.first_steps(),
        *files.against_staying_put(),
    ]
    assert Page(tmp_path / "report.html").tiles.get("payback") == files.paid_back()


def test_the_payback_and_the_break_even_worked_on_paper(swap_plan):
    assert (payoff.payback(swap_plan), payoff.break_even(swap_plan)) == ("Q2", 600)
    # If staying put spends 100 more, it matters when.
    stayed, dearer = swap_plan.staying_plan, replace(swap_plan.staying_put, total_cost=700)
    for k, paid_back in enumerate(["Q1", "Q2"]):
        costs = [replace(c, upkeep=100 * (n == k)) for n, c in enumerate(stayed.period_costs)]
        other = {"staying_put": dearer, "staying_plan": replace(stayed, period_costs=costs)}
        assert f"pays back in {paid_back}." in replace(swap_plan, saving=460, **other).summary()


def test_a_period_that_the_horizon_adds_goes_by_its_number(swap_plan, tmp_path):
    count = len(swap_plan.periods)
    plan = replace(swap_plan, rules=replace(swap_plan.rules, horizon=count - 1))
    write_report(plan, tmp_path / "report.html")
    page = Page(tmp_path / "report.html")
    assert page.tiles["payback"] == f"period 2 of {count}"
    assert f"It covers {count} periods: Q1, and {count - 1} more like it." in page.text


def test_purchases_that_the_saving_leaves_out_are_shown_with_their_price(plan, tmp_path):
    prices = {machine.name: machine.price for machine in plan.plant.machines}
    write_report(plan, tmp_path / "report.html")
    page = Page(tmp_path / "report.html")
    assert shown(page.tiles["spent-buying"]) == sum(
        each.count * prices[each.machine] for each in plan.purchases
    )
    assert "Not in the saving" in page.text
    assert "which the saving leaves out" in plan.summary()


def test_a_later_move_is_not_first_however_much_it_is_worth(swap_plan, tmp_path):
    early, late = swap_plan.moves
    moves = [replace(early, group=None, saves=None), replace(late, period="Q3")]
    write_report(replace(swap_plan, moves=moves), tmp_path / "report.html")
    card = Page(tmp_path / "report.html").text.partition("What to do first, in Q1")[2]
    card = card.partition("Against staying put")[0]
    assert (early.machine in card, late.machine in card) == (True, False)


def test_the_page_names_its_plant_its_files_and_its_day(swap_plan, tmp_path):
    write_plant(swap_plan.plant, tmp_path / "Smith & Sons")
    before = date.today()
    reading = inspect_plant(tmp_path / "Smith & Sons")
    write_report(swap_plan, tmp_path / "report.html", reading=reading)
    text = Page(tmp_path / "report.html").text
    assert "Cell plan: Smith & Sons" in text
    assert any(
        f"Written on {day} from cells.csv, demand.csv" in text for day in (before, date.today())
    )
    assert str(tmp_path) not in text
    write_report(swap_plan, tmp_path / "report.html", reading=replace(reading, name="caf\udce9"))
