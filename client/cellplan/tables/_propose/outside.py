"""Finds the work that vendors do."""

from collections.abc import Callable, Iterator

from cellplan._model.plant import Plant
from cellplan._wording import quoted
from cellplan.tables._apply.work.parts import machines_of
from cellplan.tables._place import Place
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.vocabulary import listed, says
from cellplan.tables._questions import Doubt, Question, answer
from cellplan.tables._values.labels import is_yes
from cellplan.tables._values.values import Value, as_text, has_time, is_blank, is_nothing
from cellplan.tables._values.words import key

_MOST_KINDS = 4


def find_outside_work(draft: Draft) -> None:
    """A vendor stands beside some machines in all their rows, and beside the others in none."""
    sample, machine = draft.sample, draft["machine"]
    if draft.chosen("vendor") is not None or draft.recipe.unpivot:
        return
    named = draft.roles.pop("vendor", None)
    for heading in [named] if named else draft.unknown():
        if not 0 < sample.share_filled(heading) < 0.5:
            continue
        pairs = {
            (own, is_nothing(vendor), own == vendor)
            for own, vendor in sample.frame.rows((machine, heading))
        }
        inside = {own for own, is_empty, _ in pairs if is_empty and not is_blank(own)}
        outside = {(own, is_same) for own, is_empty, is_same in pairs if not is_empty}
        are_its_names = all(is_same for _, is_same in outside)
        if (named or are_its_names) and any(own not in inside for own, _ in outside):
            draft.roles["vendor"] = heading
            break
    if not draft.is_clean("machine"):
        draft.set(outside=_named_or_marked(draft))


def outside_questions(plant: Plant, place: Place) -> Iterator[Question]:
    """A vendor's time is seldom kept."""
    timed = {name for part in plant.parts for name, minutes in part.minutes.items() if minutes}
    known = {machine.name for machine in plant.machines if machine.kind == "outside"}
    for name in (name for name in machines_of(plant.parts) if timed and name not in timed | known):
        cause = f"{quoted(name)} has no time in any row, and may be work that is done outside"
        answers = [answer("it is", outside=[name])]
        yield Doubt(code="outside_work", place=place, cause=cause, answers=answers).as_question()


def says_outside(heading: str) -> bool:
    """As "Subcontract" and "JobOper_SubContract" do."""
    return any(key(heading).endswith(word) for word in listed("outside"))


def _is_outside(value: Value) -> bool:
    return says(as_text(value), "outside") or key(as_text(value)) in listed("outside_alone")


def _named_or_marked(draft: Draft) -> tuple[str, ...]:
    """The machines with no vendor beside them that are called outside, or marked so throughout."""
    sample, machine = draft.sample, draft["machine"]

    def with_any(heading: str, test: Callable[[Value], object]) -> set[str]:
        rows = sample.frame.rows((machine, heading))
        return {as_text(own).strip() for own, value in rows if test(value)}

    names = sample.texts(machine)
    found = set(filter(_is_outside, names))
    for heading in filter(says_outside, draft.free()):
        found |= with_any(heading, is_yes) - with_any(heading, lambda value: not is_yes(value))
    times = draft.first("minutes", "total_minutes")
    timed = with_any(times[0], has_time) if times else set(names)
    for heading in (h for h in draft.free() if 1 < sample.count_distinct(h) <= _MOST_KINDS):
        if any(map(_is_outside, sample.counts(heading))) and sample.determines(machine, heading, 1):
            found |= with_any(heading, _is_outside) - timed  # Or it is external grinding.
    for heading in draft.of("vendor"):
        found -= with_any(heading, bool)
    return tuple(name for name in names if name in found)
