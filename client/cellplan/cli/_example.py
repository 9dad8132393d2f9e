"""cellplan example"""

from enum import StrEnum
from importlib.resources import files
from pathlib import Path
from typing import Annotated

from cellplan._errors import invalid
from cellplan._files import naming_os_errors, write_files
from cellplan._shell import for_shell
from cellplan.cli import _terminal
from cellplan.cli._command import Argument, Flag


class Example(StrEnum):
    NEW_SHOP = "new-shop"
    EXISTING_SHOP = "existing-shop"
    JOB_SHOP = "job-shop"


def example(
    folder: Annotated[Path, Argument("A new or empty folder.", "DIR")],
    name: Annotated[
        Example,
        Flag("A bare floor, a shop with a furnace that cannot move, or an order list alone."),
    ] = Example.NEW_SHOP,
) -> None:
    """Write a made-up plant, to try out or to edit into your own."""
    source = files("cellplan.cli") / "examples" / name
    contents = {folder / table.name: table.read_bytes() for table in source.iterdir()}
    with naming_os_errors(folder, "read"):
        present = [path for path in folder.iterdir() if path.is_file()] if folder.is_dir() else []
        tables = [path for path in present if path.suffix.lower() in (".csv", ".tsv", ".xlsx")]
        if others := [path.name for path in tables if path.read_bytes() != contents.get(path)]:
            raise invalid(str(folder), f"already holds {min(others)}; choose a new or empty folder")
    write_files(contents)
    if name == Example.JOB_SHOP:
        export, out = (for_shell(str(path)) for path in (*contents, f"{folder}-proposal"))
        _terminal.say(f"Wrote a made-up order list to {folder}. See whether cells would help with:")
        _terminal.say(f"  cellplan propose {export} --out {out}")
        return
    _terminal.say(f"Wrote a made-up plant to {folder}. Plan it with:")
    _terminal.say(f"  cellplan plan {for_shell(str(folder))} --out {for_shell(f'{folder}-plan')}")
