"""Whether cells would help, and the reasons in words.

Any machines can be divided so that some trips stay inside, and a search finds a pattern even in
noise. So the cells are held against the best that the same search finds in shuffled routings.
"""

from collections.abc import Iterator
from typing import NamedTuple

from cellplan.v1 import proposal_pb2
from cellplan_services.assignment.proposal.grouping import Grouper
from cellplan_services.wording import counted, joined, listed, percent, quoted, whole

_TRIALS = 12
# The modularity must be above that of chance by this much, and by so many of its deviations.
_BEYOND_CHANCE, _DEVIATIONS = 0.05, 3
_MOST_INSIDE = 0.5  # And at least this share of the trips must stay inside the cells.
_FEW_STEPS = 0.1  # of the trips. With no more between the cells' machines, cells change little.


class Chance(NamedTuple):
    is_beaten: bool
    share_inside: float


def against_chance(grouper: Grouper) -> Chance:
    best = grouper.clearest
    modularity, inside = grouper.by_chance(best.cells, _TRIALS)
    bar = modularity.mean() + max(_BEYOND_CHANCE, _DEVIATIONS * modularity.std(ddof=1))
    return Chance(bool(best.modularity > bar), inside)


def objection(design: proposal_pb2.Design, chance: Chance) -> str:
    """Why the best cells would not help, or "" if they would."""
    trips = design.trips_inside + design.trips_between
    if trips <= _FEW_STEPS * (trips + design.trips_shared):
        return "Orders hardly move from one machine to another, apart from shared ones and vendors."
    kept = f"The best {design.cells} cells keep {percent(_inside(design), 0)} of the trips inside"
    if not chance.is_beaten:
        return (
            f"The routings fall into no clearer groups than random ones would. {kept}, and random "
            f"routings would have {percent(chance.share_inside, 0)}."
        )
    return (
        f"{kept}, so most would still go between cells." if _inside(design) < _MOST_INSIDE else ""
    )


def reasons(
    proposal: proposal_pb2.Proposal, best: proposal_pb2.Design, against: str
) -> Iterator[str]:
    """`best` is the design of the clearest cells."""
    if against:
        yield "Cells would not help this shop."
        yield against
    else:
        yield f"Cells would help this shop, and {best.cells} are recommended."
        yield (
            f"With them {percent(best.one_cell_share, 0)} of the orders finish in one cell, and "
            f"{percent(_inside(best), 0)} of the trips between their machines stay inside a cell. "
            f"With random routings, that would be {percent(proposal.chance_share_inside, 0)}."
        )
        yield from _other_counts(proposal, best)
    if shared := [each.machine for each in proposal.shared if not each.given]:
        yield (
            f"The orders of several cells visit {listed(shared, 8)}, which should serve them all "
            f"from outside. The {whole(best.trips_shared)} trips to and from shared machines and "
            "vendors remain in any design."
        )
    if proposal.HasField("today"):
        today = proposal.today
        yield (
            f"Today's layout has {whole(today.trips_between)} trips between cells, against "
            f"{whole(best.trips_between)}, and finishes {percent(today.one_cell_share, 0)} of the "
            "orders in one cell."
        )
    if more := [each for each in proposal.designs if each.duplicates and each.cells == best.cells]:
        yield (
            f"One more {joined([quoted(name) for name in more[0].duplicates])} would leave "
            f"{whole(more[0].trips_between)} of the {whole(best.trips_between)} trips between "
            "cells. Whether that is worth its price takes costs to tell."
        )


def _other_counts(proposal: proposal_pb2.Proposal, best: proposal_pb2.Design) -> Iterator[str]:
    plain = {each.cells: each for each in proposal.designs if not each.duplicates}
    said = [f"The routings fall most clearly into {best.cells} groups."]
    if fewer := plain.get(best.cells - 1):
        said.append(
            f"With {counted(fewer.cells, 'cell')} there are {whole(fewer.trips_between)} trips "
            f"between them, against {whole(best.trips_between)}, but machines that have little to "
            "do with each other then stand together."
        )
    if more := plain.get(best.cells + 1):
        said.append(f"With {more.cells} there are {whole(more.trips_between)}.")
    yield " ".join(said)


def _inside(design: proposal_pb2.Design) -> float:
    return design.trips_inside / (design.trips_inside + design.trips_between)
