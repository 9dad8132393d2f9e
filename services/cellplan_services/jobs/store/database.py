"""Opens the database that `--store` names."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import sqlalchemy as sa

from cellplan._errors import invalid
from cellplan._files import naming_os_errors
from cellplan_services.jobs.store.outages import cause_of

_FORMS = "must be sqlite:///PATH or postgresql://USER@HOST/DATABASE"
_OLDEST_SQLITE = 3, 35  # The first with RETURNING.
_POOL: dict[str, Any] = {"pool_size": 8, "max_overflow": 12, "hide_parameters": True}
_PRAGMAS = (
    "busy_timeout = 30000",
    "journal_mode = WAL",  # A status call never waits for a writer.
    "journal_size_limit = 8000000",
    "synchronous = FULL",
    "foreign_keys = ON",
    "secure_delete = ON",
)
# These find within half a minute that the server has vanished.
_KEEPALIVES = {"keepalives_idle": 10, "keepalives_interval": 5, "keepalives_count": 3}


def open_database(text: str) -> sa.Engine:
    try:
        url = sa.make_url(text)
    except (sa.exc.ArgumentError, ValueError):
        raise invalid("--store", _FORMS) from None
    if url.drivername == "sqlite" and url.database not in (None, "", ":memory:") and not url.host:
        return _open_sqlite(Path(url.database or "").expanduser().resolve())
    if url.drivername in ("postgres", "postgresql", "postgresql+psycopg"):
        return _open_postgres(url.set(drivername="postgresql+psycopg"))
    raise invalid("--store", _FORMS)


def address_of(database: sa.Engine) -> str:
    """As a person would write it, without its secrets."""
    return unquote(database.url.set(query={}).render_as_string(hide_password=True))


@contextmanager
def naming_store() -> Iterator[None]:
    """At the start, a store that cannot be used is the fault of the flag."""
    try:
        yield
    except sa.exc.DBAPIError as error:
        raise invalid("--store", f"cannot be opened: {cause_of(error)}") from None


def _open_sqlite(path: Path) -> sa.Engine:
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        raise invalid(
            "--store",
            f"needs SQLite {'.'.join(map(str, _OLDEST_SQLITE))} or later, and this Python has "
            f"{sqlite3.sqlite_version}; use a Python with a newer one, or a store in Postgres",
        )
    with naming_os_errors(path, "written"):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(mode=0o600)
    engine = sa.create_engine(sa.URL.create("sqlite", database=str(path)), **_POOL)

    @sa.event.listens_for(engine, "connect")
    def set_up(connection: Any, _record: object) -> None:
        connection.isolation_level = "IMMEDIATE"  # Writers queue, as DBOS expects.
        for pragma in _PRAGMAS:
            connection.execute(f"PRAGMA {pragma}")

    return engine


def _open_postgres(url: sa.URL) -> sa.Engine:
    usual = {"connect_timeout": 5, "tcp_user_timeout": 30_000, **_KEEPALIVES}
    arguments = {name: value for name, value in usual.items() if name not in url.query}
    engine = sa.create_engine(url, connect_args=arguments, pool_pre_ping=True, **_POOL)

    @sa.event.listens_for(engine, "connect")
    def set_up(connection: Any, _record: object) -> None:
        # Or else a replica that has hung would keep its rows from the one that adopts its jobs.
        connection.execute("SET idle_in_transaction_session_timeout = '30s'")
        connection.commit()

    return engine
