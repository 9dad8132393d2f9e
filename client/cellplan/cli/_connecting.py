"""The flags that say where the services are."""

import os
import warnings
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated

from cellplan import Planner, Tls
from cellplan.cli import _terminal
from cellplan.cli._command import Flag


def setting(name: str, metavar: str | None, text: str, section: str = "Options") -> Flag:
    """A flag that an environment variable can stand in for."""
    return Flag(text, metavar, section, f"--{name}", "CELLPLAN_" + name.upper().replace("-", "_"))


_flag = partial(setting, section="Remote services")


def quieten_grpc() -> None:
    """Call before gRPC is imported. Its core prints lines of its own that repeat our errors."""
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")


@dataclass(frozen=True, kw_only=True)
class ConnectionFlags:
    """Without an address, the services run inside the command."""

    server: Annotated[
        str | None, _flag("server", "HOST:PORT", "The gateway. Default: plan in this process.")
    ] = None
    clustering: Annotated[
        str | None, _flag("clustering", "HOST:PORT", "The clustering service itself.")
    ] = None
    assignment: Annotated[
        str | None, _flag("assignment", "HOST:PORT", "The assignment service itself.")
    ] = None
    token: Annotated[
        str | None, _flag("token", "TOKEN", "The bearer token. The variable hides it from ps.")
    ] = None
    tls: Annotated[bool, _flag("tls", None, "Use TLS, as any --tls-... flag also does.")] = False
    tls_ca: Annotated[
        Path | None, _flag("tls-ca", "PEM", "The authority to trust. Default: the public ones.")
    ] = None
    tls_client_cert: Annotated[
        Path | None, _flag("tls-client-cert", "PEM", "This client's certificate, for mutual TLS.")
    ] = None
    tls_client_key: Annotated[
        Path | None, _flag("tls-client-key", "PEM", "That certificate's private key.")
    ] = None
    timeout: Annotated[
        float | None, _flag("timeout", "SECONDS", "Give up after this long, retries included.")
    ] = None

    def planner(self) -> Planner:
        tls = Tls(ca=self.tls_ca, cert=self.tls_client_cert, key=self.tls_client_key)
        encrypted = self.tls or tls != Tls()
        if self.server is None and self.clustering is None and self.assignment is None:
            if encrypted or self.token is not None:
                _terminal.warn(["No --server is given, so the token and TLS settings are unused."])
            return Planner.local()
        quieten_grpc()
        with warnings.catch_warnings(record=True) as caught:
            planner = Planner.connect(
                self.server,
                clustering=self.clustering,
                assignment=self.assignment,
                token=self.token,
                tls=tls if encrypted else None,
            )
        _terminal.warn(str(warning.message) for warning in caught)
        return planner
