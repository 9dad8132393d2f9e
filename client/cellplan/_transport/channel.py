"""Opens a gRPC channel with the settings that large plants and long solves need."""

import grpc

from cellplan._errors import invalid
from cellplan._transport import pem
from cellplan._transport.tls import Tls
from cellplan._transport.wire import Address

_OPTIONS: dict[str, int | str] = {
    "grpc.max_receive_message_length": -1,
    # Room for the long details that wire.LONG_DETAILS_HEADER asks for.
    "grpc.max_metadata_size": 64 * 2**10,
    # A name with several addresses is several replicas.
    "grpc.lb_policy_name": "round_robin",
    # Notice a server that has gone without closing the connection.
    "grpc.keepalive_time_ms": 20_000,
    "grpc.keepalive_timeout_ms": 20_000,
    "grpc.http2.ping_timeout_ms": 20_000,
    "grpc.http2.max_pings_without_data": 0,
    # By default gRPC waits up to two minutes to reconnect, and all retries would fail meanwhile.
    "grpc.initial_reconnect_backoff_ms": 200,
    "grpc.max_reconnect_backoff_ms": 1_000,
}


def read_credentials(tls: Tls) -> grpc.ChannelCredentials:
    key = chain = None
    if tls.cert is not None and tls.key is not None:
        key, chain = pem.read_identity(tls.cert, tls.key)
    elif tls.cert is not None or tls.key is not None:
        raise invalid("tls", "a client certificate and its key must be given together")
    authorities = None if tls.ca is None else pem.read_certificates(tls.ca)
    return grpc.ssl_channel_credentials(authorities, key, chain)


def open_channel(
    address: Address, credentials: grpc.ChannelCredentials | None, server_name: str | None = None
) -> grpc.Channel:
    """It connects at the first call."""
    # gRPC would send even loopback to the proxy that `http_proxy` names.
    options: list[tuple[str, int | str]] = [
        ("grpc.enable_http_proxy", int(not address.is_loopback))
    ]
    options += _OPTIONS.items()
    if server_name:
        options.append(("grpc.ssl_target_name_override", server_name))
    # Without the scheme, a host called "unix" or "xds" would be taken for one.
    target = f"dns:///{address}"
    if credentials is None:
        return grpc.insecure_channel(target, options)
    return grpc.secure_channel(target, credentials, options)
