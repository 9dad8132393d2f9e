"""Results as plain tables of text and numbers, for the CSV files and the workbook."""

import dataclasses
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Any

from cellplan import (
    Carried,
    Comparison,
    Families,
    MachineFlow,
    MachineLoad,
    Move,
    MoveGroup,
    Plan,
    Route,
    SharedLoad,
    Shortage,
    StressResult,
    Unmade,
)
from cellplan._model import payoff
from cellplan._model.comparison import against_today
from cellplan._model.comparison_summary import is_limited
from cellplan._model.plan_summary import cautions, worst_hours_spread
from cellplan._wording import some
from cellplan.report import _lead_time_sheets
from cellplan.report._audit import MOST_ROWS
from cellplan.report._xlsx import Sheet, Value
from cellplan.tables import Account

_FLOW_COSTS = "purchase", "upkeep", "running", "overtime", "subcontract"
_COMPARED = (
    *("cells", "max_spread", "total_cost", "worst_spread", "part_switches", "efficient", "refusal"),
    *("limited", "holding_cost", "lead_time_hours", "max_moves", "moves", "method", "saving"),
    *("saving_with_holding_cost", "staying_put_total_cost", "paid_back_by", "relocation_cost"),
    *("break_even_relocation_cost", "trips", "staying_put_trips", "distance"),
    *("staying_put_distance", "hours_unmade"),
)


def headline(plan: Plan) -> dict[str, Value]:
    figures: dict[str, Value] = {
        "total_cost": plan.total_cost,
        "relocation_cost": plan.costs.relocation,
        "transfer_cost": plan.costs.transfer,
        "switch_cost": plan.costs.switches,
        **{f"{kind}_cost": getattr(plan.costs, kind) for kind in _FLOW_COSTS},
        "method": plan.method,
        "lower_bound": plan.lower_bound,
        "worst_spread": plan.worst_spread,
        "part_switches": plan.part_switches,
        "saving": plan.saving,
        "placement_status": plan.placement.status if plan.placement else None,
        "placement_gap": plan.placement.gap if plan.placement else None,
        "stopped_by": plan.stopped_by,
    }
    for name in ("before_refinement", "staying_put"):
        if other := getattr(plan, name):
            figures |= {f"{name}_{key}": value for key, value in dataclasses.asdict(other).items()}
    added = payoff.added_by_staying(plan).total() if plan.staying_put else None
    with_holding = payoff.holding_saved(plan, plan.staying_put) is not None
    return figures | {
        "worst_hours_spread": worst_hours_spread(plan),
        "hours_unmade": sum(each.hours for each in plan.unmade) if plan.method == "flow" else None,
        "holding_cost": plan.holding_cost,
        "saving_with_holding_cost": payoff.whole_saving(plan) if with_holding else None,
        "max_load_cost": plan.max_load_cost,
        "paid_back_by": payoff.payback(plan),
        "break_even_relocation_cost": payoff.break_even(plan),
        **_travel(plan),
        **_lead_time_sheets.headline(plan),
        "staying_put_added_machines": added,
    }


def audit_sheet(audit: Iterable[Account]) -> Sheet:
    return Sheet(
        ("table", "place", "subject", "fate", "reason", "rows", "pieces", "hours", "row_numbers"),
        [
            (
                *(e.table, str(e.place), e.subject, e.fate, e.reason),
                *(e.count if e.subject == "rows" else None, e.pieces, e.hours),
                some(e.rows, MOST_ROWS) or None,
            )
            for e in audit
        ],
    )


