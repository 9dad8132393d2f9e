"""`cellplan serve` and the flags that reach it, as an operator meets them."""

import socket
import subprocess
import sys

import pytest
import trustme
from click.testing import CliRunner
from structlog.testing import capture_logs

from cellplan import InvalidInputError
from cellplan._transport.wire import Address
from cellplan.cli._app import app
from cellplan.cli._connecting import ConnectionFlags
from cellplan_services import serving
from cellplan_services.runtime.process import warn_if_exposed
from cellplan_services.runtime.security import Security
from tests.runtime.certificates import issue
from tests.runtime.toy import toy
from tests.servers import running


@pytest.fixture
def settings_from(monkeypatch):
    """Runs the command as far as the point where it would start to serve."""

    def settings_from(*flags, **variables):
        given = []
        monkeypatch.setattr(serving, "serve_by_name", lambda _, settings: given.append(settings))
        CliRunner().invoke(app, ["serve", *flags], env=variables, catch_exceptions=False)
        return given[0]

    return settings_from


def test_a_service_listens_on_loopback_unless_told_otherwise(settings_from):
    assert settings_from("clustering").listen == Address("127.0.0.1", 50051)
    assert settings_from("assignment").listen == Address("127.0.0.1", 50052)


def test_a_flag_overrides_its_variable_and_an_empty_variable_is_unset(settings_from):
    variables = {"CELLPLAN_QUEUE": "9", "CELLPLAN_CONCURRENCY": "9", "CELLPLAN_TOKEN": ""}
    settings = settings_from("clustering", "--concurrency", "3", **variables)
    assert (settings.queue, settings.concurrency, settings.security) == (9, 3, Security())


@pytest.mark.parametrize(
    ("flag", "value"),
    [
        ("--listen", "8080"),
        ("--metrics", "http://localhost:9090"),
        ("--concurrency", "0"),
        ("--queue", "-1"),
        ("--queue", "9" * 400),
        ("--max-seconds", "nan"),
        ("--drain-seconds", "inf"),
        ("--token", ""),
        ("--tls-cert", "absent.pem"),
    ],
)
def test_a_bad_setting_is_named(settings_from, flag, value):
    with pytest.raises(InvalidInputError, match=flag):
        settings_from("clustering", flag, value)


def test_being_open_to_a_network_is_warned_of_by_what_is_lacking(settings_from, tmp_path):
    def gaps(*flags):
        with capture_logs() as lines:
            settings = settings_from("clustering", *map(str, flags))
            warn_if_exposed(settings.listen, settings.security)
        return [gap.split(":")[0] for line in lines for gap in line["gaps"]]

    identity = issue(trustme.CA(), tmp_path / "server", "127.0.0.1")
    exposed = ("--listen", "0.0.0.0:50051")
    tls = ("--tls-cert", identity.cert, "--tls-key", identity.key)
    assert gaps() == gaps("--listen", "localhost:1") == gaps("--listen", "[::1]:1") == []
    assert gaps(*exposed) == ["anyone may call", "plants and tokens travel unencrypted"]
    assert gaps(*exposed, "--token", "key") == ["plants and tokens travel unencrypted"]
    assert gaps(*exposed, *tls) == ["anyone may call"]
    assert gaps(*exposed, *tls, "--tls-client-ca", identity.ca) == []


@pytest.mark.parametrize("setting", ["listen", "metrics"])
def test_a_port_in_use_is_named(setting):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        address = Address(*taken.getsockname())
        with (
            pytest.raises(InvalidInputError, match=f"--{setting}: .*{address}: .*in use"),
            running(toy(), **{setting: address}),
        ):
            pass


def test_the_command_refuses_the_port_of_another_replica_without_a_traceback():
    with running(toy()) as first:
        command = [sys.executable, "-m", "cellplan", "serve", "clustering", "--listen"]
        done = subprocess.run([*command, str(first.address)], capture_output=True, timeout=120)
    assert done.returncode == 2
    assert done.stderr.decode().endswith(f"{first.address}: Address already in use\n")


def test_a_token_without_a_server_is_not_ignored_silently(capsys):
    ConnectionFlags(token="key").planner().close()
    assert "No --server is given" in capsys.readouterr().out


def test_planning_locally_loads_no_serving_library():
    script = "import sys, cellplan; cellplan.Planner.local(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"grpc", "structlog", "prometheus_client"} & set(loaded)
