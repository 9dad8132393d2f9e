"""Steps that change values and keep the rows."""

import operator
from collections.abc import Iterable, Sequence

from cellplan._wording import counted, quoted, some
from cellplan.tables._apply.steps.filters import warn_of_absent
from cellplan.tables._apply.table import Table
from cellplan.tables._recipe.steps import FillDown, Rename, Split
from cellplan.tables._values.names import likeness, tidy
from cellplan.tables._values.steps import split_step
from cellplan.tables._values.values import Value, as_text, is_blank


def fill_down(table: Table, step: FillDown) -> None:
    frame, made = table.frame, {}
    for heading in step.columns:
        values = frame[heading]
        are_gaps = list(map({v: is_blank(v) for v in set(values)}.__getitem__, values))
        if step.under:
            are_gaps = [
                gap and is_blank(v) for gap, v in zip(are_gaps, frame[step.under], strict=True)
            ]
        if step.within:
            made[heading] = _within(values, are_gaps, frame[step.within])
        else:
            made[heading] = _carried(values, are_gaps)
        if step.number:
            made[step.number] = _carried([f"row {n}" for n in frame.numbers], are_gaps)
        if filled := sum(map(operator.ne, values, made[heading])):
            table.note(f"a blank {quoted(heading)} is the one above it ({counted(filled, 'row')})")
    table.frame = frame.with_columns(made)


def rename(table: Table, step: Rename) -> None:
    wanted = {likeness(old): new for old, new in step.values.items()}

    def renamed(value: Value) -> Value:
        text = tidy(as_text(value))
        return step.values.get(text, wanted.get(likeness(text), value))

    warn_of_absent(table, step.column, list(step.values))
    old, new = (some(names, 3) for names in (step.values, step.values.values()))
    table.note(f"under {quoted(step.column)}, {old} is read as {new}")
    values = table.column(step.column).replacing(renamed).values
    table.frame = table.frame.with_columns({step.column: values})


def split(table: Table, step: Split) -> None:
    def halves(text: str) -> tuple[str, str]:
        if not step.separator:
            return split_step(text)
        left, separator, right = text.rpartition(step.separator)
        return (left, right) if separator else (text, "")

    column = table.column(step.column)
    pairs = list(map({v: halves(as_text(v)) for v in column.distinct}.__getitem__, column.values))
    made = {heading: [pair[n] for pair in pairs] for n, heading in enumerate(step.into)}
    homes = dict.fromkeys(step.into, [step.column] * len(pairs))
    table.frame = table.frame.with_columns(made, [step.column], homes)
    table.note(f"{quoted(step.column)} is split into {some(step.into)}")


def _carried(values: Sequence[Value], are_gaps: Iterable[bool]) -> list[Value]:
    filled: list[Value] = []
    for value, is_gap in zip(values, are_gaps, strict=True):
        filled.append(filled[-1] if is_gap and filled else value)
    return filled


def _within(values: Sequence[Value], are_gaps: list[bool], groups: Sequence[Value]) -> list[Value]:
    """A gap takes the last value of its group, or else the first."""
    rows = list(zip(groups, values, are_gaps, strict=True))
    last = {group: value for group, value, is_gap in reversed(rows) if not is_gap}
    filled = []
    for group, value, is_gap in rows:
        if not is_gap:
            last[group] = value
        filled.append(value if is_blank(group) else last.get(group, value))
    return filled
