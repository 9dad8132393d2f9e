"""A webhook's receiver on loopback, which checks each signature as an integrator's would."""

import base64
import ssl
import threading
from collections.abc import Iterator
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any, NamedTuple, Self

from standardwebhooks import Webhook

SECRET = "whsec_" + base64.b64encode(b"a made-up secret, for tests only").decode()


class Call(NamedTuple):
    id: str
    path: str
    event: Any


class Receiver(ThreadingHTTPServer):
    """Gives its `answers` in turn, and then 204. It refuses connections until it is entered.

    An answer is a status, "hang", "trickle" (of headers) or "flood" (of a body).
    """

    request_queue_size = 64

    def __init__(self, *answers: int | str, tls: ssl.SSLContext | None = None) -> None:
        super().__init__(("127.0.0.1", 0), _Handler, bind_and_activate=False)
        self.server_bind()
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.answers: Iterator[int | str] = iter(answers)
        self.url = f"http{'s' * bool(tls)}://127.0.0.1:{self.server_port}/ended?key=made-up"
        self.calls: list[Call] = []
        """Those whose signature is right."""
        self.last: tuple[bytes, dict[str, str]] | None = None
        self.closed = threading.Event()

    def __enter__(self) -> Self:
        self.server_activate()
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self.closed.set()
        self.shutdown()
        self.server_close()

    @property
    def prelude(self) -> str:
        """Sets a `Server` up to call it."""
        variables = {"CELLPLAN_WEBHOOK": self.url, "CELLPLAN_WEBHOOK_SECRET": SECRET}
        return f"import os; os.environ.update({variables})\n"


class _Handler(BaseHTTPRequestHandler):
    server: Receiver

    def do_POST(self) -> None:
        body = self.rfile.read(int(self.headers["content-length"]))
        event = Webhook(SECRET).verify(body, dict(self.headers))
        self.server.last = body, dict(self.headers)
        answer = next(self.server.answers, 204)
        self.server.calls.append(Call(self.headers["webhook-id"], self.path, event))
        with suppress(OSError):
            if answer == "hang":
                self.server.closed.wait()
            elif answer == "trickle":
                while not self.server.closed.wait(0.02):
                    self.wfile.write(b"HTTP/1.1 100 Continue\r\n\r\n")
            else:
                self.send_response(200 if answer == "flood" else int(answer))
                self.send_header("location", "/elsewhere")
                self.end_headers()
                while answer == "flood" and not self.server.closed.is_set():
                    self.wfile.write(bytes(2**16))

    def log_message(self, *_: object) -> None:
        pass
