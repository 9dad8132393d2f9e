"""`cellplan serve`"""

import enum
import gc
import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

from cellplan import CellplanError, Planner, Tls
from cellplan._errors import invalid
from cellplan.cli._command import Argument
from cellplan.cli._connecting import quieten_grpc, setting


class ServiceName(enum.StrEnum):
    clustering = enum.auto()
    assignment = enum.auto()
    jobs = enum.auto()


_PORTS = {ServiceName.clustering: 50051, ServiceName.assignment: 50052, ServiceName.jobs: 50053}
SOLVER_QUEUE, JOBS_QUEUE = 4, 1000
# A job that is cut off goes on after the restart, so there is less to wait for.
SOLVER_DRAIN_SECONDS, JOBS_DRAIN_SECONDS = 50, 10


_of_jobs = partial(setting, section="Jobs")
_of_solvers = partial(setting, section="Jobs: remote solvers, which are sent the first token")


@dataclass(frozen=True, kw_only=True)
class JobFlags:
    http: Annotated[str, _of_jobs("http", "HOST:PORT", "The routes and the planner's page.")] = (
        "127.0.0.1:8080"
    )
    store: Annotated[
        str, _of_jobs("store", "URL", "sqlite:///PATH, or postgresql://... for replicas.")
    ] = "sqlite:///cellplan-jobs.sqlite"
    keep_days: Annotated[float, _of_jobs("keep-days", "DAYS", "Then a finished job is erased.")] = (
        30
    )
    max_store_gib: Annotated[
        float, _of_jobs("max-store-gib", "GIB", "With so much stored, new jobs are refused.")
    ] = 10
    webhook: Annotated[
        str | None,
        _of_jobs("webhook", "URL", "Post each job's end here, signed by CELLPLAN_WEBHOOK_SECRET."),
    ] = None


@dataclass(frozen=True, kw_only=True)
class SolverFlags:
    server: Annotated[
        str | None, _of_solvers("server", "HOST:PORT", "A gateway. Default: plan in this process.")
    ] = None
    clustering: Annotated[
        str | None, _of_solvers("clustering", "HOST:PORT", "The clustering service itself.")
    ] = None
    assignment: Annotated[
        str | None, _of_solvers("assignment", "HOST:PORT", "The assignment service itself.")
    ] = None
    tls: Annotated[bool, _of_solvers("tls", None, "Use TLS, as any flag below also does.")] = False
    tls_ca: Annotated[
        Path | None, _of_solvers("tls-ca", "PEM", "The authority to trust. Default: public ones.")
    ] = None
    tls_client_cert: Annotated[
        Path | None, _of_solvers("tls-client-cert", "PEM", "The certificate to show them.")
    ] = None
    tls_client_key: Annotated[
        Path | None, _of_solvers("tls-client-key", "PEM", "That certificate's private key.")
    ] = None
    tls_server_name: Annotated[
        str | None, _of_solvers("tls-server-name", "NAME", "The name in their certificates.")
    ] = None

    def planners(self, tokens: str | None) -> Callable[[], Planner]:
        if self.server is None and self.clustering is None and self.assignment is None:
            return Planner.local
        if self.server is None and None in (self.clustering, self.assignment):
            raise invalid("--clustering, --assignment", "jobs need both solvers, or --server")
        tls = Tls(
            ca=self.tls_ca,
            cert=self.tls_client_cert,
            key=self.tls_client_key,
            server_name=self.tls_server_name,
        )
        return partial(
            Planner.connect,
            self.server,
            clustering=self.clustering,
            assignment=self.assignment,
            token=tokens and tokens.split(",")[0].strip(),
            tls=tls if self.tls or tls != Tls() else None,
        )


def serve(
    *,
    service: Annotated[
        ServiceName, Argument("The service to run.", "{clustering|assignment|jobs}")
    ],
    listen: Annotated[
        str | None,
        setting(
            "listen",
            "HOST:PORT",
            "Default: 127.0.0.1, port 50051, 50052 (assignment) or 50053 (jobs).",
        ),
    ] = None,
    metrics: Annotated[
        str | None, setting("metrics", "HOST:PORT", "Serve /metrics and /ready here, over HTTP.")
    ] = None,
    concurrency: Annotated[int, setting("concurrency", "N", "Solves or jobs at work at once.")] = 2,
    queue: Annotated[
        int | None,
        setting(
            "queue", "N", f"Those that may wait. Default: {SOLVER_QUEUE}, or {JOBS_QUEUE} jobs."
        ),
    ] = None,
    max_seconds: Annotated[
        float, setting("max-seconds", "SECONDS", "The time limit of any solve.")
    ] = 1800,
    drain_seconds: Annotated[
        float | None,
        setting(
            "drain-seconds",
            "SECONDS",
            f"How long work may go on after SIGTERM. Default: {SOLVER_DRAIN_SECONDS}, or for jobs "
            f"{JOBS_DRAIN_SECONDS}.",
        ),
    ] = None,
    token: Annotated[
        str | None,
        setting("token", "TOKEN", "Require this bearer token, or one of several between commas."),
    ] = None,
    tls_cert: Annotated[
        Path | None, setting("tls-cert", "PEM", "Serve TLS with this certificate chain.")
    ] = None,
    tls_key: Annotated[
        Path | None, setting("tls-key", "PEM", "That certificate's private key.")
    ] = None,
    tls_client_ca: Annotated[
        Path | None,
        setting("tls-client-ca", "PEM", "Require a client certificate from this authority."),
    ] = None,
    jobs: JobFlags,
    solvers: SolverFlags,
) -> None:
    """Run one service, until SIGTERM or Ctrl-C. `jobs` has a page for planners."""
    if find_spec("cellplan_services") is None:
        raise CellplanError("cellplan-client has no services: install cellplan in its place")
    gc.set_threshold(2000)  # Unlike the other commands, it runs long enough for garbage to pile up.
    quieten_grpc()
    from cellplan._transport.wire import Address
    from cellplan_services.jobs.settings import JobSettings
    from cellplan_services.runtime.security import Security
    from cellplan_services.runtime.settings import Settings
    from cellplan_services.serving import serve_by_name, serve_jobs

    is_solver = service is not ServiceName.jobs
    if queue is None:
        queue = SOLVER_QUEUE if is_solver else JOBS_QUEUE
    if drain_seconds is None:
        drain_seconds = SOLVER_DRAIN_SECONDS if is_solver else JOBS_DRAIN_SECONDS
    listen = f"127.0.0.1:{_PORTS[service]}" if listen is None else listen
    settings = Settings(
        listen=Address.parse("--listen", listen),
        metrics=None if metrics is None else Address.parse("--metrics", metrics),
        concurrency=concurrency,
        queue=queue if is_solver else 0,  # Jobs wait in the store.
        max_seconds=max_seconds,
        drain_seconds=drain_seconds,
        security=Security.read(token, tls_cert, tls_key, tls_client_ca),
    )
    if is_solver:
        serve_by_name(service, settings)
        return
    own = JobSettings(
        http=Address.parse("--http", jobs.http),
        store=jobs.store,
        queue=queue,
        keep_days=jobs.keep_days,
        max_store_gib=jobs.max_store_gib,
        webhook=jobs.webhook,
        webhook_secrets=os.environ.get("CELLPLAN_WEBHOOK_SECRET", ""),
        solvers=solvers.planners(token),
    )
    serve_jobs(settings, own)
