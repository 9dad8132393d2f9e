"""Joins a service to the runtime, neither of which knows the other by name."""

from importlib import import_module

from cellplan_services.runtime.process import run
from cellplan_services.runtime.settings import Settings


def serve_by_name(name: str, settings: Settings) -> None:
    """Serve until told to stop. A replica loads the solvers of its own service only."""
    run(import_module(f"cellplan_services.{name}.servicer").SERVICE, settings)
