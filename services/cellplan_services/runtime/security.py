"""Who may call: bearer tokens, TLS and client certificates."""

import hmac
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

import grpc

from cellplan import AuthenticationError
from cellplan._errors import invalid
from cellplan._transport import pem, wire


@dataclass(frozen=True, kw_only=True)
class Security:
    """By default there is none."""

    authorizations: tuple[str, ...] = field(default=(), repr=False)
    """The headers that are let in. Several let a token be replaced without a gap."""
    credentials: grpc.ServerCredentials | None = None
    client_certificates: bool = False
    pem_files: tuple[Path | None, Path | None, Path | None] = (None, None, None)
    """The certificate, its key and the clients' authority, for servers other than gRPC's."""

    @classmethod
    def read(
        cls, tokens: str | None, cert: Path | None, key: Path | None, client_ca: Path | None
    ) -> Self:
        listed = [] if tokens is None else tokens.split(",")
        credentials = None
        if cert and key:
            credentials = grpc.ssl_server_credentials(
                [pem.read_identity(cert, key)],
                root_certificates=pem.read_certificates(client_ca) if client_ca else None,
                require_client_auth=client_ca is not None,
            )
        elif cert or key or client_ca:
            raise invalid("--tls-cert, --tls-key", "TLS needs both a certificate and its key")
        return cls(
            authorizations=tuple(wire.bearer("--token", token.strip()) for token in listed),
            credentials=credentials,
            client_certificates=client_ca is not None,
            pem_files=(cert, key, client_ca),
        )

    def authenticate(self, authorization: str | None) -> str:
        """Which of the authorizations the header is, or "" if none is needed. Raises otherwise.

        Certificates were checked at the handshake.
        """
        if not self.authorizations:
            return ""
        if authorization is None:
            raise AuthenticationError("a bearer token is required")
        scheme, _, token = authorization.partition(" ")
        given = f"{scheme.title()} {token.strip()}".encode(errors="replace")
        for known in self.authorizations:
            if hmac.compare_digest(given, known.encode()):
                return known
        raise AuthenticationError("the bearer token is wrong")

    def gaps(self) -> list[str]:
        """What is missing for a replica that a network can reach."""
        gaps = []
        if not self.authorizations and not self.client_certificates:
            gaps.append("anyone may call: set a token, or require client certificates")
        if self.credentials is None:
            gaps.append("plants and tokens travel unencrypted: set a TLS certificate")
        return gaps
