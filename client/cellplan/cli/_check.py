"""`cellplan check`: says how a plant was read and what is wrong with it."""

import dataclasses
import re
import sys
from contextlib import redirect_stdout, suppress
from functools import partial
from pathlib import Path
from typing import Annotated

from cellplan import CellplanError, Notice, Plant
from cellplan._database_address import DatabaseAddress
from cellplan._errors import invalid
from cellplan._files import naming_os_errors
from cellplan._wording import counted, quoted, some
from cellplan.cli import _asking, _check_json, _terminal
from cellplan.cli._command import Argument, Flag
from cellplan.cli._connecting import ConnectionFlags
from cellplan.cli._reading import ReadingFlags
from cellplan.cli._solving import faults_by_table
from cellplan.report._audit import in_words, row_entries
from cellplan.tables import Reading, ReadingWarning, TableReading, inspect_plant, write_plant
from cellplan.tables._plant.missing_inputs import lacking
from cellplan.tables._plant.summary import columns_taken, totals_in_words


def check(
    plant: Annotated[
        Path | DatabaseAddress,
        Argument("A folder of tables, a workbook, a work list, JSON or a database.", "PLANT"),
    ],
    *,
    out: Annotated[Path | None, Flag("Write the plant there as clean tables.", "DIR")] = None,
    save_recipe: Annotated[
        Path | None, Flag("Write how it was read to a new file, for --recipe.", "FILE")
    ] = None,
    as_json: Annotated[
        bool, Flag("Print one JSON object, and never prompt.", spelling="--json")
    ] = False,
    reading: ReadingFlags,
    connection: ConnectionFlags,
) -> None:
    """Say how a plant's tables are read, and list its faults and suspect data."""

    def write(found: Reading) -> None:
        if save_recipe:
            _check_nothing_is_lost(save_recipe, found.settings, reading.settings)
        if out:
            write_plant(found.plant, out)
            _terminal.say(f"Wrote the clean tables to {out}")
        if save_recipe:
            _asking.save(found.settings, save_recipe)

    if as_json:
        try:
            with redirect_stdout(sys.stderr):
                _check_is_elsewhere(out, plant)
                found = inspect_plant(plant, reading.options())
                warnings = _solvers_warnings(plant, found.plant, connection)
                write(found)
        except CellplanError as error:
            _check_json.fail(error)
        _check_json.show(dataclasses.replace(found, warnings=(*found.warnings, *warnings)))
        return
    _check_is_elsewhere(out, plant)
    found, was_asked = _asking.read_asking(partial(inspect_plant, plant), reading.options())
    _show(found)
    if was_asked and not save_recipe:
        _asking.offer_to_save(found.settings)
    warnings = _solvers_warnings(plant, found.plant, connection)
    _terminal.warn(warning.message for warning in warnings)
    if any(warning.code == "incomplete" for warning in warnings):
        _terminal.say("No faults found. A plan also needs what the warnings name.", "green")
    else:
        _terminal.say("No faults found.", "green")
    write(found)
    if not (save_recipe or was_asked):
        _show_recipe(found.settings)


def _check_is_elsewhere(out: Path | None, plant: Path | DatabaseAddress) -> None:
    with suppress(OSError):  # Reading and writing name a path that is missing.
        if out and isinstance(plant, Path) and out.is_dir() and out.samefile(plant):
            cause = "is the plant's own folder, whose files would be lost; name another"
            raise invalid("--out", cause)


def _check_nothing_is_lost(path: Path, recipe: str, given: Path | None) -> None:
    """Only the recipe that was read by may be replaced, as the new one has all that it says."""
    with naming_os_errors(path, "written"):
        is_free = not path.exists() or (given and path.samefile(given))
        if not is_free and path.read_bytes() not in (b"", recipe.encode()):
            raise invalid("--save-recipe", f"{path} exists; delete it, or name another file")


def _solvers_warnings(
    path: Path | DatabaseAddress, plant: Plant, connection: ConnectionFlags
) -> list[ReadingWarning]:
    with faults_by_table(path, plant), connection.planner() as planner:
        notices = planner.check(plant)
    return [ReadingWarning(n.code, message) for n in notices for message in _messages(n, plant)]


def _messages(notice: Notice, plant: Plant) -> list[str]:
    """What a plant lacks is told as `plan` tells it, with the flags that supply it."""
    if notice.code != "incomplete":
        return [notice.message]
    causes = [f"Not yet enough for a plan: {cause}." for cause in lacking(plant)]
    return causes or [re.sub(r"plant\.\w+: ", "", notice.message, count=1)]


def _show(found: Reading) -> None:
    for table in found.tables:
        _describe(table, [in_words(e) for e in row_entries(found) if e.table == table.table])
    if found.ignored:
        _terminal.say(f"Not read: {some(found.ignored, 12)}")
        _terminal.say()
    for line in totals_in_words(found):
        _terminal.say(line, "bold")
    for suggestion in found.suggestions:
        _terminal.say(f"Suggestion: {suggestion.description}")
    _terminal.warn(warning.message for warning in found.warnings)


def _describe(table: TableReading, audit: list[str]) -> None:
    _terminal.say(f"{table.table}: {counted(table.rows, 'row')} from {table.source}", "bold")
    lines = [table.dialect, f"columns: {columns_taken(table)}"]
    if table.ignored_columns:
        lines.append(f"ignored columns: {', '.join(map(quoted, table.ignored_columns))}")
    for line in (*lines, *audit, *table.notes):
        _terminal.say(f"  {line}")
    _terminal.say()


def _show_recipe(recipe: str) -> None:
    if recipe:
        _terminal.say()
        _terminal.say(
            "# To read it the same way again, give these lines to --recipe. "
            "--save-recipe FILE saves them.",
            "bold",
        )
        for line in recipe.split("\n"):
            _terminal.say(line)
