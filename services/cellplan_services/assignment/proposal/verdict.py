"""Whether cells would help.

Any machines can be divided so that some trips stay inside, and a search finds a pattern even in
noise. So the cells are held against the best that the same search finds in shuffled routings.
Parting a type's copies keeps trips inside for any routings, so it has no say here.
"""

from enum import Enum, auto
from typing import NamedTuple

from cellplan.v1 import proposal_pb2
from cellplan_services.assignment.proposal.grouping import Grouper

_TRIALS = 12
# The modularity must be above that of chance by this much, and by so many of its deviations.
_BEYOND_CHANCE, _DEVIATIONS = 0.05, 3
_MOST_INSIDE = 0.5  # And at least this share of the trips must stay inside the cells.
_CLEAR_LEAD = 0.15  # With less than so much more of them than by chance, cells help only a little.
_FEW_STEPS = 0.1  # of the trips. With no more between the cells' machines, cells change little.


class Finding(Enum):
    HELP = auto()
    HELP_A_LITTLE = auto()
    NOTHING_MOVES = auto()
    LIKE_CHANCE = auto()
    MOST_TRIPS_LEAVE = auto()


class Verdict(NamedTuple):
    finding: Finding
    # Shares of the trips that stay inside the cells, with each type's copies in one place:
    inside: float
    by_chance: float

    @property
    def cells_help(self) -> bool:
        return self.finding in (Finding.HELP, Finding.HELP_A_LITTLE)


def judged(grouper: Grouper, design: proposal_pb2.Design) -> Verdict:
    """The design is that of the clearest cells."""
    best, trips = grouper.clearest, design.trips_inside + design.trips_between
    modularity, by_chance = grouper.by_chance(best.cells, _TRIALS)
    inside = grouper.visits.share_inside(best.cell_of)
    bar = modularity.mean() + max(_BEYOND_CHANCE, _DEVIATIONS * modularity.std(ddof=1))
    if trips <= _FEW_STEPS * (trips + design.trips_shared):
        finding = Finding.NOTHING_MOVES
    elif best.modularity <= bar:
        finding = Finding.LIKE_CHANCE
    elif design.trips_inside < _MOST_INSIDE * trips:
        finding = Finding.MOST_TRIPS_LEAVE
    else:
        finding = Finding.HELP if inside >= by_chance + _CLEAR_LEAD else Finding.HELP_A_LITTLE
    return Verdict(finding, inside, by_chance)
