"""Joins the services to the runtime, neither of which knows the other by name."""

from importlib import import_module

from cellplan_services.jobs.settings import JobSettings
from cellplan_services.runtime.process import run, supervise
from cellplan_services.runtime.service import Service
from cellplan_services.runtime.settings import Settings


def load(name: str) -> Service:
    """Import one service, so that a replica holds no solvers but its own."""
    service: Service = import_module(f"cellplan_services.{name}.servicer").SERVICE
    return service


def serve_by_name(name: str, settings: Settings) -> None:
    """Serve until told to stop."""
    run(load(name), settings)


def serve_jobs(settings: Settings, own: JobSettings) -> None:
    """Likewise for jobs, whose libraries no solver should have to load."""
    from cellplan_services.jobs.replica import JobsReplica

    supervise(lambda: JobsReplica(settings, own), settings)


def warm_up_all() -> None:
    """Compile every kernel into the cache. The image is built with this."""
    from cellplan_services.kernels import load_all

    methods = (f"assignment.{folder}.calls" for folder in ("family", "flow", "proposal"))
    for name in ("clustering.operations", *methods):
        import_module(f"cellplan_services.{name}")
    load_all()
