"""Puts typed hours and costs into a plant, and says which hold: those, or the files' own."""

from typing import Any

from cellplan import Fault
from cellplan.v1 import plant_pb2
from cellplan.v1.scenarios_pb2 import Choices, ValueInForce
from cellplan_services.jobs.intake.stand_ins import Name, has_gaps

TYPED: tuple[Name, ...] = "hours", "transfer_cost", "relocation_cost"
NO_HOURS = Fault("choices.hours", "a plan needs the working hours of every period; type them")


def put_in_force(plant: plant_pb2.Plant, choices: Choices, name: Name) -> ValueInForce:
    """The plant lists its machines, and their kinds have been edited."""
    holders: list[Any] = list(plant.periods)
    edited = {edit.name for edit in choices.machines if edit.HasField("relocation_cost")}
    if name == "relocation_cost":
        machines = [machine for machine in plant.machines if machine.name not in edited]
        holders += (holder for machine in machines for holder in (machine, *machine.by_period))
    given = [getattr(holder, name) for holder in holders if holder.HasField(name)]
    typed, is_lacking = getattr(choices, name), has_gaps(plant, name)
    if not choices.HasField(name):
        holds = "missing" if is_lacking else "files"
    elif typed.replaces_files or not given:
        holds = "typed"
        for holder in holders:
            holder.ClearField(name)
    else:
        holds = "both" if is_lacking else "files"
    for period in plant.periods if holds in ("typed", "both") else ():
        if not period.HasField(name):
            setattr(period, name, typed.value)
    return ValueInForce(
        name=name,
        holds=holds,
        lowest_in_files=min(given, default=None),
        highest_in_files=max(given, default=None),
        note=_note(holds, given, typed.value if choices.HasField(name) else None),
    )


def _number(value: float) -> str:
    return f"{value:,.10g}"


def _note(holds: str, given: list[float], typed: float | None) -> str:
    if not given:
        if typed is not None:
            return f"The typed {_number(typed)} holds, as the files give none."
        return "The files give none." if holds == "missing" else "None is needed."
    theirs = " to ".join(dict.fromkeys(map(_number, (min(given), max(given)))))
    if typed is None:
        return f"The files give {theirs}" + (", but not everywhere." if holds == "missing" else ".")
    return {
        "files": f"The files give {theirs}, which holds. The typed {_number(typed)} is not used.",
        "both": f"The files give {theirs}. The typed {_number(typed)} holds where they give none.",
        "typed": f"The typed {_number(typed)} holds, in place of the files' {theirs}.",
    }[holds]
