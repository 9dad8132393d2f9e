"""Reads certificates and keys. gRPC finds a bad one only at a handshake, and names no file."""

import ssl
from pathlib import Path
from typing import NoReturn

from cellplan._errors import invalid
from cellplan._files import StrPath, naming_os_errors


def read_certificates(path: StrPath) -> bytes:
    """One or more certificates: authorities to trust, or a chain."""
    pem = _read(path)
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(cafile=path)
    except ssl.SSLError:
        raise invalid(str(path), "is not a certificate in PEM form") from None
    return pem


def read_identity(cert: StrPath, key: StrPath) -> tuple[bytes, bytes]:
    """A private key and its certificate chain, in the order that gRPC takes them."""
    identity = _read(key), read_certificates(cert)

    def refuse_passphrase() -> NoReturn:
        raise invalid(str(key), "has a passphrase; give a key without one")

    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_cert_chain(cert, key, refuse_passphrase)
    except ssl.SSLError:
        raise invalid(str(key), f"is not the private key of {cert} in PEM form") from None
    return identity


def _read(path: StrPath) -> bytes:
    with naming_os_errors(path, "read"):
        return Path(path).read_bytes()
