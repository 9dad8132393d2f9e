"""The charts of the pages. Names that may be long stay out of them: legends are in the page."""

from collections.abc import Mapping, Sequence

from markupsafe import Markup

from cellplan import Comparison, Draw, Families, Plan, StressResult
from cellplan._model.comparison import (
    against_today,
    cost_of,
    counts_holding,
)
from cellplan._model.comparison import saving_of as saving_in
from cellplan._model.cost_summary import COST_KINDS
from cellplan._model.payoff import machines_moved
from cellplan._model.stress_summary import saving_of
from cellplan._wording import counted, number, percent
from cellplan.report._labels import fitted
from cellplan.report._palette import GREY, INK, MIST, PALE, RUST, Swatch
from cellplan.report._plot import Axis, Plot, amounts, categories
from cellplan.report._traffic import Link

# Bright colours are for cells. These are muted, and alternate between dark and light in a stack.
COST_SWATCHES = {
    kind: Swatch(colour, "■")
    for kind, colour in zip(
        COST_KINDS,
        (INK, "#7FA6C9", "#D5DAE0", GREY, "#A9C5B4", "#B5653A", "#E3C98F", "#8E7CA8"),
        strict=True,
    )
}
TODAY, PLANNED = Swatch(MIST, "■"), Swatch(INK)
DRAW_SWATCHES = {
    "All work is done": Swatch(MIST, "■"),
    "The plan is short of hours": Swatch(RUST, "■"),
}
_MOST_DOTS, _MOST_LABELS = 300, 5


def cost_by_period(plan: Plan) -> Markup:
    costs = [{kind: getattr(p.costs, kind) for kind in COST_KINDS} for p in plan.periods]
    plot = Plot(
        categories("", [period.period for period in plan.periods]),
        amounts("Cost", [0, *(sum(kinds.values()) for kinds in costs)]),
    )
    for k, kinds in enumerate(costs):
        top = 0.0
        for kind, cost in kinds.items():
            if cost:
                tip = f"{plan.periods[k].period}: {number(cost)} for {COST_KINDS[kind]}"
                plot.bar(k, 0.7, (top, top + cost), COST_SWATCHES[kind].colour, tip)
                top += cost
    return plot.picture("Cost in each period")


def load_by_period(plan: Plan, cells: Mapping[str, Swatch], most_periods: int) -> Markup:
    """Loads against their period's mean, in a band as tall as the limit on their spread."""
    periods = plan.periods[:most_periods]
    shares = {
        k: {cell: 100 * len(p.loads) * p.loads[cell] / sum(p.loads.values()) for cell in cells}
        for k, p in enumerate(periods)
        if any(p.loads.values())
    }
    bands = {}
    if (limit := plan.rules.max_spread) is not None:
        height = 100 * min(limit, len(cells))
        for k, each in shares.items():
            bottom = max((min(each.values()) + max(each.values()) - height) / 2, 0)
            bands[k] = bottom, bottom + height
    heights = [y for each in (*bands.values(), *map(dict.values, shares.values())) for y in each]
    plot = Plot(
        categories("", [period.period for period in periods]),
        amounts("Load, % of the mean", [100, *heights]),
    )
    for k, band in bands.items():
        plot.bar(k, 0.8, band, PALE, f"The limit of {percent(limit or 0)}")
    plot.level(100, GREY)
    size = 4.5 if len(cells) * len(shares) <= 60 else 2.5
    for k, each in shares.items():
        for n, (cell, share) in enumerate(each.items()):
            place = k + 0.6 * ((n + 0.5) / len(cells) - 0.5)
            plot.dot(place, share, cells[cell], f"{cell}: {percent(share / 100)}", size)
    return plot.picture("Each cell's load in each period")


def trips_against_distance(today: Sequence[Link], planned: Sequence[Link]) -> Markup | None:
    """Both lists have the dearest first. With one distance throughout there is nothing to show."""
    series = (today[:_MOST_DOTS], TODAY), (planned[:_MOST_DOTS], PLANNED)
    links = [link for each, _ in series for link in each]
    if len({link.distance for link in links}) < 2:
        return None
    plot = Plot(
        amounts("Distance", [0, *(link.distance for link in links)]),
        amounts("Trips", [0, *(1.05 * link.trips for link in links)]),
    )
    for each, swatch in series:
        for link in each:
            tip = f"{link.from_cell} → {link.to_cell}: {number(link.trips)} trips"
            plot.dot(link.distance, link.trips, swatch, tip, 5 if len(links) <= 40 else 3.5)
    names = fitted({cell: 90 for link in links for cell in (link.from_cell, link.to_cell)})
    for link in (*planned[:_MOST_LABELS], *today[:_MOST_LABELS]):
        plot.label(link.distance, link.trips, f"{names[link.from_cell]} → {names[link.to_cell]}")
    return plot.picture("Trips against distance")


