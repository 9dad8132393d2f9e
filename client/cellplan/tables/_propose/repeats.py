"""Proposes what rows that repeat a step are: copies, alternatives or versions of a routing."""

import dataclasses
from collections import Counter, defaultdict
from collections.abc import Sequence

from cellplan._wording import quoted
from cellplan.tables._apply.columns.numbers import ranks
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.headings import is_remark, match
from cellplan.tables._propose.vocabulary import listed, says
from cellplan.tables._questions import answer, ask
from cellplan.tables._recipe.steps import DropRepeats, KeepVersion, Rename
from cellplan.tables._schemas import DEMAND, TIMES
from cellplan.tables._values.labels import is_no, is_yes
from cellplan.tables._values.values import Value, as_text
from cellplan.tables._values.words import key, words


def drop_copies_for_components(draft: Draft) -> None:
    """A report that is joined to its materials or tools has each row once for each of them."""
    if "component" not in draft:
        return
    component = draft.roles.pop("component")
    about_it = tuple(
        h for h in draft.free() if h == component or words(h)[:1] == words(component)[:1]
    )
    same = draft.of("order", "part", "operation", "machine", *TIMES, "worker", "date")
    is_joined = not all(draft.sample.determines(same, heading, 1) for heading in about_it)
    if is_joined and draft.options.repeated_rows != "add":
        draft.add(DropRepeats(by=tuple(dict.fromkeys(same)), apart=about_it))


def settle_repeated_steps(draft: Draft) -> None:
    if draft.recipe.row == "booking":
        draft.drop("priority")
        return
    if "operation" not in draft:
        _ask_about_joined_rows(draft)
        return
    if draft.is_clean("part", "operation", "machine"):
        draft.set(same_operation="alternatives")
    elif draft.is_nested:
        draft.set(same_operation="steps")
    _find_ranks(draft)
    _ask_about_lone_operations(draft)


def _owner(draft: Draft) -> list[str]:
    return [*draft.of("part", "order", "order_line", "variant"), *draft.recipe.order_by]


def _find_ranks(draft: Draft) -> None:
    """Under any heading, a 1, an X or "Primary" that each operation has once marks its first."""
    sample = draft.sample
    step = [*_owner(draft), draft["operation"]]
    if (
        not draft.is_open("priority")
        or "minutes" not in draft
        or sample.determines(step, draft["machine"], 1)
    ):
        return
    operations: dict[int, list[int]] = defaultdict(list)
    for n, first in enumerate(sample.groups(*step)):
        operations[first].append(n)
    marks = {*listed("preferred"), *listed("yes"), *listed("no")}
    for heading in (h for h in draft.free() if sample.count_distinct(h) < 10):
        keys = {value: key(as_text(value)) for value in set(sample[heading])}
        said = [[keys[sample[heading][n]] for n in rows] for rows in operations.values()]
        # A long table's sample may cut through an operation.
        firsts = [
            m
            for m in marks & {*keys.values()}
            if sum(own.count(m) != 1 for own in said) <= len(said) // 200
        ]
        if len(firsts) == 1:
            draft.roles["priority"] = heading
            if firsts != ["1"]:
                places = {
                    as_text(value): "1" if own in firsts else "2" for value, own in keys.items()
                }
                draft.add(Rename(column=heading, values=places))
            return


def number_the_answers(draft: Draft, heading: str) -> None:
    """Under "Preferred" a yes comes first, under "Alternative" a no, and under "Priority" a 1."""
    values, yes_first = set(draft.sample[heading]), says(heading, "preferred")
    texts = {as_text(value).strip() for value in values}
    are_answers = all(not text or is_yes(text) or is_no(text) for text in texts)
    if are_answers and (yes_first or not all(text.isdigit() for text in texts if text)):
        places = {text: "1" if is_yes(text) == yes_first else "2" for text in sorted(texts)}
        draft.add(Rename(column=heading, values=places))


def _ask_about_lone_operations(draft: Draft) -> None:
    """A column with one value for all of a part's machines may not be the operation at all."""
    sample, heading, owner = draft.sample, draft["operation"], _owner(draft)
    is_sure = draft.recipe.same_operation == "alternatives" or "priority" in draft
    if (
        is_sure
        or draft.chosen("operation")
        or "operation" in draft.made
        or not sample.determines(owner, heading, 1)
    ):
        return
    machines = Counter(
        sample.groups(*owner)[n] for n in set(sample.groups(*owner, draft["machine"]))
    )
    if sum(count > 1 for count in machines.values()) > 1:
        answers = [
            draft.answer_with("a part needs only one of them", operation=heading),
            draft.answer_with("it visits them all", operation=""),
        ]
        raise ask(
            "operation_column",
            draft.place(heading),
            "has one value for all the machines of a part",
            answers,
        )


def _ask_about_joined_rows(draft: Draft) -> None:
    """With no operations, each row is a visit, unless all come again for some other column."""
    sample, owner = draft.sample, _owner(draft)
    if (
        sample.count_distinct(*owner, draft["machine"]) == len(sample)
        or draft.options.repeated_rows == "add"
    ):
        return
    visits: dict[int, dict[Value, list[int]]] = defaultdict(lambda: defaultdict(list))
    for n, (first, machine) in enumerate(
        zip(sample.groups(*owner), sample[draft["machine"]], strict=True)
    ):
        visits[first][machine].append(n)
    again = [
        list(own.values())
        for own in visits.values()
        if len(own) > 1 and min(map(len, own.values())) > 1
    ]
    is_clean = draft.is_called("part", "machine", "minutes")
    for heading in (
        h for h in draft.free() if not (is_clean and is_remark(h))
    ):  # "rough", "finish"
        for groups in again[:20]:
            kinds = {frozenset(sample[heading][n] for n in rows) for rows in groups}
            if len(kinds) > 1 or len(kinds.pop()) < 2:
                continue
            if draft.options.repeated_rows == "once":
                draft.add(DropRepeats(by=tuple(dict.fromkeys(owner)), apart=(heading,)))
                return
            roles = [role for role in ("order", "version") if draft.is_open(role)]
            roles += ["good_quantity"] * sample.has_counts(heading)
            raise ask(
                "repeated_rows",
                draft.place(None, groups[0][1]),
                f"{quoted(as_text(sample[draft['part']][groups[0][0]]))} "
                "has all its machines again "
                f"for another {quoted(heading)}",
                [
                    answer("it visits them again", repeated_rows="add"),
                    answer("they are copies", repeated_rows="once"),
                    *(draft.taking(heading, role) for role in roles),
                ],
            )


