"""A row for each part, with its steps or its alternatives across the columns.

    Part,Op 1,Op 2,Minutes 1,Minutes 2          Part,Machine,Time,Machine,Time
    Hub,Saw,Lathe,2,6                           Hub,Saw,2,Lathe,6

The machines and the times may also be two tables with the same steps.
"""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping

from cellplan._wording import quoted, some
from cellplan.tables._apply.header import as_written
from cellplan.tables._findings import refusal
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.headings import match
from cellplan.tables._propose.shapes.joins import other_tables
from cellplan.tables._propose.vocabulary import listed, says
from cellplan.tables._questions import ask
from cellplan.tables._recipe.steps import Gather, Join, Split
from cellplan.tables._values.steps import split_step
from cellplan.tables._values.values import has_time
from cellplan.tables._values.words import key, words

# The heading of each step, by the step's number.
_Series = dict[int, str]
_NUMBERED = re.compile(r"(\D*?)[ _.#-]*(\d{1,4})(?:st|nd|rd|th)?(?!\d)[ _.:-]*(\D*)")
_FIGURES = ("setup_minutes", "total_minutes", "minutes")


def steps_across(draft: Draft) -> None:
    series, sample = _series(draft), draft.sample
    if (machines := _machines(series, draft)) is None:
        _times_beside_another_table(series, draft)
        return
    steps = series.pop(machines)
    figures, first = _figures(series, draft), steps[min(steps)]
    if not figures and not sample.has_text(first):
        return  # "Machine 1" and "Machine 2" are names, with times below them.
    columns = {"machine": (machines, steps)}
    for (
        role,
        stem,
    ) in figures.items():  # A repeated heading has no numbers, so it goes by its place.
        own = series.pop(stem)
        if role != "setup_minutes" or not figures.keys() - {role}:
            steps, own = _completed(draft, steps, own), _completed(draft, own, steps)
            columns["machine"] = machines, steps
        if len(own) > len(steps):
            like = quoted(own[min(own)])
            cause = f"has {len(own)} columns like {like}, and {len(steps)} of their machines"
            raise refusal(draft.place(), cause)
        if len(own) == len(steps) and not own.keys() <= steps.keys():
            own = dict(zip(sorted(steps), own.values(), strict=True))
        columns[role] = _without_step(stem), own
    if not figures and (other := _companion(draft, steps, has_machines=False)):
        columns["minutes"] = _time_heading(other[1]), _fetched(draft, *other)
    _gather(draft, columns)
    if len(columns) == 1 and any(split_step(text)[1] for text in sample.texts(first)):
        split_inline_times(draft)
    if series:
        draft.note(f"each step's {some(series)} is not read")


def split_inline_times(draft: Draft) -> None:
    """Each machine has its time beside it, as in "Saw (2 min)"."""
    heading = draft["machine"]
    into = (
        draft.new_heading("machine"),
        draft.new_heading(f"time {''.join(heading.partition('(')[1:])}".strip()),
    )
    draft.add(Split(column=heading, into=into), machine=into[0], minutes=into[1])


def alternative_column(draft: Draft) -> None:
    """An operation's alternative stands in a column of its own, perhaps with its own time."""
    if not draft.of("operation", "machine", "minutes")[2:] or "order" in draft:
        return
    if other := _alternative(draft, "machine"):
        into = {
            draft["machine"]: (draft["machine"], other),
            draft["minutes"]: (draft["minutes"], _alternative(draft, "minutes")),
        }
        draft.add(Gather(into=into, are_alternatives=True))
        draft.set(same_operation="alternatives")


def _alternative(draft: Draft, role: str) -> str:
    for heading in draft.free():
        rest = " ".join(word for word in words(heading) if word not in listed("choices"))
        is_one_word = role == "machine" and key(heading) in listed("other_machines")
        if is_one_word or (says(heading, "choices") and match(rest, role)):
            return heading
    return ""


def _completed(draft: Draft, series: _Series, beside: _Series) -> _Series:
    """A series that is shorter than the one beside it, with the one other column of its kind."""
    known = {*series.values(), *beside.values()}
    free = (h for h in draft.unknown() if h not in known)
    alike = [h for h in free if _has_names(draft, {0: h}) == _has_names(draft, series)]
    if len(series) + 1 != len(beside) or len(alike) != 1:
        return series
    headings = sorted([*series.values(), *alike], key=draft.sample.headings.index)
    return dict(zip(sorted(beside), headings, strict=True))


def _gather(draft: Draft, columns: Mapping[str, tuple[str, _Series]]) -> None:
    """`columns` has, by role, the new heading and the old ones."""
    numbers = sorted(columns["machine"][1])
    old = {heading for _, series in columns.values() for heading in series.values()}
    roles = {role: h if h in old else draft.new_heading(h) for role, (h, _) in columns.items()}
    into = {
        roles[role]: tuple(own.get(n, "") for n in numbers) for role, (_, own) in columns.items()
    }
    # With a row for each operation, the machines across are its alternatives.
    is_numbered = (
        "operation" not in draft
        or draft["operation"] in old
        or (
            not draft.sample.has_numbers(draft["operation"])
            and _NUMBERED.fullmatch(draft["operation"])
        )
    )
    if is_numbered:
        roles["operation"] = draft.new_heading("step")
    else:
        draft.set(same_operation="alternatives")
    draft.add(
        Gather(into=into, number=roles.get("operation", ""), numbers=tuple(map(float, numbers))),
        **roles,
    )


