"""How a proposal is made. The plant and the options have been checked."""

import dataclasses
import itertools
from collections.abc import Iterator

import numpy as np

from cellplan.v1 import assignment_pb2, plan_pb2, plant_pb2, proposal_pb2
from cellplan_services.assignment.answer.full_stations import full_stations
from cellplan_services.assignment.flow import load_limit
from cellplan_services.assignment.flow.answer.plan import describe
from cellplan_services.assignment.flow.lead_time.floors import floors_of
from cellplan_services.assignment.flow.request.default_space import EVEN_SHARES
from cellplan_services.assignment.flow.routed_plan import RoutedPlan
from cellplan_services.assignment.proposal import analysis
from cellplan_services.assignment.proposal.design import Design
from cellplan_services.assignment.proposal.designer import Designer
from cellplan_services.assignment.proposal.obstacles import obstacles
from cellplan_services.assignment.proposal.picture import Picture
from cellplan_services.assignment.proposal.reasons import reasons
from cellplan_services.assignment.proposal.verdict import Finding, judged
from cellplan_services.faults import Faults
from cellplan_services.watch import Watch

_OTHER_COUNTS = 3  # of cells, nearest to the clearest
_DUPLICATES = 1, 3  # A design has up to so many.


def propose(
    plant: plant_pb2.Plant, options: assignment_pb2.ProposeOptions, watch: Watch
) -> proposal_pb2.Proposal:
    watch.report("designs", 0, None)
    picture = Picture(plant, options.max_load or load_limit.DEFAULT)
    designer = Designer(picture, options.seed, watch)
    grouper, clearest = designer.grouper, designer.grouper.clearest.cells
    with Faults() as faults:
        if options.cells > grouper.most_cells:
            faults.add("options.cells", f"the machines make at most {grouper.most_cells} cells")
    designs, chosen = _designs(designer, options, watch)
    today = designer.today()
    proposal = proposal_pb2.Proposal(
        designs=[design.message() for design in watch.checking(designs)],
        chosen=designs.index(chosen),
        today=today.message() if today else None,
        plant=_plant(picture, designer, chosen),
        shared=_shared(chosen, designer),
        obstacles=obstacles(chosen, {name for each in designs for name in each.duplicates}),
        periods=analysis.steadiness(chosen, picture),
        warnings=picture.notices(),
    )
    for design in proposal.designs:
        design.remainder = grouper.into(design.cells).has_remainder
    parts = analysis.Parts(chosen)
    proposal.parts.extend(parts.pareto())
    proposal.cells.extend(parts.cells(proposal.designs[proposal.chosen].remainder))
    proposal.plan.CopyFrom(_plan(chosen, proposal.plant, watch))
    place = next(n for n, each in enumerate(proposal.designs) if each.cells == clearest)
    best, pooled = proposal.designs[place], None
    if not today and best.lead_time.HasField("hours"):
        pooled = designer.pooled(designs[place])
    verdict = judged(grouper, best, proposal.today)
    proposal.cells_help = verdict.cells_help
    has_them = verdict.finding is Finding.HAVE_THEM
    (proposal.today if has_them else best).recommended = verdict.cells_help
    proposal.chance_share_inside = verdict.by_chance
    proposal.reasons.extend(reasons(proposal, verdict, best, pooled.message() if pooled else None))
    return proposal


def _designs(
    designer: Designer, options: assignment_pb2.ProposeOptions, watch: Watch
) -> tuple[list[Design], Design]:
    """All of them in order, and the chosen one."""
    grouper, clearest = designer.grouper, designer.grouper.clearest.cells
    wanted = options.cells or clearest
    near = sorted(range(2, grouper.most_cells + 1), key=lambda cells: abs(cells - clearest))
    counts, designs = sorted({wanted, *near[: 1 + _OTHER_COUNTS]}), []
    for n, cells in enumerate(counts, 1):
        watch.report("designs", n / (len(counts) + 1), None)
        designs.append(design := designer.design(cells))
        if cells == wanted:
            chosen, most = design, max(*_DUPLICATES, options.duplicates)
            layouts = list(itertools.islice(designer.duplicating(design), most))
            asked = min(options.duplicates, len(layouts))
            for count in sorted({min(each, len(layouts)) for each in (*_DUPLICATES, asked)} - {0}):
                designs.append(designer.with_layout(layouts[count - 1]))
                chosen = designs[-1] if count == asked else chosen
    return designs, chosen


def _plant(picture: Picture, designer: Designer, design: Design) -> plant_pb2.Plant:
    """Each cell gets a limit on space, as nothing else would keep a later plan's cells apart."""
    plant, floor = picture.plant(designer.shared, design.duplicates), design.routed.problem.floor
    used = floor.space_used(design.routed.placed)[:, 0]
    room = np.maximum(used, np.ceil(EVEN_SHARES * used.mean()))
    for name, space in zip(floor.cells, room, strict=True):
        plant.cells.add(name=name, max_space=space)
    return plant


def _plan(design: Design, plant: plant_pb2.Plant, watch: Watch) -> plan_pb2.Plan:
    """Unlike a design, a plan overloads no machine."""
    routed, problem = design.routed, design.routed.problem
    if routed.overload.any():
        routed = RoutedPlan.cheapest(problem, routed.placed, watch)
    free = routed.for_problem(dataclasses.replace(problem, transfer_cost=np.zeros(1)))
    plan = describe(floors_of(free, None, watch), watch)
    plan.warnings.extend(full_stations(plan, plant))
    return plan


def _shared(design: Design, designer: Designer) -> Iterator[proposal_pb2.SharedMachine]:
    routes, problem = design.routes, design.routed.problem
    route, machine = np.unique([routes.route, routes.machine], axis=1)
    share = np.bincount(machine, design.orders[route], len(problem.machines)) / design.orders.sum()
    for i in sorted(range(len(problem.floor.machines), problem.own_types), key=lambda i: -share[i]):
        name = problem.machines[i]
        yield proposal_pb2.SharedMachine(
            machine=name, order_share=share[i], given=name not in designer.shared
        )
