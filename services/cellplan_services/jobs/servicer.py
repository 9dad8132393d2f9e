"""Which operation answers each method of JobService and ScenarioService."""

from functools import partial

from cellplan import Part, Period, Plant
from cellplan._transport.remote import RemoteTransport
from cellplan.v1 import jobs_pb2, scenarios_pb2
from cellplan_services.jobs.operations import Operations
from cellplan_services.jobs.scenarios.operations import ScenarioOperations
from cellplan_services.jobs.settings import JobSettings
from cellplan_services.jobs.work.results import result_of
from cellplan_services.runtime.service import Lane, Method, Service

reading = partial(Method, lane=Lane.CHECK, takes_caller=True)
lookup = partial(Method, lane=Lane.LOOKUP, takes_caller=True)


def scenario_service(operations: ScenarioOperations) -> Service:
    return Service(
        scenarios_pb2.DESCRIPTOR.services_by_name["ScenarioService"],
        methods=(
            reading("CreateScenario", operations.create),
            lookup("GetScenario", operations.get),
            lookup("ListScenarios", operations.list),
            reading("UpdateScenario", operations.update),
            reading("CopyScenario", operations.copy),
            lookup("DeleteScenario", operations.delete),
            reading("GetScenarioFile", operations.file),
            reading("PlanScenario", operations.plan),
            Method("EvaluateScenario", operations.evaluate, lane=Lane.PRICE, takes_caller=True),
        ),
        warm_up=lambda: None,
    )


def job_service(operations: Operations, settings: JobSettings) -> Service:
    return Service(
        jobs_pb2.DESCRIPTOR.services_by_name["JobService"],
        methods=(
            reading("CreateJob", operations.create),
            reading("CheckJob", operations.check),
            lookup("GetJob", operations.get),
            lookup("ListJobs", operations.list),
            lookup("GetJobFile", operations.file),
            lookup("StopJob", operations.stop),
            lookup("DeleteJob", operations.delete),
        ),
        warm_up=partial(_warm_up, settings),
    )


def _warm_up(settings: JobSettings) -> None:
    """With the solvers embedded, load them and the report by planning a tiny plant."""
    with settings.solvers() as planner:
        if not isinstance(planner._transport, RemoteTransport):
            parts = [Part(name, {name: 1}, {"1": 1}) for name in "ab"]
            period = Period("1", hours=1, transfer_cost=1, relocation_cost=1)
            result_of(planner.plan(Plant(parts, [period]), cells=2, effort=0.01))
