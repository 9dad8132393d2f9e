"""Certificates made afresh for each run, in the layout of a Kubernetes TLS secret."""

from dataclasses import dataclass
from pathlib import Path

import trustme

from cellplan import Tls


@dataclass(frozen=True)
class Identity:
    cert: Path
    key: Path
    ca: Path

    def trusting(self, server: "Identity") -> Tls:
        """A client's settings: show this certificate, and trust that server's authority."""
        return Tls(ca=server.ca, cert=self.cert, key=self.key)


def issue(authority: trustme.CA, folder: Path, *names: str) -> Identity:
    folder.mkdir(parents=True)
    identity = Identity(folder / "tls.crt", folder / "tls.key", folder / "ca.crt")
    leaf = authority.issue_cert(*names)
    leaf.cert_chain_pems[0].write_to_path(identity.cert)
    leaf.private_key_pem.write_to_path(identity.key)
    authority.cert_pem.write_to_path(identity.ca)
    return identity
