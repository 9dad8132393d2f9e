"""The two ways to get a planner, which the sync and the async one share."""

from collections.abc import Mapping
from importlib.util import find_spec
from typing import Any, Self

from cellplan._calls.client import Client
from cellplan._calls.session import Session
from cellplan._cpp_runtime import naming_missing_runtime
from cellplan._errors import CellplanError, invalid
from cellplan._transport import Transport
from cellplan._transport.tls import Tls


class Connection(Client):
    """Holds a way to the services."""

    def __init__(self, transport: Transport) -> None:
        """Not for callers: use `local` or `connect`."""
        self._transport = transport

    @classmethod
    def local(cls) -> Self:
        """Run the services' own code inside this process."""
        if find_spec("cellplan_services") is None:
            raise CellplanError(
                "cellplan-client only talks to running services: connect to them, "
                "or install cellplan in its place to plan locally"
            )
        with naming_missing_runtime():
            from cellplan._transport.local import LocalTransport

        return cls(LocalTransport())

    @classmethod
    def connect(
        cls,
        address: str | None = None,
        *,
        clustering: str | None = None,
        assignment: str | None = None,
        token: str | None = None,
        tls: Tls | None = None,
    ) -> Self:
        """Use running services: at the gateway's HOST:PORT, or each at its own.

        Nothing is sent until the first call. `token` goes with each as a bearer token.
        """
        # Imported here, so that planning locally loads no gRPC.
        from cellplan._transport.remote import RemoteTransport
        from cellplan._transport.wire import Address

        addresses = {}
        for service, own in (("clustering", clustering), ("assignment", assignment)):
            if own is not None:
                addresses[service] = Address.parse(service, own)
            elif address is not None:
                addresses[service] = Address.parse("address", address)
        if not addresses:
            raise invalid("address", "give the gateway's address, or the services' own")
        return cls(RemoteTransport(addresses, token=token, tls=tls))

    def _begin(self, options: Mapping[str, Any], allowed: Any) -> Session:
        return Session.begin(self._transport, options, allowed)

    def _release(self) -> None:
        self._transport.close()
