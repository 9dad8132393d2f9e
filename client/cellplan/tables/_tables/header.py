"""Finds a table's header among titles and notes, and gives each role its column."""

import dataclasses
import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from cellplan._errors import Fault, InvalidInputError, invalid
from cellplan._wording import quoted, some
from cellplan.tables._grids.grid import Grid
from cellplan.tables._limits import ROWS_ABOVE_HEADER
from cellplan.tables._options import ReadOptions
from cellplan.tables._questions import Answer, Question, answer, question
from cellplan.tables._schemas import BOM, DEMAND, WORKLIST, Schema
from cellplan.tables._spelling.dates import has_time_of_day, is_a_calendar_date, is_a_period
from cellplan.tables._spelling.headings import Match, is_remark, match
from cellplan.tables._spelling.measures import MEASURES
from cellplan.tables._spelling.values import Row, as_text, is_blank
from cellplan.tables._spelling.vocabulary import key, listed, words
from cellplan.tables._tables.judging import is_raw_stock, judge
from cellplan.tables._tables.sample import SAMPLE_ROWS, Sample

_CHOSEN = Match((-1,), "", is_child=False)
# Two columns for one of these are no reason to stop, as neither would change the load.
_ASIDES = {
    "order",
    "order_line",
    "operation",
    "priority",
    "component",
    "worker",
    "start",
    "end",
    "good_quantity",
    "total_minutes",
}
# In a wide table such a heading is more likely a name, or a sum.
_LONG_ONLY = {"total_minutes", "start", "end", "good_quantity", "component", "worker", "order_line"}


@dataclass(frozen=True, slots=True)
class Header:
    """A table's header.

    Attributes:
        index: Its place among the grid's rows.
        end: The place of the first row after it.
        columns: The column of each role that was found.
        across: In a wide table, the role whose names are the other headings.
        rivals: For a role that two columns have an equal claim to, the other one.
    """

    index: int
    end: int
    cells: Row
    columns: Mapping[str, int]
    across: str | None = None
    rivals: Mapping[str, int] = field(default_factory=dict)


def find_header(grid: Grid, schema: Schema, options: ReadOptions) -> Header:
    """The header, with a column for each role that is required."""
    header = likeliest_header(grid, schema, options)
    if header is None:
        raise invalid(grid.place, f"is empty; it needs the columns {', '.join(schema.required)}")
    if schema.missing(header.columns) and schema.may_be_wide:
        header = _as_wide(header, _row_below(header, grid), schema)
    if faults := list(_faults(header, grid, schema, options)):
        raise InvalidInputError(faults)
    return _with_second_row(header, grid, schema)


def likeliest_header(grid: Grid, schema: Schema, options: ReadOptions) -> Header | None:
    """The row that is most like the header, whatever it lacks. None if the grid is empty."""
    filled = ((n, row) for n, row in enumerate(grid.rows) if not all(map(is_blank, row)))
    rows = []
    for n, row in itertools.islice(filled, ROWS_ABOVE_HEADER + 1):
        is_hopeful = any(
            _matches(row, role, schema, options)
            for role in (*schema.required, "order")
            if role in schema.roles
        )
        roles = schema.roles if is_hopeful else ()
        columns = _assigned(
            {r: [n for _, n in _matches(row, r, schema, options)] for r in roles}, {}
        )
        rows.append(Header(n, n + 1, row, columns))
        if len(schema.required) > 1 and not schema.missing(columns):
            break

    def promise(header: Header) -> tuple[int, ...]:
        width = sum(not is_blank(cell) for cell in header.cells)
        if not schema.missing(header.columns):
            return 2, len(header.columns), width
        if header.columns.keys() & schema.keys or len(header.columns) > 1:
            return 1, width, len(header.columns)
        return 0, width > 1

    return header_at(max(rows, key=promise).index, grid, schema, options) if rows else None


