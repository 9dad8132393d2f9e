"""`cellplan check`: says how a plant was read and what is wrong with it."""

import re
from pathlib import Path
from typing import Annotated

from cellplan import Notice, Plant
from cellplan._errors import invalid
from cellplan._wording import counted, quoted, some
from cellplan.cli import _terminal
from cellplan.cli._command import Argument, Flag
from cellplan.cli._connecting import ConnectionFlags
from cellplan.cli._reading import ReadingFlags
from cellplan.cli._solving import faults_by_table
from cellplan.tables import TableReading, inspect_plant, write_plant
from cellplan.tables._plant.missing_inputs import lacking
from cellplan.tables._plant.summary import columns_taken, totals_in_words


def check(
    plant: Annotated[
        Path, Argument("A folder of tables, a workbook, a work list or a JSON file.", "PLANT")
    ],
    *,
    out: Annotated[Path | None, Flag("Write the plant there as clean tables.", "DIR")] = None,
    reading: ReadingFlags,
    connection: ConnectionFlags,
) -> None:
    """Say how a plant's tables are read, and list its faults and suspect data."""
    found = inspect_plant(plant, reading.options())
    if out and out.is_dir() and out.samefile(plant):
        raise invalid("--out", "is the plant's own folder, whose files would be lost; name another")
    for table in found.tables:
        _describe(table)
    if found.ignored:
        _terminal.say(f"Not read: {some(found.ignored, 12)}")
        _terminal.say()
    for line in totals_in_words(found):
        _terminal.say(line, "bold")
    _terminal.warn(warning.message for warning in found.warnings)
    with faults_by_table(plant, found.plant), connection.planner() as planner:
        notices = planner.check(found.plant)
    _terminal.warn(line for notice in notices for line in _warnings(notice, found.plant))
    if any(notice.code == "incomplete" for notice in notices):
        _terminal.say("No faults found. A plan also needs what the warnings name.", "green")
    else:
        _terminal.say("No faults found.", "green")
    if out:
        write_plant(found.plant, out)
        _terminal.say(f"Wrote the clean tables to {out}")
    _show_settings(found.settings)


def _warnings(notice: Notice, plant: Plant) -> list[str]:
    """What a plant lacks is told as `plan` tells it, with the flags that supply it."""
    if notice.code != "incomplete":
        return [notice.message]
    causes = [f"Not yet enough for a plan: {cause}." for cause in lacking(plant)]
    return causes or [re.sub(r"plant\.\w+: ", "", notice.message, count=1)]


def _describe(table: TableReading) -> None:
    _terminal.say(f"{table.table}: {counted(table.rows, 'row')} from {table.source}", "bold")
    lines = [table.dialect, f"columns: {columns_taken(table)}"]
    if table.ignored_columns:
        lines.append(f"ignored columns: {', '.join(map(quoted, table.ignored_columns))}")
    for why, rows in table.skipped_rows.items():
        lines.append(f"skipped {'rows' if rows[1:] else 'row'} {some(rows)}: {why}")
    for line in (*lines, *table.notes):
        _terminal.say(f"  {line}")
    _terminal.say()


def _show_settings(settings: str) -> None:
    if settings:
        _terminal.say()
        _terminal.say(
            "# To read it the same way again, save these lines and give them to --settings.", "bold"
        )
        for line in settings.split("\n"):
            _terminal.say(line)
