"""Which replicas are alive. Each holds a lock that goes with its process, however that ends."""

import secrets
import sqlite3
from typing import Protocol

import sqlalchemy as sa

from cellplan._errors import invalid

# A replica that has hung, or whose host has vanished, loses its lock after so long.
_SILENCE_SECONDS = 30
_LOCKS = 0x63656C6C  # The class of our advisory locks, as other programs may have their own.
_HOLDERS = sa.text(
    "SELECT objid FROM pg_locks WHERE locktype = 'advisory' AND granted AND objsubid = 2 "
    f"AND classid = {_LOCKS} "
    "AND database = (SELECT oid FROM pg_database WHERE datname = current_database())"
)


class ReplicaLock(Protocol):
    id: str
    """What DBOS calls this replica. At its start, DBOS resumes the jobs that it left."""

    def alive(self) -> set[str]:
        """The ids of the live replicas. It also renews this one's lock after an outage."""

    def close(self) -> None: ...


def take_lock(database: sa.Engine) -> ReplicaLock:
    return _SqliteLock(database) if database.dialect.name == "sqlite" else _PostgresLock(database)


class _SqliteLock:
    """A SQLite store has one server. An empty database beside it is a lock on every system."""

    def __init__(self, database: sa.Engine) -> None:
        self.id = "alone"
        path = database.url.database
        try:
            self._lock = sqlite3.connect(f"{path}.lock", timeout=2, check_same_thread=False)
            self._lock.execute("PRAGMA journal_mode = OFF")
            self._lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise invalid("--store", f"{path}.lock cannot be opened: {error}") from None
            cause = f"{path} is in use by another server; replicas need Postgres"
            raise invalid("--store", cause) from None

    def alive(self) -> set[str]:
        return {self.id}

    def close(self) -> None:
        self._lock.close()


class _PostgresLock:
    def __init__(self, database: sa.Engine) -> None:
        self.id = str(secrets.randbits(31))
        self._database = database.execution_options(isolation_level="AUTOCOMMIT")
        self._session: sa.Connection | None = None
        self.alive()

    def alive(self) -> set[str]:
        try:
            if self._session is None:
                self._session = self._database.connect()
                self._session.exec_driver_sql(f"SET idle_session_timeout = '{_SILENCE_SECONDS}s'")
                self._session.exec_driver_sql(
                    f"SELECT pg_advisory_lock_shared({_LOCKS}, {self.id})"
                )
            return set(map(str, self._session.scalars(_HOLDERS)))
        except sa.exc.DBAPIError:
            self.close()
            raise

    def close(self) -> None:
        if self._session is not None:
            self._session.invalidate()  # Or else it would go back to the pool, lock and all.
            self._session.close()
            self._session = None