def header_at(index: int, grid: Grid, schema: Schema, options: ReadOptions) -> Header:
    """A row as the header, with its columns judged by their values."""
    row = grid.rows[index]
    sample = Sample(row, grid.rows[index + 1 : index + 1 + SAMPLE_ROWS])
    found = {role: _matches(row, role, schema, options) for role in schema.roles}
    fixed = {role: n for role, n in grid.roles.items() if role in schema.roles}
    for role in schema.roles:
        if f"{schema.name}.{role}" in options.columns and (found[role] or role not in fixed):
            fixed.pop(role, None)
            fixed.update((role, n) for _, n in found[role][:1])
    by_heading = {role: [n for _, n in fits] for role, fits in found.items()}
    judged = judge(by_heading | {role: [n] for role, n in fixed.items()}, sample, schema)
    declined = {role for role in schema.roles if options.columns.get(f"{schema.name}.{role}") == ""}
    columns = _assigned(
        {role: judged[role] for role in schema.roles if role not in declined}, fixed
    )
    if schema is WORKLIST and "part" not in columns and _orders_are_parts(columns, sample):
        columns = {"part": columns["order"], **columns}
    if (
        schema is WORKLIST
        and columns.get("part") in judged["order"][:1]
        and "order" not in declined
    ):
        columns["order"] = columns["part"]  # Each order is to be planned as a part of its own.
    rivals = {
        role: n
        for role, taken in columns.items()
        for fit, n in found[role]
        if n != taken and (fit, taken) in found[role] and role not in grid.roles
        if fit is _CHOSEN or (n in judged[role] and _matters(role, schema))
    }
    return Header(index, index + 1, row, columns, rivals=rivals)


def sample_below(header: Header, grid: Grid) -> Sample:
    return Sample(header.cells, grid.rows[header.end : header.end + SAMPLE_ROWS])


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


def _matters(role: str, schema: Schema) -> bool:
    is_aside = role in _ASIDES or (role == "quantity" and schema.name == "routings")
    return role in schema.required or not is_aside or "order" not in schema.roles


def _orders_are_parts(columns: Mapping[str, int], sample: Sample) -> bool:
    """A jobbing shop names only its jobs. Any other column that goes with them may be the part."""
    free = (n for n in range(len(sample.headings)) if n not in columns.values())
    named = (
        n
        for n in free
        if sample.filled(n)
        and not is_remark(sample.headings[n])
        and not sample.mostly(n, is_a_calendar_date)
    )
    return "order" in columns and not any(sample.settles(columns["order"], n) for n in named)


def _matches(row: Row, role: str, schema: Schema, options: ReadOptions) -> list[tuple[Match, int]]:
    """The columns that could have a role, best first."""
    ignored = set(map(key, options.ignore_columns))
    texts = [(n, cell) for n, cell in enumerate(row) if isinstance(cell, str) and cell.strip()]
    if (chosen := options.columns.get(f"{schema.name}.{role}")) is not None:
        exact = [(_CHOSEN, n) for n, cell in texts if cell.strip() == chosen]
        return exact or [(_CHOSEN, n) for n, cell in texts if chosen and key(cell) == key(chosen)]
    texts = [(n, cell) for n, cell in texts if not cell[0].isdigit() and key(cell) not in ignored]
    found = sorted((fit, n) for n, cell in texts if (fit := match(cell, role)))
    if role == "period" and role in schema.optional:
        # A machine's "Year" or "Date" is more likely when it was bought.
        return [(fit, n) for fit, n in found if fit.word in listed("periods")]
    if not found and schema.keys == (role,):
        ranks = listed("own_names")
        own = ((ranks[key(cell)], n) for n, cell in texts if key(cell) in ranks)
        return sorted((Match((rank,), "", is_child=False), n) for rank, n in own)
    if role == "lot_size" and schema.name != "routings":
        # Beside an order, "Lot" and "Batch" are its number.
        return [(fit, n) for fit, n in found if fit.word not in listed("lots")]
    if role == "quantity" and schema is BOM:
        return (
            sorted((fit, n) for n, cell in texts if (fit := match(cell, "quantity_per"))) or found
        )
    if not found and role in ("parent", "component") and schema is BOM:
        return sorted((fit, n) for n, cell in texts if (fit := match(cell, "part")))
    return found


def _assigned(candidates: Mapping[str, Sequence[int]], fixed: Mapping[str, int]) -> dict[str, int]:
    """Each role's best column that no earlier role has. The `fixed` ones are settled already."""
    columns = dict(fixed)
    for role, found in candidates.items():
        if role not in columns and (free := [n for n in found if n not in columns.values()]):
            columns[role] = free[0]
    return {role: columns[role] for role in candidates if role in columns}


