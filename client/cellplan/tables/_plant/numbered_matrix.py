"""Reads the literature's form of a matrix: its two sizes, then each machine with its parts."""

import re
from collections.abc import Iterator

from cellplan._errors import invalid
from cellplan._wording import quoted, some
from cellplan.tables._findings import Findings
from cellplan.tables._grids.grid import Grid
from cellplan.tables._limits import MATRIX_SIDE
from cellplan.tables._place import Place
from cellplan.tables._values.values import as_text, is_blank

_NUMBERS = re.compile(r"[0-9]{1,9}( [0-9]{1,9})*")


def is_numbered(grid: Grid) -> bool:
    number, line = next(_lines(grid), (0, ""))
    are_sizes = bool(_NUMBERS.fullmatch(line)) and line.count(" ") == 1
    # After an empty corner, two numbers are the header of a small table.
    return are_sizes and not is_blank(grid.rows[number - 1][0])


def read_numbered(grid: Grid) -> tuple[list[str], dict[str, list[str]]]:
    """The parts, and those that visit each machine."""
    findings = Findings()
    (first, sizes), *lines = _lines(grid)
    machine_count, part_count = map(int, sizes.split())
    if not all(1 <= count <= MATRIX_SIDE for count in (machine_count, part_count)):
        cause = f"the numbers of machines and parts must be from 1 to {MATRIX_SIDE:,}"
        raise invalid(f"{grid.place}, row {first}", cause)
    machines, parts = range(1, machine_count + 1), range(1, part_count + 1)
    visitors: dict[int, list[int]] = {}
    for number, line in lines:
        place = Place(grid.place, number)
        if not _NUMBERS.fullmatch(line):
            findings.fault(place, f"{quoted(line)} must be a machine's number and then its parts'")
            continue
        machine, *visiting = map(int, line.split())
        if machine in visitors:
            findings.fault(place, f"machine {machine} is listed twice")
        if machine not in machines:
            findings.fault(place, f"machine {machine} is not from 1 to {machine_count}")
        if strays := [part for part in visiting if part not in parts]:
            findings.fault(place, f"part {some(strays)} is not from 1 to {part_count}")
        visitors[machine] = visiting
    findings.raise_faults()
    if missing := [machine for machine in machines if machine not in visitors]:
        raise invalid(grid.place, f"has no line for machine {some(missing)}, of {machine_count}")
    return list(map(str, parts)), {str(m): list(map(str, visitors[m])) for m in machines}


def _lines(grid: Grid) -> Iterator[tuple[int, str]]:
    """The lines that are not comments, with their numbers, and with single spaces."""
    for number, row in enumerate(grid.rows, 1):
        line = " ".join(" ".join(map(as_text, row)).partition("#")[0].split())
        if line and not line.startswith("```"):
            yield number, line
