"""Finds the column of operations by its values."""

import itertools
from collections import Counter, defaultdict

from cellplan._wording import quoted
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.headings import is_aside
from cellplan.tables._propose.order_column import (
    is_a_log,
)
from cellplan.tables._propose.sample import PROOF
from cellplan.tables._questions import ask
from cellplan.tables._values.steps import step_number
from cellplan.tables._values.values import as_text


def has_step_numbers(draft: Draft, heading: str) -> bool:
    """Whether a column counts along each route: 10, 20, 30, and again from 10."""
    sample, owner = draft.sample, draft.first("order", "part")
    number = {value: step_number(as_text(value).strip()) for value in sample.counts(heading)}
    if (
        not owner
        or len(number) < 2
        or None in number.values()
        or sample.share_filled(heading) < 0.9
    ):
        return False
    routes: dict[int, set[float]] = defaultdict(set)
    for group, value in zip(sample.groups(*owner), sample[heading], strict=True):
        routes[group].add(number.get(value) or 0)
    several = [sorted(route) for route in routes.values() if len(route) > 1]
    firsts = Counter(route[0] for route in several)
    rises = Counter(b - a for route in several for a, b in itertools.pairwise(route))
    return bool(several) and all(
        counts.most_common(1)[0][0] in usual and counts.most_common(1)[0][1] >= 0.6 * counts.total()
        for counts, usual in ((firsts, (0, 1, 5, 10, 100)), (rises, (1, 5, 10, 100)))
    )


def find_operation(draft: Draft) -> None:
    if "operation" in draft and not draft.chosen("operation"):
        _prefer_step_numbers(draft)
    if (
        not draft.is_open("operation")
        or draft.recipe.unpivot
        or (draft.is_clean("part", "machine") and not draft.unknown())
    ):
        return
    sample, owner = draft.sample, draft.first("order", "part")
    for heading in (h for h in draft.free() if not is_aside(h) and has_step_numbers(draft, h)):
        is_one_machine = sample.determines(
            [*owner, heading], draft["machine"], 0.9 if "order" in draft else 1
        )
        if is_one_machine and len(sample) >= PROOF and "order" in draft:
            draft.roles["operation"] = heading
            draft.note(f"{quoted(heading)} is the operation, as it counts along each route")
            return
        if sample.count_distinct(*owner, heading) < len(sample):
            answers = [
                draft.answer_with(
                    "it is the operation, and those are alternatives", operation=heading
                ),
                draft.answer_with("all rows add up", operation=""),
            ]
            cause = f"{quoted(heading)} counts up within each part, and some rows share a number"
            raise ask(
                "operation_column",
                draft.place(),
                cause,
                answers,
                may_lapse=True,
                as_released=answers[1],
            )
    for heading in draft.unknown() if is_a_log(draft) and len(sample) > 5 * PROOF else ():
        # In a log, the name of a task goes with its machine.
        count, machines = sample.count_distinct(heading), sample.count_distinct(draft["machine"])
        is_named = sample.has_text(heading) and sample.share_filled(heading) > 0.9
        if (
            is_named
            and machines < count < len(sample) / 5
            and sample.determines(heading, draft["machine"], 0.9)
        ):
            draft.roles["operation"] = heading
            return


def _prefer_step_numbers(draft: Draft) -> None:
    """A route may have two steps of one name, which only their numbers tell apart."""
    sample, owner = draft.sample, draft.first("order", "part")
    if sample.has_numbers(draft["operation"]) or len(sample) < PROOF or draft.is_clean():
        return
    for heading in (h for h in draft.unknown() if has_step_numbers(draft, h)):
        is_finer = sample.count_distinct(*owner, heading) > sample.count_distinct(
            *owner, draft["operation"]
        )
        if is_finer and sample.determines([*owner, heading], draft["operation"], 1):
            draft.roles["operation"] = heading
            return
