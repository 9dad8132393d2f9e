"""What a result says of how its plant was read, in words and as JSON."""

import dataclasses
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from cellplan._wording import counted, hours, number, quoted, some
from cellplan.tables import Account, Place, Reading, ReadingWarning, Totals

MOST_ROWS = 20
# A result is the same whether or not these are mended.
_HARMLESS = {"no_demand", "unused_machine", "empty_table", "guessed_encoding"}
_HOLD_NO_WORK = {"title", "empty", "header_again", "total", "unnamed_total", "footnote"}
_MATTERS = 0.01
_MOST_REASONS = 3


def for_results(reading: Reading) -> Reading:
    """With only the warnings that bear on a result, and with files named without their folders.

    Results are sent on, and must be the same whether their input lay on a disk or was uploaded.
    """
    warnings = [warning for warning in reading.warnings if warning.code not in _HARMLESS]
    read = {_file(entry.place) for entry in reading.audit}
    folders = {"the upload", *(str(Path(file).parent) for file in read)}
    files = read | {_file(warning.place) for warning in warnings if warning.place} - folders
    names = {file: Path(file).name for file in sorted(files, key=len, reverse=True)}
    names |= {f" in {folder} ": " in the folder " for folder in folders}

    def short(text: str) -> str:
        for path, name in names.items():
            text = text.replace(path, name)
        return text

    def moved(place: Place) -> Place:
        is_folder = place.source in folders
        return dataclasses.replace(place, source="the folder" if is_folder else short(place.source))

    return dataclasses.replace(
        reading,
        warnings=[
            ReadingWarning(w.code, short(w.message), w.place and moved(w.place)) for w in warnings
        ],
        audit=[dataclasses.replace(entry, place=moved(entry.place)) for entry in reading.audit],
    )


def source_files(reading: Reading) -> list[str]:
    return sorted({_file(entry.place) for entry in reading.audit})


def headlines(reading: Reading) -> Iterator[str]:
    """What nobody should see the result without: a scaled demand, and work that was left out."""
    yield from (warning.message for warning in reading.warnings if warning.code == "demand_scale")
    rows = row_entries(reading)
    gone = [e for e in rows if e.fate == "left out" and e.code not in _HOLD_NO_WORK]
    kept = [entry for entry in rows if entry.code in ("data", "bookings")]

    def share(entries: Sequence[Account]) -> float:
        """Of the pieces or the hours that were read. Rows that cannot be weighed go by number."""
        shares = [
            sum(getattr(entry, figure) or 0 for entry in entries) / whole
            for figure in ("pieces", "hours")
            if (whole := max((getattr(entry, figure) or 0 for entry in kept), default=0))
        ]
        unweighed = sum(e.count for e in entries if e.pieces is None and e.hours is None)
        return max([*shares, unweighed / max(sum(entry.count for entry in kept), 1)])

    if share(gone) > _MATTERS:
        gone.sort(key=lambda entry: -share([entry]))
        told = [f"{counted(e.count, 'row')}, {_why(e)}" for e in gone[:_MOST_REASONS]]
        if rest := sum(entry.count for entry in gone[_MOST_REASONS:]):
            told.append(f"and {counted(rest, 'more row')}")
        yield f"Left out of the input: {'; '.join(told)}."


def untried_pools(reading: Reading | None) -> str:
    """Pooling can reverse a proposal's verdict. The example is the group with the most work."""
    groups = [s for s in reading.suggestions if s.code == "like_machines"] if reading else []
    if not (reading and groups):
        return ""
    work: dict[str, float] = defaultdict(float)
    for part in reading.plant.parts:
        pieces = sum(part.demand.values())
        for machine, minutes in part.minutes.items():
            work[machine] += pieces * minutes
    members = {
        answer.flag: machines
        for group in groups
        for answer in group.answers
        for machines in answer.settings["pools"].values()
    }
    flag = max(members, key=lambda flag: sum(work[machine] for machine in members[flag]))
    first, *others = members[flag]
    which = "each machine outside a pool" if reading.unpooled else "each machine"
    more = f" cellplan check lists {counted(len(groups) - 1, 'more group')}." * bool(groups[1:])
    return (
        f"The verdict takes {which} as unique, and may change if {quoted(first)} and "
        f"{len(others):,} like it can stand in for each other. If they can, add {flag}.{more}"
    )


def row_entries(reading: Reading) -> list[Account]:
    """The audit of the rows, but for the headers."""
    return [e for e in reading.audit if e.subject == "rows" and e.code != "header"]


def in_words(entry: Account) -> str:
    """Such as `left out 3 rows (20, 21, 22): cancelled (410 pieces, 90 h)`."""
    numbers = f" ({some(entry.rows)})" if entry.rows else ""
    why = _weight(entry) if entry.code == "data" else _why(entry)
    return f"{entry.fate} {counted(entry.count, 'row')}{numbers}" + (why and f": {why}")


def reading_json(reading: Reading, most_rows: int | None = MOST_ROWS) -> dict[str, Any]:
    return {
        "totals": totals_json(reading.totals),
        "warnings": list(map(dataclasses.asdict, reading.warnings)),
        "audit": [
            dataclasses.asdict(dataclasses.replace(entry, rows=entry.rows[:most_rows]))
            | {"pieces": _figure(entry.pieces), "hours": _figure(entry.hours)}
            for entry in reading.audit
        ],
    }


def totals_json(totals: Totals) -> dict[str, float | None]:
    names = "parts", "machines", "pieces", "hours", "orders", "moves"
    return {name: _figure(getattr(totals, name)) for name in names}


def _figure(value: float | None) -> float | None:
    """Without the noise of summing. JSON has no word for infinity."""
    return round(value, 6) if value is not None and math.isfinite(value) else None


def _file(place: Place) -> str:
    return re.split(', (?:sheet|table|query) "', place.source)[0]


def _why(entry: Account) -> str:
    return f"{entry.reason} ({weight})" if (weight := _weight(entry)) else entry.reason


def _weight(entry: Account) -> str:
    pieces = entry.pieces and f"{number(entry.pieces)} piece{'s' * (entry.pieces != 1)}"
    return ", ".join(filter(None, [pieces or "", hours(entry.hours) if entry.hours else ""]))
