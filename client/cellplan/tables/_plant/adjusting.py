"""What the options change in any plant, whether it came from tables or not."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import TypeVar

from cellplan._errors import invalid
from cellplan._model.plant import Machine, Part, Plant, Variant
from cellplan._wording import quoted, some
from cellplan.tables._apply.pooling import pooled
from cellplan.tables._apply.work.parts import machines_of
from cellplan.tables._findings import Findings
from cellplan.tables._options import ReadOptions
from cellplan.tables._propose.pools import like_machines
from cellplan.tables._questions import flag_for
from cellplan.tables._values.names import KnownNames
from cellplan.tables._values.numerals import without_noise

_Route = TypeVar("_Route", Part, Variant)


def adjusted(plant: Plant, options: ReadOptions, findings: Findings) -> tuple[Plant, ReadOptions]:
    """The plant, and the options with the members of each pool spelt out."""
    if options.outside:
        plant = _with_outside(plant, options.outside)
    if options.pools:
        options = dataclasses.replace(options, pools=_members(plant, options.pools))
        _check_members(plant, options, findings)
        plant = pooled(plant, options.pools)
    if (scale := options.demand_scale) and scale != 1:
        parts = (
            dataclasses.replace(
                _scaled(p, scale), variants=tuple(_scaled(v, scale) for v in p.variants)
            )
            for p in plant.parts
        )
        plant = dataclasses.replace(plant, parts=tuple(parts))
        message = f"All demand is {scale:g} times that in the tables, and so are the hours."
        findings.warn("demand_scale", None, message)
    return _with_hours_and_costs(plant, options, findings), options


def left_to_adjust(plant: Plant, result: Plant, options: ReadOptions) -> tuple[Plant, ReadOptions]:
    """A plant and options that come to `result` again, but need neither tables nor a recipe."""
    pools = [machine for machine in result.machines if machine.name in options.pools]
    machines = {m.name: m for m in plant.machines or map(Machine, machines_of(plant.parts))}
    for pool in pools:  # Only a recipe's pool may have a member that no table names.
        machines |= {m: Machine(m, kind=pool.kind) for m in pool.members if m not in machines}
    same = "outside", "demand_scale", "hours", "transfer_cost", "relocation_cost"
    return dataclasses.replace(plant, machines=tuple(machines.values())), ReadOptions(
        pools={pool.name: pool.members for pool in pools},
        **{name: getattr(options, name) for name in same},
    )


def _scaled(route: _Route, scale: float) -> _Route:
    """Lots keep their size, so there are more set-ups and more trips."""
    demand = {period: without_noise(pieces * scale) for period, pieces in route.demand.items()}
    return dataclasses.replace(route, demand=demand)


def _with_outside(plant: Plant, names: Sequence[str]) -> Plant:
    machines = {name: Machine(name) for name in machines_of(plant.parts)}
    machines = {m.name: m for m in plant.machines} or machines
    for name in names:
        if name not in machines:
            raise invalid("--outside", KnownNames(machines, "the plant").explain(name))
        machines[name] = dataclasses.replace(machines[name], kind="outside")
    return dataclasses.replace(plant, machines=tuple(machines.values()))


def _members(plant: Plant, pools: Mapping[str, Sequence[str]]) -> dict[str, list[str]]:
    suggested = {} if all(pools.values()) else like_machines(plant)
    for name in (name for name, members in pools.items() if not members and name not in suggested):
        known = (
            f"the suggested ones are {some(suggested, 12)}" if suggested else "none is suggested"
        )
        raise invalid(
            "--pool",
            f"there is no pool {quoted(name)}; {known}. "
            "Name each machine of another with --pool NAME=MACHINE",
        )
    return {
        name: list(dict.fromkeys(members or suggested[name][0])) for name, members in pools.items()
    }


def _check_members(plant: Plant, options: ReadOptions, findings: Findings) -> None:
    """A machine of a recipe's pool may have had no work this month. Else its name is a slip."""
    known = KnownNames({*machines_of(plant.parts), *(m.name for m in plant.machines)}, "the plant")
    for pool, members in options.pools.items():
        absent = [member for member in members if member not in known]
        if absent and (not options.recipe or absent == list(members)):
            raise invalid("--pool", known.explain(absent[0]))
        if absent:
            message = f"No table has {some(absent)}, but each counts as a copy of {quoted(pool)}."
            findings.warn("idle_member", None, message)


def _with_hours_and_costs(plant: Plant, options: ReadOptions, findings: Findings) -> Plant:
    periods = plant.periods
    for name in ("hours", "transfer_cost", "relocation_cost"):
        if (value := getattr(options, name)) is None:
            continue
        if any(getattr(period, name) not in (None, value) for period in periods):
            message = f"{flag_for(name)} {value:g} replaces the {name} that the periods have."
            findings.warn("overridden", None, message)
        periods = tuple(dataclasses.replace(period, **{name: value}) for period in periods)
    own_costs = [machine.relocation_cost is not None for machine in plant.machines]
    if options.relocation_cost is not None and own_costs and all(own_costs):
        findings.warn(
            "overridden", None, "--relocation-cost has no effect, as each machine has its own."
        )
    return dataclasses.replace(plant, periods=periods)
