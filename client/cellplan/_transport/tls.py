"""What a caller says about encryption."""

from dataclasses import dataclass

from cellplan._files import StrPath
from cellplan._pickles import opens_older_pickles


@opens_older_pickles
@dataclass(frozen=True, slots=True, kw_only=True)
class Tls:
    """Encrypts a connection. The files are PEM.

    `ca` is the authority to trust in place of the public ones. `cert` and `key` identify the
    client, for mutual TLS. `server_name` is the name in the server's certificate, if that is not
    the host's.
    """

    ca: StrPath | None = None
    cert: StrPath | None = None
    key: StrPath | None = None
    server_name: str | None = None
