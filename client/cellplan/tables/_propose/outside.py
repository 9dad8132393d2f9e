"""Finds the work that vendors do."""

from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.vocabulary import says
from cellplan.tables._values.values import is_blank, is_nothing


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
        names = (name for name in sample.texts(machine) if says(name, "outside"))
        if "vendor" in draft:
            beside = {
                own for own, vendor in sample.frame.rows(draft.of("machine", "vendor")) if vendor
            }
            names = (name for name in names if name not in beside)
        draft.set(outside=tuple(names))
