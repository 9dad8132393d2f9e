"""Routes a placement afresh for each made-up demand."""

from functools import partial

from cellplan_services.arrays import Floats, Ints
from cellplan_services.assignment.answer.stress import Trial, Trials
from cellplan_services.assignment.flow.answer.lead_times import overall
from cellplan_services.assignment.flow.lead_time.floor_times import FloorTimes
from cellplan_services.assignment.flow.load_limit import with_load_limit
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.routed_plan import RoutedPlan
from cellplan_services.assignment.flow.routing.exact import exact_routes
from cellplan_services.assignment.flow.routing.router import Router, together
from cellplan_services.assignment.flow.routing.table import RouteTable
from cellplan_services.watch import Watch


def flow_trials(problem: FlowProblem, placed: Ints, staying: Ints | None, watch: Watch) -> Trials:
    placements = [placed] if staying is None else [placed, staying]
    routers = [Router(problem) for _ in placements]

    def trials(factors: Floats) -> tuple[Trial, Trial | None]:
        drawn = problem.with_demand(problem.demand * factors[problem.owners.of, None])
        drawn = with_load_limit(drawn, problem.max_load)
        tasks = [
            partial(_trial, drawn, *pair, watch) for pair in zip(routers, placements, strict=True)
        ]
        plan, *stayed = together(tasks, routers, watch)
        return plan, stayed[0] if stayed else None

    return trials


def _trial(drawn: FlowProblem, router: Router, placed: Ints, watch: Watch) -> Trial:
    router.change_demand(drawn)
    copies, tables, lacking = drawn.with_shared(placed), [], []
    for k in watch.checking(range(drawn.periods)):
        short = router.solve(copies, k).short
        lacking.append(router.table(k))
        tables.append(exact_routes(router, copies, k, watch) if short else lacking[-1])
    made, asked = (RoutedPlan(placed, RouteTable.joined(each)) for each in (tables, lacking))
    hours = asked.hours, drawn.most_hours(placed), asked.overload
    hours_asked, offered, hours_short = (each[: drawn.own_types].sum(axis=1) for each in hours)
    times, unmade = FloorTimes(made, watch, is_brief=True), made.hours_unmade.sum()
    return Trial(
        made.cost, hours_asked, offered, hours_short, unmade, overall(times), times.holding_cost
    )
