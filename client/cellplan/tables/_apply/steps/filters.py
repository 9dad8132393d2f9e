"""Steps that leave rows out."""

from collections.abc import Sequence

from cellplan._wording import counted, quoted, some
from cellplan.tables._apply.alike_rows import first_alike
from cellplan.tables._apply.table import Table
from cellplan.tables._findings import refusal
from cellplan.tables._recipe.steps import DropRepeats, Filter
from cellplan.tables._values.labels import is_cancelled, is_yes
from cellplan.tables._values.names import likeness
from cellplan.tables._values.values import Value, as_text
from cellplan.tables._values.words import key


def filter_rows(table: Table, step: Filter) -> None:
    column = table.column(step.column)
    keep, drop = ({likeness(name) for name in names} for names in (step.keep, step.drop))
    is_said = {"cancelled": is_cancelled, "yes": is_yes}.get(step.saying)

    def goes(value: Value) -> bool:
        name = likeness(as_text(value).strip())
        return name in drop or bool(keep and name not in keep) or bool(is_said and is_said(value))

    warn_of_absent(table, step.column, (*step.keep, *step.drop))
    if not (rows := column.rows_with(goes)):
        return
    values = some(dict.fromkeys(as_text(column.values[n]).strip() for n in rows), 3)
    if not step.saying:
        table.leave_out(rows, "filtered", f"{values} under {quoted(step.column)}")
        return
    name = table.schema.name
    state, role = ("cancelled", "status") if step.saying == "cancelled" else ("deleted", "deleted")
    noun = {"routings": "operation", "demand": "order line"}.get(name, "row")
    table.findings.warn(
        "deleted_operations" if name == "routings" else "cancelled_orders",
        column.place(rows[0]),
        f"{column.place(rows[0])}: left out {counted(len(rows), f'{state} {noun}')}. To keep "
        f"them, give --column {name}.{role}= (with nothing after the sign).",
    )
    table.leave_out(rows, state, state)


def warn_of_absent(table: Table, heading: str, names: Sequence[str]) -> None:
    """A value that a step names may be a slip, or only be absent this month."""
    found = {likeness(as_text(v).strip()) for v in table.column(heading).distinct} if names else ()
    if absent := [name for name in names if likeness(name) not in found]:
        place = table.frame.header_place(heading)
        table.findings.warn("absent_value", place, f"{place}: no row has {some(absent)}.")


def keep_only_wanted(table: Table) -> None:
    """Follow --only and --without, if this table has their columns."""
    for given, values in table.options.without.items():
        for heading in (own for own in table.frame.headings if key(own) == key(given)):
            filter_rows(table, Filter(column=heading, drop=tuple(values)))
    for given, wanted in table.options.only.items():
        for heading in (own for own in table.frame.headings if key(own) == key(given)):
            column = table.column(heading)
            found = {v for v in column.distinct if likeness(as_text(v).strip()) == likeness(wanted)}
            if not found:
                cause = (
                    f"has no {quoted(wanted)} for --only, but {some(map(as_text, column.distinct))}"
                )
                raise refusal(table.frame.header_place(heading), cause)
            rows = column.rows_with((column.distinct - found).__contains__)
            table.leave_out(rows, "filtered", f"not {quoted(wanted)} under {quoted(heading)}")


def drop_repeats(table: Table, step: DropRepeats) -> None:
    frame = table.frame
    firsts = first_alike(*(frame[heading] for heading in step.by))
    kinds = first_alike(*(frame[h] for h in step.apart)) if step.apart else range(len(frame))
    again = [n for n, first in enumerate(firsts) if kinds[n] != kinds[first]]
    table.leave_out(
        again, "copy", "the same again" + f" for another {some(step.apart, 3)}" * bool(step.apart)
    )
