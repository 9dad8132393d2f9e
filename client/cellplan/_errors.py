"""What the SDK raises."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Fault:
    """One thing that is wrong. `field` is a path in the request, or a place in a file."""

    field: str
    description: str

    def __str__(self) -> str:
        return f"{self.field}: {self.description}" if self.field else self.description


class CellplanError(Exception):
    """The base of every error that cellplan raises."""


class InvalidInputError(CellplanError):
    """The input is faulty or past a limit. `faults` lists all that was found."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class ConflictError(InvalidInputError):
    """Each constraint is well formed, but they cannot all be met."""


class DeadlineError(CellplanError):
    """The deadline passed, or the time limit did before there was any answer."""


class AuthenticationError(CellplanError):
    """The service refused the token or the certificate."""


class UnavailableError(CellplanError):
    """No service could take the call, even after retries."""


class NotFoundError(CellplanError):
    """The caller has no such job or scenario, or it has no such file."""


def invalid(field: str, description: str) -> InvalidInputError:
    """The error for a single fault."""
    return InvalidInputError([Fault(field, description)])
