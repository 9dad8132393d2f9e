"""What lead time depends on, besides the routes: lots, set-ups, scatter and holding costs."""

from dataclasses import dataclass

from cellplan_services.arrays import Bools, Floats, Ints, ratio

NO_FAMILY = -1


@dataclass(frozen=True, kw_only=True)
class Lots:
    # By part:
    size: Floats  # pieces; 1 where it is not known
    is_known: Bools
    holding_cost: Floats  # money for a piece to be on the floor for a period
    recorded: Floats  # hours by the clock that the shop's log records; NaN for none
    # By way:
    family: Ints  # its set-up family, numbered apart for each machine type; or NO_FAMILY
    saving: Floats  # hours of a lot's set-up that are saved after a lot of the same family
    # By machine:
    variability: Floats
    attendance: Floats
    # By period:
    working_hours: Floats  # of one of the plant's periods, where this one stands for several
    move_hours: Floats
    # Machine x period:
    speed: Floats  # hours of work that a copy does in a working hour
    bunching: Floats  # the load at which queues form, over the planned one; 1 unless merged

    @property
    def price(self) -> Floats:
        """By part: its holding cost, where it has a lead time for that to be counted on."""
        return self.holding_cost * self.is_known

    @property
    def are_priced(self) -> bool:
        return bool(self.price.any())

    @property
    def value(self) -> Floats:
        """Part x period: money for a piece to take one working hour longer, by Little's law."""
        return ratio(self.price[:, None], self.working_hours)
