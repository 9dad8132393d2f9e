"""Finds the column of orders by its values."""

from cellplan._wording import quoted, some
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.headings import hints_at, is_aside
from cellplan.tables._propose.nesting import fill_blanks
from cellplan.tables._propose.offers import shortlist
from cellplan.tables._propose.sample import PROOF, Sample
from cellplan.tables._questions import answer, ask
from cellplan.tables._recipe.steps import Split
from cellplan.tables._schemas import WORKLIST
from cellplan.tables._values.steps import step_number
from cellplan.tables._values.values import is_blank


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
        found = finer or [h for h in found if is_a_log(draft) or hints_at(h, "order")]
    found.sort(
        key=lambda h: (
            not sample.has_codes(h) and not sample.has_text(h),
            -sample.count_distinct(h),
        )
    )
    if not (offered := shortlist(sample, found, "order")):
        return
    if len(offered) == 1 and len(sample) - sample.count_distinct(offered[0]) >= PROOF:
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
    is_new = PROOF <= sample.count_distinct(heading) == sample.counts(heading).total()
    is_beside = sum(is_blank(a) != is_blank(b) for a, b in pairs) <= 1
    return is_new and is_beside and sample.share_filled(heading) < 0.7


def is_a_log(draft: Draft) -> bool:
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
        or (sample.has_counts(heading) and is_a_size(sample, heading))
    ):
        return False
    if any(sample.determines(heading, own, 0.9) for own in draft.of("machine")):
        return False
    if not all(sample.determines(heading, own, 0.995) for own in draft.of("part")):
        return False
    if "part" in draft and (is_a_log(draft) or "quantity" not in draft):
        return True
    if "quantity" in draft and not sample.determines(heading, draft["quantity"], 0.9):
        return False
    others = (h for h in sample.headings if h != heading and sample.count_distinct(h) > 1)
    return "part" in draft or sum(sample.determines(heading, h) for h in others) > 1


def is_a_size(sample: Sample, heading: str) -> bool:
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
