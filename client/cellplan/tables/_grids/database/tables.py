"""Chooses the tables of a database that are read, and reads them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import partial

import sqlalchemy as sa

from cellplan._database_address import DatabaseAddress
from cellplan._errors import InvalidInputError, invalid
from cellplan._wording import quoted, some
from cellplan.tables import _limits
from cellplan.tables._grids.database.connecting import begin, connected, naming_failures
from cellplan.tables._grids.database.rows import rows_of
from cellplan.tables._grids.database.statements import check_only_reads, is_ordered
from cellplan.tables._grids.grid import Grid
from cellplan.tables._grids.sources import Source, Sources

_BATCH_ROWS = 1_000
# These are listed first, among names that are too many to list.
_OF_PRODUCTION = re.compile("rout|oper|work|job|demand|mrp|production", re.IGNORECASE)


def read_database(
    address: DatabaseAddress, queries: Mapping[str, str], named: Iterable[str]
) -> Sources:
    """The queries and the `named` tables. With no queries, a small database is read whole."""
    for name, query in queries.items():
        check_only_reads(query, f"query {quoted(name)}")
    with connected(address) as connection:
        database = _Database(address, connection)
        own = {name.casefold() for name in queries}
        wanted = [name for name in dict.fromkeys(named) if name.casefold() not in own]
        names = database.names() if wanted or not queries else []
        is_whole = not queries and len(names) <= _limits.DATABASE_TABLES
        if not (queries or wanted or (names and is_whole)):
            raise invalid(str(address), _no_choice(names))
        found = {name: database.find(name, names) for name in wanted}
        if not is_whole and (lacking := [name for name in wanted if not found[name]]):
            listed = some(_likeliest(names), 12) or "none"
            cause = f"has no table or view {quoted(lacking[0])}; it has {listed}"
            raise invalid(str(address), cause)
        tables = dict.fromkeys(filter(None, found.values()))
        grids = [database.query(name, query) for name, query in queries.items()]
        grids += map(database.table, tables)
        sources = [Source(grid.name, grid.name, partial(list, [grid])) for grid in grids]
        others = [(None, name) for name in names if is_whole and (None, name) not in tables]
        sources += (database.source(name, is_alone=len(names) == 1) for _, name in others)
    return Sources(str(address), sources, is_database=True)


class _Database:
    def __init__(self, address: DatabaseAddress, connection: sa.Connection) -> None:
        self._address, self._connection = address, connection
        self._inspector = sa.inspect(connection)
        self._cells = 0

    def names(self, schema: str | None = None) -> list[str]:
        with naming_failures(self._address, str(self._address), "read"):
            return sorted({*self._inspector.get_table_names(schema), *self._views(schema)})

    def find(self, wanted: str, names: Sequence[str]) -> tuple[str | None, str] | None:
        """The schema and the name of a table, which may be given as SCHEMA.NAME."""
        if name := _spelt(wanted, names):
            return None, name
        given, _, rest = wanted.partition(".")
        with naming_failures(self._address, str(self._address), "read"):
            schema = _spelt(given, self._inspector.get_schema_names()) if rest else None
        return (schema, name) if schema and (name := _spelt(rest, self.names(schema))) else None

    def source(self, name: str, is_alone: bool) -> Source:
        """A table that nobody asked for. As with a file, its faults matter only if it is taken."""
        try:
            return Source(name, name, partial(list, [self.table((None, name))]))
        except InvalidInputError as error:
            if is_alone or self._connection.invalidated or self._cells > _limits.WORKBOOK_CELLS:
                raise
            with naming_failures(self._address, str(self._address), "read"):
                begin(self._connection)
            return Source(name, name, partial(_raise, InvalidInputError(error.faults)))

    def table(self, which: tuple[str | None, str]) -> Grid:
        schema, name = which
        label = f"{schema}.{name}" if schema else name
        place = f"{self._address}, table {quoted(label)}"
        with naming_failures(self._address, place, "read"):
            key, has_order = self._order(schema, name)
            table = sa.table(sa.quoted_name(name, None), schema=schema)
            select = sa.select(sa.text("*")).select_from(table).order_by(*map(sa.column, key))
            result = self._connection.execute(select, execution_options={"stream_results": True})
            kind = f"table, in the order of {some(key)}" if key else "table or view"
            return self._grid(place, label, result, kind, has_order)

    def query(self, name: str, query: str) -> Grid:
        place = f"{self._address}, query {quoted(name)}"
        with naming_failures(self._address, place, "read"):
            # With no parameters, a % or a colon in it is only itself.
            result = self._connection.exec_driver_sql(
                query.strip().removesuffix(";"),
                execution_options={"stream_results": True, "no_parameters": True},
            )
            return self._grid(place, name, result, "query", is_ordered(query))

    def _views(self, schema: str | None) -> list[str]:
        views = self._inspector.get_view_names(schema)
        try:
            return [*views, *self._inspector.get_materialized_view_names(schema)]
        except NotImplementedError:
            return views

    def _order(self, schema: str | None, name: str) -> tuple[list[str], bool]:
        """The columns to sort by, and whether the rows then stand as somebody has listed them."""
        if name in self._views(schema):
            return [], is_ordered(self._inspector.get_view_definition(name, schema) or "")
        if key := self._inspector.get_pk_constraint(name, schema)["constrained_columns"]:
            kinds = {own["name"]: own["type"] for own in self._inspector.get_columns(name, schema)}
            return key, isinstance(kinds[key[-1]], sa.Integer)
        return (["rowid"], True) if self._connection.dialect.name == "sqlite" else ([], False)

    def _grid(
        self, place: str, name: str, result: sa.CursorResult[tuple[object]], kind: str, order: bool
    ) -> Grid:
        with result:
            rows = rows_of(list(result.keys()), result.partitions(_BATCH_ROWS), place)
        self._cells += len(rows) * len(rows[0])
        if self._cells > _limits.WORKBOOK_CELLS:
            raise invalid(
                str(self._address),
                f"is past the limit of {_limits.WORKBOOK_CELLS:,} cells in all; select less with "
                "[queries] in a recipe",
            )
        dialect = f"{self._connection.dialect.name} {kind}"
        return Grid(place, name, rows, dialect, is_from_database=True, has_order=order)


def _spelt(wanted: str, names: Sequence[str]) -> str | None:
    alike = (name for name in names if name.casefold() == wanted.casefold())
    return wanted if wanted in names else next(alike, None)


def _raise(error: InvalidInputError) -> Sequence[Grid]:
    raise InvalidInputError(error.faults)


def _likeliest(names: Sequence[str]) -> list[str]:
    return sorted(names, key=lambda name: not _OF_PRODUCTION.search(name))


def _no_choice(names: Sequence[str]) -> str:
    if not names:
        return "has no tables or views. Name one in another schema: --table worklist=SCHEMA.NAME"
    return (
        f"has {len(names):,} tables and views, too many to search: {some(_likeliest(names), 12)}. "
        "Name those to read, as in --table worklist=NAME, or --table routings=NAME --table "
        "demand=NAME. To join tables, give a --recipe with SELECT statements under [queries]"
    )
