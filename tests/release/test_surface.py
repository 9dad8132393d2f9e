"""Today's names, flags and fields cover those that the release had."""

import json
from pathlib import Path

from tests.release import surface

RELEASE = json.loads((Path(__file__).parent / "recorded/surface.json").read_text())
NEW_DEFAULTS = {
    # There is no limit on the spread unless one is asked for.
    ("cellplan compare", "--max-spread"),
    # These now go by the service, and are as they were for the two solvers.
    ("cellplan serve", "--queue"),
    ("cellplan serve", "--drain-seconds"),
}


def losses(name, old, new):
    for order in ("positional", "fields"):
        if old.get(order, []) != new.get(order, [])[: len(old.get(order, []))]:
            yield f"{order} must begin with {old[order]}"
    yield from (f"lacks {kind}" for kind in old.get("kinds", ()) if kind not in new["kinds"])
    before, after = old.get("defaults", {}), new.get("defaults", {})
    for argument in before | after:
        was, now = before.get(argument), after.get(argument)
        if now is None or now == surface.REQUIRED != was:
            yield f"{argument} is gone, or has become required"
        elif was not in (None, surface.REQUIRED, now) and (name, argument) not in NEW_DEFAULTS:
            yield f"{argument} defaults to {now}, and did to {was}"


def test_nothing_public_is_lost():
    today = surface.sdk() | surface.commands()
    assert not RELEASE.keys() - today.keys()
    lost = [f"{n}: {loss}" for n, old in RELEASE.items() for loss in losses(n, old, today[n])]
    assert not lost
