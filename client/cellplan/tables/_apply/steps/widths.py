"""Steps that turn columns into rows."""

import itertools
import re
from collections.abc import Sequence

from cellplan._wording import quoted, some
from cellplan.tables._apply.header import as_written
from cellplan.tables._apply.table import Table
from cellplan.tables._findings import refusal
from cellplan.tables._recipe.steps import Gather, Unpivot
from cellplan.tables._values.labels import hints_at_total
from cellplan.tables._values.units import split_unit
from cellplan.tables._values.values import Row, Value, as_text, has_time, is_nothing


def unpivot(table: Table, step: Unpivot) -> None:
    """An empty field gives no row, unless it is the first of its name or its row has no other."""
    frame = table.frame
    labels = _labels(table, step)
    if not labels:
        raise refusal(table.header_place(), f"has no columns like {some(step.columns)}")
    units = {h: split_unit(label) if step.units else (label, None) for h, label in labels.items()}
    rows, homes, values = [], [], []
    for n, row in enumerate(frame.rows(labels)):
        cells = [cell for cell in zip(labels, row, strict=True) if not n or cell[1] != ""]
        for heading, value in cells or [(next(iter(labels)), "")]:
            rows.append(n)
            homes.append(heading)
            values.append(value)
    made: dict[str, Sequence[Value]] = {
        step.names: [units[heading][0] for heading in homes],
        step.values: values,
    }
    if step.units:
        made[step.units] = [str(units[heading][1] or "") for heading in homes]
    table.frame = frame.take(rows).with_columns(made, labels, dict.fromkeys(made, homes))
    table.note(f"wide form, with a column for each {step.names}: {some(labels)}")


def _labels(table: Table, step: Unpivot) -> dict[str, str]:
    """The name in each heading that runs across."""
    recipe, labels = table.recipe, {}
    others = {*recipe.needed(), *recipe.ignored, *recipe.columns.values()}
    pattern = re.compile(re.escape(step.pattern).replace(r"\*", "(.+)"), re.IGNORECASE)
    for heading in table.frame.headings:
        written = as_written(heading)
        is_new = written and heading not in others and not hints_at_total(heading)
        if (heading in step.columns or is_new) and (found := pattern.fullmatch(written)):
            if written != heading:
                raise refusal(
                    table.header_place(),
                    f"two columns are both {quoted(written)}; give each a name of its own, with "
                    "the year if it is a month",
                )
            labels[heading] = found[1]
    return labels


def gather(table: Table, step: Gather) -> None:
    """A group that names nothing and has no time gives no row."""
    frame, groups = table.frame, list(zip(*step.into.values(), strict=True))
    numbers = [as_text(float(n)) for n in step.numbers or range(1, len(groups) + 1)]
    found: list[tuple[int, str, Row, Row]] = []
    for n in range(len(frame)):
        own = [[frame[h][n] if h else "" for h in group] for group in groups]
        before = len(found)
        for number, group, cells in zip(numbers, groups, own, strict=True):
            if step.are_alternatives and cells is not own[0]:
                if is_nothing(cells[0]) or cells[0] == own[0][0]:
                    continue
                cells = [
                    old if is_nothing(new) else new for new, old in zip(cells, own[0], strict=True)
                ]
            if not is_nothing(cells[0]) or any(map(has_time, cells[1:])):
                found.append((n, number, group, cells))
        if len(found) == before:
            found.append((n, "", groups[0], [""] * len(step.into)))
    made = {name: [cells[k] for *_, cells in found] for k, name in enumerate(step.into)}
    homes = {name: [group[k] for _, _, group, _ in found] for k, name in enumerate(step.into)}
    if step.number:
        made[step.number] = [number for _, number, _, _ in found]
    gone = set(itertools.chain(*groups))
    table.frame = frame.take([n for n, *_ in found]).with_columns(made, gone, homes)
    what = "alternatives" if step.are_alternatives else "steps"
    table.note(f"{what} run across the columns {some(group[0] for group in groups)}")