def plan_sheets(plan: Plan) -> dict[str, Sheet]:
    schedule, periods = plan.schedule, plan.periods
    sheets = {
        "summary": Sheet(("figure", "value"), list(headline(plan).items())),
        "warnings": Sheet(
            ("kind", "message"),
            [
                *(("broken rule", rule.message) for rule in plan.broken_rules),
                *(("warning", message) for message in cautions(plan)),
            ],
        ),
        "part_cells": Sheet(
            ("part", "period", "cell"),
            [(part, entry.period, entry.cell) for entry in schedule for part in entry.parts],
        ),
        "machine_cells": Sheet(
            ("machine", "cell", "period", "count"),
            [(m, e.cell, e.period, count) for e in schedule for m, count in e.machines.items()],
        ),
        "rules": Sheet(("rule", "value"), list(dataclasses.asdict(plan.rules).items())),
        "moves": _moves(plan),
        "purchases": Sheet(
            ("period", "machine", "count", "cost", "price"),
            [
                (p.period, p.machine, p.count, p.cost, price)
                for p, price in payoff.list_prices(plan)
            ],
        ),
        "shortages": records(Shortage, plan.shortages),
        "unmade": records(Unmade, plan.unmade),
        "period_costs": Sheet(
            (
                *("period", "relocation_cost", "transfer_cost", "switch_cost"),
                *("spread", "changes", "hours_spread"),
                *(f"{kind}_cost" for kind in _FLOW_COSTS),
            ),
            [
                (
                    p.period,
                    p.costs.relocation,
                    p.costs.transfer,
                    p.costs.switches,
                    p.spread,
                    p.changes,
                    p.hours_spread,
                    *(getattr(p.costs, kind) for kind in _FLOW_COSTS),
                )
                for p in periods
            ],
        ),
        "cell_loads": Sheet(
            ("cell", "period", "load", "space_used", "hours_run"),
            [
                (c, p.period, p.loads.get(c), p.space_used[c], p.hours_run.get(c))
                for c in plan.cells
                for p in periods
            ],
        ),
        "machine_loads": records(MachineLoad, plan.machine_loads),
        "shared_loads": records(SharedLoad, plan.shared_loads),
        "flows": Sheet(
            ("from_cell", "to_cell", "pieces", "cost"),
            [(flow.from_cell, flow.to_cell, flow.pieces, flow.cost) for flow in plan.flows],
        ),
        "carried_parts": records(Carried, plan.carried_parts),
        "routes": _routes(plan),
        "traffic": Sheet(
            ("period", "from_cell", "to_cell", "trips", "cost"),
            [(t.period, t.from_cell, t.to_cell, t.trips, t.cost) for t in plan.traffic],
        ),
        "machine_order": Sheet(
            ("cell", "period", "position", "machine"),
            [
                (order.cell, order.period, position, machine)
                for order in plan.machine_orders
                for position, machine in enumerate(order.machines, 1)
            ],
        ),
        "move_groups": records(MoveGroup, plan.move_groups),
        "costs": _costs(plan),
        "moving_alone": _moving_alone(plan),
        "period_totals": _period_totals(plan),
        **_lead_time_sheets.sheets(plan),
    }
    if plan.method == "flow":
        sheets["machine_flows"] = records(MachineFlow, plan.machine_flows)
    if plan.families and all(member.degrees for member in plan.families.parts):
        sheets["memberships"] = Sheet(
            ("part", "family", "border", *(family.name for family in plan.families.groups)),
            [(m.part, m.family, m.border, *m.degrees) for m in plan.families.parts],
        )
    return sheets


def family_sheets(families: Families) -> dict[str, Sheet]:
    return {
        "part_families": Sheet(("part", "family"), [(m.part, m.family) for m in families.parts]),
        "machine_families": Sheet(
            ("machine", "family"),
            [(machine, family.name) for family in families.groups for machine in family.machines],
        ),
    }


def comparison_sheet(comparison: Comparison) -> Sheet:
    efficient, limited = set(map(id, comparison.efficient)), is_limited(comparison)
    rows = []
    for scenario, plan in zip(comparison.scenarios, against_today(comparison), strict=True):
        told = {"cells": scenario.cells, "max_spread": scenario.max_spread}
        figures = (headline(plan) | {"moves": payoff.machines_moved(plan)} if plan else {}) | told
        figures |= {"efficient": id(scenario) in efficient, "refusal": scenario.refusal}
        figures |= {"limited": limited, "max_moves": scenario.max_moves}
        rows.append([figures.get(name) for name in _COMPARED])
    return Sheet(_COMPARED, rows)


