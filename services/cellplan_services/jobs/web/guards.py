"""Keeps other sites' pages from using a planner's browser to reach the jobs."""

import ipaddress
import socket
from collections.abc import Mapping

from cellplan_services.runtime.security import Security
from cellplan_services.runtime.statuses import ForeignError


def check_origin(verb: str, headers: Mapping[str, str]) -> None:
    """A browser says where a request comes from, whatever the page wants. Programs say nothing."""
    site, origin = headers.get("sec-fetch-site"), headers.get("origin")
    if site is not None:
        # Any page may link to a report, since it cannot read the window that opens.
        is_link = verb == "GET" and headers.get("sec-fetch-dest") == "document"
        is_own = site in ("same-origin", "none") or is_link
    else:
        host = headers.get("host", "")
        is_own = origin is None or origin.partition("://")[2].lower() == host.lower()
    if not is_own:
        raise ForeignError("requests from other sites' pages are refused")


def check_host(headers: Mapping[str, str], security: Security) -> None:
    """A site can point its own name at this server, and so pass for its page.

    A token or a certificate shuts that out. With neither, only names that no site can own will do.
    """
    if security.authorizations or security.credentials:
        return
    host = headers.get("host", "").lower()
    name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
    if "." not in name or name.endswith(".localhost") or name == socket.gethostname().lower():
        return
    try:
        ipaddress.ip_address(name)
    except ValueError:
        raise ForeignError(
            "without a token or TLS, the server answers only to localhost, its address or a name "
            "without dots; start it with --token to use this name"
        ) from None
