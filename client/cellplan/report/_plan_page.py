"""What a plan's page shows. It rearranges the plan's own figures, and works out none."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from cellplan import MachineLoad, Plan
from cellplan._model import (
    cost_summary,
    headroom,
    horizon,
    lead_time_summary,
    move_advice,
    payoff,
    plan_summary,
)
from cellplan.report import _charts, _headline, _lead_time_view, _loads, _routes, _traffic
from cellplan.report._floor import floor_view
from cellplan.report._given import given
from cellplan.report._machine_flows import machine_chart
from cellplan.report._matrix import plan_matrix
from cellplan.report._pages import Excerpt, excerpt, render
from cellplan.report._palette import swatches
from cellplan.tables import Reading

_MOST_PERIODS = 26
_PERIODS_ACROSS, _PERIODS_IN_HALF = (
    8,
    6,
)  # that fit the width of a sheet of paper, and half a screen
_MOST_ENTRIES = 16_000  # of the tables by machine, cell and period; about 1.5 MB
_UNFOLDED_ROWS = 80


@dataclass(frozen=True)
class CellView:
    name: str
    parts: Sequence[int]  # by period
    first_parts: Sequence[str]  # those that start out in this cell
    machines: Excerpt[tuple[str, Sequence[MachineLoad | None]]]  # those that ever stand in it
    loads: Excerpt[_loads.Row]  # those that it has or needs


class Switch(NamedTuple):
    period: str
    part: str
    from_cell: str | None  # None where the part is first made
    to_cell: str


def plan_page(plan: Plan, reading: Reading | None) -> bytes:
    cells, families = swatches(plan.cells), plan.families
    periods = excerpt(plan.periods, _MOST_PERIODS)
    arrivals = list(_arrivals(plan))
    load_rows, by_flow = _loads.rows(plan), plan.method == "flow"
    views = list(_cell_views(plan, [each.period for each in periods.shown], arrivals, load_rows))
    has_parts = plan_summary.has_parts(plan)
    today = _traffic.links(plan.staying_plan.traffic if plan.staying_plan else ())
    planned = _traffic.links(plan.traffic)
    return render(
        "plan.html",
        reading=reading,
        plan=plan,
        cells=cells,
        periods=periods,
        covered=horizon.covered(plan),
        spoken=partial(horizon.spoken, plan),
        spans=_spans(len(periods.shown)),
        few_periods=len(periods.shown) <= _PERIODS_IN_HALF,
        views=views,
        loads=_loads,
        tightest=headroom.tightest(plan),
        load_rows=load_rows,
        unfolded=sum(len(view.loads.shown) for view in views) <= _UNFOLDED_ROWS,
        has_parts=has_parts,
        hours_spread=plan_summary.worst_hours_spread(plan),
        by_flow=by_flow,
        summary=plan_summary,
        costs=cost_summary,
        lead=lead_time_summary,
        lead_view=_lead_time_view,
        headline=_headline,
        whole_saving=payoff.whole_saving(plan),
        advice=move_advice,
        given=given(plan),
        steps=move_advice.steps(plan),
        floor=floor_view(plan, cells),
        from_to=_traffic.from_to(plan.cells, today, planned),
        machine_chart=machine_chart(plan, cells),
        distance_chart=_charts.trips_against_distance(today, planned),
        distance_legend=({"Staying put": _charts.TODAY} if today else {})
        | {"The plan": _charts.PLANNED},
        routes=_routes.compared_routes(plan),
        bought=_routes.bought_pieces(plan),
        switches=[arrival for arrival in arrivals if arrival.from_cell is not None],
        cost_swatches=_charts.COST_SWATCHES,
        cost_chart=_charts.cost_by_period(plan),
        load_chart=has_parts and not by_flow and _charts.load_by_period(plan, cells, _MOST_PERIODS),
        matrix=plan.plant and plan_matrix(plan, plan.plant, cells),
        families=families,
        family_swatches={family: cells[cell] for family, cell in plan.cell_of_family.items()},
        family_chart=not by_flow
        and families
        and families.history
        and _charts.family_search(families),
        refinement_chart=plan.history and _charts.convergence(plan.history, "Best cost", "Round"),
    )


def _spans(count: int) -> list[slice]:
    """The periods in runs of about equal length."""
    size = math.ceil(count / math.ceil(count / _PERIODS_ACROSS))
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def _arrivals(plan: Plan) -> Iterator[Switch]:
    last: dict[str, str] = {}
    for entry in plan.schedule:
        for part in entry.parts:
            if last.get(part) != entry.cell:
                yield Switch(entry.period, part, last.get(part), entry.cell)
                last[part] = entry.cell


def _cell_views(
    plan: Plan, periods: list[str], arrivals: list[Switch], load_rows: list[_loads.Row]
) -> Iterator[CellView]:
    loads: dict[str, dict[str, dict[str, MachineLoad]]] = defaultdict(lambda: defaultdict(dict))
    for load in plan.machine_loads:
        loads[load.cell][load.machine][load.period] = load
    parts = {(entry.cell, entry.period): len(entry.parts) for entry in plan.schedule}
    most = max(_MOST_ENTRIES // (len(plan.cells) * len(periods)), 5)
    for cell in plan.cells:
        rows: list[tuple[str, Sequence[MachineLoad | None]]]
        rows = [(m, [each.get(period) for period in periods]) for m, each in loads[cell].items()]
        standing = [row for row in rows if any(e and (e.count or e.change) for e in row[1])]
        if len(standing) > most:
            standing.sort(key=lambda row: -sum(abs(e.change) for e in row[1] if e))
        yield CellView(
            name=cell,
            parts=[parts.get((cell, period), 0) for period in periods],
            first_parts=[a.part for a in arrivals if a.to_cell == cell and a.from_cell is None],
            machines=excerpt(standing, most),
            loads=excerpt([row for row in load_rows if row.cell == cell], most),
        )
