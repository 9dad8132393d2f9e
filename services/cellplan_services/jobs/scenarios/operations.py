"""What each call of ScenarioService does. `caller` is what the runtime made of the token."""

import dataclasses
import hashlib
from collections.abc import Callable, Mapping

from cellplan import Fault, InvalidInputError, NotFoundError, Planner, Plant
from cellplan._codec import from_message
from cellplan._documents import as_json
from cellplan._errors import invalid
from cellplan.v1 import jobs_pb2, plant_pb2
from cellplan.v1 import scenarios_pb2 as pb
from cellplan.v1.assignment_pb2 import AssignRequest, EvaluateRequest, PlanOptions
from cellplan_services.jobs import limits
from cellplan_services.jobs.intake.plain_words import rewording_faults
from cellplan_services.jobs.intake.stand_ins import known_in
from cellplan_services.jobs.room import Room
from cellplan_services.jobs.scenarios import changes, layouts
from cellplan_services.jobs.scenarios.assessment import assess
from cellplan_services.jobs.scenarios.evaluation import evaluate
from cellplan_services.jobs.scenarios.reading import read_files, reading_key
from cellplan_services.jobs.scenarios.values import NO_HOURS
from cellplan_services.jobs.store.pages import page_size
from cellplan_services.jobs.store.scenarios import Scenarios, Version
from cellplan_services.jobs.store.store import Origin, Store, Submission
from cellplan_services.jobs.work.engine import Engine

PICTURE = "picture"


