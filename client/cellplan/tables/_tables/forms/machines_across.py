"""A work list with a row for each part or order, and a column of times for each machine.

Part,Annual demand,Saw,Lathe,Mill
Hub,1200,2,6,
"""

from collections.abc import Iterator

from cellplan._wording import some
from cellplan.tables._grids.grid import Grid
from cellplan.tables._spelling.dates import is_a_period
from cellplan.tables._spelling.headings import is_remark, says
from cellplan.tables._spelling.units import split_unit
from cellplan.tables._spelling.values import Row, as_text, has_time
from cellplan.tables._tables.forms.export import Export


def machines_across(export: Export) -> Grid | None:
    sample, columns = export.sample, export.header.columns
    if export.missing != ["machine", "minutes"] or "quantity" not in columns:
        return None
    machines = [
        n
        for n in export.unread_columns()
        if sample.has_numbers(n) and _may_be_a_machine(sample.headings[n])
    ]
    # Only a table of visits has gaps. A long table's unknown columns are filled throughout.
    if len(machines) < 2 or all(has_time(value) for n in machines for value in sample.values(n)):
        return None
    names = {n: split_unit(sample.headings[n]) for n in machines}
    units = {unit for _, unit in names.values()}

    def cells_of(row: Row, _: int) -> Iterator[Row]:
        for n, (name, unit) in names.items():
            if has_time(row[n]):
                yield name, f"{as_text(row[n])} {unit}" if unit and len(units) > 1 else row[n]

    heading = f"time ({next(iter(units))})" if len(units) == 1 and None not in units else "time"
    note = f"wide form, with a column for each machine: {some(name for name, _ in names.values())}"
    return export.rewritten(
        note, machines, ["machine", heading], {"machine": 0, "minutes": 1}, cells_of
    )


def _may_be_a_machine(heading: str) -> bool:
    return not (is_remark(heading) or says(heading, "totals") or is_a_period(heading))
