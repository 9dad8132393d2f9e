"""Collects what is wrong with a request, so that the caller hears all of it at once."""

from collections.abc import Container, Iterable
from typing import Any, Self

from cellplan import Fault, InvalidInputError
from cellplan_services import limits
from cellplan_services.watch import Watch
from cellplan_services.wording import quoted

_MOST = 100


class Faults:
    """Raises InvalidInputError at the end of its `with` block, if anything was added."""

    def __init__(self) -> None:
        self._found: list[Fault] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, raised: type[BaseException] | None, *_: object) -> None:
        if raised is None:
            self.stop_if_any()

    def stop_if_any(self) -> None:
        """Raise now: the checks to come rely on those so far."""
        if self._found:
            raise InvalidInputError(self._found)

    def add(self, field: str, description: str) -> None:
        if len(self._found) == _MOST:
            self._found.append(Fault("", f"there are more faults than these {_MOST}"))
            self.stop_if_any()
        self._found.append(Fault(field, description))

    def size(self, field: str, what: str, count: int, limit: int) -> None:
        if count > limit:
            self.add(field, f"{what}: {count:,} is past the limit of {limit:,}")

    def number(
        self,
        field: str,
        value: float,
        least: float = 0,
        most: float = limits.NUMBER,
        *,
        above_zero: bool = False,
        of: str = "",
    ) -> None:
        """Check a range, which NaN is never in. `of` names the owner."""
        if not least <= value <= most or (above_zero and value == 0):
            lower = "above 0 and at most" if above_zero else f"from {least:g} to"
            owner = f" for {quoted(of)}" if of else ""
            self.add(field, f"must be {lower} {most:,g}{owner}, not {value:g}")

    def optional(self, field: str, message: Any, name: str, *bounds: float, **details: Any) -> None:
        """Check the range of the message's field, if it is set."""
        if message.HasField(name):
            self.number(f"{field}.{name}", getattr(message, name), *bounds, **details)

    def required(self, field: str, message: Any, name: str, *bounds: float, **details: Any) -> None:
        if not message.HasField(name):
            self.add(f"{field}.{name}", "is required")
        self.optional(field, message, name, *bounds, **details)

    def choice(self, field: str, message: Any, name: str) -> None:
        """Check an enum, whose number may come from a newer contract."""
        value = getattr(message, name)
        if value not in message.DESCRIPTOR.fields_by_name[name].enum_type.values_by_number:
            self.add(f"{field}.{name}", f"has the unknown value {value}")

    def name(self, field: str, name: str) -> None:
        if not name.strip():
            self.add(field, "a name is required")
        self.size(field, "characters in a name", len(name), limits.NAME_LENGTH)

    def unique(self, field: str, names: Iterable[str], key: str = "name") -> set[str]:
        """Check the names of a repeated field's entries, and give them. With no `key`, the entries
        are the names."""
        first: dict[str, int] = {}
        for n, name in enumerate(names):
            here = f"{field}[{n}].{key}" if key else f"{field}[{n}]"
            self.name(here, name)
            if first.setdefault(name, n) != n:
                self.add(here, f"{quoted(name)} is also given at {field}[{first[name]}]")
        return set(first)

    def known(self, field: str, kind: str, name: str, names: Container[str]) -> bool:
        if name not in names:
            self.add(field, f"there is no {kind} {quoted(name)}")
        return name in names

    def search_options(self, options: Any, watch: Watch) -> None:
        """Check the seed and the time limit, and start to heed the limit."""
        self.number("options.seed", options.seed, 0, 2**31 - 1)
        self.optional("options", options, "time_limit", above_zero=True)
        if options.time_limit > 0:
            watch.limit_to(options.time_limit)
