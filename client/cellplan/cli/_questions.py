"""The reader's questions and suggestions, as lines of text."""

from collections.abc import Iterator, Sequence

from cellplan import Fault
from cellplan._wording import number
from cellplan.tables import Question


def answerable(faults: Sequence[Fault]) -> list[Question]:
    return [fault for fault in faults if isinstance(fault, Question) and fault.answers]


def question_lines(question: Question) -> Iterator[str]:
    """Its place and cause, and then each answer with what it comes to."""
    yield text_of(question)
    known = [answer.totals for answer in question.answers if answer.totals]
    figures = ["pieces", "hours"] * any(totals.pieces for totals in known)
    figures += (
        name
        for name in ("parts", "machines", "moves")
        if len({number(getattr(totals, name)) for totals in known}) > 1
    )
    for n, answer in enumerate(question.answers, 1):
        yield ""
        yield f"{n}. If {answer.label}:"
        totals = [
            f"{number(value)} {name[:-1] if value == 1 else name}"
            for name in (figures if answer.totals else ())
            for value in [getattr(answer.totals, name)]
        ]
        for line in filter(None, [", ".join(totals), answer.example, f"give {answer.flag}"]):
            yield " " * len(f"{n}. ") + line
    if question.advice:
        yield from ("", f"{question.advice}.")


def text_of(question: Question) -> str:
    return f"{Fault(question.field, question.cause)}."
