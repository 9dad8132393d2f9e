"""The placement model as the paper prints it, with big-M constraints, to compare with."""

import highspy

from cellplan import Workload


def solve_as_printed(
    workload: Workload,
    *,
    coverage: bool = False,
    whole_hours: bool = True,
    seconds: float = 600,
    gap: float = 1e-4,
) -> tuple[float, bool, float]:
    """The cost, whether it is proven, and the solver's seconds.

    The paper has surplus and deficit in whole hours, so the workload's hours must be whole too.
    Without `whole_hours` the optimum is the same, and much easier to prove.
    """
    model = highspy.Highs()
    model.silent()
    whole = model.addIntegral
    time = whole if whole_hours else model.addVariable
    hours = {period.name: period.hours for period in workload.periods}
    needs = {(r.machine, r.cell, r.period): r for r in workload.requirements}
    supplies = {(s.machine, s.period): s for s in workload.supplies}
    cells = list(dict.fromkeys(r.cell for r in workload.requirements))
    big = 1 + max(
        *(r.hours_required for r in workload.requirements),
        *(s.available * hours[s.period] for s in workload.supplies),
    )
    for machine in dict.fromkeys(s.machine for s in workload.supplies):
        before = dict.fromkeys(cells, 0)
        for period, working in hours.items():
            supply, now, all_hours = supplies[machine, period], {}, 0
            for cell in cells:
                need = needs.get((machine, cell, period))
                required, rate = (need.hours_required, need.deficit_cost) if need else (0, 0)
                all_hours += required
                now[cell], surplus, deficit = whole(), time(), time(obj=rate)
                gained, lost = whole(obj=supply.relocation_cost), whole(obj=supply.relocation_cost)
                has_surplus = model.addBinary()
                model.addConstr(working * now[cell] - surplus + deficit == required)
                model.addConstr(surplus <= big * has_surplus)
                model.addConstr(deficit + big * has_surplus <= big)
                model.addConstr(now[cell] - before[cell] - gained + lost == 0)
            placed = model.qsum(now.values())
            model.addConstr(placed <= supply.available)
            if coverage:
                model.addConstr(placed >= min(-(-all_hours // working), supply.available))
            before = now
    model.setOptionValue("time_limit", seconds)
    model.setOptionValue("mip_rel_gap", gap)
    model.setOptionValue("threads", 1)
    model.run()
    proven = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return model.getObjectiveValue(), proven, model.getRunTime()
