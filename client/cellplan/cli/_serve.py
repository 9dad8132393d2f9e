"""`cellplan serve`"""

import enum
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Any

import typer

from cellplan import CellplanError
from cellplan.cli._connecting import quieten_grpc, variable


class ServiceName(enum.StrEnum):
    clustering = enum.auto()
    assignment = enum.auto()


_PORTS = {ServiceName.clustering: 50051, ServiceName.assignment: 50052}


def _flag(name: str, metavar: str, text: str) -> Any:
    return typer.Option(f"--{name}", envvar=variable(name), metavar=metavar, help=text)


def serve(
    service: Annotated[ServiceName, typer.Argument(help="The service to run.")],
    listen: Annotated[
        str | None,
        _flag("listen", "HOST:PORT", "Default: 127.0.0.1, port 50051 or (assignment) 50052."),
    ] = None,
    metrics: Annotated[
        str | None, _flag("metrics", "HOST:PORT", "Serve /metrics and /ready here, over HTTP.")
    ] = None,
    concurrency: Annotated[int, _flag("concurrency", "N", "Calls that are worked on at once.")] = 2,
    queue: Annotated[int, _flag("queue", "N", "Calls that may wait; more are refused.")] = 4,
    max_seconds: Annotated[
        float, _flag("max-seconds", "SECONDS", "The time limit of any solve.")
    ] = 1800,
    drain_seconds: Annotated[
        float, _flag("drain-seconds", "SECONDS", "How long calls may go on after SIGTERM.")
    ] = 50,
    token: Annotated[
        str | None,
        _flag("token", "TOKEN", "Require this bearer token, or one of several between commas."),
    ] = None,
    tls_cert: Annotated[
        Path | None, _flag("tls-cert", "PEM", "Serve TLS with this certificate chain.")
    ] = None,
    tls_key: Annotated[
        Path | None, _flag("tls-key", "PEM", "That certificate's private key.")
    ] = None,
    tls_client_ca: Annotated[
        Path | None,
        _flag("tls-client-ca", "PEM", "Require a client certificate from this authority."),
    ] = None,
) -> None:
    """Run one service over gRPC, until SIGTERM or Ctrl-C."""
    if find_spec("cellplan_services") is None:
        raise CellplanError("cellplan-client has no services: install cellplan in its place")
    quieten_grpc()
    from cellplan._transport.wire import Address
    from cellplan_services.runtime.security import Security
    from cellplan_services.runtime.settings import Settings
    from cellplan_services.serving import serve_by_name

    listen = f"127.0.0.1:{_PORTS[service]}" if listen is None else listen
    settings = Settings(
        listen=Address.parse("--listen", listen),
        metrics=None if metrics is None else Address.parse("--metrics", metrics),
        concurrency=concurrency,
        queue=queue,
        max_seconds=max_seconds,
        drain_seconds=drain_seconds,
        security=Security.read(token, tls_cert, tls_key, tls_client_ca),
    )
    serve_by_name(service, settings)
