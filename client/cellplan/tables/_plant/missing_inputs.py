"""Says what a plant lacks for a plan, and which flag or column supplies it."""

from collections.abc import Iterator

from cellplan._model.plant import Plant
from cellplan._wording import some
from cellplan.tables._apply.work.parts import machines_of


def lacking(plant: Plant) -> Iterator[str]:
    """What a plan cannot do without. None of it is ever made up."""
    if not plant.periods:
        yield "has no periods and no demand, so there is nothing to plan"
    for name in ("hours", "transfer_cost"):
        if periods := [period.name for period in plant.periods if getattr(period, name) is None]:
            yield (
                f"no {name} for period {some(periods)}; give --{name.replace('_', '-')}, or a "
                f"column {name} in the periods table"
            )
    bare = {period.name for period in plant.periods if period.relocation_cost is None}
    unpriced = [
        machine.name
        for machine in plant.machines
        if machine.kind in (None, "movable")
        and machine.relocation_cost is None
        and bare - {own.period for own in machine.by_period if own.relocation_cost is not None}
    ]
    if unpriced or (bare and not plant.machines):
        machines = f"machine {some(unpriced)}" if unpriced else "the machines"
        yield (
            f"no relocation_cost for {machines}; "
            "give --relocation-cost, or a column relocation_cost in the machines or periods table"
            + _spelling_advice(plant, unpriced)
        )


def _spelling_advice(plant: Plant, unpriced: list[str]) -> str:
    """A misspelt name is taken for one more machine, which then has no cost."""
    used = machines_of(plant.parts)
    idle = [name for name in unpriced if name not in used]
    return f". No routing uses {some(idle)}, so first check the spelling" if idle else ""