def draws_sheet(result: StressResult) -> Sheet:
    figures = (
        *("total_cost", "staying_put_cost", "hours_short", "staying_put_hours_short"),
        *("saving", "plan_wins", "hours_unmade", "staying_put_hours_unmade"),
        *("holding_cost", "staying_put_holding_cost"),
    )
    rows = [
        {"draw": draw.number}
        | {name: getattr(draw, name) for name in figures}
        | _lead_time_sheets.of_draw(draw)
        | {"common_factor": draw.common_factor}
        for draw in (result.forecast, *result.draws)
    ]
    return Sheet(list(rows[0]), [list(row.values()) for row in rows[1:]])


def _costs(plan: Plan) -> Sheet:
    rows: list[Sequence[Value]] = []
    for layout, figures, charges in (
        ("plan", plan, payoff.charges(plan)),
        ("staying_put", plan.staying_put, payoff.staying_charges(plan)),
    ):
        rows += [(layout, *charge) for charge in charges]
        if figures and figures.holding_cost:
            rows.append((layout, None, "holding", figures.holding_cost))
    return Sheet(("layout", "period", "kind", "cost"), rows)


def _moving_alone(plan: Plan) -> Sheet:
    rows: list[Sequence[Value]] = []
    if alone := plan.moving_alone:
        rows.append(("today", alone.today_cost, alone.today_hours_short))
        rows.append(("moving_alone", alone.total_cost, alone.hours_short))
    return Sheet(("layout", "total_cost", "hours_short"), rows)


def _travel(plan: Plan, period: str = "") -> dict[str, Value]:
    sides = list(zip(("", "staying_put_"), payoff.travel(plan, period), strict=True))
    return {
        prefix + measure: getattr(side, measure, None)
        for measure in payoff.Travel._fields
        for prefix, side in sides
    }


def _period_totals(plan: Plan) -> Sheet:
    """The last row has no period, and is for all of them."""
    costs = {each.period: sum(dataclasses.astuple(each.costs)) for each in plan.periods}
    rows = [
        {"period": period or None, "total_cost": float(cost)}
        | _lead_time_sheets.of_period(plan, period)
        | _travel(plan, period)
        for period, cost in (*costs.items(), ("", plan.total_cost))
    ]
    return Sheet(list(rows[0]), [list(row.values()) for row in rows])


def _routes(plan: Plan) -> Sheet:
    """Only a plant with variants has a column for them."""
    header = "part", "period", "route", "pieces", "operation", "machine", "cell", "variant"
    parts = plan.plant.parts if plan.plant else ()
    has_variants = any(part.variants for part in parts) or any(r.variant for r in plan.routes)
    end = None if has_variants else -1
    return Sheet(header[:end], [row[:end] for row in _route_rows(plan.routes)])


def _route_rows(routes: Iterable[Route]) -> Iterator[Sequence[Value]]:
    """A part's routes are numbered from 1 in each period, through all of its variants."""
    numbers: Counter[tuple[str, str]] = Counter()
    for route in routes:
        numbers[route.part, route.period] += 1
        lead = route.part, route.period, numbers[route.part, route.period], route.pieces
        for stop in route.stops:
            yield *lead, stop.operation, stop.machine, stop.cell or None, route.variant or None
        if not route.stops:
            yield *lead, None, None, None, route.variant or None


def _moves(plan: Plan) -> Sheet:
    moves = records(Move, plan.moves)
    so_far: dict[int | None, Value] = {g.number: g.saving_so_far for g in plan.move_groups}
    rows = zip(moves.rows, plan.moves, strict=True)
    return Sheet(
        (*moves.header, "saving_so_far"), [(*row, so_far.get(move.group)) for row, move in rows]
    )


def records(kind: Any, entries: Iterable[object]) -> Sheet:
    header = [field.name for field in dataclasses.fields(kind)]
    return Sheet(header, list(map(attrgetter(*header), entries)))
