"""Scenarios as their callers see them. A caller reaches no scenario but its own."""

import uuid
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from cellplan import ConflictError, Fault, NotFoundError
from cellplan.v1 import jobs_pb2, plant_pb2
from cellplan.v1.assignment_pb2 import EvaluateRequest
from cellplan.v1.scenarios_pb2 import ListScenariosResponse, Scenario, ScenarioFile
from cellplan_services.jobs.store.pages import ID, newest_first, next_token
from cellplan_services.jobs.store.schema import files, jobs, scenario_files, scenarios
from cellplan_services.jobs.store.store import DONE, Enqueue, Store, Submission, now, shortened
from cellplan_services.runtime.statuses import KeyInUseError, StaleError

# A job of a scenario keeps an EvaluateRequest for its plan under this name. No caller sees it.
LAYOUT_FILE = ".layout"

_HEADING = "name", "files", "picture"
_LISTED = "id", "version", "created_at", "updated_at", "basis", "heading"
# About what the database takes for a row, so that empty scenarios fill the store too.
_LEAST_BYTES = 4096


@dataclass(frozen=True)
class Version:
    """All that is kept of a scenario as it is now, but for its files' contents."""

    scenario: Scenario
    plant: plant_pb2.Plant | None
    basis: str
    """A hash of the plant and the options."""
    read: Scenario
    """What the files came to, before the edits."""
    read_key: str

    def row(self) -> dict[str, Any]:
        given = {field.name: value for field, value in self.scenario.ListFields()}
        heading = Scenario(**{name: given.pop(name) for name in _HEADING if name in given})
        details = Scenario(**{name: given[name] for name in given.keys() - _LISTED})
        blobs = {"heading": heading, "details": details, "read": self.read, "plant": self.plant}
        row = {name: message and message.SerializeToString() for name, message in blobs.items()}
        size = sum(len(blob or b"") for blob in row.values()) + _LEAST_BYTES
        size += sum(file.size for file in _held(self.scenario))
        return row | {"basis": self.basis, "read_key": self.read_key, "size": size}


