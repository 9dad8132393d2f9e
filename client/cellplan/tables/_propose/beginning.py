"""Begins a draft: finds the header among titles and notes, and the roles that it hints at."""

import dataclasses

from cellplan._errors import invalid
from cellplan.tables._apply.header import as_written, candidate_rows, header_at
from cellplan.tables._apply.table import Context
from cellplan.tables._grids.grid import Grid
from cellplan.tables._grids.sources import Source
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.roles import give_roles, roles_hinted_at
from cellplan.tables._propose.vocabulary import listed
from cellplan.tables._recipe.table_recipe import TableRecipe
from cellplan.tables._schemas import Schema
from cellplan.tables._values.dates import is_a_period, is_dated
from cellplan.tables._values.measures import MEASURES
from cellplan.tables._values.values import Row, as_text, is_nothing, is_number
from cellplan.tables._values.words import key, words

_FILLERS = ("", "text", "date", "unit", "einheit")


def begin(schema: Schema, source: Source, context: Context) -> Draft:
    grid, *_ = source.grids() or [Grid(source.label, source.name, [], "workbook")]
    if not grid.rows and grid.is_from_python:  # An empty list has no header.
        grid = dataclasses.replace(grid, rows=[schema.required])
    draft = Draft(schema, context, [grid], TableRecipe(source=source.label))
    if (index := _header_row(draft, grid)) is None:
        raise invalid(grid.place, f"is empty; it needs the columns {', '.join(schema.required)}")
    draft.written = header_at(grid, index).headings
    give_roles(draft)
    for top in () if grid.is_from_database else (index, index - 1):
        if 0 <= top < len(grid.rows) - 2 and all(map(_may_be_headings, grid.rows[top : top + 2])):
            taller = draft.copy(written=header_at(grid, top, 2).headings)
            taller.set(header_rows=2)
            give_roles(taller)
            if _says_more(taller, draft, grid.rows[top + 1] if top == index else None):
                return taller
    return draft


def _header_row(draft: Draft, grid: Grid) -> int | None:
    """The row with the most roles, or else the first that is as wide as the data and is words."""
    rows = {n: [c for c in grid.rows[n] if not is_nothing(c)] for n in candidate_rows(grid)}
    widest = max(map(len, rows.values()), default=0)
    wide = [n for n, cells in rows.items() if 2 * len(cells) >= widest or len(cells) > 2]
    best: tuple[tuple[int, ...], int] | None = None
    for n in wide:
        has_figures = any(is_number(cell) and not is_dated(cell) for cell in rows[n])
        texts = [cell for cell in rows[n] if isinstance(cell, str) and not is_number(cell)]
        roles = (
            roles_hinted_at(draft, texts)
            if not has_figures or n == wide[0] or len(texts) > 1
            else {}
        )
        is_whole = not draft.schema.missing(roles)
        is_under_words = best is not None and best[0][3] >= len(rows[n])
        if has_figures and n != wide[0] and (is_under_words or not is_whole):
            roles, is_whole = {}, False  # A row of data may well hold a word such as "Machine".
        merit = is_whole, len(roles), not has_figures, len(rows[n]) * (not has_figures)
        if not best or merit > best[0]:
            best = merit, n
        if is_whole and len(draft.schema.required) > 1:
            break
    return best[1] if best else None


def _may_be_headings(row: Row) -> bool:
    filled = [cell for cell in row if not is_nothing(cell)]
    return bool(filled) and all(not is_number(cell) or is_dated(cell) for cell in filled)


def _says_more(taller: Draft, draft: Draft, below: Row | None) -> bool:
    """Whether two rows say more than one: units, roles, years, or names for columns of data.

    `below` is the second row if the first is the draft's header.
    """
    if below is not None:
        keys = [draft.written.index(heading) for heading in draft.of(*draft.schema.keys)]
        texts = [as_text(cell) for cell in below]
        said = {n: words(text) for n, text in enumerate(texts) if key(text) not in _FILLERS}
        if keys and said and keys[0] not in said:
            are_units = (any(m.is_unit(own) for m in MEASURES.values()) for own in said.values())
            if all(are_units) and said.keys().isdisjoint(keys):
                return not any(own[0][0].isdigit() for own in said.values())
            is_grouped = max(said) >= len(draft.written) or not all(map(as_written, draft.written))
            if is_grouped and draft.schema.figure and len(said) > 1:
                return "part" in taller
    if not draft.missing or not draft.schema.figure:
        return False
    if len(taller.missing) < len(draft.missing) or ("part" in taller and "part" not in draft):
        return "part" in taller or "part" not in draft
    if below is not None and "part" in draft:
        return False
    is_named = len(taller.written) > len(draft.written) and not any(map(is_number, taller.written))
    return (is_named and "part" in taller) or _count_periods(taller) > _count_periods(draft)


def _count_periods(draft: Draft) -> int:
    """Those with their years count twice."""
    labels = [(h, h.rpartition(" ")[0]) for h in map(as_written, draft.written)]
    return sum(max(is_dated(own) + _is_a_stretch(own) for own in both) for both in labels)


def _is_a_stretch(label: str) -> bool:
    return is_a_period(label) or (
        label[-1:].isdigit() and key(label).rstrip("0123456789") in listed("periods")
    )
