"""The verdict on cells, and why, in words."""

from collections.abc import Iterator

from cellplan.v1.proposal_pb2 import Design, Proposal
from cellplan_services.assignment.flow.answer.lead_times import LONGER
from cellplan_services.assignment.proposal.verdict import Finding, Verdict
from cellplan_services.wording import joined, listed, percent, quoted, roughly, whole


def reasons(
    proposal: Proposal, verdict: Verdict, best: Design, pooled: Design | None
) -> Iterator[str]:
    """`best` is the design of the clearest cells, and `pooled` that with no copies parted."""
    if verdict.finding is Finding.HAVE_THEM:
        yield "Cells suit this shop, but today's layout does about as well, so keep it."
    elif verdict.cells_help:
        how = ", though only a little" if verdict.finding is Finding.HELP_A_LITTLE else ""
        yield f"Cells would help this shop{how}, and {best.cells} are recommended."
        yield (
            f"With them {percent(best.one_cell_share, 0)} of the orders finish in one cell, and "
            f"{whole(best.trips_inside)} trips that could cross the shop become short steps."
        )
        yield f"In all, {_shares(verdict, best)}"
        yield from _other_counts(proposal, best)
    else:
        yield "Cells would not help this shop."
        yield _objection(verdict, best)
    if shared := [each.machine for each in proposal.shared if not each.given]:
        yield (
            f"The orders of several cells visit {listed(shared, 8)}, which should serve them all "
            f"from outside. The {whole(best.trips_shared)} trips to and from places outside the "
            "cells remain in any design."
        )
    if proposal.HasField("today"):
        yield (
            f"Today's layout has {whole(proposal.today.trips_between)} trips between cells, "
            f"against {whole(best.trips_between)}, and finishes "
            f"{percent(proposal.today.one_cell_share, 0)} of the orders in one cell."
        )
    yield from _lead_time(best, proposal.today, "on today's layout")
    yield from _lead_time(best, pooled, "with the copies of each type in one place")
    more = [each for each in proposal.designs if each.duplicates and each.cells == best.cells]
    if more and best.recommended:
        yield (
            f"One more {quoted(more[0].duplicates[0])} would leave {whole(more[0].trips_between)} "
            f"of the {whole(best.trips_between)} trips between cells. Whether that is worth its "
            "price takes costs to tell."
        )


def _objection(verdict: Verdict, best: Design) -> str:
    if verdict.finding is Finding.NOTHING_MOVES:
        return "Orders hardly move from one machine to another, apart from those outside the cells."
    cause = "Most trips would still go between cells."
    if verdict.finding is Finding.LIKE_CHANCE:
        cause = "The routings fall into no clearer groups than chance could have made."
    return f"{cause} In the best {best.cells} cells, {_shares(verdict, best)}"


def _shares(verdict: Verdict, best: Design) -> str:
    inside = percent(best.trips_inside / (best.trips_inside + best.trips_between), 0)
    said = f"{inside} of the trips between their machines stay inside a cell."
    if inside != (together := percent(verdict.inside, 0)):
        said += f" With each operation on its first machine, and no copies parted, {together} do."
    chance = percent(verdict.by_chance, 0)
    return f"{said} Even a shop with random routings could be divided to keep {chance}."


def _other_counts(proposal: Proposal, best: Design) -> Iterator[str]:
    said = f"The routings fall most clearly into {best.cells - best.remainder} groups."
    if best.remainder:
        said += (
            f" The last cell only gathers {sum(best.layout[-1].machines.values())} machines that "
            "few orders use. They need not be moved, and could stay where they are."
        )
    yield said
    others = [each for each in proposal.designs if not each.duplicates and each.cells != best.cells]
    if others:
        trips = joined([f"{whole(each.trips_between)} with {each.cells} cells" for each in others])
        said = f"That leaves {whole(best.trips_between)} trips between cells, against {trips}."
        if any(e.cells < best.cells and e.trips_between < best.trips_between for e in others):
            said += " Fewer cells save those trips only by being larger, with longer ways inside."
        yield said


def _lead_time(best: Design, other: Design | None, where: str) -> Iterator[str]:
    hours, before = best.lead_time.hours, other.lead_time.hours if other else 0
    if hours and before:
        said = f"{roughly(hours)} working hours, against {roughly(before)} {where}"
        if hours > before * (1 + LONGER):
            yield (
                f"But lead time would be {percent(hours / before - 1, 0)} longer: {said}. A plan "
                "with holding costs weighs that against the trips."
            )
        else:
            yield f"Lead time would be {said}."
