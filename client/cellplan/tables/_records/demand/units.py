"""Warns of quantities that are not in pieces."""

from cellplan._wording import counted
from cellplan.tables._spelling.numerals import parse_numeral
from cellplan.tables._spelling.values import Value, as_text, is_nothing
from cellplan.tables._spelling.vocabulary import key, listed, words
from cellplan.tables._tables.table import Table


def warn_of_mixed_units(table: Table) -> None:
    """Warn once if some quantities are in packs, or in another unit than the rest."""
    if "base" in words(table["quantity"].heading):
        return
    for index in table.headed("pieces_a_unit", "order_units"):
        column = table.column_at(index)
        values = {value for value in column.distinct if not is_nothing(value)}
        if key(column.heading) in listed("pieces_a_unit"):
            odd = {value for value in values if not _is_one(value)}
            unit = "units of {} pieces"
        else:
            odd = {value for value in values if key(as_text(value)) not in listed("pieces")}
            kinds = {key(as_text(value)) for value in odd}
            if odd == values and len(kinds) == 1 and kinds.isdisjoint(listed("packs")):
                continue  # The routings will be for the same metre or kilogram.
            unit = '"{}"'
        if rows := column.rows_with(odd.__contains__):
            table.findings.warn(
                "mixed_units",
                f"{column.place(rows[0])}: the quantity is in "
                f"{unit.format(as_text(column.values[rows[0]]).strip())}, but was counted as "
                f"pieces ({counted(len(rows), 'row')} in all). Export the quantities in pieces, or "
                "choose a column that has them so with --column "
                f"{table.schema.name}.quantity=HEADER.",
            )
            return


def _is_one(value: Value) -> bool:
    numeral = parse_numeral(as_text(value).strip())
    return numeral is not None and 1 in (numeral.point, numeral.comma)