def _as_wide(header: Header, below: Row, schema: Schema) -> Header:
    """The header as that of a wide table, if it can be one."""
    columns = {role: n for role, n in header.columns.items() if role not in _LONG_ONLY}
    down = sorted((role for role in schema.keys if role in columns), key=columns.__getitem__)
    if len(down) > 1:
        # "Machines" may be a heading over the row of their names, which has no part.
        side = columns[down[0]]
        if side >= len(below) or not is_blank(below[side]) or not is_blank(header.cells[-1]):
            return header
        del columns[down.pop()]
    if not down:
        # With an empty corner, or a unit in it, parts run down the side.
        first = next(n for n, cell in enumerate(header.cells) if not is_blank(cell))
        corner = first if columns.get(schema.figure or "") == first else first - 1
        if corner < 0 or len(header.cells) - corner < 2:
            return header
        down, columns = ["part"], {**columns, "part": corner}
    if schema.figure in columns:
        # A figure's heading marks a long table, unless it is in the corner or stands beside dates.
        is_corner = columns[schema.figure] == columns[down[0]]
        if not is_corner and sum(map(is_a_period, header.cells)) < 2:
            return header
        del columns[schema.figure]
    elif header.columns.keys() >= {"start", "end"}:
        return header
    (across,) = set(schema.keys) - set(down)
    return dataclasses.replace(header, columns=columns, across=across)


def _faults(header: Header, grid: Grid, schema: Schema, options: ReadOptions) -> Iterator[Fault]:
    place, columns = grid.row_place(header.index), header.columns
    missing = [] if header.across else schema.missing(columns)
    if schema is DEMAND and missing == ["period"]:
        missing = []  # One figure a part is a single period's demand.
    for role in schema.roles:
        chosen = options.columns.get(f"{schema.name}.{role}")
        if chosen and role not in grid.roles and not _matches(header.cells, role, schema, options):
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
        yield from _doubts_of_the_part(header, grid, schema)


def _doubts_of_the_part(header: Header, grid: Grid, schema: Schema) -> Iterator[Question]:
    place, columns = grid.row_place(header.index), header.columns
    sample = sample_below(header, grid)
    if is_raw_stock(sample, part := columns["part"]):
        finer = [
            h
            for n, h in enumerate(sample.headings)
            if h
            and n != columns.get("machine")
            and sample.settles(n, part)
            and sample.kinds(n) > sample.kinds(part)
            and (n == columns.get("order") or n not in columns.values())
        ]
        if finer:
            heading, stock = sample.headings[part], as_text(sample.filled(part)[0])
            cause = f"{quoted(heading)} holds raw stock such as {quoted(stock)}, and not parts"
            yield question(
                place, cause, [taking(h, "part", schema) for h in (*finer, sample.headings[part])]
            )


def _with_second_row(header: Header, grid: Grid, schema: Schema) -> Header:
    """Take in the row below if it holds units, or the names under a wide table's group heading."""
    below = _row_below(header, grid)
    pairs = list(itertools.zip_longest(header.cells, below, fillvalue=""))
    keys = [header.columns[role] for role in schema.keys if role in header.columns]
    if not all(_is_filler(pairs[n][1]) for n in keys):
        return header
    if _are_units([lower for _, lower in pairs], header):
        cells = [
            upper if n in keys or _is_filler(lower) else f"{as_text(upper)} ({as_text(lower)})"
            for n, (upper, lower) in enumerate(pairs)
        ]
    elif header.across and any(is_blank(upper) and not is_blank(lower) for upper, lower in pairs):
        cells = [upper if is_blank(lower) else lower for upper, lower in pairs]
        return dataclasses.replace(header, index=header.end, end=header.end + 1, cells=cells)
    else:
        return header
    return dataclasses.replace(header, end=header.end + 1, cells=cells)


def _row_below(header: Header, grid: Grid) -> Row:
    return grid.rows[header.end] if header.end < len(grid.rows) else ()


def _is_filler(value: object) -> bool:
    return isinstance(value, str) and key(value) in ("", "text", "date", "unit", "einheit")


def _are_units(row: Sequence[object], header: Header) -> bool:
    figures = [n for role, n in header.columns.items() if role in MEASURES]
    cells = [cell for n, cell in enumerate(row) if header.across or n in figures]
    said = [
        words(cell) if isinstance(cell, str) else ("0",) for cell in cells if not _is_filler(cell)
    ]
    return bool(said) and all(
        not unit[0][0].isdigit() and any(measure.is_unit(unit) for measure in MEASURES.values())
        for unit in said
    )
