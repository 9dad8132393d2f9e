"""Opens a database so that nothing can be written to it."""

import importlib.util
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import sqlalchemy as sa

from cellplan._database_address import DatabaseAddress
from cellplan._errors import CellplanError, invalid
from cellplan._files import naming_os_errors

_CONNECT_SECONDS = 20
# What begins each transaction. All tables are read in one, and so as of one moment.
_READ_ONLY = {
    "sqlite": "BEGIN",
    "postgresql": "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY",
    "mysql": "START TRANSACTION READ ONLY",
    "mariadb": "START TRANSACTION READ ONLY",
    "oracle": "SET TRANSACTION READ ONLY",
    "hana": "SET TRANSACTION READ ONLY",
}
# The packages that are not called as their modules are.
_DRIVERS = {
    "psycopg": '"psycopg[binary]"',
    "psycopg2": "psycopg2-binary",
    "MySQLdb": "mysqlclient",
    "mysql": "mysql-connector-python",
}
_DIALECTS = {
    "hana": "sqlalchemy-hana hdbcli",
    "duckdb": "duckdb-engine",
    "db2": "ibm-db-sa",
    "firebird": "sqlalchemy-firebird",
    "snowflake": "snowflake-sqlalchemy",
}


@contextmanager
def connected(address: DatabaseAddress) -> Iterator[sa.Connection]:
    """Nothing is ever committed."""
    with naming_failures(address, str(address), "opened"):
        connection = _engine(address).connect()
    try:
        with naming_failures(address, str(address), "opened"):
            begin(connection)
        yield connection
    finally:
        with suppress(sa.exc.SQLAlchemyError):
            connection.close()


def begin(connection: sa.Connection) -> None:
    """Begin a read-only transaction, in place of one that a failure has spoilt."""
    connection.rollback()
    if statement := _READ_ONLY.get(connection.dialect.name):
        connection.exec_driver_sql(statement)
    if connection.dialect.name == "postgresql":
        # Else a table with no key may begin wherever another reader of it has got to.
        connection.exec_driver_sql("SET LOCAL synchronize_seqscans = off")
        # A cursor is planned for its first rows, but all of them are read.
        connection.exec_driver_sql("SET LOCAL cursor_tuple_fraction = 1")


@contextmanager
def naming_failures(address: DatabaseAddress, place: str, verb: str) -> Iterator[None]:
    """Drivers raise errors of every class, with the address or the whole query in them."""
    try:
        yield
    except (CellplanError, MemoryError):
        raise
    except Exception as error:
        cause = getattr(error, "orig", None) or error
        said = address.without_secrets(str(cause)).strip().partition("\n")[0]
        raise invalid(place, f"cannot be {verb}: {said[:400] or type(cause).__name__}") from None


def _engine(address: DatabaseAddress) -> sa.Engine:
    try:
        url = sa.make_url(address.in_full)
    except (ValueError, sa.exc.ArgumentError):
        raise invalid(str(address), "must be like KIND://USER:PASSWORD@HOST:PORT/NAME") from None
    if url.get_backend_name() == "sqlite":
        return sa.create_engine(
            "sqlite://", creator=lambda: _sqlite(url, str(address)), poolclass=sa.NullPool
        )
    if url.drivername in ("postgres", "postgresql"):
        has_old = not importlib.util.find_spec("psycopg") and importlib.util.find_spec("psycopg2")
        url = url.set(drivername="postgresql+psycopg2" if has_old else "postgresql+psycopg")
    arguments: dict[str, Any] = {}
    if url.drivername.startswith("postgresql+psycopg"):
        arguments["connect_timeout"] = url.query.get("connect_timeout", _CONNECT_SECONDS)
    if url.drivername == "duckdb":
        arguments["read_only"] = True
    url = url.difference_update_query(["autocommit"])
    try:
        if url.get_dialect().is_async:
            raise invalid(
                str(address), f"names an async driver; leave out +{url.get_driver_name()}"
            )
        return sa.create_engine(url, connect_args=arguments, poolclass=sa.NullPool)
    except sa.exc.NoSuchModuleError:
        package = _DIALECTS.get(url.get_backend_name())
    except ModuleNotFoundError as error:
        module = (error.name or url.get_driver_name()).partition(".")[0]
        package = _DRIVERS.get(module, module)
    if package:
        raise invalid(str(address), f"needs a driver. Install it with: pip install {package}")
    raise invalid(
        str(address),
        f'"{url.drivername}" is no kind of database that SQLAlchemy has. It has sqlite, '
        "postgresql, mysql, mariadb, mssql and oracle, and others come as packages",
    )


def _sqlite(url: sa.URL, place: str) -> sqlite3.Connection:
    """The address's own parameters are passed over, as they could ask for more than reading."""
    name = url.database or ""
    if url.host or url.username or name in ("", ":memory:"):
        raise invalid(place, "names no file. Write sqlite:///erp.db, or sqlite:////data/erp.db")
    path = Path(unquote(name.removeprefix("file:")) if "uri" in url.query else name)
    with naming_os_errors(path, "read"):
        path = path.resolve(strict=True)
        if not path.is_file():
            raise invalid(place, "cannot be read: it is not a file")
    # SQLite takes a Windows share only as a path with no host.
    uri = path.as_uri().replace("file://", "file:////" if path.drive[:2] == "\\\\" else "file://")
    connection = sqlite3.connect(f"{uri}?mode=ro", uri=True, isolation_level=None)
    connection.execute("PRAGMA query_only = ON")
    return connection
