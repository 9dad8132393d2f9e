"""Results as plain tables of text and numbers, for the CSV files and the workbook."""

import dataclasses
from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

from cellplan import (
    Carried,
    Comparison,
    Families,
    MachineLoad,
    Move,
    Plan,
    Purchase,
    SharedLoad,
    Shortage,
)
from cellplan._summary import cautions, worst_hours_spread

Value = str | float | None


class Sheet(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[Value]]


def headline(plan: Plan) -> dict[str, Value]:
    figures: dict[str, Value] = {
        "total_cost": plan.total_cost,
        "relocation_cost": plan.costs.relocation,
        "transfer_cost": plan.costs.transfer,
        "switch_cost": plan.costs.switches,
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
    return figures | {"worst_hours_spread": worst_hours_spread(plan)}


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
        "moves": _records(Move, plan.moves),
        "purchases": _records(Purchase, plan.purchases),
        "shortages": _records(Shortage, plan.shortages),
        "period_costs": Sheet(
            (
                *("period", "relocation_cost", "transfer_cost", "switch_cost"),
                *("spread", "changes", "hours_spread"),
            ),
            [
                (p.period, *dataclasses.astuple(p.costs)[:3], p.spread, p.changes, p.hours_spread)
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
        "machine_loads": _records(MachineLoad, plan.machine_loads),
        "shared_loads": _records(SharedLoad, plan.shared_loads),
        "flows": Sheet(
            ("from_cell", "to_cell", "pieces", "cost"),
            [(flow.from_cell, flow.to_cell, flow.pieces, flow.cost) for flow in plan.flows],
        ),
        "carried_parts": _records(Carried, plan.carried_parts),
    }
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
    figures = "total_cost", "worst_spread", "part_switches"
    efficient = set(map(id, comparison.efficient))
    return Sheet(
        ("cells", "max_spread", *figures, "efficient", "refusal"),
        [
            (
                scenario.cells,
                scenario.max_spread,
                *(getattr(scenario.plan, name, None) for name in figures),
                id(scenario) in efficient,
                scenario.refusal,
            )
            for scenario in comparison.scenarios
        ],
    )


def _records(kind: Any, records: Iterable[object]) -> Sheet:
    header = [field.name for field in dataclasses.fields(kind)]
    return Sheet(header, list(map(attrgetter(*header), records)))