def _series(draft: Draft) -> dict[str, _Series]:
    """The headings that differ only in a number, or not at all, by what they have in common."""
    numbered: dict[str, _Series] = defaultdict(dict)
    repeated: dict[str, list[str]] = defaultdict(list)
    for heading in draft.sample.headings:
        written = as_written(heading)
        # pandas numbers repeated headers, as in "Machine.1".
        repeated[re.sub(r"\.\d+$", "", written)].append(heading)
        if (found := _NUMBERED.fullmatch(written)) and (stem := f"{found[1]} {found[3]}".strip()):
            numbered[stem][int(found[2])] = heading
    for stem, headings in repeated.items():
        if stem and len(headings) > 1:
            numbered[stem] = dict(enumerate(headings, 1))
    return {stem: headings for stem, headings in numbered.items() if len(headings) > 1}


def _without_step(stem: str) -> str:
    """Headings like "Op machine" and "Step time (min)" without the first word."""
    first, _, rest = stem.partition(" ")
    return rest if rest and match(first, "operation") else stem


def _has_names(draft: Draft, series: _Series) -> bool:
    return draft.sample.has_text(series[min(series)]) and not draft.sample.has_times(
        series[min(series)]
    )


def _machines(series: Mapping[str, _Series], draft: Draft) -> str | None:
    for role, (stem, own) in itertools.product(("machine", "operation"), series.items()):
        has_machine = "machine" in draft and draft["machine"] not in own.values()
        is_headed = not has_machine and (match(_without_step(stem), role) or match(stem, role))
        others = {name: headings for name, headings in series.items() if name != stem}
        if is_headed and (_has_names(draft, own) or _figures(others, draft)):
            return stem
    # Under any heading, such as "M1", names beside a series of times are machines.
    named = (stem for stem, own in series.items() if _has_names(draft, own))
    return next(named, None) if "machine" in draft.missing and _figures(series, draft) else None


def _figures(series: Mapping[str, _Series], draft: Draft) -> dict[str, str]:
    """The series of each kind of time."""
    figures: dict[str, str] = {}
    for stem in (stem for stem, own in series.items() if not _has_names(draft, own)):
        heading = _without_step(stem)
        role = next((role for role in _FIGURES if match(heading, role)), None)
        if role or words(heading)[:1] in (("t",), ("times",)):
            figures.setdefault(role or "minutes", stem)
    return figures


def _times_beside_another_table(series: Mapping[str, _Series], draft: Draft) -> None:
    """Figures under "Step 1" and "Step 2" are times, and those steps are not machines."""
    if "machine" not in draft.missing or draft.chosen("operation") == "":
        return
    named = [
        own for stem, own in series.items() if match(re.sub(r"[(\[].*", "", stem), "operation")
    ]
    steps = (
        named[0] if named else dict(enumerate(filter(draft.sample.has_numbers, draft.free()), 1))
    )
    other = (
        _companion(draft, steps, has_machines=True) if named else _with_same_headings(draft, steps)
    )
    if other:
        machines = _fetched(draft, *other)
        _gather(draft, {"machine": ("machine", machines), "minutes": (_time_heading(steps), steps)})
    elif named:
        raise ask(
            "steps_or_machines",
            draft.place(),
            f"{some(steps.values())} are steps, and nothing says which machine does each; add a "
            "table with the same header and the machines in its cells",
            [draft.answer_with("they are the names of machines", operation="")],
        )


def _with_same_headings(draft: Draft, steps: _Series) -> tuple[Draft, _Series] | None:
    """Under other headings, such as "O1", only a table of their machines shows them as steps."""
    rows = (list(map(has_time, row)) for row in draft.sample.frame.rows(steps.values()))
    # Steps are filled from the left, and machines are not.
    if len(steps) < 2 or any(row != sorted(row, reverse=True) for row in rows):
        return None
    for other in _others(draft):
        if all(heading in other.sample.headings for heading in steps.values()):
            names = [name for heading in steps.values() for name in other.sample.counts(heading)]
            if _holds_machines(other, steps) and 2 < len(set(names)) < len(names):
                return other, steps
    return None


def _companion(draft: Draft, steps: _Series, *, has_machines: bool) -> tuple[Draft, _Series] | None:
    """Another table with a row for each part, and the same steps."""
    for other in _others(draft):
        for stem, own in _series(other).items():
            is_named = _holds_machines(other, own) or bool(match(stem, "machine"))
            if own.keys() == steps.keys() and is_named == has_machines:
                return other, own
    return None


def _others(draft: Draft) -> Iterator[Draft]:
    return (other for other in other_tables(draft) if "part" in other and "part" in draft)


def _holds_machines(draft: Draft, steps: _Series) -> bool:
    """Machines may be numbered, in a table such as "Machine sequence", but not "Machine times"."""
    name = draft.grids[0].name
    is_called_so = any(match(word, "machine") for word in words(name))
    return (is_called_so and (len(words(name)) == 1 or says(name, "sequences"))) or _has_names(
        draft, steps
    )


def _fetched(draft: Draft, other: Draft, theirs: _Series) -> _Series:
    """Join another table's steps to ours, and give their new headings."""
    new = {
        n: draft.new_heading(f"{heading} in {other.grids[0].name}") for n, heading in theirs.items()
    }
    take = {new[n]: heading for n, heading in theirs.items()}
    draft.add(Join(source=other.recipe.source, on={draft["part"]: other["part"]}, take=take))
    return new


def _time_heading(steps: _Series) -> str:
    unit = re.search(r"[(\[].*", steps[min(steps)])
    return f"time {unit[0]}" if unit else "time"
