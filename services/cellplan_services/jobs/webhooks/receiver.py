"""The address that `--webhook` names, and one signed call to it."""

import base64
import http.client
import re
import socket
import ssl
import threading
import time
from contextlib import closing, suppress
from datetime import UTC, datetime
from typing import NamedTuple
from urllib.parse import urlsplit

from standardwebhooks import Webhook

from cellplan import __version__
from cellplan._errors import invalid
from cellplan_services.jobs import limits

_SECRET_BYTES = range(24, 65)
_FORM = "must be like https://HOST/PATH, in ASCII and with no user or password"


class Answer(NamedTuple):
    status: int | None
    words: str  # Callers read these, so they hold nothing of the address or of the answer's text.


class Receiver:
    """`http.client` takes no proxy from the environment, and follows no redirect."""

    def __init__(self, url: str, secrets: str) -> None:
        # A path or a query may hold a secret too, so no message repeats the address.
        try:
            self._url = parts = urlsplit(url)
            self._host = (parts.hostname or "").encode("idna").decode()
            self._port = parts.port or {"http": 80, "https": 443}.get(parts.scheme)
        except ValueError:
            raise invalid("--webhook", _FORM) from None
        is_plain = re.fullmatch("[!-~]+", url) and "@" not in parts.netloc and parts.port != 0
        if not (is_plain and self._host and parts.scheme in ("http", "https")):
            raise invalid("--webhook", _FORM)
        self._signers = [Webhook(_key(secret.strip())) for secret in secrets.split(",")]
        self._tls = ssl.create_default_context() if parts.scheme == "https" else None
        self.origin = f"{parts.scheme}://{parts.netloc}"

    def post(self, message_id: str, body: str) -> Answer:
        now = datetime.now(UTC)
        headers = {
            "content-type": "application/json",
            "user-agent": f"cellplan/{__version__}",
            "webhook-id": message_id,
            "webhook-timestamp": str(int(now.timestamp())),
            "webhook-signature": " ".join(s.sign(message_id, now, body) for s in self._signers),
        }
        deadline = time.monotonic() + limits.WEBHOOK_SECONDS
        try:
            status = self._status(body.encode(), headers, deadline)
        except (OSError, http.client.HTTPException) as error:
            if isinstance(error, TimeoutError) or time.monotonic() >= deadline:
                return Answer(None, "no answer in time")
            if isinstance(error, ssl.SSLError):
                return Answer(None, "TLS failed")
            return Answer(None, "no connection" if isinstance(error, OSError) else "not HTTP")
        return Answer(status, f"HTTP {status}")

    def _status(self, body: bytes, headers: dict[str, str], deadline: float) -> int:
        """The answer's body is never read, and `http.client` bounds its headers."""
        place, seconds = (self._host, self._port), limits.WEBHOOK_SECONDS
        connection = (
            http.client.HTTPSConnection(*place, timeout=seconds, context=self._tls)
            if self._tls
            else http.client.HTTPConnection(*place, timeout=seconds)
        )
        with closing(connection):
            connection.connect()
            # The socket's own timeout starts again with each byte of an answer that trickles.
            alarm = threading.Timer(deadline - time.monotonic(), _hang_up, [connection.sock])
            alarm.daemon = True
            alarm.start()
            try:
                target = (self._url.path or "/") + (self._url.query and f"?{self._url.query}")
                connection.request("POST", target, body, headers)
                with connection.getresponse() as response:
                    return response.status
            finally:
                alarm.cancel()


def _hang_up(line: socket.socket) -> None:
    with suppress(OSError):
        socket.socket.shutdown(line, socket.SHUT_RDWR)  # Below TLS, which another thread is in.


def _key(secret: str) -> bytes:
    """The library would skip what is not base64, and take a key of any length."""
    text = secret.removeprefix("whsec_").rstrip("=")
    with suppress(ValueError):
        if (
            len(key := base64.b64decode(text + "=" * (-len(text) % 4), validate=True))
            in _SECRET_BYTES
        ):
            return key
    raise invalid(
        "CELLPLAN_WEBHOOK_SECRET",
        "--webhook needs it to hold whsec_ and 24 to 64 random bytes in base64, "
        'such as "whsec_$(openssl rand -base64 32)"',
    )
