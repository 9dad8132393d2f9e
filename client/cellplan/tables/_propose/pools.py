"""Suggests which machines are alike, from their names and from the routes that orders took."""

import dataclasses
import itertools
import re
from collections import defaultdict
from collections.abc import Iterator

from cellplan._model.plant import Plant
from cellplan._wording import counted, some
from cellplan.tables._apply.work.parts import machines_of
from cellplan.tables._place import Place
from cellplan.tables._propose.headings import match
from cellplan.tables._questions import Doubt, Question, answer
from cellplan.tables._values.words import key

_NUMBER = re.compile(r"(?:\b(?:no|nr)\b\.?\s*)?#?\d+[a-z]?\b", re.IGNORECASE)
_MOST_VARIANTS = 20_000


def like_machines(plant: Plant) -> dict[str, tuple[list[str], int]]:
    """By the name for each pool: its machines, and the parts that use one or another of them."""
    special = {
        machine.name for machine in plant.machines if machine.kind == "outside" or machine.members
    }
    machines = [name for name in machines_of(plant.parts) if name not in special]
    swaps = _swaps(plant)
    by_stem: dict[str, list[str]] = defaultdict(list)
    for name in sorted(machines, key=lambda name: (len(name), name)):
        by_stem[key(_stem(name))].append(name)
    # "M1" to "M9", or "WC 10" to "WC 90", are only numbered.
    groups = {
        _stem(own[0]): own
        for stem, own in by_stem.items()
        if own[1:]
        and len(stem) > 2
        and not match(stem, "machine")
        and len(own) <= max(len(machines) / 2, 2)
    }
    grouped = {*itertools.chain(*groups.values()), *special}
    varied = sum(bool(part.variants) for part in plant.parts)
    for pair, parts in sorted(swaps.items(), key=lambda entry: -len(entry[1])):
        if grouped.isdisjoint(pair) and len(parts) >= min(3, varied):
            groups[" or ".join(pair)] = list(pair)
            grouped.update(pair)
    return {
        name: (
            own,
            len(
                set().union(
                    *(swaps.get(pair, ()) for pair in itertools.combinations(sorted(own), 2))
                )
            ),
        )
        for name, own in groups.items()
    }


def pool_questions(plant: Plant, place: Place) -> Iterator[Question]:
    for name, (members, parts) in like_machines(plant).items():
        cause = f"{some(members, 8)} may stand in for each other"
        if parts:
            cause += f": orders for {counted(parts, 'part')} use one or another for the same step"
        flags = answer("", pools={name: []})
        pooling = dataclasses.replace(flags, label="they can", settings={"pools": {name: members}})
        yield Doubt(code="like_machines", place=place, cause=cause, answers=[pooling]).as_question()


def _stem(name: str) -> str:
    """What is left of "Machine 4 - Turning" and "LATHE-004" without their numbers."""
    pieces = [piece.strip(" -_.,:/()") for piece in _NUMBER.split(name)]
    kept = [piece for piece in pieces if piece and not match(piece, "machine")]
    return " ".join(kept).replace("=", " ")  # --pool would take it for a sign.


def _swaps(plant: Plant) -> dict[tuple[str, str], set[str]]:
    """For two machines, the parts that have routes which differ only in one for the other."""
    swaps: dict[tuple[str, str], set[str]] = defaultdict(set)
    room = _MOST_VARIANTS
    for part in (part for part in plant.parts if part.variants):
        between: dict[object, set[str]] = defaultdict(set)
        for variant in part.variants[:room]:
            route = [operation.alternatives[0].machine for operation in variant.operations]
            for n, machine in enumerate(route):
                between[(*route[:n], None, *route[n + 1 :])].add(machine)
        room = max(room - len(part.variants), 0)
        for machines in between.values():
            for pair in itertools.combinations(sorted(machines), 2):
                swaps[pair].add(part.name)
    return swaps
