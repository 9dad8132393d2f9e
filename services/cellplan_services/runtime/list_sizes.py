"""Counts the entries of every list and map in a request, before they are made into messages.

An empty entry takes two bytes to send and hundreds to hold. The solvers check the finer limits.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from cellplan._errors import invalid
from cellplan._model.columns import SETTINGS
from cellplan_services import limits

# A shorter message takes little memory whatever it holds.
_UNCOUNTED_BYTES = 2**19
_VARINT, _SIZED = 0, 2
_FIXED_BYTES = {1: 8, 5: 4}  # By the wire's kind of field. A group's start and end have none.


class Limit(NamedTuple):
    what: str
    each: int
    total: int = 0
    """Of all such lists in a request, where it may hold more than one."""


_STEPS = Limit("routing steps", limits.OPERATIONS)
_DEMAND = Limit("periods", limits.PERIODS, limits.PARTS_BY_PERIODS)
_PARTS = Limit("parts", limits.PARTS)
_PARTS_IN_CELLS = Limit("parts", limits.PARTS, 2 * limits.PARTS_BY_PERIODS)
_PERIODS = Limit("periods", limits.PERIODS)
_MACHINES_IN_CELLS = Limit("machine types", limits.MACHINES, limits.MACHINES * limits.CELLS)
_SCHEDULE = Limit("entries", limits.PARTS_BY_PERIODS)
_ROUTES = 3 * limits.FLOW_STEPS_BY_PERIODS
_MOST_OF_ANY_OTHER = Limit("entries", 100_000)

LIMITS = {
    "Plant.parts": _PARTS,
    "Plant.periods": _PERIODS,
    "Plant.machines": Limit("machine types", limits.MACHINES),
    "Plant.cells": Limit("cells", limits.CELLS),
    "Plant.layout": Limit("rows", limits.MACHINES * limits.CELLS),
    "Plant.pins": Limit("pins", limits.PARTS_BY_PERIODS),
    "Plant.distances": Limit("distances", limits.CELLS**2),
    "Part.minutes": Limit("machine types", limits.MACHINES, limits.OPERATIONS),
    "Part.demand": _DEMAND,
    "Part.operations": _STEPS,
    "Part.variants": Limit("variants", limits.PARTS),
    "Variant.operations": _STEPS,
    "Variant.demand": _DEMAND,
    "Operation.alternatives": Limit("machine types", limits.MACHINES, limits.OPERATIONS),
    "Machine.by_period": Limit("periods", limits.PERIODS, limits.MACHINES * limits.PERIODS),
    "Machine.members": Limit("members", limits.COPIES),
    **{
        f"Cell.{own.by_period}": Limit("periods", limits.PERIODS, limits.CELLS * limits.PERIODS)
        for own in SETTINGS["cells"]
        if own.varies
    },
    "Families.groups": Limit("cells", limits.CELLS),
    "Families.parts": _PARTS,
    "Families.periods": _PERIODS,
    "Family.prototype": _MACHINES_IN_CELLS,
    "Family.machines": _MACHINES_IN_CELLS,
    "Membership.degrees": Limit("cells", limits.CELLS, limits.PARTS_BY_CELLS),
    "PeriodFamilies.families": Limit("cells", limits.CELLS, limits.CELLS * limits.PERIODS),
    "FamilyLoad.parts": _PARTS_IN_CELLS,
    "CellPeriod.parts": _PARTS_IN_CELLS,
    "CellPeriod.machines": Limit(
        "machine types", limits.MACHINES, 2 * limits.MACHINES_BY_CELLS_BY_PERIODS
    ),
    "Workload.periods": _PERIODS,
    "Workload.requirements": Limit("rows", limits.MACHINES_BY_CELLS_BY_PERIODS),
    "Workload.supplies": Limit("rows", limits.MACHINES_BY_CELLS_BY_PERIODS),
    "EvaluateRequest.routes": Limit("routes", _ROUTES),
    "Route.stops": Limit("stops", limits.FLOW_STEPS_OF_A_PART, _ROUTES),
}


def count_json(descriptor: Any, given: Any, path: str = "") -> None:
    """Raise InvalidInputError for a list that is too long. Other faults are left to the reader."""
    _Tally().json(descriptor, given, path)


def count_protobuf(descriptor: Any, payload: bytes) -> None:
    """Likewise for a message as it is sent."""
    if len(payload) > _UNCOUNTED_BYTES:
        try:
            _Tally().protobuf(descriptor, payload, 0, len(payload), "")
        except IndexError:
            raise invalid("request", f"is not a valid {descriptor.name}") from None


def items_of(value: Any) -> Iterator[Any]:
    """A list's items. Converters from XML write a list of one as the item, and gaps as null."""
    pending = [value]
    while pending:
        item = pending.pop()
        if isinstance(item, list):
            pending.extend(reversed(item))
        elif item is not None:
            yield item


