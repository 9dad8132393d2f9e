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
# The share of the trips that would leave by chance, and that these cells keep. With less than the
# first they help only a little, and with less than the second not at all.
_CLEAR_LEAD, _LEAST_LEAD = 0.3, 0.04
# Cells that keep nearly all trips, with this modularity, help however few routings there are.
_NEARLY_ALL, _DISTINCT = 0.95, 0.3
_AS_GOOD = 1.05  # Today's layout is, with up to so many times the trips between as many cells.
_FEW_STEPS = 0.1  # of the trips. With no more between the cells' machines, cells change little.


class Finding(Enum):
    HELP = auto()
    HELP_A_LITTLE = auto()
    HAVE_THEM = auto()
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
        return self.finding in (Finding.HELP, Finding.HELP_A_LITTLE, Finding.HAVE_THEM)


def judged(grouper: Grouper, design: proposal_pb2.Design, today: proposal_pb2.Design) -> Verdict:
    """The design is that of the clearest cells. Without a layout, `today` has no cells."""
    best, trips = grouper.clearest, design.trips_inside + design.trips_between
    modularity, by_chance = grouper.by_chance(best.cells, _TRIALS)
    inside = grouper.visits.share_inside(best.cell_of)
    bar = modularity.mean() + max(_BEYOND_CHANCE, _DEVIATIONS * modularity.std(ddof=1))
    lead = 1 - (1 - inside) / (1 - by_chance) if by_chance < 1 else 0
    is_evident = inside >= _NEARLY_ALL and best.modularity >= _DISTINCT
    is_real = is_evident or (best.modularity > bar and lead >= _LEAST_LEAD)
    has_as_many = today.cells >= design.cells - design.remainder
    if trips <= _FEW_STEPS * (trips + design.trips_shared):
        finding = Finding.NOTHING_MOVES
    elif not is_real:
        finding = Finding.LIKE_CHANCE
    elif design.trips_inside < _MOST_INSIDE * trips:
        finding = Finding.MOST_TRIPS_LEAVE
    elif has_as_many and today.trips_between <= _AS_GOOD * design.trips_between:
        finding = Finding.HAVE_THEM
    elif is_evident or lead >= _CLEAR_LEAD:
        finding = Finding.HELP
    else:
        finding = Finding.HELP_A_LITTLE
    return Verdict(finding, inside, by_chance)
