"""A stress test in plain words. The command and the report both say these."""

from collections.abc import Callable, Iterator, Sequence

from cellplan._model.lead_time import Stay
from cellplan._model.stress import Draw, StressResult
from cellplan._wording import counted, hours, joined, measured, number, percent

_MOST_NAMED = 3


def sentences(result: StressResult) -> list[str]:
    """How often the plan wins, by how much, and what runs out."""
    return [*_outcome(result), *_holding(result), *_shortages(result), *_lead_time(result)]


def caveats(result: StressResult) -> list[str]:
    work = "takes its cheapest routes" if result.method == "flow" else "stays in its cells"
    better = "less unmade" if result.method == "flow" else "fewer hours short"
    common = f"all demand is up to {percent(result.common_swing)} higher or lower. On top, "
    common *= result.common_swing > 0
    return [
        "The draws are made up around the forecast, and say nothing of how likely such errors "
        f"are. In each, {common}every part's demand is up to {percent(result.swing)} higher or "
        f"lower by a factor of its own. The machines stand as planned, and the work {work}.",
        "Hours short have no price, so the cost of a draw that has some is too low."
        + (
            f" Whichever leaves {better} wins, and cost decides only if they are level."
            + " Holding cost counts where both sides have one." * holds(result)
            if result.wins is not None
            else ""
        ),
    ]


def holds(result: StressResult) -> bool:
    """Whether any draw has a holding cost."""
    return any(draw.holding_cost or draw.staying_put_holding_cost for draw in result.draws)


def _whole_saving(draw: Draw) -> float | None:
    """With holding cost, if that is known on both sides."""
    if draw.saving is None or draw.holding_cost is None or draw.staying_put_holding_cost is None:
        return draw.saving
    return draw.saving + draw.staying_put_holding_cost - draw.holding_cost


def _savings_with_holding(result: StressResult) -> list[float]:
    """Of the draws in which both sides have a holding cost."""
    known = (d for d in result.draws if None not in (d.holding_cost, d.staying_put_holding_cost))
    return [_whole_saving(draw) or 0 for draw in known] if holds(result) else []


def counts_holding(result: StressResult) -> bool:
    """Only if all draws have it, so that their savings compare."""
    return len(_savings_with_holding(result)) == len(result.draws)


def saving_of(result: StressResult) -> Callable[[Draw], float | None]:
    return _whole_saving if counts_holding(result) else lambda draw: draw.saving


def lead_time_range(stays: Sequence[Stay | None]) -> str | None:
    """Over the draws that have a figure."""
    known = [stay.hours for stay in stays if stay and stay.hours is not None]
    return " to ".join(dict.fromkeys(measured(end(known)) for end in (min, max))) if known else None


def _holding(result: StressResult) -> Iterator[str]:
    if savings := _savings_with_holding(result):
        some = len(savings) < len(result.draws)
        where = f" in the {counted(len(savings), 'draw')} where both sides have one" * some
        yield (
            f"With holding cost counted{where}, it saves {number(sum(savings) / len(savings))} on "
            f"average, from {number(min(savings))} to {number(max(savings))}."
        )
    elif held := [draw.holding_cost for draw in result.draws if draw.holding_cost]:
        yield f"Holding cost adds from {number(min(held))} to {number(max(held))}."


def _lead_time(result: StressResult) -> Iterator[str]:
    for who, side in ("The plan", "lead_time"), ("Staying put", "staying_put_lead_time"):
        stays: list[Stay | None] = [getattr(draw, side) for draw in result.draws]
        span, forecast = lead_time_range(stays), lead_time_range([getattr(result.forecast, side)])
        if full := sum(bool(stay and stay.full_share) for stay in stays):
            rest = f" In the others its lead time is {span} working hours." if span else ""
            yield (
                f"{who} fills a station in {counted(full, 'draw')}, where lead time has no "
                f"figure.{rest}"
            )
        elif span:
            at_forecast = f", and {forecast} at the forecast" if forecast else ""
            yield f"{who} has a lead time of {span} working hours{at_forecast}."


def _outcome(result: StressResult) -> Iterator[str]:
    draws = counted(len(result.draws), "draw")
    if result.wins is not None and result.losses is not None:
        level = len(result.draws) - result.wins - result.losses
        rest = [f"loses {result.losses:,}"] if result.losses else []
        rest += [f"is level in {level:,}"] if level else []
        yield f"The plan {joined([f'beats staying put in {result.wins:,} of {draws}', *rest])}."
    if overloaded := sum((_whole_saving(d) or 0) > 0 and not d.plan_wins for d in result.draws):
        yield f"In {counted(overloaded, 'draw')} it costs less, but leaves more work undone."
    if savings := [draw.saving for draw in result.draws if draw.saving is not None]:
        it = "Holding cost aside, it" if holds(result) else "It"
        yield (
            f"{it} saves {number(result.mean_saving or 0)} on average, from {number(min(savings))} "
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
        yield from _growth(result)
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


def _growth(result: StressResult) -> Iterator[str]:
    """Each part's own swing blurs the line, so some draws with more demand may not be short."""
    if not result.common_swing or result.forecast.hours_short:
        return
    lowest = min(draw.common_factor or 0 for draw in result.draws if draw.hours_short)
    yield f"Shortages begin in a draw with overall demand at {100 * lowest:.0f} % of the forecast."
