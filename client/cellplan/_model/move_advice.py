"""A plan's moves in plain words, ranked by what they are worth."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from cellplan._model import horizon, payoff
from cellplan._model.figures import Move, MoveGroup
from cellplan._model.plan_fields import PlanFields
from cellplan._wording import joined, number, percent

FIRST_FEW = 3
_MOST_STEPS = 3


class Step(NamedTuple):
    move: Move
    verb: str
    when: str  # its period, for a sentence

    @property
    def machines(self) -> str:
        count, machine = self.move.count, self.move.machine
        return machine if count == 1 else f"{count:,} copies of {machine}"

    @property
    def places(self) -> list[tuple[str, str]]:
        """Its cells, each with the word that goes before it."""
        source, target = self.move.from_cell, self.move.to_cell
        places = ("from", source), ("to" if source else "in", target)
        return [(word, cell) for word, cell in places if cell]

    def __str__(self) -> str:
        return " ".join((self.verb.lower(), self.machines, *map(" ".join, self.places)))


class Ranked(NamedTuple):
    group: MoveGroup
    steps: Sequence[Step]

    def __str__(self) -> str:
        said, period = [], None
        for step in self.steps[:_MOST_STEPS]:
            said.append(str(step) if step.move.period == period else f"in {step.when} {step}")
            period = step.move.period
        if rest := len(self.steps[_MOST_STEPS:]):
            said.append(f"{rest:,} more")
        words = joined(said)
        return words[0].upper() + words[1:]


def action(move: Move) -> str:
    return "Install" if move.from_cell is None else "Take out" if move.to_cell is None else "Move"


def steps(plan: PlanFields) -> list[Step]:
    """An installation is called a purchase if all of its type in its period are bought."""
    on_hand: Counter[tuple[str, str]] = Counter()
    for move in plan.moves:
        on_hand[move.period, move.machine] += move.count if move.from_cell is None else 0
    for purchase in plan.purchases:
        # Without a layout, nobody has said which machines the plant owns.
        if purchase.cost is not None or not starts_bare(plan):
            on_hand[purchase.period, purchase.machine] -= purchase.count
    return [
        Step(move, action(move), horizon.spoken(plan, move.period))
        if move.from_cell or on_hand[move.period, move.machine] > 0
        else Step(move, "Buy and install", horizon.spoken(plan, move.period))
        for move in plan.moves
    ]


def starts_bare(plan: PlanFields) -> bool:
    return plan.plant is not None and not plan.plant.layout


def ranked(plan: PlanFields) -> list[Ranked]:
    """The groups that the plan could do without, the most valuable first."""
    return list(_with_steps(plan, (group for group in plan.move_groups if not group.needed)))


def needed(plan: PlanFields) -> list[Ranked]:
    return list(_with_steps(plan, (group for group in plan.move_groups if group.needed)))


def best(plan: PlanFields) -> list[Ranked]:
    return [each for each in ranked(plan)[:FIRST_FEW] if (each.group.saves or 0) > 0]


def worth(plan: PlanFields, group: MoveGroup) -> str:
    paid = group.pays_back_in and horizon.spoken(plan, group.pays_back_in)
    return (
        f"It costs {number(group.cost)}. With the other moves made, it pays back in "
        f"{paid}, and the plan is {number(group.saves or 0)} dearer without it."
    )


def early_stop(plan: PlanFields) -> MoveGroup | None:
    """The best move to stop after, among the first few."""
    groups = [each.group for each in ranked(plan)]
    if all(move.group for move in plan.moves):
        groups = groups[:-1]  # To stop after the last is not to stop early.
    groups = [group for group in groups if (group.saving_so_far or 0) > 0]
    few = [group for group in groups if group.number <= FIRST_FEW] or groups
    return max(few, key=lambda group: group.saving_so_far or 0, default=None)


def stopping_early(plan: PlanFields) -> Iterator[str]:
    """What making only the best moves would save, and what it gives up."""
    whole = payoff.whole_saving(plan) or 0
    if not (last := early_stop(plan)) or whole <= 0:
        return
    saving = last.saving_so_far or 0
    moves = "best move" if last.number == 1 else f"{last.number} best moves"
    also = ", and any that the work needs," if needed(plan) else ""
    about = "about " if plan.holding_cost else ""  # For a part of the plan, that is an estimate.
    said = (
        f"Making only the {moves}{also} saves {about}{number(saving)}, "
        f"which is {percent(saving / whole)} of the whole saving."
    )
    yield f"{said} {given_up(plan)}".rstrip()


def given_up(plan: PlanFields) -> str:
    """What holds for the whole plan, and was not checked for a part of it."""
    if plan.rules.max_spread is not None:
        return "Stopping early gives up the limit on the spread, which is for the whole plan."
    if plan.stations and plan.method == "flow":
        figures = "loads and lead time" if plan.lead_times else "loads"
        return f"The {figures} shown are for the whole plan, and may be worse if you stop early."
    return ""


def saving_falls(plan: PlanFields) -> bool:
    """Whether stopping after some move would be worse than stopping before it."""
    savings = [0, *(g.saving_so_far for g in plan.move_groups if g.saving_so_far is not None)]
    return savings != sorted(savings)


def sentences(plan: PlanFields) -> Iterator[str]:
    for each in best(plan):
        yield f"Best move {each.group.number}: {each}. {worth(plan, each.group)}"
    if len(best(plan)) > 1:
        yield 'The "dearer" figures rank the moves, and do not add up. Decide by what is saved.'
    yield from stopping_early(plan)
    if saving_falls(plan):
        yield "Some of the best moves pay only once later ones are made."


def _with_steps(plan: PlanFields, groups: Iterable[MoveGroup]) -> Iterator[Ranked]:
    by_group = defaultdict(list)
    for step in steps(plan):
        by_group[step.move.group].append(step)
    return (Ranked(group, by_group[group.number]) for group in groups)
