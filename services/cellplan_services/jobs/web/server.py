"""Runs the app in uvicorn, on a thread of its own."""

import socket
import ssl
import threading
from dataclasses import replace

import uvicorn
from starlette.types import ASGIApp

from cellplan._transport.wire import Address
from cellplan_services.runtime.security import Security

_MOST_CONNECTIONS = 1_000
# Longer than the gateway keeps an idle connection, so that it never sends into one that is closing.
_IDLE_SECONDS = 75


class WebServer:
    def __init__(
        self, app: ASGIApp, listening: socket.socket, address: Address, security: Security
    ) -> None:
        cert, key, client_ca = security.pem_files
        address = replace(address, port=listening.getsockname()[1])
        self.url = f"{'https' if cert else 'http'}://{address}/"
        # Connections inherit this. Without it, each answer's body waits 40 ms behind its headers.
        listening.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        config = uvicorn.Config(
            app,
            http="h11",
            loop="asyncio",
            ws="none",
            lifespan="off",
            log_config=None,
            access_log=False,
            proxy_headers=False,
            server_header=False,
            limit_concurrency=_MOST_CONNECTIONS,
            timeout_keep_alive=_IDLE_SECONDS,
            ssl_certfile=cert,
            ssl_keyfile=key,
            ssl_ca_certs=str(client_ca) if client_ca else None,
            ssl_cert_reqs=ssl.CERT_REQUIRED if client_ca else ssl.CERT_NONE,
        )
        self._server = uvicorn.Server(config)
        self._thread = threading.Thread(
            target=self._server.run, args=([listening],), name="cellplan-http", daemon=True
        )
        self._thread.start()

    def stop(self, seconds: float) -> None:
        """Take no more calls, and give those that are under way so long."""
        self._server.config.timeout_graceful_shutdown = int(seconds)
        self._server.force_exit = seconds == 0
        self._server.should_exit = True

    def wait(self) -> None:
        self._thread.join()
