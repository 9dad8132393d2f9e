"""Finds, by their values, the columns that say what a row is about where no heading does."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence

from cellplan._wording import quoted, some
from cellplan.tables._apply.header import as_written
from cellplan.tables._grids.sources import Source
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.headings import hints_at, is_aside
from cellplan.tables._propose.nesting import fill_blanks
from cellplan.tables._propose.roles import ask_about_rivals, give_roles, is_raw_stock
from cellplan.tables._propose.sample import Sample
from cellplan.tables._propose.vocabulary import listed
from cellplan.tables._questions import Answer, DoubtError, answer, ask
from cellplan.tables._recipe.steps import Split
from cellplan.tables._schemas import BOM, DEMAND, MACHINES, ROUTINGS, WORKLIST
from cellplan.tables._values.measures import MEASURES
from cellplan.tables._values.steps import step_number
from cellplan.tables._values.values import as_text, is_blank, is_number
from cellplan.tables._values.words import key

_MOST_OFFERED = 6
# So many rows that agree are no chance.
_PROOF = 8


def ask_which(draft: Draft, role: str, candidates: Iterable[str], *more: Answer) -> DoubtError:
    """The doubt about a column that a table needs, with the candidates that the values allow."""
    offered = shortlist(draft.sample, candidates, role)
    return missing_column(draft, role, [*(draft.taking(h, role) for h in offered), *more])


def missing_column(
    draft: Draft, role: str, answers: Sequence[Answer], lead: str = ""
) -> DoubtError:
    headings = filter(as_written, draft.sample.headings)
    advice = f"--column {draft.schema.name}.{role}=HEADER"
    return ask(
        "missing_column",
        draft.place(),
        f"{lead}no column for {role} among {some(headings, 12)}",
        answers,
        f"Name any other with {advice}" if answers else f"Name one {role}, or give {advice}",
    )


def shortlist(sample: Sample, candidates: Iterable[str], role: str) -> list[str]:
    """Those that are about nothing else, and first those whose heading has a word for the role.

    Of a code and its description, the first is enough.
    """
    found = list(candidates)
    found = [h for h in found if not is_aside(h)] or found
    found.sort(key=lambda heading: not hints_at(heading, role))
    kept: list[str] = []
    for heading in found:
        is_twin = role not in MEASURES and len(sample) > _PROOF
        if not any(is_twin and sample.groups(heading) == sample.groups(other) for other in kept):
            kept.append(heading)
    return kept[:_MOST_OFFERED]


def find_names_known_elsewhere(draft: Draft) -> None:
    """The parts of the demand, and the machines of their table, are those of the routings."""
    role, sample = draft.schema.keys[0], draft.sample
    own = draft.roles.get(role)
    may_be_counts = role == "machine" and own is not None and sample.has_numbers(own)
    if (own and not may_be_counts) or draft.chosen(role) is not None:
        return
    work = draft.others.get(WORKLIST.name) or draft.others.get(ROUTINGS.name)
    names = set(work.sample.texts(work[role])) if work and role in work else set()
    names |= _values_in(draft.neighbours.get(BOM.name, ())) if role == "part" else set()
    if not names.isdisjoint(sample.headings) or (own and not names.isdisjoint(sample.texts(own))):
        return
    if found := _overlapping(draft, draft.free(), names):
        draft.made[role] = found[0]
        give_roles(draft)


def require_columns(draft: Draft) -> None:
    """Of a table other than routings, ask for the first column that it cannot do without."""
    sample = draft.sample
    for role in draft.missing:
        if role != "period" or draft.schema is not DEMAND:  # One figure a part is one period.
            is_figure = role in MEASURES
            fits = (
                h
                for h in draft.free()
                if (sample.has_numbers(h) if is_figure else sample.counts(h))
            )
            raise ask_which(
                draft, role, (h for h in fits if not (is_figure and sample.has_codes(h)))
            )


def find_order(draft: Draft) -> None:
    """An order's column is one that determines the part and the quantity, and not the machine."""
    if not draft.is_open("order") or draft.recipe.unpivot:
        return
    sample = draft.sample
    if draft.schema is not WORKLIST and not draft.of("quantity", "good_quantity", "start"):
        return
    if _heads_each_group(draft, first := sample.headings[0]):
        draft.roles["order"] = first
        draft.note(f"{quoted(first)} is the order, as it is new beside each quantity")
        fill_blanks(draft)
        return
    found = [h for h in draft.free() if _may_be_the_order(draft, h)]
    if "part" not in draft and found:
        finest = max(map(sample.count_distinct, found))
        found = [h for h in found if sample.count_distinct(h) > 0.8 * finest]
    if "part" in draft:  # As coarse as the part, it would add nothing.
        parts = sample.count_distinct(draft["part"])
        finer = [h for h in found if sample.count_distinct(h) > parts]
        found = finer or [h for h in found if _is_a_log(draft) or hints_at(h, "order")]
    found.sort(
        key=lambda h: (
            not sample.has_codes(h) and not sample.has_text(h),
            -sample.count_distinct(h),
        )
    )
    if not (offered := shortlist(sample, found, "order")):
        return
    if len(offered) == 1 and len(sample) - sample.count_distinct(offered[0]) >= _PROOF:
        draft.roles["order"] = offered[0]
        draft.note(f"{quoted(offered[0])} is the order, as each has one part and one quantity")
        return
    answers = [draft.taking(heading, "order") for heading in offered]
    none = answer("no column is", ignore_columns=found)
    raise ask(
        "order_column",
        draft.place(),
        f"no heading names the order, and {some(offered)} {'each ' * bool(offered[1:])}could be it",
        answers if offered[1:] else [*answers, none],
        may_lapse=True,
        as_released=none,
    )


