"""Opens a database for the tables that the options name. No upload ever leads here."""

from collections.abc import Iterator

from cellplan._database_address import DatabaseAddress
from cellplan._errors import invalid
from cellplan.tables._grids.sources import Sources
from cellplan.tables._options import ReadOptions
from cellplan.tables._recipe.plain import table_recipe
from cellplan.tables._recipe.steps import Join


def database_sources(address: DatabaseAddress, options: ReadOptions) -> Sources:
    try:
        from cellplan.tables._grids.database.tables import read_database
    except ModuleNotFoundError as error:
        if error.name != "sqlalchemy":
            raise
        cause = "needs SQLAlchemy. Install it with: pip install sqlalchemy"
        raise invalid(str(address), cause) from None
    return read_database(address, options.queries, filter(None, _named(options)))


def _named(options: ReadOptions) -> Iterator[str]:
    yield from options.tables.values()
    for table, plain in options.recipe.items():
        recipe = table_recipe(table, plain)
        if table not in options.tables:
            yield recipe.source
        yield from (step.source for step in recipe.steps if isinstance(step, Join))
