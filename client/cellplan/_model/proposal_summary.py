"""A proposal in words, for `Proposal.summary`, the command and the report. It has no money."""

from collections import Counter

from cellplan._model.lead_time import Stay
from cellplan._model.plant import Plant
from cellplan._model.proposal_fields import Design, Obstacle, ProposalFields
from cellplan._wording import counted, hours, joined, quoted

HEADINGS = (
    *("Design", "Trips between cells", "Trips inside cells", "Orders in one cell"),
    *("Highest load", "Lead time"),
)


def sentences(proposal: ProposalFields) -> list[str]:
    """The verdict, why, and which design is shown if it is not a recommended one."""
    return [*proposal.reasons, *filter(None, [not_recommended(proposal)])]


def not_recommended(proposal: ProposalFields) -> str:
    design = proposal.designs[proposal.chosen]
    if design.recommended:
        return ""
    if proposal.cells_help and not (proposal.today and proposal.today.recommended):
        return f"The design shown, {name(design)}, is the one asked for, not the recommended one."
    return f"The design shown, {name(design)}, is only for reference, and is not recommended."


def cautions(proposal: ProposalFields) -> list[str]:
    """What was assumed or left aside, and what the design cannot do, each once."""
    notices = *proposal.warnings, *proposal.plan.warnings, *proposal.plan.broken_rules
    return list(dict.fromkeys(notice.message for notice in notices))


def name(design: Design) -> str:
    added = f" with {counted(len(design.duplicates), 'duplicate')}" if design.duplicates else ""
    return counted(design.cells, "cell") + added


def flags(design: Design) -> str:
    """Those that ask for it."""
    added = f" --duplicates {len(design.duplicates)}" if design.duplicates else ""
    return f"--cells {design.cells}{added}"


def duplicates(design: Design) -> str:
    counts = Counter(design.duplicates).items()
    return joined([f"{count} more {quoted(machine)}" for machine, count in counts])


def figures(design: Design) -> tuple[str, ...]:
    """Under all `HEADINGS` but the first."""
    return (
        *map(whole, (design.trips_between, design.trips_inside)),
        *map(share, (design.one_cell_share, design.highest_load)),
        lead_time(design.lead_time),
    )


def lead_time(stay: Stay | None) -> str:
    if stay is None or stay.hours is None:
        return "no figure"
    return hours(stay.hours) + ("*" if is_partial(stay) else "")


def recorded_lead_time(proposal: ProposalFields) -> str:
    """The log's own, and why the simulated one differs. Nothing unless there are both."""
    times, stay = proposal.plan.lead_times, proposal.designs[proposal.chosen].lead_time
    if not (times and times.recorded_hours and stay and stay.hours):
        return ""
    said = f"The log records {hours(times.recorded_hours)} by the clock"
    if times.recorded_hours < stay.hours:
        return f"{said}, so the simulation may overstate the waits"
    return f"{said}, with time off and waits that are not simulated"


def in_no_cell(plant: Plant | None) -> str:
    """What trips outside the cells go to, if there is anything."""
    kinds = {machine.kind for machine in plant.machines} if plant else {"shared"}
    names = {"shared": "shared machines", "outside": "vendors"}
    return " and ".join(name for kind, name in names.items() if kind in kinds)


def is_partial(stay: Stay | None) -> bool:
    """Whether its hours leave some pieces out."""
    return bool(stay and stay.hours is not None and stay.full_share + stay.unknown_share >= 0.005)


def cure(obstacle: Obstacle) -> str:
    machine, cell = quoted(obstacle.machine), obstacle.cell
    if obstacle.cure == "share":
        return f"Several cells need {machine}. Stand it between them, to serve them all."
    work = f"{hours(obstacle.hours)}, or {share(obstacle.load)} of one machine's time"
    if obstacle.cure == "duplicate":
        return f"Give {cell} a further {machine}. The work comes to {work}."
    return (
        f"Do this on a machine that {cell} has, or accept the trips. "
        f"It is too little for a further machine: {work}."
    )


def whole(count: float) -> str:
    """Trips or orders. A part of a lot makes a part of a trip."""
    return f"{count:,.0f}" if count > 0.5 or count < 1e-9 else "under 1"


def share(value: float) -> str:
    """Only all is 100 %, and only none is 0 %."""
    if 0.995 <= value < 1 - 1e-9:
        return "over 99 %"
    return "under 1 %" if 1e-9 < value <= 0.005 else f"{100 * value:,.0f} %"
