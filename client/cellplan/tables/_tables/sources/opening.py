"""Lists the sources in a path, in uploaded files or in a Python caller's tables."""

import functools
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from cellplan._files import naming_os_errors
from cellplan.tables._bytes.files import read_bytes, table_files
from cellplan.tables._findings import Findings
from cellplan.tables._grids.python_rows import grid_of
from cellplan.tables._options import ReadOptions
from cellplan.tables._tables.sources.collection import Sources
from cellplan.tables._tables.sources.source import Source, file_source


def sources_at(path: Path, options: ReadOptions, findings: Findings) -> Sources:
    """The tables of a folder, a workbook or one text file."""
    with naming_os_errors(path, "read"):
        is_folder = path.is_dir()
    paths = table_files(path) if is_folder else [path]
    return _files(str(path), paths, read_bytes, options, findings, is_alone=not is_folder)


def sources_in(files: Mapping[str, bytes], options: ReadOptions, findings: Findings) -> Sources:
    """The tables of files that are held in memory. Their names are never looked up on a disk."""
    contents = {Path(name): raw for name, raw in files.items()}
    is_alone = len(files) == 1
    place = next(iter(files)) if is_alone else "the upload"
    return _files(
        place, sorted(contents), contents.__getitem__, options, findings, is_alone=is_alone
    )


def _files(
    place: str,
    paths: Sequence[Path],
    read: Callable[[Path], bytes],
    options: ReadOptions,
    findings: Findings,
    *,
    is_alone: bool,
) -> Sources:
    sources = [file_source(path, read, options, findings, is_alone) for path in paths]
    return Sources(
        place, list((sources[0].sheets() if is_alone else ()) or sources), options, findings
    )


def sources_of(tables: Mapping[str, object], options: ReadOptions, findings: Findings) -> Sources:
    """The tables that a Python caller holds."""

    def source(name: str, rows: object) -> Source:
        return Source(name, name, functools.cache(lambda: [grid_of(name, rows)]))

    sources = [source(str(name), rows) for name, rows in tables.items() if rows is not None]
    return Sources("the mapping of tables", sources, options, findings)
