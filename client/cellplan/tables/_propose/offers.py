"""Words the question about a column that a table needs, and chooses what to offer."""

from collections.abc import Iterable, Sequence

from cellplan._wording import some
from cellplan.tables._apply.header import as_written
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.headings import hints_at, is_aside
from cellplan.tables._propose.sample import PROOF, Sample
from cellplan.tables._questions import Answer, DoubtError, ask
from cellplan.tables._schemas import DEMAND
from cellplan.tables._values.measures import MEASURES

MOST_OFFERED = 6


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
        is_twin = role not in MEASURES and len(sample) > PROOF
        if not any(is_twin and sample.groups(heading) == sample.groups(other) for other in kept):
            kept.append(heading)
    return kept[:MOST_OFFERED]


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
