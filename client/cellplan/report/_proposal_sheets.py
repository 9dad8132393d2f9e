"""A proposal as plain tables, and its summary. None of them has money in it."""

import dataclasses
from collections.abc import Sequence

from cellplan import Design, Installation, PartVolume, Plan, Proposal, Steadiness
from cellplan._model import proposal_summary
from cellplan.report import _sheets
from cellplan.report._xlsx import Sheet, Value
from cellplan.tables._fingerprints import fingerprints

_OF_THE_PLAN = (
    *("machine_flows", "machine_cells", "part_cells", "routes"),
    *("machine_order", "unmade", "lead_times", "stations"),
)
_OF_A_CELL = "orders", "one_cell_share", "hours", "highest_load", "remainder"
_OF_AN_OBSTACLE = "cell", "machine", "done_in", "orders", "orders_cured", "trips", "hours", "load"


def tables(proposal: Proposal) -> dict[str, Sheet]:
    """The CSV files. None is named like a table of a plant, which a reader would take it for."""
    designs = [*proposal.designs, *filter(None, [proposal.today])]
    options = [_option(proposal, design) for design in designs]
    return {
        "options": Sheet(list(options[0]), [list(row.values()) for row in options]),
        "proposed_cells": Sheet(
            ("cell", "machine_types", "machines", "parts", *_OF_A_CELL),
            [
                (
                    *(cell.name, len(cell.machines), sum(cell.machines.values()), len(cell.parts)),
                    *(getattr(cell, name) for name in _OF_A_CELL),
                )
                for cell in proposal.cells
            ],
        ),
        "shared_machines": Sheet(
            ("machine", "order_share", "given"),
            [(each.machine, each.order_share, each.given) for each in proposal.shared],
        ),
        "pareto": _sheets.records(PartVolume, proposal.parts),
        "obstacles": Sheet(
            (*_OF_AN_OBSTACLE, "cure", "advice", "parts", "operations"),
            [
                (
                    *(getattr(each, name) for name in _OF_AN_OBSTACLE),
                    *(each.cure, proposal_summary.cure(each)),
                    *("; ".join(each.parts), "; ".join(each.operations)),
                )
                for each in proposal.obstacles
            ],
        ),
        "steadiness": _sheets.records(Steadiness, proposal.periods),
    } | of_layout(proposal.plan)


def of_layout(plan: Plan) -> dict[str, Sheet]:
    """Those of a plan's tables that hold no money."""
    sheets = _sheets.plan_sheets(plan)
    flows = [(t.period, t.from_cell, t.to_cell, t.trips) for t in plan.traffic]
    tables = {"flows": Sheet(("period", "from_cell", "to_cell", "trips"), flows)}
    return tables | {name: sheets[name] for name in _OF_THE_PLAN}


def of_workbook(proposal: Proposal) -> dict[str, Sheet]:
    """The sheets that are no CSV files."""
    return {
        "rules": Sheet(("rule", "value"), list(_rules(proposal).items())),
        "warnings": Sheet(
            ("kind", "message"), [("warning", each) for each in proposal_summary.cautions(proposal)]
        ),
    }


def layout_template(proposal: Proposal, today: Sequence[Installation]) -> Sheet:
    """A row for each machine type that stands in a cell, with its place today if that is known."""
    known, added = {row.machine for row in today}, proposal.design.duplicates
    rows: list[Sequence[Value]] = [(row.machine, row.cell or None, row.count) for row in today]
    rows += [
        (machine.name, None, (machine.available or 0) - added.count(machine.name))
        for machine in proposal.plant.machines
        if machine.kind not in ("shared", "outside") and machine.name not in known
    ]
    return Sheet(("machine", "cell", "count"), rows)


def summary(proposal: Proposal) -> dict[str, object]:
    """`cells`, `rules` and `fingerprints` are what the reader of a plan's folder looks for."""
    plan = proposal.plan
    return {
        "cells_help": proposal.cells_help,
        "reasons": proposal_summary.sentences(proposal),
        "design": _option(proposal, proposal.design),
        "cells": list(plan.cells),
        "shared": [each.machine for each in proposal.shared],
        "chance_share_inside": proposal.chance_share_inside,
        "period": plan.periods[0].period,
        "hours": proposal.plant.periods[0].hours,
        "rules": _rules(proposal),
        "broken_rules": [dataclasses.asdict(rule) for rule in plan.broken_rules],
        "warnings": [dataclasses.asdict(each) for each in (*proposal.warnings, *plan.warnings)],
        "fingerprints": fingerprints(plan.schedule, plan.routes, plan.plant),
    }


def _rules(proposal: Proposal) -> dict[str, Value]:
    rules = dataclasses.asdict(proposal.plan.rules)
    return {name: value for name, value in rules.items() if value is not None}


def _option(proposal: Proposal, design: Design) -> dict[str, Value]:
    stay = design.lead_time
    return {
        "design": "today" if design is proposal.today else proposal_summary.name(design),
        "cells": design.cells,
        "duplicates": len(design.duplicates),
        "duplicated_machines": "; ".join(design.duplicates) or None,
        "trips_between": design.trips_between,
        "trips_inside": design.trips_inside,
        "trips_shared": design.trips_shared,
        "one_cell_share": design.one_cell_share,
        "highest_load": design.highest_load,
        "lead_time_hours": stay.hours if stay else None,
        "lead_time_margin": stay.margin if stay else None,
        "lead_time_full_share": stay.full_share if stay else None,
        "lead_time_unknown_share": stay.unknown_share if stay else None,
        "recommended": design.recommended,
        "chosen": design is proposal.design,
    }
