"""The working hours behind a history of demand. An export seldom gives them."""

import re
from typing import NamedTuple

import numpy as np

from cellplan.v1 import plant_pb2
from cellplan_services.arrays import Floats
from cellplan_services.wording import amount

_DAYS = {  # in a period, by the form of its name
    r"\d{4}-\d\d-\d\d": 1,
    r"\d{4}-W\d\d": 7,
    r"\d{4}-\d\d": 365.25 / 12,
    r"\d{4}-Q\d": 365.25 / 4,
    r"\d{4}": 365.25,
}
_WEEKS = {"one shift": 40, "two shifts": 80, "three shifts": 120, "round the clock": 168}  # hours
_BULK = 0.9  # of the work. The periods before and after it are the ragged ends of an export.


class WorkingHours(NamedTuple):
    by_period: Floats
    in_all: float  # in which the whole demand would be made, at the pace of its bulk
    assumed: str  # in words, or "" if they were given


def working_hours(plant: plant_pb2.Plant, work: Floats, needed: Floats) -> WorkingHours:
    """`work` is by period, in hours. `needed` is by machine: the working hours that its copies
    need for all of theirs."""
    given = np.array([period.hours for period in plant.periods])
    is_blank = np.array([not period.HasField("hours") for period in plant.periods])
    days = np.array([_days(period.name) for period in plant.periods])
    if not (is_blank & (work > 0)).any():
        hours, words = given, ""
    elif given.any():
        hours = np.where(is_blank, given[given > 0].mean(), given)
        words = "Some periods have no working hours, so the mean of the others' was assumed."
    elif days.all():
        # A type that is too busy even round the clock must be several machines, and tells nothing.
        weekly = needed / _at_pace(days / 7, work)
        busiest = weekly[weekly <= max(_WEEKS.values())].max(initial=0)
        name, a_week = next(row for row in _WEEKS.items() if row[1] >= busiest)
        hours = days / 7 * a_week
        words = (
            f"No working hours were given, so {a_week} hours a week ({name}) were assumed. "
            "That is the fewest shifts in which the machines do the work."
        )
    else:
        hours = np.full(len(work), np.ceil(needed.max() / _at_pace(np.ones(len(work)), work)))
        words = (
            f"No working hours were given, so {amount(hours[0])} a period were assumed. That is "
            "just enough for the busiest machine."
        )
    return WorkingHours(hours, _at_pace(hours, work), words)


def _days(name: str) -> float:
    return next((days for form, days in _DAYS.items() if re.fullmatch(form, name)), 0)


def _at_pace(hours: Floats, work: Floats) -> float:
    """The bulk is the shortest run of periods that has most of the work."""
    done, passed = (np.concatenate([[0], each.cumsum()]) for each in (work, hours))
    end = np.searchsorted(done, done + _BULK * done[-1])
    first = np.flatnonzero(end < len(done))
    spent, share = passed[end[first]] - passed[first], (done[end[first]] - done[first]) / done[-1]
    return float((spent / share)[spent == spent.min()].mean())
