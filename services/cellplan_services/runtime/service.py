"""All that the runtime knows of a service."""

import enum
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from google.protobuf.message import Message


class Lane(enum.Enum):
    """A call waits only behind others of its own lane."""

    SOLVE = enum.auto()
    CHECK = enum.auto()
    """It reads a whole plant, and does not search."""
    PRICE = enum.auto()
    """It prices a layout for someone who is waiting at a screen."""
    LOOKUP = enum.auto()
    """It reads no plant."""


@dataclass(frozen=True)
class Method:
    """One method of the contract. If it streams, its response has a `progress` field."""

    name: str
    operation: Callable[[Any, Any], Message]
    """Takes the request and a `Watch`."""
    answer_in: str | None = None
    """The response's field for the operation's result. None: the result is the response."""
    lane: Lane = Lane.SOLVE
    takes_caller: bool = False
    """Whether the operation takes, in place of the watch, what `Security.authenticate` gave."""


@dataclass(frozen=True)
class Service:
    descriptor: Any
    """Protobuf's description of the service, which gives its methods' messages and forms."""
    methods: Sequence[Method]
    warm_up: Callable[[], object]
    """Does the slow work of a first call, before the replica says that it is ready."""
