"""Keeps a parts table with a misnamed column from being passed over as a mere list of parts."""

from cellplan._wording import some
from cellplan.tables._columns.unread_columns import resembles
from cellplan.tables._grids.grid import Grid
from cellplan.tables._questions import answer, ask
from cellplan.tables._schemas import PART_SETTINGS, PARTS
from cellplan.tables._spelling.table_names import table_named
from cellplan.tables._spelling.vocabulary import key
from cellplan.tables._tables.header.questions import missing_column, taking
from cellplan.tables._tables.header.row import sample_below
from cellplan.tables._tables.header.search import likeliest_header
from cellplan.tables._tables.sources.collection import Sources

_PASSING = answer("it is only a list of parts", tables={PARTS.name: ""})
_PASS_OVER = "If it is only a list of parts, give --table parts= (with nothing after the sign)"


def ask_about_unread_parts(sources: Sources, *, prices_trips: bool) -> None:
    """Any system has a list of parts, so it is a fault only where it may have been meant as more.

    That is so if a heading is like a setting's, or if it has the table's own name in a plant that
    `prices_trips`.
    """
    if PARTS in sources or PARTS.name in sources.options.tables:
        return
    for source in sources.unread:
        if table_named(source.name) != PARTS.name:
            continue
        grids, is_exact = source.readable_grids(), key(source.name) == PARTS.name
        if is_exact and prices_trips and grids and not any(grid.rows for grid in grids):
            raise ask(grids[0].place, "is empty", [_PASSING], "fill it in, or remove it")
        for grid in grids:
            _ask(sources, grid, is_exact, prices_trips)


def _ask(sources: Sources, grid: Grid, is_exact: bool, prices_trips: bool) -> None:
    options = sources.options
    if not (header := likeliest_header(grid, PARTS, options)):
        return
    sample, ignored = sample_below(header, grid), set(map(key, options.ignore_columns))
    figures = [
        heading
        for n, heading in enumerate(sample.headings)
        if heading and key(heading) not in ignored
        if n != header.columns.get("part") and sample.has_numbers(n)
    ]
    roles = [role for role in PART_SETTINGS if options.columns.get(f"parts.{role}") != ""]
    alike = [(heading, role) for heading in figures for role in roles if resembles(heading, role)]
    is_meant = any(role in header.columns for role in PART_SETTINGS) or (
        is_exact and (prices_trips or bool(alike))
    )
    if not is_meant:
        return
    place = grid.row_place(header.index)
    if "part" not in header.columns:
        lack = missing_column("part", header, grid, PARTS)
        advice = f"name one part, or say which it is with --column parts.part=HEADER. {_PASS_OVER}"
        raise ask(place, lack.cause, [*lack.answers, _PASSING], advice)
    if choices := alike or [(heading, role) for heading in figures for role in roles]:
        wanted = list(dict.fromkeys(role for _, role in choices))
        raise ask(
            place,
            f"no column for {' or '.join(wanted)} among {some(filter(None, sample.headings), 12)}",
            [*(taking(heading, role, PARTS) for heading, role in choices), _PASSING],
            f"rename one, or say which it is with --column parts.{wanted[0]}=HEADER. {_PASS_OVER}",
        )