def _heads_each_group(draft: Draft, heading: str) -> bool:
    """An order's details may stand on its first row alone."""
    sample = draft.sample
    if heading not in draft.unknown() or "quantity" not in draft or sample.has_dates(heading):
        return False
    pairs = sample.frame.rows((heading, draft["quantity"]))
    is_new = _PROOF <= sample.count_distinct(heading) == sample.counts(heading).total()
    is_beside = sum(is_blank(a) != is_blank(b) for a, b in pairs) <= 1
    return is_new and is_beside and sample.share_filled(heading) < 0.7


def _is_a_log(draft: Draft) -> bool:
    return bool(draft.of("start", "worker", "good_quantity"))


def _may_be_the_order(draft: Draft, heading: str) -> bool:
    sample = draft.sample
    counts = sample.counts(heading)
    shared = sum(count for count in counts.values() if count > 1)
    if len(counts) < 2 or shared < 0.3 * len(sample) or sample.share_filled(heading) < 0.9:
        return False
    if (
        not sample.has_names(heading)
        or is_aside(heading)
        or (sample.has_counts(heading) and _is_a_size(sample, heading))
    ):
        return False
    if any(sample.determines(heading, own, 0.9) for own in draft.of("machine")):
        return False
    if not all(sample.determines(heading, own, 0.995) for own in draft.of("part")):
        return False
    if "part" in draft and (_is_a_log(draft) or "quantity" not in draft):
        return True
    if "quantity" in draft and not sample.determines(heading, draft["quantity"], 0.9):
        return False
    others = (h for h in sample.headings if h != heading and sample.count_distinct(h) > 1)
    return "part" in draft or sum(sample.determines(heading, h) for h in others) > 1


def _is_a_size(sample: Sample, heading: str) -> bool:
    """Running numbers lie close together, and quantities far apart."""
    figures = set(filter(None, sample.figures(heading))) or {0}
    return max(figures) - min(figures) > 3 * len(figures) and max(figures) > 3 * min(figures)


