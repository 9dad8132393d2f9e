"""The tables. DBOS keeps its own beside them, which hold the queue and the finished stages.

The store is users' data. To change a table, raise VERSION, bring older stores up to it in
`prepare`, and add a saved store to tests/jobs/saved.
"""

import secrets

import sqlalchemy as sa

from cellplan._errors import invalid

VERSION = 2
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
    sa.Column("scenario", sa.Text),  # the id of the one that it belongs to
    sa.Column("kind", sa.Text),  # as in cellplan.v1.ScenarioPlan
    sa.Column("basis", sa.Text),  # that of its scenario, when it was made
    sa.Column("webhook", sa.Text),  # the state of its cellplan.v1.Delivery, if it has one
    sa.Column("webhook_attempts", sa.Integer),
    sa.Column("webhook_result", sa.Text),
    sa.Column("webhook_due_at", sa.BigInteger),  # only while it is pending
    sa.UniqueConstraint("owner", "key"),
    sa.Index("ix_cellplan_jobs_newest", "owner", "created_at", "id"),
    _plans_of_scenarios := sa.Index("ix_cellplan_jobs_scenario", "scenario", "created_at"),
    _calls_due := sa.Index("ix_cellplan_jobs_webhook", "webhook_due_at"),
)
requests = sa.Table(
    "cellplan_requests",
    _tables,
    sa.Column("job", sa.ForeignKey(jobs.c.id, ondelete="CASCADE"), primary_key=True),
    sa.Column("content", sa.LargeBinary, nullable=False),  # a cellplan.v1.CreateJobRequest
    sa.Column("start", sa.LargeBinary),  # a cellplan.v1.AssignRequest with a scenario's layout
)
files = sa.Table(
    "cellplan_files",
    _tables,
    sa.Column("job", sa.ForeignKey(jobs.c.id, ondelete="CASCADE"), primary_key=True),
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("content", sa.LargeBinary, nullable=False),
)
scenarios = sa.Table(
    "cellplan_scenarios",
    _tables,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("owner", sa.Text, nullable=False),  # these four are as for a job
    sa.Column("key", sa.Text),
    sa.Column("fingerprint", sa.Text, nullable=False),
    sa.Column("created_at", sa.BigInteger, nullable=False),
    sa.Column("updated_at", sa.BigInteger, nullable=False),
    sa.Column("version", sa.Integer, nullable=False),
    sa.Column("size", sa.BigInteger, nullable=False, index=True),  # bytes, with its files
    sa.Column("basis", sa.Text, nullable=False),  # a hash of its plant and options
    sa.Column("read_key", sa.Text, nullable=False),  # a hash of all that `read` follows from
    sa.Column(
        "heading", sa.LargeBinary, nullable=False
    ),  # what lists give of a cellplan.v1.Scenario
    sa.Column("details", sa.LargeBinary, nullable=False),  # its other fields
    sa.Column("plant", sa.LargeBinary),  # a cellplan.v1.Plant, with all choices made
    sa.Column("read", sa.LargeBinary, nullable=False),  # a cellplan.v1.Scenario, before any edit
    sa.UniqueConstraint("owner", "key"),
    sa.Index("ix_cellplan_scenarios_newest", "owner", "created_at", "id"),
)
scenario_files = sa.Table(
    "cellplan_scenario_files",
    _tables,
    sa.Column("scenario", sa.ForeignKey(scenarios.c.id, ondelete="CASCADE"), primary_key=True),
    sa.Column("digest", sa.Text, primary_key=True),
    sa.Column("content", sa.LargeBinary, nullable=False),
)


def prepare(connection: sa.Connection) -> bytes:
    """Make the tables of a new store, or bring an old one up to date. Gives its salt."""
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
    if found.version < VERSION:
        # This comes first, as SQLite begins its transaction at a write to a row.
        connection.execute(about.update().values(version=VERSION))
        _from_version_1(connection)
    return bytes(found.salt)


def _from_version_1(connection: sa.Connection) -> None:
    """It had no scenarios and no webhooks."""
    of_webhooks = (column for column in jobs.c if column.name.startswith("webhook"))
    for column in (jobs.c.scenario, jobs.c.kind, jobs.c.basis, *of_webhooks, requests.c.start):
        definition = sa.schema.CreateColumn(column).compile(connection)
        connection.exec_driver_sql(f"ALTER TABLE {column.table} ADD COLUMN {definition}")
    _plans_of_scenarios.create(connection)
    _calls_due.create(connection)
    _tables.create_all(connection)


def try_writing(connection: sa.Connection) -> None:
    """Write about as much as a small job does, and leave nothing of it."""
    connection.execute(about.insert().values(version=0, salt=secrets.token_bytes(2**17)))
    connection.execute(about.delete().where(about.c.version == 0))
