"""What a plant adds up to."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from cellplan._pickles import opens_older_pickles


@opens_older_pickles
@dataclass(frozen=True, slots=True, kw_only=True)
class Totals:
    """What a plant adds up to, for a planner to hold against what they know of their shop.

    Attributes:
        orders: None unless the tables have order numbers.
        hours: The work of all periods, with each operation on its first machine.
        hours_by_machine: The same for each machine type, the busiest first.
        machines: The shop's own machine types, which outside work is not.
        moves: How often a piece goes from one machine type to another.
    """

    orders: int | None = None
    parts: int = 0
    pieces: float = 0
    hours: float = 0
    hours_by_machine: Mapping[str, float] = field(default_factory=dict)
    machines: int = 0
    moves: float = 0
