"""Serves /metrics and /ready over plain HTTP.

Container probes cannot show a client certificate, so they cannot use gRPC health under mutual TLS.
"""

import socket
import threading
from collections.abc import Callable
from http import HTTPStatus
from http.server import ThreadingHTTPServer

from prometheus_client import CollectorRegistry, MetricsHandler

from cellplan._transport.wire import Address


def start_monitor(
    address: Address, registry: CollectorRegistry, is_ready: Callable[[], bool]
) -> ThreadingHTTPServer:
    """Serve on a thread of its own. Raises OSError if the address cannot be had."""

    class Handler(MetricsHandler):
        timeout = 10

        def do_GET(self) -> None:  # noqa: N802
            path = self.path.partition("?")[0]
            if path == "/metrics":
                super().do_GET()
                return
            ready = HTTPStatus.OK if is_ready() else HTTPStatus.SERVICE_UNAVAILABLE
            self.send_response(ready if path == "/ready" else HTTPStatus.NOT_FOUND)
            self.end_headers()

    class Server(ThreadingHTTPServer):
        address_family = socket.AF_INET6 if ":" in address.host else socket.AF_INET

        def handle_error(self, *_: object) -> None:
            """A probe that hangs up early is not worth a traceback among the JSON lines."""

    Handler.registry = registry
    server = Server((address.host.strip("[]"), address.port), Handler)
    threading.Thread(target=server.serve_forever, name="cellplan-monitor", daemon=True).start()
    return server
