"""The tables. DBOS keeps its own beside them, which hold the queue and the finished stages.

The store is users' data. To change a table, raise VERSION, bring older stores up to it in
`prepare`, and add a saved store to tests/jobs/saved.
"""

import secrets

import sqlalchemy as sa

from cellplan._errors import invalid

VERSION = 1
_CREATION_LOCK = 0x63656C6C_706C616E

_tables = sa.MetaData()

about = sa.Table(
    "cellplan_store",
    _tables,
    sa.Column("version", sa.Integer, nullable=False),
    sa.Column("salt", sa.LargeBinary, nullable=False),
)
jobs = sa.Table(
    "cellplan_jobs",
    _tables,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("owner", sa.Text, nullable=False),  # a salted hash of the token
    sa.Column("key", sa.Text),  # a hash of the idempotency key
    sa.Column("fingerprint", sa.Text, nullable=False),  # a hash of the request
    sa.Column("state", sa.Text, nullable=False, index=True),
    sa.Column("created_at", sa.BigInteger, nullable=False),  # microseconds since 1970
    sa.Column("finished_at", sa.BigInteger, index=True),
    sa.Column("stop_requested", sa.Boolean, nullable=False, default=False),
    sa.Column("attempt", sa.Text),  # the id of the only one that may write to the job
    sa.Column("starts", sa.Integer, nullable=False, default=0),  # of its present stage
    sa.Column("size", sa.BigInteger, nullable=False, index=True),  # bytes of its request or files
    sa.Column("progress", sa.LargeBinary),  # a cellplan.v1.Progress
    sa.Column("details", sa.LargeBinary, nullable=False),  # the other fields of a cellplan.v1.Job
    sa.UniqueConstraint("owner", "key"),
    sa.Index("ix_cellplan_jobs_newest", "owner", "created_at", "id"),
)
requests = sa.Table(
    "cellplan_requests",
    _tables,
    sa.Column("job", sa.ForeignKey(jobs.c.id, ondelete="CASCADE"), primary_key=True),
    sa.Column("content", sa.LargeBinary, nullable=False),  # a cellplan.v1.CreateJobRequest
)
files = sa.Table(
    "cellplan_files",
    _tables,
    sa.Column("job", sa.ForeignKey(jobs.c.id, ondelete="CASCADE"), primary_key=True),
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("content", sa.LargeBinary, nullable=False),
)


def prepare(connection: sa.Connection) -> bytes:
    """Make the tables of a new store, or check the version of an old one. Gives its salt."""
    if connection.dialect.name == "postgresql":  # Replicas start together.
        connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_CREATION_LOCK)))
    about.create(connection, checkfirst=True)
    if not (found := connection.execute(sa.select(about)).first()):
        salt = secrets.token_bytes(16)
        connection.execute(about.insert().values(version=VERSION, salt=salt))
        _tables.create_all(connection)
        return salt
    if found.version > VERSION:
        raise invalid(
            "--store",
            f"has version {found.version}, and this release reads up to {VERSION}; "
            "upgrade cellplan",
        )
    return bytes(found.salt)


def try_writing(connection: sa.Connection) -> None:
    """Write about as much as a small job does, and leave nothing of it."""
    connection.execute(about.insert().values(version=0, salt=secrets.token_bytes(2**17)))
    connection.execute(about.delete().where(about.c.version == 0))
