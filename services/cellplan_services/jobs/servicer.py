"""Which operation answers each method of JobService."""

from functools import partial

from cellplan import Part, Period, Plant
from cellplan._transport.remote import RemoteTransport
from cellplan.v1 import jobs_pb2
from cellplan_services.jobs.operations import Operations
from cellplan_services.jobs.settings import JobSettings
from cellplan_services.jobs.work.results import result_of
from cellplan_services.runtime.service import Lane, Method, Service


def service_of(operations: Operations, settings: JobSettings) -> Service:
    reading = partial(Method, lane=Lane.CHECK, takes_caller=True)
    lookup = partial(Method, lane=Lane.LOOKUP, takes_caller=True)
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