class _Field(NamedTuple):
    name: str
    limit: Limit | None
    """None unless it is a list or a map."""
    is_map: bool
    inner: Any
    """The kind of message that it holds, if there are lists in that."""


@cache
def _fields(descriptor: Any) -> dict[str | int, _Field]:
    """Those that are or hold lists, by their names and by their numbers."""
    found: dict[str | int, _Field] = {}
    for field in descriptor.fields:
        kind, limit = field.message_type, None
        # Protobuf 4 has only `label`, and protobuf 7 only `is_repeated`.
        if field.is_repeated if hasattr(field, "is_repeated") else field.label == 3:
            limit = _SCHEDULE if kind and kind.name == "CellPeriod" else _MOST_OF_ANY_OTHER
            limit = LIMITS.get(f"{descriptor.name}.{field.name}", limit)
        inner = kind if kind and _fields(kind) else None
        if limit or inner:
            entry = _Field(field.name, limit, bool(kind and kind.GetOptions().map_entry), inner)
            found |= dict.fromkeys((field.name, field.json_name, field.number), entry)
    return found


class _Tally:
    def __init__(self) -> None:
        self._totals: Counter[tuple[str, str]] = Counter()

    def json(self, descriptor: Any, given: Any, path: str) -> None:
        fields = _fields(descriptor)
        for key, value in given.items() if isinstance(given, dict) else ():
            if not (field := fields.get(key)):
                continue
            here = f"{path}.{key}" if path else key
            if not field.limit:
                self.json(field.inner, value, here)
                continue
            items = value if field.is_map and isinstance(value, dict) else list(items_of(value))
            self._add(descriptor, field.name, field.limit, len(items), here)
            for n, item in enumerate(items) if field.inner else ():
                self.json(field.inner, item, f"{here}[{n}]")

    def protobuf(self, descriptor: Any, payload: bytes, at: int, end: int, path: str) -> None:
        fields, counts = _fields(descriptor), dict[str, int]()
        while at < end:
            tag, at = _varint(payload, at)
            start = at
            if tag & 7 == _SIZED:
                size, start = _varint(payload, at)
                at = start + size
            elif tag & 7 == _VARINT:
                _, at = _varint(payload, at)
            else:
                at += _FIXED_BYTES.get(tag & 7, 0)
            if not (field := fields.get(tag >> 3)):
                continue
            here = f"{path}.{field.name}" if path else field.name
            if field.limit:
                n = counts[field.name] = counts.get(field.name, 0) + 1
                if n > 2 * field.limit.each:  # Until then, go on for the sake of the exact count.
                    self._add(descriptor, field.name, field.limit, n, here, " or more")
                here += f"[{n - 1}]"
            if field.inner and tag & 7 == _SIZED:
                self.protobuf(field.inner, payload, start, min(at, end), here)
        for name, count in counts.items():
            if limit := fields[name].limit:
                self._add(descriptor, name, limit, count, f"{path}.{name}" if path else name)

    def _add(
        self, descriptor: Any, name: str, limit: Limit, count: int, path: str, more: str = ""
    ) -> None:
        if count > limit.each:
            cause = f"{limit.what}: {count:,}{more} is past the limit of {limit.each:,}"
            raise invalid(path, cause)
        self._totals[descriptor.name, name] += count
        if self._totals[descriptor.name, name] > (most := limit.total or limit.each):
            raise invalid(path, f"takes all {name} in the request past the limit of {most:,}")


def _varint(payload: bytes, at: int) -> tuple[int, int]:
    """A number, and where it ends."""
    number = 0
    for shift in range(0, 70, 7):
        byte, at = payload[at], at + 1
        number |= (byte & 127) << shift
        if byte < 128:
            return number, at
    raise IndexError
