"""Damaged tables in every format. A seed always gives the same ones."""

import csv
import io
import random
import re
import struct
import tempfile
import zipfile
from collections.abc import Sequence
from pathlib import Path

from tests.stack.container import ROOT
from tests.tables.dialects import Dialect, random_plant
from tests.tables.old_workbooks import save_ods, save_xls, save_xlsb
from tests.tables.samples import save_workbook

Files = dict[str, bytes]

_SAMPLES = ROOT / "examples/pump-shop", ROOT / "client/cellplan/cli/examples/existing-shop"
_SAVERS = {"xlsx": save_workbook, "ods": save_ods, "xls": save_xls, "xlsb": save_xlsb}
_ODD_CELLS = (
    *("", " ", "-", "0", "-1", "1e308", "1e-320", "1e999", "nan", "inf", "9" * 400, "²", "٣", "½"),
    *("1,2,3", "1/0", "0:0", "99:99:99", "PT9999999999H", "1 h 1e9 min", "100%", "#REF!", "=A1"),
    *("0001-01-01", "9999-12-31", "2027-02-30", "2027-W54", "Q5 2027", "31.12.9999 24:00"),
    *(
        "Total",
        "part",
        "machine",
        "quantity",
        "a;b|c",
        "A > B > A",
        '"',
        "(",
        "[x",
        "\\",
        "x" * 300,
    ),
)
_ODD_NUMBERS = 0, 1, 255, 16_384, 65_535, 1_048_576, 2**31 - 1, 2**32 - 1


def damaged_files(seed: int, samples: Sequence[Path] = ()) -> Files:
    """`samples` are further files, or folders of them, to start from."""
    rng = random.Random(seed)
    files = _sound_files(rng, samples)
    if rng.random() < 0.7 and not any(raw[:2] == b"PK" for raw in files.values()):
        tables = {name: _rows(raw) for name, raw in files.items()}
        for _ in range(rng.choice([0, 1, 1, 2, 5])):
            _spoil(rng.choice(list(tables.values())), rng)
        is_text = rng.random() < 0.5
        files = {n: _as_text(t) for n, t in tables.items()} if is_text else _as_book(tables, rng)
        if rng.random() < (0.8 if is_text else 0.3):
            return files
    name = rng.choice(sorted(files))
    damage = _within_archive if files[name][:2] == b"PK" and rng.random() < 0.9 else damaged
    return files | {name: damage(files[name], rng)}


def _sound_files(rng: random.Random, samples: Sequence[Path]) -> Files:
    with tempfile.TemporaryDirectory() as folder:
        if rng.random() < 0.3:
            source = Dialect(rng).save(random_plant(rng), Path(folder))
        else:
            source = rng.choice([*_SAMPLES, *samples])
        paths = sorted(source.iterdir()) if source.is_dir() else [source]
        return {path.name: path.read_bytes() for path in paths if path.is_file()}


def _rows(raw: bytes) -> list[list[str]]:
    text = raw.decode("utf-16" if raw[:2] == b"\xff\xfe" else "utf-8-sig", errors="replace")
    text = re.sub("[\0-\x08\x0b-\x1f]", "", text)
    return list(csv.reader(io.StringIO(text), delimiter=max(",;\t|", key=text.count)))[:120] or [[]]


def _spoil(rows: list[list[str]], rng: random.Random) -> None:
    row, column = rng.choice([rows[0], rng.choice(rows)]), rng.randrange(len(rows[-1]) or 1)
    here, odd = slice(column, column + 1), rng.choice(_ODD_CELLS)
    match rng.randrange(7):
        case 0 | 1:
            row[here] = [odd]
        case 2:
            for each in rows[1:]:
                each[here] = [odd]
        case 3:
            copies = rng.choice([0, 2])
            for each in rows:
                each[here] *= copies
        case 4:
            rows.insert(rng.randrange(len(rows)), row[: rng.choice([column, None])])
        case 5:
            del rows[rng.randint(1, 3) :]
        case 6:
            rows[:] = [list(each) for each in zip(*rows, strict=False)] or [[]]


def _as_text(rows: list[list[str]]) -> bytes:
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue().encode()


def _as_book(tables: dict[str, list[list[str]]], rng: random.Random) -> Files:
    def typed(cell: str) -> str | float:
        return (
            float(cell)
            if re.fullmatch(r"-?[0-9.]?[0-9]{1,9}(\.[0-9]+$)?(e-?3[0-2]0)?", cell)
            else cell
        )

    ending = rng.choice(list(_SAVERS))
    sheets = {
        Path(name).stem[:30]: [list(map(typed, row)) or [""] for row in rows]
        for name, rows in tables.items()
    }
    with tempfile.TemporaryDirectory() as folder:
        _SAVERS[ending](path := Path(folder, f"plant.{ending}"), sheets)
        return {path.name: path.read_bytes()}


def _within_archive(raw: bytes, rng: random.Random) -> bytes:
    """With sound checksums, so that the damage reaches the readers behind them."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    names = [name for name in parts if not name.startswith(("docProps", "xl/theme"))]
    name = rng.choice(names + [n for n in names if re.search("sheet|content.xml", n)] * 3)
    parts[name] = damaged(parts[name], rng)
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return packed.getvalue()


def damaged(raw: bytes, rng: random.Random) -> bytes:
    for _ in range(rng.choice([1, 1, 2, 6])):
        # Headers and tables of contents come first.
        at = rng.randrange(min(len(raw), rng.choice([80, 1_700, len(raw)])) + 1)
        head, tail, number = raw[:at], raw[at:], rng.choice(_ODD_NUMBERS)
        repeats = rb'\g<0> table:number-\g<1>s-repeated="%d"' % number
        raw = head + rng.choice(
            [
                rng.randbytes(1) + tail[1:],
                struct.pack("<I", number) + tail[4:],
                struct.pack("<H", number % 2**16) + tail[2:],
                re.sub(rb"\d+", b"%d" % number, tail, count=1),
                re.sub(rb"<table:table-(row|cell)", repeats, tail, count=2).replace(
                    b"number-cells", b"number-columns"
                ),
                re.sub(rb' r="\w+"', rng.choice([b"", b' r="XFD%d"' % number]), tail, count=1),
                tail[:40] * rng.choice([2, 200]) + tail,
                tail[rng.choice([1, 40, len(tail)]) :],
            ]
        )
    return raw