def settle_variants(draft: Draft) -> None:
    """Our own column `variant` is in the demand too. Alone, it is a system's word for a version."""
    if (
        draft.roles.get("version") != "variant"
        or draft.chosen("version")
        or draft.chosen("variant") == ""
    ):
        return
    demand = [grid for source in draft.neighbours.get(DEMAND.name, ()) for grid in source.grids()]
    is_ours = all(any("variant" in row for row in grid.rows[:10]) for grid in demand)
    if is_ours and not draft.options.routing_version:
        draft.roles["variant"] = draft.roles.pop("version")


def keep_one_version(draft: Draft) -> None:
    """Each order was made to one version, and all of them count. A part has one in force."""
    for heading in draft.of("priority"):
        if not any(
            isinstance(step, Rename) and step.column == heading for step in draft.recipe.steps
        ):
            number_the_answers(draft, heading)
    if draft.recipe.row != "step" or (
        draft.recipe.unpivot and draft.recipe.unpivot.names == draft["part"]
    ):
        draft.drop("version")
        return
    is_declined = draft.chosen("version") == ""
    versions = draft.of("version")
    rank = draft.roles.get("priority", "")
    for heading in draft.headed("ranked_versions") if not is_declined else ():
        number_the_answers(draft, heading)
        if "operation" in draft and draft.is_open("priority") and _ranks_machines(draft, heading):
            draft.roles["priority"] = heading
        else:
            versions, rank = [*versions, heading], rank or heading
    states = [h for h in draft.free() if match(h, "status") or _holds_states(draft, h)] + draft.of(
        "status"
    )
    step = KeepVersion(
        versions=tuple(versions),
        routings=() if is_declined else tuple(draft.headed("routing_names")),
        states=() if draft.chosen("status") == "" else tuple(states),
        in_force=tuple(draft.headed("active")),
        valid_from=next(iter(draft.headed("valid_from")), ""),
        valid_to=next(iter(draft.headed("valid_to")), ""),
    )
    if step != KeepVersion():
        draft.add(dataclasses.replace(step, take=draft.options.routing_version or "", rank=rank))
    if "priority" in draft and "operation" not in draft and not draft.chosen("priority"):
        _ask_about_priorities(draft, [*step.versions, *step.routings])


def ask_about_unnamed_versions(draft: Draft) -> None:
    """Under any heading, a column with two whole routes for a part may tell its versions apart."""
    sample = draft.sample
    is_versioned = any(isinstance(step, KeepVersion) for step in draft.recipe.steps)
    if (
        draft.recipe.row != "step"
        or "operation" not in draft
        or not draft.is_open("version")
        or is_versioned
    ):
        return
    step = draft.of("part", "operation")
    if (
        sample.count_distinct(*step) == len(sample)
        or "priority" in draft
        or draft.options.repeated_rows
    ):
        return
    for heading in draft.unknown():
        routes = sample.count_distinct(step[0], heading)
        if sample.count_distinct(*step, heading) == len(
            sample
        ) >= 2 * routes and not sample.determines(step, draft["machine"], 1):
            answers = [
                draft.taking(heading, "version"),
                answer("it has no bearing", ignore_columns=[heading]),
            ]
            cause = "was not read, but a part has its operations once for each value in it"
            raise ask(
                "routing_version", draft.place(heading), cause, answers, as_released=answers[1]
            )


def _holds_states(draft: Draft, heading: str) -> bool:
    """Under any heading, "Active" and "Obsolete" are states."""
    if draft.sample.count_distinct(heading) > 10:
        return False
    said = set(map(key, draft.sample.texts(heading)))
    return said <= {*listed("active"), *listed("out_of_force")} and not said.isdisjoint(
        listed("active")
    )


def _ranks_machines(draft: Draft, heading: str) -> bool:
    """Whether "Alternative" is said of single operations: each then has a first choice."""
    sample = draft.sample
    places = ranks(dataclasses.replace(sample.table, frame=sample.frame).column(heading))
    rows = list(zip(sample[draft["part"]], sample[draft["operation"]], places, strict=True))
    best: dict[Value, float] = {}
    for part, _, place in rows:
        best[part] = min(best.get(part, place), place)
    return {row[:2] for row in rows} == {row[:2] for row in rows if row[2] == best[row[0]]}


def _ask_about_priorities(draft: Draft, versions: Sequence[str]) -> None:
    """With no operations, nothing says which row a less preferred one could stand in for."""
    heading = draft.roles.pop("priority")
    if not draft.sample.determines([draft["part"], *versions], heading, 1):
        raise ask(
            "priority_column",
            draft.place(heading),
            "differs within a part, so some of its rows may be alternatives to others",
            [
                draft.answer_with("only the preferred rows count", priority=heading),
                draft.answer_with("all rows count", priority=""),
            ],
        )
