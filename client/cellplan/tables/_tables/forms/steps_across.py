"""A row for each part, with its steps across the columns.

    Part,Op 1,Op 2,Minutes 1,Minutes 2          Part,Machine,Time,Machine,Time
    Hub,Saw,Lathe,2,6                           Hub,Saw,2,Lathe,6

The machines and the times may also be two tables with the same steps.
"""

import dataclasses
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping

from cellplan._wording import some
from cellplan.tables._grids.grid import Grid
from cellplan.tables._questions import answer, ask
from cellplan.tables._spelling.headings import match, says
from cellplan.tables._spelling.steps import split_step
from cellplan.tables._spelling.values import Row, Value, as_text, has_time, is_nothing
from cellplan.tables._spelling.vocabulary import words
from cellplan.tables._tables.forms.export import Export
from cellplan.tables._tables.header.search import likeliest_header

# The column of each step, by the step's number.
_Series = dict[int, int]

_NUMBERED = re.compile(r"(\D*?)[ _.#-]*(\d{1,4})(?:st|nd|rd|th)?(?!\d)[ _.:-]*(\D*)")
_FIGURES = ("setup_minutes", "total_minutes", "minutes")


def steps_across(export: Export) -> Grid | None:
    series = _series(export)
    used = {n for columns in series.values() for n in columns.values()}
    machines = _machines(series, export)
    if machines is None:
        return _with_machines_from_another(series, export)
    steps = series.pop(machines)
    figures = _figures(series, export)
    for stem in figures.values():  # A repeated heading has no numbers, so it goes by its place.
        if len(series[stem]) == len(steps) and not series[stem].keys() <= steps.keys():
            series[stem] = dict(zip(sorted(steps), series[stem].values(), strict=True))
    if not figures and not export.sample.has_text(next(iter(steps.values()))):
        return None  # "Machine 1" and "Machine 2" are names, with times below them.
    if not figures and (other := _companion(export, steps, has_text=False)):
        return _with_companion(export, steps, *other, are_machines_here=True)
    inline = not figures and any(
        split_step(as_text(v))[1] for v in export.sample.filled(min(steps.values()))
    )
    # With a row for each operation, the machines across are its alternatives.
    is_numbered = export.header.columns.get("operation") in (None, *used)

    def cells_of(row: Row, _: int) -> Iterator[Row]:
        for number, n in sorted(steps.items()):
            times = [
                row[series[stem][number]] if number in series[stem] else ""
                for stem in figures.values()
            ]
            if not is_nothing(row[n]) or any(map(has_time, times)):
                cells = split_step(as_text(row[n])) if inline else (row[n], *times)
                yield (str(number), *cells) if is_numbered else cells

    made = {"operation": "step"} if is_numbered else {}
    made |= {"machine": machines} | (
        {"minutes": "time"}
        if inline
        else {role: _without_step(stem) for role, stem in figures.items()}
    )
    note = f"steps run across the columns {some(export.headings[n] for n in steps.values())}"
    if unread := [stem for stem in series if stem not in figures.values()]:
        note += f"; each step's {some(unread)} is not read"
    return export.rewritten(
        note, used, list(made.values()), {role: n for n, role in enumerate(made)}, cells_of
    )


def _series(export: Export) -> dict[str, _Series]:
    """The headings that differ only in a number, or not at all, by what they have in common."""
    numbered: dict[str, _Series] = defaultdict(dict)
    repeated: dict[str, list[int]] = defaultdict(list)
    for n, heading in enumerate(export.headings):
        # pandas numbers repeated headers, as in "Machine.1".
        repeated[re.sub(r"\.\d+$", "", heading)].append(n)
        if (found := _NUMBERED.fullmatch(heading)) and (stem := f"{found[1]} {found[3]}".strip()):
            numbered[stem][int(found[2])] = n
    for heading, columns in repeated.items():
        if heading and len(columns) > 1:
            numbered[heading] = dict(enumerate(columns, 1))
    return {stem: columns for stem, columns in numbered.items() if len(columns) > 1}


def _without_step(stem: str) -> str:
    """Headings like "Op machine" and "Step time (min)" without the first word."""
    first, _, rest = stem.partition(" ")
    return rest if rest and match(first, "operation") else stem


def _machines(series: Mapping[str, _Series], export: Export) -> str | None:
    for role in ("machine", "operation"):
        for stem, columns in series.items():
            has_machine = export.header.columns.get("machine") not in (None, *columns.values())
            if not has_machine and (match(_without_step(stem), role) or match(stem, role)):
                is_named = export.sample.has_text(min(columns.values()))
                if is_named or _figures({s: c for s, c in series.items() if s != stem}, export):
                    return stem
    # Under any heading, such as "M1", names beside a series of times are machines.
    named = (
        stem for stem, columns in series.items() if export.sample.has_text(min(columns.values()))
    )
    return next(named, None) if "machine" in export.missing and _figures(series, export) else None