def split_order_and_step(draft: Draft) -> None:
    """An order such as 5001/020 has one machine, and what stands before the sign has several."""
    if not (draft.is_open("operation") and draft.of("order", "machine", "part")[2:]):
        return
    sample, order = draft.sample, draft["order"]
    for separator in "/-._ ":
        halves = [text.rpartition(separator) for text in sample.texts(order)]
        if not all(left and step_number(right) is not None for left, _, right in halves):
            continue
        if not len({left for left, _, _ in halves}) < len(halves) > len({r for *_, r in halves}):
            continue
        split = draft.copy()
        names = draft.new_heading("order"), draft.new_heading("operation")
        split.add(
            Split(column=order, into=names, separator=separator), order=names[0], operation=names[1]
        )
        is_a_route = not split.sample.determines(names[0], draft["machine"], 0.5)
        if (
            sample.determines(order, draft["machine"], 0.8)
            and is_a_route
            and split.sample.determines(names[0], draft["part"], 1)
        ):
            draft.recipe, draft.roles, draft.made = split.recipe, split.roles, split.made
            return


def find_machine(draft: Draft) -> None:
    """A machine is one of a few names, which changes along a route and comes again in others."""
    sample = draft.sample
    if "machine" in draft:
        _ask_about_finer_names(draft, "machine", 3 * sample.count_distinct(draft["machine"]))
        return
    owner = draft.first("order", "part")
    names = [h for h in (*draft.free(), *draft.of("operation")) if sample.has_names(h)]
    names = [h for h in names if sample.share_filled(h) > 0.5 and not has_step_numbers(draft, h)]
    few = [h for h in names if 1 < sample.count_distinct(h) <= max(len(sample) / 2, 10)] or names
    few = [h for h in few if sample.count_distinct(h) < len(sample) or len(sample) < 4] or few
    changing = [h for h in few if not any(sample.determines(own, h, 0.8) for own in owner)] or few
    named = [h for h in changing if sample.has_text(h) or sample.has_codes(h)] or changing
    # Two or three words that another column divides much further are kinds of work centre.
    named = [
        h
        for h in named
        if sample.count_distinct(h) > 3
        or not any(
            sample.count_distinct(other) > 2 * sample.count_distinct(h)
            and sample.determines(other, h, 1)
            for other in named
        )
    ]
    known = _overlapping(draft, named, _values_in(draft.neighbours.get(MACHINES.name, ())))
    of_parts = _overlapping(draft, named, _values_in(draft.neighbours.get(DEMAND.name, ())))
    _take_or_ask(draft, "machine", known or [h for h in named if h not in of_parts] or named)


def _take_or_ask(draft: Draft, role: str, candidates: Sequence[str], *more: Answer) -> None:
    """A column needs no question if its values and a word of its heading speak for it alone."""
    offered = shortlist(draft.sample, candidates, role)
    hinted = [heading for heading in offered if hints_at(heading, role)]
    if len(hinted) != 1 or len(draft.sample) < _PROOF:
        raise ask_which(draft, role, offered, *more)
    draft.roles = {r: h for r, h in draft.roles.items() if h != hinted[0]} | {role: hinted[0]}


def find_part(draft: Draft) -> None:
    """A part is a name that goes with the order. A jobbing shop names only its jobs."""
    sample, order = draft.sample, draft.roles.get("order")
    if "part" in draft:
        _ask_about_raw_stock(draft)
        if order and 2 * sum(
            " " in text for text in sample.texts(draft["part"])
        ) > sample.count_distinct(draft["part"]):
            _ask_about_finer_names(draft, "part", 0.8 * sample.count_distinct(order))
        return
    names = [h for h in draft.free() if sample.has_names(h) and sample.share_filled(h) > 0.1]
    names = [
        h for h in names if sample.has_text(h) or sample.has_codes(h) or not _is_a_size(sample, h)
    ]
    if order:
        names = [h for h in names if sample.determines(order, h) and not is_aside(h)]
        names = [h for h in names if sample.count_distinct(h) > 1 or len(sample) < _PROOF]
        if not names or draft.chosen("part") == "":
            draft.roles["part"] = order
            return
    else:
        names = [h for h in names if not has_step_numbers(draft, h)]
        names = [h for h in names if sample.has_text(h) or sample.has_codes(h)] or names
        if "operation" in draft or len(sample) > _PROOF:  # Most parts then have several rows.
            repeated = [h for h in names if sample.count_distinct(h) < len(sample)]
            is_plain = any(sample.count_distinct(h) > len(sample) / 20 for h in repeated)
            names = repeated if is_plain else names
    names.sort(key=lambda h: (-_keeps_its_route(draft, h), -sample.count_distinct(h)))
    known = _overlapping(draft, names, _values_in(draft.neighbours.get(DEMAND.name, ())))
    each = [draft.answer_with("each order is a part", part=order)] if order and not known else []
    offered = shortlist(sample, known or names, "part")[: 2 if order else None]
    _take_or_ask(draft, "part", offered, *each)