class Scenarios:
    """A `version` of 0 is whichever the scenario has. Any other that is stale raises."""

    def __init__(self, store: Store) -> None:
        self._store = store

    def add(self, submission: Submission, first: Version, contents: Mapping[str, bytes]) -> str:
        """Gives the new scenario's id. `contents` go by their digests."""
        new_id, time = uuid.uuid4().hex, now()
        row = first.row() | {"id": new_id, "version": 1, "created_at": time, "updated_at": time}
        row |= {"key": submission.key, "fingerprint": submission.fingerprint}
        try:
            with self._store.transaction() as connection:
                owner = self._store.owner(submission.caller)
                connection.execute(scenarios.insert().values(owner=owner, **row))
                _keep_files(connection, new_id, first.scenario, contents)
        except sa.exc.IntegrityError:
            if earlier := self.made_for(submission):  # The same key came twice at once.
                return earlier
            raise
        return new_id

    def made_for(self, submission: Submission) -> str | None:
        """The id of the one with the submission's key. Raises if that was another request's."""
        if submission.key is None:
            return None
        query = self._of(submission.caller, "id", "fingerprint")
        with self._store.transaction() as connection:
            row = connection.execute(query.where(scenarios.c.key == submission.key)).first()
        if row and row.fingerprint != submission.fingerprint:
            cause = f"was used for another request, which made the scenario {row.id}"
            raise KeyInUseError([Fault("idempotency_key", cause)])
        return row.id if row else None

    def replace(
        self, caller: str, old: Scenario, new: Version, contents: Mapping[str, bytes]
    ) -> Scenario:
        """Gives the scenario as this change left it, whatever change comes next."""
        with self._store.transaction() as connection:
            self._lock(connection, caller, old.id, old.version)
            change = scenarios.update().where(scenarios.c.id == old.id)
            connection.execute(
                change.values(version=old.version + 1, updated_at=now(), **new.row())
            )
            _keep_files(connection, old.id, new.scenario, contents)
            return self._whole(connection, caller, old.id)

    def get(self, caller: str, scenario_id: str) -> Scenario:
        with self._store.transaction() as connection:
            return self._whole(connection, caller, scenario_id)

    def version(self, caller: str, scenario_id: str, version: int) -> Version:
        """Without its plans."""
        names = *_LISTED, "details", "plant", "read", "read_key"
        with self._store.transaction() as connection:
            row = self._row(connection, caller, scenario_id, version, *names)
        scenario = _scenario(row)
        scenario.MergeFromString(row.details)
        plant = None if row.plant is None else plant_pb2.Plant.FromString(row.plant)
        return Version(scenario, plant, row.basis, Scenario.FromString(row.read), row.read_key)

    def contents(
        self, caller: str, scenario: Scenario, wanted: Iterable[ScenarioFile]
    ) -> dict[str, bytes]:
        """Of files that the scenario had at its version, by their digests."""
        query = sa.select(scenario_files.c.digest, scenario_files.c.content).where(
            scenario_files.c.scenario == scenario.id,
            scenario_files.c.digest.in_([file.digest for file in wanted]),
        )
        with self._store.transaction() as connection:
            found = {digest: bytes(content) for digest, content in connection.execute(query)}
            self._row(connection, caller, scenario.id, scenario.version)
        return found

    def page(self, caller: str, size: int, token: str) -> ListScenariosResponse:
        query = newest_first(self._of(caller, *_LISTED), scenarios, size, token)
        with self._store.transaction() as connection:
            rows = connection.execute(query).all()
            listed = [self._with_plans(connection, row, most=1) for row in rows[:size]]
        return ListScenariosResponse(scenarios=listed, next_page_token=next_token(rows, size))

    def erase(self, caller: str, scenario_id: str, version: int) -> None:
        with self._store.transaction() as connection:
            self._lock(connection, caller, scenario_id, version)
            connection.execute(jobs.delete().where(jobs.c.scenario == scenario_id))
            connection.execute(scenarios.delete().where(scenarios.c.id == scenario_id))

    def add_plan(
        self,
        submission: Submission,
        details: jobs_pb2.Job,
        scenario: Scenario,
        enqueue: Enqueue,
        most: int,
    ) -> jobs_pb2.Job:
        """Keep and enqueue a job, unless the scenario has changed or has the most plans."""

        def enqueue_if_unchanged(connection: sa.Connection, job_id: str) -> None:
            self._lock(connection, submission.caller, scenario.id, scenario.version)
            count = sa.select(sa.func.count()).where(jobs.c.scenario == scenario.id)
            if (connection.scalar(count) or 0) > most:
                cause = f"the scenario is at its limit of {most} plans; erase some"
                raise ConflictError([Fault("", cause)])
            enqueue(connection, job_id)

        return self._store.add(submission, details, enqueue_if_unchanged)

    def plan(
        self, caller: str, scenario_id: str, version: int, job_id: str
    ) -> tuple[EvaluateRequest, Any]:
        """A plan's plant, schedule and rules, and its job's `details`, `kind` and `basis`."""
        query = (
            sa.select(files.c.content, jobs.c.details, jobs.c.kind, jobs.c.basis)
            .join(jobs)
            .where(jobs.c.id == job_id, jobs.c.scenario == scenario_id, jobs.c.state == DONE)
            .where(files.c.name == LAYOUT_FILE)
        )
        with self._store.transaction() as connection:
            self._row(connection, caller, scenario_id, version)
            if not ID.fullmatch(job_id) or not (row := connection.execute(query).first()):
                raise NotFoundError("the scenario has no such plan that is done")
        return EvaluateRequest.FromString(row.content), row

    def _of(self, caller: str, *names: str) -> sa.Select[Any]:
        columns = (scenarios.c[name] for name in dict.fromkeys(names))
        return sa.select(*columns).where(scenarios.c.owner == self._store.owner(caller))

    def _row(
        self, connection: sa.Connection, caller: str, scenario_id: str, version: int, *names: str
    ) -> sa.Row[Any]:
        query = self._of(caller, "version", *names).where(scenarios.c.id == scenario_id)
        if not ID.fullmatch(scenario_id) or not (row := connection.execute(query).first()):
            raise NotFoundError("there is no such scenario; it may have been erased")
        if version not in (0, row.version):
            cause = (
                f"the scenario has been changed elsewhere, and is at version {row.version}, not "
                f"{version}; get it again, and repeat this"
            )
            raise StaleError([Fault("version", cause)])
        return row

    def _lock(self, connection: sa.Connection, caller: str, scenario_id: str, version: int) -> None:
        """A write holds the row until the transaction ends, on SQLite as on Postgres."""
        self._row(connection, caller, scenario_id, version)
        touch = scenarios.update().where(scenarios.c.id == scenario_id)
        connection.execute(touch.values(version=scenarios.c.version))
        self._row(connection, caller, scenario_id, version)

    def _whole(self, connection: sa.Connection, caller: str, scenario_id: str) -> Scenario:
        row = self._row(connection, caller, scenario_id, 0, *_LISTED, "details")
        scenario = self._with_plans(connection, row, most=None)
        scenario.MergeFromString(row.details)
        return scenario

    def _with_plans(
        self, connection: sa.Connection, row: sa.Row[Any], most: int | None
    ) -> Scenario:
        scenario = _scenario(row)
        query = sa.select(jobs).where(jobs.c.scenario == row.id).order_by(jobs.c.created_at.desc())
        for own in connection.execute(query.limit(most)):
            job = shortened(self._store.job_of(own))
            scenario.plans.add(job=job, kind=own.kind, current=own.basis == row.basis)
        return scenario


def _scenario(row: sa.Row[Any]) -> Scenario:
    scenario = Scenario.FromString(row.heading)
    scenario.id, scenario.version = row.id, row.version
    scenario.created_at.FromMicroseconds(row.created_at)
    scenario.updated_at.FromMicroseconds(row.updated_at)
    return scenario


def _held(scenario: Scenario) -> list[ScenarioFile]:
    return [*scenario.files, *[scenario.picture] * scenario.HasField("picture")]


def _keep_files(
    connection: sa.Connection, scenario_id: str, scenario: Scenario, contents: Mapping[str, bytes]
) -> None:
    wanted, own = (
        {file.digest for file in _held(scenario)},
        scenario_files.c.scenario == scenario_id,
    )
    connection.execute(scenario_files.delete().where(own, scenario_files.c.digest.not_in(wanted)))
    for digest in wanted - set(connection.scalars(sa.select(scenario_files.c.digest).where(own))):
        row = {"scenario": scenario_id, "digest": digest, "content": contents[digest]}
        connection.execute(scenario_files.insert().values(row))
