"""Tokens, TLS and client certificates, between the SDK and a service itself."""

import grpc
import pytest
import trustme
from cryptography.hazmat.primitives import serialization

from cellplan import AuthenticationError, InvalidInputError, Planner, Tls, UnavailableError
from cellplan._transport import retries
from cellplan_services.runtime.security import Security
from tests.runtime.certificates import issue
from tests.runtime.toy import ANSWER, PLANT, REQUEST, stub_of, toy
from tests.servers import running


@pytest.fixture
def authority():
    return trustme.CA()


@pytest.fixture
def server(authority, tmp_path):
    return issue(authority, tmp_path / "server", "127.0.0.1")


@pytest.fixture
def stranger(tmp_path):
    return issue(trustme.CA(), tmp_path / "stranger", "127.0.0.1")


@pytest.fixture(autouse=True)
def _impatient(monkeypatch):
    monkeypatch.setattr(retries, "UNKNOWN_ADDRESS_SECONDS", 0.3)


def answers(security, **client):
    with (
        running(toy(), security=security) as replica,
        Planner.connect(str(replica.address), **client) as planner,
    ):
        return planner.families(PLANT).voids == ANSWER.voids


@pytest.mark.parametrize("token", ["old", "new"])
def test_any_listed_token_is_let_in(token):
    assert answers(Security.read("old, new", None, None, None), token=token)


@pytest.mark.parametrize(("token", "why"), [(None, "required"), ("ol", "wrong"), ("OLD", "wrong")])
def test_any_other_token_is_refused(token, why):
    with pytest.raises(AuthenticationError, match=why):
        answers(Security.read("old,new", None, None, None), token=token)


@pytest.mark.parametrize(
    ("header", "code"),
    [("bearer key", "OK"), *((h, "UNAUTHENTICATED") for h in ("key", "Bearer", "Basic key", ""))],
)
def test_the_header_must_have_the_bearer_scheme(header, code):
    security = Security.read("key", None, None, None)
    with running(toy(), security=security) as replica, stub_of(replica) as stub:
        call = stub.FormFamilies.future(REQUEST, metadata=[("authorization", header)])
        assert call.code() is grpc.StatusCode[code]


@pytest.mark.parametrize("tokens", ["", " ", "a,", "pass word", "geheimß"])
def test_a_malformed_token_is_refused_at_both_ends_without_being_shown(tokens):
    with pytest.raises(InvalidInputError, match="--token: must be one or more letters"):
        Security.read(tokens, None, None, None)
    with pytest.raises(InvalidInputError, match=r"^token: must be .* = -$"):
        Planner.connect("127.0.0.1:1", token=tokens)


def test_sending_a_token_over_a_network_in_the_clear_is_warned_of():
    # No call is made, so nothing is looked up or sent.
    with pytest.warns(UserWarning, match="unencrypted"):
        Planner.connect("gateway.invalid:8080", token="key").close()


def test_tls_needs_a_trusted_certificate_for_the_right_name(authority, server, stranger, tmp_path):
    security = Security.read(None, server.cert, server.key, None)
    assert answers(security, tls=Tls(ca=server.ca))
    for tls in (Tls(ca=stranger.ca), Tls()):
        with pytest.raises(AuthenticationError, match="certificate"):
            answers(security, tls=tls)
    with pytest.raises(UnavailableError, match="TLS"):
        answers(security)
    with pytest.raises(UnavailableError, match="does not use TLS"):
        answers(Security(), tls=Tls(ca=server.ca))

    other = issue(authority, tmp_path / "other", "other.invalid")
    with pytest.raises(AuthenticationError, match="certificate"):
        answers(Security.read(None, other.cert, other.key, None), tls=Tls(ca=server.ca))


def test_mutual_tls_needs_a_client_certificate_from_the_authority(
    authority, server, stranger, tmp_path
):
    security = Security.read(None, server.cert, server.key, server.ca)
    client = issue(authority, tmp_path / "client", "mes.invalid")
    assert answers(security, tls=client.trusting(server))
    for tls in (Tls(ca=server.ca), stranger.trusting(server)):
        with pytest.raises(AuthenticationError, match="certificate"):
            answers(security, tls=tls)


def test_a_file_that_will_not_do_is_named(server, stranger, tmp_path):
    locked = tmp_path / "locked.key"
    locked.write_bytes(
        serialization.load_pem_private_key(server.key.read_bytes(), None).private_bytes(
            serialization.Encoding.PEM,
            serialization.PrivateFormat.PKCS8,
            serialization.BestAvailableEncryption(b"passphrase"),
        )
    )
    for cert, key, fault in [
        (tmp_path / "absent", server.key, "absent: cannot be read"),
        (server.cert, tmp_path, "cannot be read"),
        (server.key, server.key, "tls.key: is not a certificate"),
        (server.cert, stranger.key, "tls.key: is not the private key of"),
        (server.cert, locked, "locked.key: has a passphrase"),
        (server.cert, None, "certificate and its key"),
    ]:
        with pytest.raises(InvalidInputError, match=fault):
            Security.read(None, cert, key, None)
        with pytest.raises(InvalidInputError, match=fault):
            Planner.connect("127.0.0.1:1", tls=Tls(cert=cert, key=key))
