"""Notices that the store cannot be used, logs why, and has all who use it wait for its return."""

import sqlite3
import time

import sqlalchemy as sa

from cellplan_services.runtime.logs import log

# Those who wait try every second. A small write may succeed where theirs still fails.
_QUIET_SECONDS = 2.5
_OF_THE_DISK = (
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_CANTOPEN,
    sqlite3.SQLITE_READONLY,
)


class Outages:
    def __init__(self, database: sa.Engine) -> None:
        self.cause: str | None = None
        """That of the present outage."""
        self._failed_at = 0.0
        sa.event.listen(database, "handle_error", self._on_error)

    def note(self, error: BaseException) -> None:
        cause = cause_of(error)
        self._failed_at = time.monotonic()
        if self.cause is None:
            self.cause = cause
            log.error("the store is away", cause=cause)

    def end_if_quiet(self) -> None:
        """After a write that has succeeded."""
        if self.cause and time.monotonic() - self._failed_at > _QUIET_SECONDS:
            # With the cause again, as the log may have been on the same full disk.
            log.info("the store is back", cause=self.cause)
            self.cause = None

    def _on_error(self, context: sa.engine.ExceptionContext) -> None:
        error = context.original_exception
        if getattr(error, "sqlite_errorcode", 0) & 0xFF in _OF_THE_DISK:
            # DBOS waits out a lost connection, and a full disk on Postgres, but none on SQLite.
            context.is_disconnect, context.invalidate_pool_on_disconnect = True, False
        is_short_of_room = str(getattr(error, "sqlstate", "")).startswith("53")
        if (context.is_disconnect or is_short_of_room) and not context.is_pre_ping:
            self.note(error)


def cause_of(error: BaseException) -> str:
    """The database's own words, without the statement and its values."""
    return str(getattr(error, "orig", error)).partition("\n")[0]