class ScenarioOperations:
    def __init__(
        self, store: Store, engine: Engine, room: Room, solvers: Callable[[], Planner]
    ) -> None:
        self._store = store
        self._scenarios = Scenarios(store)
        self._engine = engine
        self._room = room
        self._solvers = solvers

    def create(self, request: pb.CreateScenarioRequest, caller: str) -> pb.CreateScenarioResponse:
        submission = Submission.of(request, caller)
        if not (made := self._scenarios.made_for(submission)):
            self._room.check_store()
            with rewording_faults():
                scenario, contents = changes.changed(pb.Scenario(), request)
            read = read_files(_by_name(scenario, contents), scenario.choices)
            made = self._scenarios.add(submission, self._version(scenario, read), contents)
        return pb.CreateScenarioResponse(scenario=self._scenarios.get(caller, made))

    def get(self, request: pb.GetScenarioRequest, caller: str) -> pb.GetScenarioResponse:
        return pb.GetScenarioResponse(scenario=self._scenarios.get(caller, request.id))

    def list(self, request: pb.ListScenariosRequest, caller: str) -> pb.ListScenariosResponse:
        return self._scenarios.page(caller, page_size(request.page_size), request.page_token)

    def update(self, request: pb.UpdateScenarioRequest, caller: str) -> pb.UpdateScenarioResponse:
        if not request.version:
            raise invalid("version", "is required: give that of the scenario as you last saw it")
        old = self._scenarios.version(caller, request.id, request.version)
        if request.files or request.HasField("picture"):
            self._room.check_store()
        with rewording_faults():
            scenario, contents = changes.changed(old.scenario, request)
        read = old.read
        if reading_key(scenario) != old.read_key:
            kept = self._scenarios.contents(caller, old.scenario, scenario.files)
            read = read_files(_by_name(scenario, kept | contents), scenario.choices)
        new = self._scenarios.replace(caller, old.scenario, self._version(scenario, read), contents)
        if request.files or request.remove_files or request.HasField("picture"):
            self._engine.housekeeping.note_erasure()
        return pb.UpdateScenarioResponse(scenario=new)

    def copy(self, request: pb.CopyScenarioRequest, caller: str) -> pb.CopyScenarioResponse:
        submission = Submission.of(request, caller)
        if not (made := self._scenarios.made_for(submission)):
            self._room.check_store()
            version = self._scenarios.version(caller, request.id, request.version)
            own = version.scenario
            contents = self._scenarios.contents(caller, own, (*own.files, own.picture))
            own.name = request.name.strip() or f"Copy of {own.name}"[: limits.NAME_LENGTH]
            made = self._scenarios.add(submission, version, contents)
        return pb.CopyScenarioResponse(scenario=self._scenarios.get(caller, made))

    def delete(self, request: pb.DeleteScenarioRequest, caller: str) -> pb.DeleteScenarioResponse:
        self._scenarios.erase(caller, request.id, request.version)
        self._engine.housekeeping.note_erasure()
        return pb.DeleteScenarioResponse()

    def file(self, request: pb.GetScenarioFileRequest, caller: str) -> pb.GetScenarioFileResponse:
        version = self._scenarios.version(caller, request.id, 0)
        own = version.scenario
        if request.name == PICTURE and own.HasField("picture"):
            [content] = self._scenarios.contents(caller, own, [own.picture]).values()
        elif request.name == "plant.json" and version.plant is not None:
            content = as_json(from_message(Plant, version.plant))
        elif request.name == "recipe.toml" and version.plant is not None:
            content = own.reading.settings.encode()
        else:
            raise NotFoundError(
                "the scenario has no such file; it has plant.json and recipe.toml once its tables "
                "are read, and picture once it is given one"
            )
        return pb.GetScenarioFileResponse(content=content)

    def plan(self, request: pb.PlanScenarioRequest, caller: str) -> pb.PlanScenarioResponse:
        asked = Submission.of(request, caller)
        if earlier := self._store.made_for(asked):
            return pb.PlanScenarioResponse(job=earlier)
        if request.keep and not request.HasField("layout"):
            raise invalid("layout", "is required with keep")
        version = self._scenarios.version(caller, request.id, request.version)
        scenario = version.scenario
        details = jobs_pb2.Job(name=request.name.strip() or scenario.name, reading=scenario.reading)
        origin = Origin(scenario.id, "proposed" if scenario.proposes else "planned", version.basis)
        if request.layout.plan:
            layout, source = self._scenarios.plan(caller, request.id, 0, request.layout.plan)
            details.reading.CopyFrom(jobs_pb2.Job.FromString(source.details).reading)
            origin = dataclasses.replace(origin, basis=source.basis)
        elif request.HasField("layout"):
            layout = layouts.as_today(_plant_to_plan(version), scenario.choices.options)
            if not known_in(layout.plant).hours:
                raise InvalidInputError([NO_HOURS])
        else:
            layout = EvaluateRequest(plant=_plant_to_plan(version))
        if request.HasField("layout"):
            layouts.make_drags(layout, request.layout.drags)
            start = AssignRequest(
                start_from=layout.schedule,
                options=PlanOptions(
                    rules=layout.rules,
                    held_machines=sorted({drag.machine for drag in request.layout.drags}),
                ),
            )
            kind = "kept" if request.keep else "improved"
            origin = dataclasses.replace(origin, kind=kind, start=start.SerializeToString())
        job_request = jobs_pb2.CreateJobRequest(
            plant=layout.plant, options=scenario.choices.options, name=details.name
        )
        submission = dataclasses.replace(
            asked, content=job_request.SerializeToString(), origin=origin
        )
        job = self._room.admit(
            submission,
            lambda: self._scenarios.add_plan(
                submission, details, scenario, self._engine.enqueue, limits.PLANS
            ),
        )
        self._engine.wake()
        return pb.PlanScenarioResponse(job=job)

    def evaluate(
        self, request: pb.EvaluateScenarioRequest, caller: str
    ) -> pb.EvaluateScenarioResponse:
        which = caller, request.id, request.version
        if request.layout.plan:
            layout, _ = self._scenarios.plan(*which, request.layout.plan)
        else:
            version = self._scenarios.version(*which)
            layout = layouts.as_today(_plant_of(version), version.scenario.choices.options)
        layouts.make_drags(layout, request.layout.drags)
        with rewording_faults():
            evaluation = evaluate(layout, self._solvers, lead_time=request.lead_time)
        return pb.EvaluateScenarioResponse(evaluation=evaluation)

    def _version(self, scenario: pb.Scenario, read: pb.Scenario) -> Version:
        plant = assess(scenario, read, self._solvers)
        planned = jobs_pb2.CreateJobRequest(plant=plant, options=scenario.choices.options)
        basis = hashlib.sha256(planned.SerializeToString(deterministic=True)).hexdigest()
        return Version(scenario, plant, basis, read, reading_key(scenario))


def _by_name(scenario: pb.Scenario, contents: Mapping[str, bytes]) -> dict[str, bytes]:
    return {file.name: contents[file.digest] for file in scenario.files}


def _plant_of(version: Version) -> plant_pb2.Plant:
    if version.plant is None:
        raise _in_the_way(version.scenario)
    return version.plant


def _plant_to_plan(version: Version) -> plant_pb2.Plant:
    if version.scenario.faults:
        raise _in_the_way(version.scenario)
    return _plant_of(version)


def _in_the_way(scenario: pb.Scenario) -> InvalidInputError:
    faults = [Fault(own.place, f"{own.cause}; answer that first") for own in scenario.questions]
    faults += (Fault(fault.field, fault.description) for fault in scenario.faults)
    return InvalidInputError(faults or [Fault("files", "the scenario has none yet")])
