"""Works out which table the name of a file or a sheet stands for."""

from cellplan.tables._propose.vocabulary import listed, meanings
from cellplan.tables._values.words import key, words


def table_named(name: str) -> str | None:
    """The table that a file or sheet of this name holds: "Routings", "demand_export_2027"."""
    extras = listed("file_extras")
    # Odoo adds its model in brackets, and browsers a number.
    stem = words(name.partition("(")[0])
    core = "".join(word for word in stem if word not in extras).strip("0123456789")
    return meanings("tables").get(key(name)) or meanings("tables").get(core)
