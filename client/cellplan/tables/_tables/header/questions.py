"""Asks about the columns that a header lacks, or has twice."""

import itertools
from collections.abc import Iterator

from cellplan._errors import Fault
from cellplan._wording import quoted, some
from cellplan.tables._grids.grid import Grid
from cellplan.tables._options import ReadOptions
from cellplan.tables._questions import Answer, Question, answer, question
from cellplan.tables._schemas import DEMAND, Schema
from cellplan.tables._spelling.dates import has_time_of_day
from cellplan.tables._spelling.measures import MEASURES
from cellplan.tables._spelling.values import as_text
from cellplan.tables._spelling.vocabulary import key, listed
from cellplan.tables._tables.header.roles_by_heading import matches
from cellplan.tables._tables.header.roles_by_values import is_raw_stock
from cellplan.tables._tables.header.row import (
    Header,
    sample_below,
)
from cellplan.tables._tables.header.sample import Sample


def faults_of(header: Header, grid: Grid, schema: Schema, options: ReadOptions) -> Iterator[Fault]:
    place, columns = grid.row_place(header.index), header.columns
    missing = [] if header.across else schema.missing(columns)
    if schema is DEMAND and missing == ["period"]:
        missing = []  # One figure a part is a single period's demand.
    for role in schema.roles:
        chosen = options.columns.get(f"{schema.name}.{role}")
        if chosen and role not in grid.roles and not matches(header.cells, role, schema, options):
            yield Fault(
                place, f"there is no column {quoted(chosen)} for --column {schema.name}.{role}"
            )
        elif role in missing:
            yield missing_column(role, header, grid, schema)
        elif role in header.rivals and role in columns:
            first, second = sorted((columns[role], header.rivals[role]))
            both = [as_text(header.cells[n]).strip() for n in (first, second)]
            yield question(
                place,
                f"columns {first + 1} and {second + 1}, {' and '.join(map(quoted, both))}, could "
                f"both be the {role}",
                [taking(heading, role, schema) for heading in both if both[0] != both[1]],
                f"rename one, or choose with --column {schema.name}.{role}=HEADER",
            )
    if (
        "operation" in schema.roles
        and "part" in columns
        and f"{schema.name}.part" not in options.columns
    ):
        yield from _questions_about_the_part(header, grid, schema)


def missing_column(role: str, header: Header, grid: Grid, schema: Schema) -> Question:
    """The question which column has a role, with an answer for each that could."""
    sample, table = sample_below(header, grid), schema.name
    taken = {n for r, n in header.columns.items() if r in schema.required}
    free = [n for n, heading in enumerate(sample.headings) if heading and n not in taken]
    if role in MEASURES:
        free = [n for n in free if sample.has_numbers(n)] or free
    advice = f"name one {role}, or say which it is with --column {table}.{role}=HEADER"
    answers = [taking(sample.headings[n], role, schema) for n in free]
    if role == "minutes" and "total_minutes" in schema.roles:
        answers += (taking(sample.headings[n], "total_minutes", schema) for n in free)
        answers += _moments_as_times(sample, schema)
        advice += (
            f". For the time of a whole job it is {table}.total_minutes, and for a log "
            f"{table}.start and {table}.end"
        )
    cause = f"no column for {role} among {some(filter(None, sample.headings), 12)}"
    return question(grid.row_place(header.index), cause, answers, advice)


def taking(heading: str, role: str, schema: Schema) -> Answer:
    """The answer that gives a column a role."""
    meaning = {"minutes": "time of one piece", "total_minutes": "time of the whole job"}
    label = f"{quoted(heading)} is the {meaning.get(role, role.replace('_', ' '))}"
    return answer(label, columns={f"{schema.name}.{role}": heading})


def _moments_as_times(sample: Sample, schema: Schema) -> Iterator[Answer]:
    moments = [h for n, h in enumerate(sample.headings) if sample.mostly(n, has_time_of_day)]
    for start, end in itertools.pairwise(moments):
        columns = {f"{schema.name}.start": start, f"{schema.name}.end": end}
        yield answer(f"work runs from {quoted(start)} to {quoted(end)}", columns=columns)


def _questions_about_the_part(header: Header, grid: Grid, schema: Schema) -> Iterator[Question]:
    place, columns = grid.row_place(header.index), header.columns
    sample = sample_below(header, grid)
    if is_raw_stock(sample, part := columns["part"]) or _is_shared_by_names(sample, header):
        finer = [
            h
            for n, h in enumerate(sample.headings)
            if h
            and n != columns.get("machine")
            and sample.determines(n, part)
            and sample.count_distinct(n) > sample.count_distinct(part)
            and (n in map(columns.get, ("order", "component")) or n not in columns.values())
        ]
        if finer:
            heading, stock = sample.headings[part], as_text(sample.filled(part)[0])
            cause = f"{quoted(heading)} holds raw stock such as {quoted(stock)}, and not parts"
            yield question(
                place, cause, [taking(h, "part", schema) for h in (*finer, sample.headings[part])]
            )


def _is_shared_by_names(sample: Sample, header: Header) -> bool:
    """Whether each "Material", a word such as "Oak", has several names with a route each."""
    part = header.columns["part"]
    if key(sample.headings[part]) not in listed("materials") or "order" in header.columns:
        return False
    return sample.mostly(part, lambda value: not any(map(str.isdigit, as_text(value)))) and any(
        sample.determines(n, part)
        and 2 * sample.count_distinct(part) <= sample.count_distinct(n) <= len(sample) / 2
        for n in range(len(sample.headings))
        if n not in header.columns.values() and sample.has_text(n)
    )