def _keeps_its_route(draft: Draft, heading: str) -> float:
    """How sure the machine is, given a name and the operation. For a customer it is not."""
    if "operation" not in draft or "order" not in draft:
        return 0
    share, tried = draft.sample.agreement([heading, draft["operation"]], draft["machine"])
    return round(share, 1) if tried else 0.5


def _ask_about_raw_stock(draft: Draft) -> None:
    sample, part = draft.sample, draft["part"]
    if draft.chosen("part") or key(part) not in listed("materials") or not sample.counts(part):
        return
    order = draft.roles.get("order")
    others = [*draft.free(), *draft.of("order", "component")]
    finer = [
        h
        for h in others
        if sample.has_names(h)
        and (sample.determines(h, part) or (order and sample.determines(order, h)))
        and sample.count_distinct(h) > sample.count_distinct(part)
    ]
    # A word such as "Oak" that several names share, each with a route, is raw stock too.
    is_shared = (
        not order
        and not any(map(str.isdigit, "".join(sample.texts(part))))
        and any(
            sample.has_text(h)
            and 2 * sample.count_distinct(part) <= sample.count_distinct(h) <= len(sample) / 2
            for h in finer
        )
    )
    if finer and (is_shared or is_raw_stock(sample, part)):
        finer.sort(key=lambda heading: not sample.has_text(heading))
        cause = (
            f"{quoted(part)} holds raw stock such as {quoted(sample.texts(part)[0])}, and not parts"
        )
        answers = [draft.taking(h, "part") for h in (*finer[:_MOST_OFFERED], part)]
        raise ask("raw_stock", draft.place(), cause, answers)


def _ask_about_finer_names(draft: Draft, role: str, most: float) -> None:
    """Under an unknown heading there may be the codes of what the known one only describes."""
    sample, own = draft.sample, draft[role]
    if draft.chosen(role) or draft.is_clean(role) or role in draft.made:
        return
    finer = [
        h
        for h in draft.unknown()
        if sample.count_distinct(own) < sample.count_distinct(h) <= most
        and sample.share_filled(h) >= 0.9 * sample.share_filled(own)
        and (sample.has_text(h) or sample.has_codes(h))
        and all(any(map(str.isdigit, text)) for text in sample.texts(h))
        and sample.agreement([h], own)[1] >= _PROOF
        and sample.determines(h, own, 0.995)
    ]
    if finer:
        ask_about_rivals(draft, role, finer, is_new=True)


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
        if is_one_machine and len(sample) >= _PROOF and "order" in draft:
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
    for heading in draft.unknown() if _is_a_log(draft) and len(sample) > 5 * _PROOF else ():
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
    if sample.has_numbers(draft["operation"]) or len(sample) < _PROOF or draft.is_clean():
        return
    for heading in (h for h in draft.unknown() if has_step_numbers(draft, h)):
        is_finer = sample.count_distinct(*owner, heading) > sample.count_distinct(
            *owner, draft["operation"]
        )
        if is_finer and sample.determines([*owner, heading], draft["operation"], 1):
            draft.roles["operation"] = heading
            return


def _values_in(sources: Iterable[Source]) -> set[str]:
    grids = (grid for source in sources for grid in source.readable_grids())
    return {as_text(value).strip() for grid in grids for row in grid.rows[:5000] for value in row}


def _overlapping(draft: Draft, headings: Iterable[str], names: Collection[str]) -> list[str]:
    """Shorter numbers would match by chance, as counts and quantities do."""
    names = {name for name in names if len(name) > 3 or not is_number(name)}
    texts = {heading: set(draft.sample.texts(heading)) for heading in headings}
    return [heading for heading, own in texts.items() if 2 * len(own & names) > len(own)]
