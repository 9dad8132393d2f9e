"""The charts of the pages."""

from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from cellplan import Comparison, Families, Plan
from cellplan.report._canvas import label_amounts, label_periods, picture
from cellplan.report._palette import GREY, INK, PALE, Swatch

# Colours are for cells, so kinds of cost go by shade.
COST_SHADES = {"relocation": INK, "transfer": "#9AA5B1", "switches": "#D5DAE0"}


def cost_by_period(plan: Plan) -> str:
    def draw(axes: Axes) -> None:
        tops = [0.0] * len(plan.periods)
        for kind, shade in COST_SHADES.items():
            costs = [getattr(period.costs, kind) for period in plan.periods]
            if any(costs):
                axes.bar(range(len(costs)), costs, 0.7, tops, color=shade)
                tops = [top + cost for top, cost in zip(tops, costs, strict=True)]
        label_periods(axes, [period.period for period in plan.periods])
        label_amounts(axes, "Cost")
        axes.set_ylim(0, 1.05 * max(tops) or 1)

    return picture(draw)


def load_by_period(plan: Plan, cells: Mapping[str, Swatch]) -> str:
    """Loads against their period's mean, in a band as tall as the limit on their spread."""
    worked = {k: p.loads for k, p in enumerate(plan.periods) if any(p.loads.values())}
    shares = {
        cell: [100 * len(loads) * loads[cell] / sum(loads.values()) for loads in worked.values()]
        for cell in cells
    }

    def draw(axes: Axes) -> None:
        axes.use_sticky_edges = False
        if plan.rules.max_spread is not None:
            height = 100 * min(plan.rules.max_spread, len(cells))
            middles = [(min(each) + max(each)) / 2 for each in zip(*shares.values(), strict=True)]
            bottoms = [max(middle - height / 2, 0) for middle in middles]
            axes.bar(list(worked), height, 0.8, bottoms, color=PALE)
        for n, (cell, swatch) in enumerate(cells.items()):
            places = [k + 0.6 * ((n + 0.5) / len(cells) - 0.5) for k in worked]
            size = 6 if len(cells) * len(worked) <= 60 else 3.5
            axes.plot(places, shares[cell], swatch.marker, color=swatch.colour, markersize=size)
        axes.axhline(100, color=GREY, linewidth=0.8, zorder=1)
        label_periods(axes, [period.period for period in plan.periods])
        label_amounts(axes, "Load, % of the mean")
        axes.grid(False)

    return picture(draw)


def convergence(history: Sequence[float], measure: str, step: str) -> str:
    def draw(axes: Axes) -> None:
        marker = "o" if len(history) <= 40 else ""
        axes.plot(range(1, len(history) + 1), history, color=INK, marker=marker, markersize=3.5)
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
        axes.set_xlabel(step)
        label_amounts(axes, measure)
        if max(history) - min(history) < 0.01 * max(history):
            axes.set_ylim(0.99 * min(history), 1.01 * max(history))

    return picture(draw)


def family_search(families: Families) -> str:
    if families.objective == "efficacy":
        return convergence(families.history, "Best efficacy", "Round")
    return convergence(families.history, "Lowest J", "Generation")


def scores(families: Families) -> str:
    by_efficacy = families.objective == "efficacy"
    counts = [score.cells for score in families.scores]
    values = [s.grouping_efficacy if by_efficacy else s.silhouette for s in families.scores]

    def draw(axes: Axes) -> None:
        colours = [INK if count == len(families.groups) else "#9AA5B1" for count in counts]
        axes.bar(counts, values, 0.7, color=colours)
        axes.xaxis.set_major_locator(MaxNLocator(10, integer=True, min_n_ticks=1))
        axes.set_xlabel("Cells")
        label_amounts(axes, "Grouping efficacy" if by_efficacy else "Silhouette")

    return picture(draw)


def cost_against_balance(comparison: Comparison, counts: Mapping[str, Swatch]) -> str:
    def draw(axes: Axes) -> None:
        for count, swatch in counts.items():
            plans = [s.plan for s in comparison.scenarios if s.plan and str(s.cells) == count]
            points = sorted((100 * plan.worst_spread, plan.total_cost) for plan in plans)
            spreads, costs = [x for x, _ in points], [y for _, y in points]
            axes.plot(spreads, costs, marker=swatch.marker, color=swatch.colour, linewidth=1)
        axes.set_xlabel("Worst spread, % of the mean load")
        label_amounts(axes, "Total cost")

    return picture(draw, (4.6, 3.4))