def convergence(history: Sequence[float], measure: str, step: str) -> Markup:
    points = list(enumerate(history, 1))
    plot = Plot(amounts(step, [1, len(history) + 0.1], whole=True), amounts(measure, history))
    plot.line(points)
    for n, value in points if len(points) <= 40 else ():
        plot.dot(n, value, Swatch(INK), f"{step} {n}: {number(value)}", 2.5)
    return plot.picture(f"{measure} as the search went on")


def family_search(families: Families) -> Markup:
    if families.objective == "efficacy":
        return convergence(families.history, "Best efficacy", "Round")
    return convergence(families.history, "Lowest J", "Generation")


def scores(families: Families) -> Markup:
    by_efficacy = families.objective == "efficacy"
    values = [s.grouping_efficacy if by_efficacy else s.silhouette for s in families.scores]
    plot = Plot(
        categories("Cells", [str(score.cells) for score in families.scores]),
        amounts("Grouping efficacy" if by_efficacy else "Silhouette", [0, *values]),
    )
    for n, (score, value) in enumerate(zip(families.scores, values, strict=True)):
        colour = INK if score.cells == len(families.groups) else MIST
        plot.bar(n, 0.7, (0, value), colour, f"{value:.3f}")
    return plot.picture("The score of each number of cells")


def cost_against_balance(comparison: Comparison, counts: Mapping[str, Swatch]) -> Markup:
    points = sorted(
        (100 * s.plan.worst_spread, cost_of(s.plan, comparison), str(s.cells))
        for s in comparison.scenarios
        if s.plan
    )
    title = "Total cost plus holding cost" if counts_holding(comparison) else "Total cost"
    plot = Plot(
        amounts("Worst spread, % of the mean load", (spread for spread, _, _ in points)),
        amounts(title, (cost for _, cost, _ in points)),
    )
    for count, swatch in counts.items():
        plot.line(((spread, cost) for spread, cost, n in points if n == count), swatch.colour)
    for spread, cost, count in points:
        plot.dot(spread, cost, counts[count], f"{count} cells: {number(cost)}")
    return plot.picture("Cost against balance")


def saving_against_moves(comparison: Comparison, counts: Mapping[str, Swatch]) -> Markup | None:
    runs: dict[tuple[str, float], list[tuple[int, float]]] = {}
    for each, plan in zip(comparison.scenarios, against_today(comparison), strict=True):
        if plan and (saving := saving_in(plan, comparison)) is not None:
            moves = machines_moved(plan) if each.max_moves is None else each.max_moves
            runs.setdefault((str(each.cells), each.max_spread), []).append((moves, saving))
    if not (points := [point for run in runs.values() for point in run]):
        return None
    plot = Plot(
        amounts("Moves allowed", [0, 1, *(moves for moves, _ in points)], whole=True),
        amounts("Saving against staying put", [0, *(saving for _, saving in points)]),
    )
    for (count, _), run in runs.items():
        plot.line(sorted(run), counts[count].colour)
        for moves, saving in run:
            plot.dot(moves, saving, counts[count], f"{counted(moves, 'move')}: {number(saving)}")
    return plot.picture("Saving against moves")


def draws(result: StressResult) -> Markup:
    """A bar for each draw's saving, or for its cost if there is nothing to compare with."""

    saved = saving_of(result)

    def height(draw: Draw) -> float:
        saving = saved(draw)
        return draw.total_cost if saving is None else saving

    ranked = sorted(result.draws, key=height)
    plot = Plot(
        Axis("Draws, from the lowest to the highest", -0.6, len(ranked) - 0.4, ()),
        amounts(
            "Total cost" if result.forecast.saving is None else "Saving against staying put",
            [0, *map(height, (result.forecast, *ranked))],
        ),
    )
    for n, draw in enumerate(ranked):
        tip = f"Draw {draw.number}: {number(height(draw))}"
        plot.bar(n, 0.8, (0, height(draw)), RUST if draw.hours_short else MIST, tip)
    plot.level(height(result.forecast), INK)
    return plot.picture("The draws")
