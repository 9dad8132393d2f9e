"""What a proposal's page shows. It rearranges the proposal's own figures, and works out none."""

import dataclasses
import itertools
from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from markupsafe import Markup

from cellplan import PartVolume, Proposal, Steadiness
from cellplan._model import proposal_summary as words
from cellplan._wording import counted, joined, number
from cellplan.report import _plot
from cellplan.report._floor import floor_view
from cellplan.report._machine_flows import machine_chart
from cellplan.report._pages import render
from cellplan.report._palette import GREY, INK, MIST, RUST, Swatch, swatches
from cellplan.tables import Reading

_VOLUMES = {"runner": Swatch(INK), "repeater": Swatch(GREY), "stranger": Swatch(MIST)}
_MOST_BARS = 120
_SHARES = [(n / 4, f"{25 * n} %") for n in range(5)]


class Tile(NamedTuple):
    id: str
    label: str
    value: str
    note: str = ""
    is_bad: bool = False


def proposal_page(proposal: Proposal, reading: Reading | None) -> bytes:
    cells = swatches(proposal.plan.cells)
    # The plan starts from a bare floor, but no machine is to be marked as new.
    standing = [dataclasses.replace(load, change=0) for load in proposal.plan.machine_loads]
    by_volume = itertools.groupby(proposal.parts, attrgetter("volume"))
    return render(
        "proposal.html",
        reading=reading,
        proposal=proposal,
        design=proposal.design,
        words=words,
        tiles=list(_tiles(proposal)),
        assumed=list(_assumed(proposal)),
        cells=cells,
        in_no_cell=words.in_no_cell(proposal.plant),
        floor=floor_view(dataclasses.replace(proposal.plan, machine_loads=standing), cells),
        machine_chart=machine_chart(proposal.plan, cells),
        volumes={volume: list(parts) for volume, parts in by_volume},
        volume_swatches=_VOLUMES,
        pareto_chart=_pareto(proposal.parts),
        steadiness_charts=proposal.periods[1:] and _steadiness(proposal.periods),
    )


def _tiles(proposal: Proposal) -> Iterator[Tile]:
    design, today, stay = proposal.design, proposal.today, proposal.design.lead_time
    between, inside, one_cell, load, lead_time = words.figures(design)
    before = [f"Today: {each}. " for each in words.figures(today)] if today else [""] * 5
    yield Tile("cell-count", "Cells", str(design.cells), _besides_cells(proposal))
    orders = words.whole(sum(part.orders for part in proposal.parts))
    note = f"{before[2]}Of {orders} orders{', shared machines aside' * bool(proposal.shared)}"
    yield Tile("one-cell-share", "Orders finished in one cell", one_cell, note)
    note = f"{before[0]}Another {inside} stay inside a cell"
    yield Tile("trips-between", "Trips between cells", between, note)
    busiest = max(proposal.plan.stations, key=attrgetter("load"), default=None)
    note = before[3] + (f"At {busiest.machine}, on average" if busiest else "On average")
    if proposal.periods[1:]:
        peak = max(proposal.periods, key=attrgetter("highest_load"))
        elsewhere = "" if busiest and busiest.machine == peak.busiest else f" at {peak.busiest}"
        note += f". The peak is {words.share(peak.highest_load)}{elsewhere}, in {peak.period}"
    is_high = design.highest_load > (proposal.plan.rules.max_load or 1) + 0.005
    yield Tile("highest-load", "Highest load", load, note, is_high)
    if stay and stay.hours is not None:
        partly = ". * For some pieces only" * words.is_partial(stay)
        note = f"{before[4]}Working hours, simulated{partly}"
        if recorded := words.recorded_lead_time(proposal):
            note += f". {recorded}"
        yield Tile("lead-time", "Lead time", lead_time, note)


def _besides_cells(proposal: Proposal) -> str:
    shared, added = len(proposal.shared), len(proposal.design.duplicates)
    said = [counted(shared, "shared machine")] if shared else []
    if added:
        said.append(counted(added, "duplicate"))
    if any(notice.code == "assumed_copies" for notice in proposal.warnings):
        said.append("extra copies that were assumed")
    elif not added:
        said.append("no duplicate")
    return f"With {joined(said)}"


def _assumed(proposal: Proposal) -> Iterator[str]:
    """The working hours come first, whether they were given or not."""
    if not any(notice.code == "assumed_hours" for notice in proposal.warnings):
        hours = [period.working_hours for period in proposal.periods]
        span = " to ".join(dict.fromkeys(map(number, (min(hours), max(hours)))))
        yield f"A period has {span} working hours, as given."
    yield from words.cautions(proposal)


def _pareto(parts: Sequence[PartVolume]) -> Markup:
    """Of many parts, a bar stands for a run of them in one class, and is as high as the first."""
    ticks = _plot.amounts("", [0, len(parts)], whole=True).ticks
    across = _plot.Axis(
        "Parts, the most pieces first", 0, len(parts), [t for t in ticks if t[0] <= len(parts)]
    )
    plot = _plot.Plot(across, _plot.Axis("Share of all pieces", 0, 1, _SHARES))
    run, pieces = -(-len(parts) // _MOST_BARS), sum(part.pieces for part in parts)
    curve, opacity = [(0.0, 0.0)], "30" if run == 1 else "A0"  # Many bars are too low to see.
    for _, group in itertools.groupby(enumerate(parts), lambda e: (e[0] // run, e[1].volume)):
        (n, first), *others = group
        last, count = others[-1][1] if others else first, 1 + len(others)
        more = f" and {counted(len(others), 'more part')}" if others else ""
        tip = f"{first.part}{more}: {words.share(last.share_so_far)} of the pieces so far"
        colour = _VOLUMES[first.volume].colour
        plot.bar(n + count / 2, count, (0, last.share_so_far), colour + opacity, tip)
        tip = f"{first.part}: {number(first.pieces)} pieces"
        plot.bar(n + count / 2, 0.85 * count, (0, first.pieces / pieces), colour, tip)
        curve.append((n + count, last.share_so_far))
    plot.line(curve, RUST)
    return plot.picture("Pareto chart of the parts' pieces")


def _steadiness(periods: Sequence[Steadiness]) -> tuple[Markup, Markup]:
    across = _plot.categories("", [each.period for each in periods])
    shares = _plot.Plot(across, _plot.Axis("Orders finished in one cell", 0, 1, _SHARES))
    up = _plot.amounts("Highest load, %", [0, 100, *(100 * p.highest_load for p in periods)])
    loads = _plot.Plot(across, up)
    for n, each in enumerate(periods):
        tip = f"{each.period}: {words.share(each.one_cell_share)}"
        shares.bar(n, 0.7, (0, each.one_cell_share), GREY, tip)
        tip = f"{each.period}: {words.share(each.highest_load)} at {each.busiest}"
        loads.bar(
            n, 0.7, (0, 100 * each.highest_load), RUST if each.highest_load > 1 else GREY, tip
        )
    loads.level(100, INK)
    return shares.picture("Orders finished in one cell"), loads.picture("Highest load")
