"""A name server on loopback, in place of the one with which Compose names its replicas."""

import socket
import socketserver
import struct
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_HEADER = struct.Struct("!2s5H")
_ANSWER_FLAGS = 0x8580  # An authoritative answer without error.
_IPV4_QUESTION = b"\0\1\0\1"
# A pointer to the question's name; an IPv4 address; not to be cached; four bytes follow.
_RECORD = b"\xc0\x0c" + _IPV4_QUESTION + struct.pack("!IH", 0, 4)


@contextmanager
def name_server(addresses_of: Callable[[str], list[str]]) -> Iterator[int]:
    """Answer by the first label of a name. Gives the UDP port, on 127.0.0.1."""

    class Handler(socketserver.BaseRequestHandler):
        def handle(self) -> None:
            query, channel = self.request
            body = query[_HEADER.size :]
            question = body[: body.index(0) + 1 + len(_IPV4_QUESTION)]
            label = question[1 : 1 + question[0]].decode().lower()
            found = addresses_of(label) if question.endswith(_IPV4_QUESTION) else []
            header = _HEADER.pack(query[:2], _ANSWER_FLAGS, 1, len(found), 0, 0)
            records = b"".join(_RECORD + socket.inet_aton(address) for address in found)
            channel.sendto(header + question + records, self.client_address)

    with socketserver.UDPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield server.server_address[1]
        finally:
            server.shutdown()