def _figures(series: Mapping[str, _Series], export: Export) -> dict[str, str]:
    """The series of each kind of time."""
    figures: dict[str, str] = {}
    for stem, columns in series.items():
        heading = _without_step(stem)
        if export.sample.has_text(min(columns.values())):
            continue
        role = next((role for role in _FIGURES if match(heading, role)), None)
        if role or words(heading)[:1] in (("t",), ("times",)):
            figures.setdefault(role or "minutes", stem)
    return figures


def _with_machines_from_another(series: Mapping[str, _Series], export: Export) -> Grid | None:
    """Figures under "Step 1" and "Step 2" are times, and those steps are not machines."""
    if "machine" not in export.missing or export.chosen("operation") == "":
        return None
    named = [c for stem, c in series.items() if match(re.sub(r"[(\[].*", "", stem), "operation")]
    if not named:
        return _with_same_headings(export)
    steps = named[0]
    if other := _companion(export, steps, has_text=True):
        return _with_companion(export, steps, *other, are_machines_here=False)
    raise ask(
        export.grid.row_place(export.header.index),
        f"{some(export.headings[n] for n in steps.values())} are steps, and nothing says which "
        "machine does each; add a table with the same header and the machines in its cells",
        [answer("they are the names of machines", columns={f"{export.schema.name}.operation": ""})],
    )


def _with_same_headings(export: Export) -> Grid | None:
    """Under other headings, such as "O1", only a table of their machines shows them as steps."""
    steps = dict(enumerate(filter(export.sample.has_numbers, export.unread_columns()), 1))
    rows = zip(*(map(has_time, export.sample.values(n)) for n in steps.values()), strict=True)
    # Steps are filled from the left, and machines are not.
    if len(steps) < 2 or any(list(row) != sorted(row, reverse=True) for row in rows):
        return None
    for other in _others(export):
        if all(export.headings[n] in other.headings for n in steps.values()):
            theirs = {step: other.headings.index(export.headings[n]) for step, n in steps.items()}
            names = [name for n in theirs.values() for name in set(other.sample.filled(n))]
            if _holds_machines(other, theirs) and 2 < len(set(names)) < len(names):
                return _with_companion(export, steps, other, theirs, are_machines_here=False)
    return None


def _companion(export: Export, steps: _Series, *, has_text: bool) -> tuple[Export, _Series] | None:
    """Another grid with a row for each part, and the same steps."""
    for other in _others(export):
        for stem, columns in _series(other).items():
            is_named = _holds_machines(other, columns) or bool(match(stem, "machine"))
            if columns.keys() == steps.keys() and is_named == has_text:
                return other, columns
    return None


def _others(export: Export) -> Iterator[Export]:
    for grid in export.others() if "part" in export.header.columns else ():
        header = likeliest_header(grid, export.schema, export.options)
        if header and "part" in header.columns:
            yield dataclasses.replace(export, grid=grid, header=header)


def _holds_machines(export: Export, steps: _Series) -> bool:
    """Machines may be numbered, in a table such as "Machine sequence", but not "Machine times"."""
    said = words(export.grid.name)
    is_called_so = any(match(word, "machine") for word in said) and (
        len(said) == 1 or says(export.grid.name, "sequences")
    )
    return is_called_so or export.sample.has_text(min(steps.values()))


def _with_companion(
    export: Export, steps: _Series, other: Export, theirs: _Series, *, are_machines_here: bool
) -> Grid:
    part, their_part = (one.header.columns["part"] for one in (export, other))
    below = other.grid.rows[other.header.end :]
    by_part = {as_text(row[their_part]).strip(): row for row in below if their_part < len(row)}

    def cells_of(row: Row, _: int) -> Iterator[Row]:
        their_row = by_part.get(as_text(row[part]).strip(), ())
        for number, n in sorted(steps.items()):
            there: Value = their_row[theirs[number]] if theirs[number] < len(their_row) else ""
            machine, time = (row[n], there) if are_machines_here else (there, row[n])
            if not is_nothing(machine) or has_time(time):
                yield str(number), machine, time

    timed, columns = (other, theirs) if are_machines_here else (export, steps)
    unit = re.search(r"[(\[].*", timed.headings[min(columns.values())]) or re.search(
        r"(?i)\b(minutes|hours|seconds)\b", timed.grid.name.replace("_", " ")
    )
    headings = ("step", "machine", f"time {unit[0]}" if unit else "time")
    note = f"steps run across the columns, here and in {other.grid.place}"
    roles = {"operation": 0, "machine": 1, "minutes": 2}
    grid = export.rewritten(note, steps.values(), headings, roles, cells_of)
    return dataclasses.replace(grid, joined=(*grid.joined, other.grid.place))
