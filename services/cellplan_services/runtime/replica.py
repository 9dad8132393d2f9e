"""One service on a gRPC server, with health, reflection and metrics."""

import socket
import threading
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc

from cellplan._errors import invalid
from cellplan._transport.wire import Address
from cellplan_services.runtime.admission import Admission
from cellplan_services.runtime.bodies import MAX_BODY_BYTES, readers
from cellplan_services.runtime.calls import Handler
from cellplan_services.runtime.metrics import Metrics
from cellplan_services.runtime.monitor import start_monitor
from cellplan_services.runtime.reflection import add_reflection
from cellplan_services.runtime.service import Lane, Service
from cellplan_services.runtime.settings import Settings

_OPTIONS = {
    "grpc.max_receive_message_length": MAX_BODY_BYTES,
    # Or else a second server on the same port would silently take half of the calls.
    "grpc.so_reuseport": 0,
    # Notice a client that has gone without closing the connection, and stop its work.
    "grpc.keepalive_time_ms": 10_000,
    "grpc.keepalive_timeout_ms": 10_000,
    "grpc.http2.ping_timeout_ms": 10_000,
    "grpc.http2.max_pings_without_data": 0,
    # Let clients do the same, which by default ends a quiet call with too_many_pings.
    "grpc.keepalive_permit_without_calls": 1,
    "grpc.http2.min_ping_interval_without_data_ms": 1_000,
}
# The calls that may run and wait in the lanes that `--concurrency` and `--queue` do not size.
_SHORT_LANES = {Lane.CHECK: (2, 4), Lane.PRICE: (2, 8), Lane.LOOKUP: (8, 64)}
# Threads beyond those of admitted calls, for refusals and reflection.
_SPARE_THREADS = 16


class Replica:
    """Listens from the moment it is made. Health says NOT_SERVING until `declare_ready`."""

    def __init__(
        self, service: Service, settings: Settings, beside: Sequence[Service] = ()
    ) -> None:
        """The services `beside` it share its port and its lanes."""
        self.service = service
        self._names = [own.descriptor.full_name for own in (service, *beside)]
        self._ready = False
        sizes = {Lane.SOLVE: (settings.concurrency, settings.queue), **_SHORT_LANES}
        lanes = {lane: Admission(*size) for lane, size in sizes.items()}
        self.metrics = metrics = Metrics(lanes.values())
        threads = ThreadPoolExecutor(sum(map(sum, sizes.values())) + _SPARE_THREADS)
        self._server = grpc.server(threads, options=list(_OPTIONS.items()))
        for own in (service, *beside):
            self._add_methods(own, settings, lanes)
        self._health = _Health()
        self._set_health(health_pb2.HealthCheckResponse.NOT_SERVING)
        health_pb2_grpc.add_HealthServicer_to_server(self._health, self._server)
        add_reflection(self._server, self._names)

        self.address = replace(settings.listen, port=self._bind(settings))
        self.metrics_address = self._monitor = None
        if settings.metrics:
            with naming_address("--metrics", settings.metrics):
                self._monitor = start_monitor(settings.metrics, metrics.registry, self.is_ready)
            self.metrics_address = replace(settings.metrics, port=self._monitor.server_port)
        self._server.start()

    def addresses(self) -> dict[str, str | None]:
        """For the log."""
        metrics = str(self.metrics_address) if self.metrics_address else None
        return {"address": str(self.address), "metrics": metrics}

    def is_ready(self) -> bool:
        return self._ready

    def declare_ready(self) -> None:
        self._ready = True
        self._set_health(health_pb2.HealthCheckResponse.SERVING)

    def declare_leaving(self) -> None:
        """Fail health checks from now on, but go on taking calls."""
        self._ready = False
        self._health.enter_graceful_shutdown()

    def drain(self, seconds: float) -> threading.Event:
        """Take no more calls, and cancel those left after `seconds`. The event marks the end."""
        self.declare_leaving()
        return self._server.stop(seconds)

    def close(self) -> None:
        """Cancel every call, and let go of the ports."""
        self.drain(0).wait()
        if self._monitor:
            self._monitor.shutdown()
            self._monitor.server_close()

    def _add_methods(
        self, service: Service, settings: Settings, lanes: Mapping[Lane, Admission]
    ) -> None:
        descriptors = service.descriptor.methods_by_name
        for name, read in readers(service.descriptor.full_name).items():
            handlers: dict[str, Any] = {
                method.name: grpc.stream_stream_rpc_method_handler(
                    Handler(
                        method,
                        descriptors[method.name],
                        read,
                        settings,
                        lanes[method.lane],
                        self.metrics,
                    )
                )
                for method in service.methods
            }
            self._server.add_generic_rpc_handlers(
                [grpc.method_handlers_generic_handler(name, handlers)]
            )

    def _set_health(self, status: Any) -> None:
        for name in (health.OVERALL_HEALTH, *self._names):
            self._health.set(name, status)

    def _bind(self, settings: Settings) -> int:
        address, credentials = settings.listen, settings.security.credentials
        with naming_address("--listen", address):
            listen_on(address).close()  # gRPC gives no reason when it cannot bind.
            if credentials is None:
                return self._server.add_insecure_port(str(address))
            return self._server.add_secure_port(str(address), credentials)


class _Health(health.HealthServicer):
    """Answers on threads of its own, whatever holds the others."""

    def Check(self, request: Any, context: grpc.ServicerContext) -> Any:  # noqa: N802
        return super().Check(request, context)

    Check.experimental_thread_pool = ThreadPoolExecutor(2)  # type: ignore[attr-defined]


def listen_on(address: Address) -> socket.socket:
    found = socket.getaddrinfo(address.host.strip("[]"), address.port, type=socket.SOCK_STREAM)
    family, *_, place = min(found)  # IPv4 first: "localhost" may name a ::1 that is switched off.
    return socket.create_server(place, family=family)


@contextmanager
def naming_address(flag: str, address: Address) -> Iterator[None]:
    try:
        yield
    except (OSError, RuntimeError, UnicodeError) as error:
        reason = str(getattr(error, "strerror", None) or error).split(" (while")[0]
        raise invalid(flag, f"cannot listen on {address}: {reason}") from None
