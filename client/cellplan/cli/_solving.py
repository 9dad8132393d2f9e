"""What a command has around its call of the planner."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from cellplan import InvalidInputError, Planner, Plant
from cellplan._database_address import DatabaseAddress
from cellplan.cli import _terminal
from cellplan.cli._connecting import ConnectionFlags
from cellplan.tables._plant.reading import is_json
from cellplan.tables._plant.service_faults import in_terms_of_tables


@contextmanager
def solving(
    path: Path | DatabaseAddress, plant: Plant, connection: ConnectionFlags
) -> Iterator[tuple[Planner, dict[str, Any]]]:
    """A planner, and the arguments that give its call a progress bar and the timeout."""
    with (
        faults_by_table(path, plant),
        _terminal.progress_bar() as progress,
        connection.planner() as planner,
    ):
        yield planner, {"progress": progress, "timeout": connection.timeout}


@contextmanager
def faults_by_table(path: Path | DatabaseAddress, plant: Plant) -> Iterator[None]:
    """Give a service's faults the table, name and column in place of their path in the request."""
    try:
        yield
    except InvalidInputError as error:
        if is_json(path):  # There the paths are the user's own.
            raise
        raise in_terms_of_tables(error, plant) from None
