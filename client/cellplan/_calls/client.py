"""What the planners and the clients for jobs share."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, Protocol, Self

from cellplan._transport import Call


class Begun(Protocol):
    @property
    def call(self) -> Call: ...


class Client(ABC):
    """Holds a connection, and begins calls on it."""

    @abstractmethod
    def _begin(self, options: Mapping[str, Any], allowed: Any) -> Begun:
        """Start the clock. `allowed` is the TypedDict of the arguments that the call takes."""

    @abstractmethod
    def _release(self) -> None: ...


class BlockingClient(Client):
    def close(self) -> None:
        """Release the connections."""
        self._release()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
