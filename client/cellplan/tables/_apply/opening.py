"""Opens a table by its recipe: finds the header, sorts out the rows, and takes the steps."""

import itertools
from collections.abc import Container, Iterable, Sequence

from cellplan._errors import invalid
from cellplan._wording import some
from cellplan.tables._apply.appending import appended
from cellplan.tables._apply.body import SKIPPED, Body, Layout, find_body
from cellplan.tables._apply.frame import Frame, frame_of
from cellplan.tables._apply.header import find_header
from cellplan.tables._apply.labelled import with_labels
from cellplan.tables._apply.locating import locate
from cellplan.tables._apply.steps.filling import fill_down, rename, split
from cellplan.tables._apply.steps.filters import drop_repeats, filter_rows, keep_only_wanted
from cellplan.tables._apply.steps.linking import indent, join, pair_events
from cellplan.tables._apply.steps.lists import split_json, split_lists
from cellplan.tables._apply.steps.widths import gather, unpivot
from cellplan.tables._apply.table import Context, Entry, Table
from cellplan.tables._findings import and_more_rows, refusal
from cellplan.tables._grids.grid import Grid
from cellplan.tables._place import Place
from cellplan.tables._recipe.steps import (
    DropRepeats,
    FillDown,
    Filter,
    Gather,
    Indent,
    Join,
    KeepVersion,
    PairEvents,
    Rename,
    Shaping,
    Split,
    SplitJson,
    SplitList,
    Step,
    Unpivot,
    columns_read,
)
from cellplan.tables._recipe.table_recipe import TableRecipe
from cellplan.tables._schemas import Schema
from cellplan.tables._values.names import tidy


def open_table(
    schema: Schema,
    recipe: TableRecipe,
    grids: Sequence[Grid],
    context: Context,
    known: Container[str] | None = (),
) -> Table:
    """`known` is as for `find_body`. Versions are chosen later, when the periods are known."""
    tables = [without_steps(schema, recipe, grid, context, known) for grid in grids]
    table = appended(tables) if len(tables) > 1 else tables[0]
    steps = [step for step in recipe.steps if not isinstance(step, KeepVersion)]
    shaping = list(itertools.takewhile(lambda step: isinstance(step, Shaping), steps))
    for step in shaping:
        _take(table, step)
    keep_only_wanted(table)
    for step in steps[len(shaping) :]:
        _take(table, step)
    later = (h for step in recipe.steps if step not in steps for h in columns_read(step))
    _require(table, [*recipe.columns.values(), *recipe.order_by, *later])
    return table


def _take(table: Table, step: Step) -> None:
    if not isinstance(step, Unpivot):
        _require(table, columns_read(step))
    if isinstance(step, FillDown | Indent):
        table.rely_on_order(f"to fill {some(columns_read(step))} from the rows above")
    match step:
        case FillDown():
            fill_down(table, step)
        case Rename():
            rename(table, step)
        case Unpivot():
            unpivot(table, step)
        case Gather():
            gather(table, step)
        case Split():
            split(table, step)
        case SplitList():
            split_lists(table, step)
        case SplitJson():
            split_json(table, step)
        case PairEvents():
            pair_events(table, step)
        case Indent():
            indent(table, step)
        case Join():
            join(table, step, _other_table(table, step))
        case Filter():
            filter_rows(table, step)
        case DropRepeats():
            drop_repeats(table, step)


def _other_table(table: Table, step: Join) -> Frame:
    headings = [*step.on.values(), *step.take.values()]
    recipe = TableRecipe(source=step.source, columns={heading: heading for heading in headings})
    sources = table.context.sources
    (grid,) = locate(sources, "the table to join", recipe, taken=[table.grid])
    other = without_steps(Schema(table.schema.name, ()), recipe, grid, table.context, None)
    _require(other, headings)
    table.joined.append(grid)
    return other.frame


def _require(table: Table, headings: Iterable[str]) -> None:
    if missing := [heading for heading in dict.fromkeys(headings) if heading not in table.frame]:
        raise refusal(
            table.header_place(),
            f"has no column {some(missing)}, which the recipe for {table.schema.name} names. Its "
            f"headings are {some(table.frame.headings, 12)}",
        )


def without_steps(
    schema: Schema, recipe: TableRecipe, grid: Grid, context: Context, known: Container[str] | None
) -> Table:
    if not (found := find_header(grid, recipe)):
        raise invalid(grid.place, f"is empty; it needs the columns {some(recipe.needed())}")
    header, ledger = found[1], []
    if recipe.labels:
        grid, header, holders = with_labels(grid, header, recipe.labels)
        ledger.append(Entry("labels", "labels for the rows below", holders, fate="merged"))
    named = (recipe.columns.get(role) for role in schema.keys)
    keys = [header.headings.index(h) for h in named if h in header.headings]
    used = [n for n, heading in enumerate(header.headings) if heading in recipe.used()]
    order = recipe.columns.get("order")
    filled = {h for step in recipe.steps if isinstance(step, FillDown) for h in step.columns}
    are_filled = len(keys) > 1 and all(header.headings[n] in filled for n in keys)
    layout = Layout(
        keys=keys or used[:1],
        used=used if used and recipe.columns else range(len(header.headings)),
        order=header.headings.index(order) if order in header.headings else None,
        is_wide=recipe.unpivot is not None,
        is_shaped=(len(keys) < len(schema.keys) or are_filled) and recipe.unpivot is None,
    )
    body = find_body(grid, header, layout, known)
    ledger += [
        Entry("title", "above the header", grid.row_numbers[: header.index]),
        Entry("header", "the header", grid.row_numbers[header.index : header.end], fate="used"),
    ]
    for code, skipped in body.skipped.items():
        frame = frame_of(grid, header, list(skipped.values()), list(skipped))
        ledger.append(Entry(code, SKIPPED[code], list(skipped), frame))
    above = (cell for row in grid.rows[: header.index] for cell in row)
    titles = [tidy(cell) for cell in above if isinstance(cell, str) and cell.strip()]
    frame = frame_of(grid, header, body.rows, body.numbers)
    table = Table(schema, recipe, context, frame, header.headings, titles, ledger)
    _report_odd_rows(table, body)
    return table


def _report_odd_rows(table: Table, body: Body) -> None:
    grid, findings = table.grid, table.findings
    if grid.guessed_encoding:
        findings.warn(
            "guessed_encoding",
            table.place,
            f"{grid.place} is not Unicode and was read as {grid.guessed_encoding}. If names look "
            "wrong, give the code page with --encoding.",
        )
    if body.overlong:
        findings.fault(
            Place(grid.place, body.overlong[0]),
            f"has more values than the header has columns{and_more_rows(len(body.overlong) - 1)}; "
            f"a name or a number with {grid.separator!r} in it needs quotes around it",
        )
    if not body.rows and not grid.is_from_python and not table.recipe.several:
        findings.warn("empty_table", table.place, f"{grid.place} has no rows below its header.")
    if rows := list(body.skipped.get("unnamed_total", ())):
        message = f"{grid.place}, row {some(rows)}: left out as a row {SKIPPED['unnamed_total']}."
        findings.warn("skipped_row", Place(grid.place, rows[0]), message)
