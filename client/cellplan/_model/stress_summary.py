"""A stress test in plain words. The command and the report both say these."""

from collections.abc import Iterator

from cellplan._model.stress import StressResult
from cellplan._wording import counted, hours, joined, number, percent

_MOST_NAMED = 3


def sentences(result: StressResult) -> list[str]:
    """How often the plan wins, by how much, and what runs out."""
    return [*_outcome(result), *_shortages(result)]


def caveats(result: StressResult) -> list[str]:
    work = "takes its cheapest routes" if result.method == "flow" else "stays in its cells"
    better = "less unmade" if result.method == "flow" else "fewer hours short"
    return [
        "The draws are made up around the forecast, and say nothing of how likely such errors "
        f"are. In each, every part's demand is up to {percent(result.swing)} higher or lower, by "
        f"a factor of its own. The machines stand as planned, and the work {work}.",
        "Hours short have no price, so the cost of a draw that has some is too low."
        + (
            f" Whichever leaves {better} wins, and cost decides only if they are level."
            if result.wins is not None
            else ""
        ),
    ]


def _outcome(result: StressResult) -> Iterator[str]:
    draws = counted(len(result.draws), "draw")
    if result.wins is not None and result.losses is not None:
        level = len(result.draws) - result.wins - result.losses
        rest = [f"loses {result.losses:,}"] if result.losses else []
        rest += [f"is level in {level:,}"] if level else []
        yield f"The plan {joined([f'beats staying put in {result.wins:,} of {draws}', *rest])}."
    if overloaded := sum((draw.saving or 0) > 0 and not draw.plan_wins for draw in result.draws):
        yield f"In {counted(overloaded, 'draw')} it costs less, but leaves more work undone."
    if savings := [draw.saving for draw in result.draws if draw.saving is not None]:
        yield (
            f"It saves {number(result.mean_saving or 0)} on average, from {number(min(savings))} "
            f"to {number(max(savings))}. At the forecast it saves "
            f"{number(result.forecast.saving or 0)}."
        )
    costs = [draw.total_cost for draw in result.draws]
    yield (
        f"It costs from {number(min(costs))} to {number(max(costs))} over the {draws}, and "
        f"{number(result.forecast.total_cost)} at the forecast."
    )


def _shortages(result: StressResult) -> Iterator[str]:
    if short := [draw.hours_short for draw in result.draws if draw.hours_short]:
        yield (
            f"It is short of machine hours in {counted(len(short), 'draw')}, "
            f"by at most {hours(max(short))}."
        )
        names = [
            f"{each.machine} in {counted(each.draws_short, 'draw')}"
            for each in result.bottlenecks[:_MOST_NAMED]
            if each.draws_short
        ]
        if names:
            yield f"First to run out: {joined(names)}."
    elif result.bottlenecks:
        busiest = result.bottlenecks[0]
        yield (
            f"No machine runs out of hours. The busiest is {busiest.machine}, at up to "
            f"{percent(busiest.peak_utilisation)} of all that it can give."
        )
    if staying := sum(bool(draw.staying_put_hours_short) for draw in result.draws):
        yield f"Staying put is short of machine hours in {counted(staying, 'draw')}."
