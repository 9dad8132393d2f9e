"""Follows a page of the manual as its reader would, and compares what is shown with what happens.

`python -m tests.transcripts [PAGE...]` rewrites the output that the pages show.

A page's fenced blocks are followed in order, in a folder that holds a copy of `examples/`:

    sh            Commands to run: `cellplan ...` or `cp -r FROM TO`.
    text          Directly after `sh`, what those commands print. A line `...` stands for any lines.
    csv PATH      A file to write, or the first lines of one that exists. Likewise `toml PATH`.
    diff PATH     An edit: each line marked `-` becomes the matching line marked `+`.
"""

import io
import os
import re
import shlex
import shutil
import sys
import tempfile
import textwrap
from contextlib import chdir, redirect_stderr, redirect_stdout, suppress
from difflib import SequenceMatcher
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

from cellplan.cli import main

ROOT = Path(__file__).parent.parent
WALK_THROUGH = ROOT / "docs/walk-through.md"
_LOOK_UP = "commands", "exports", "files", "propose", "recipes"
PAGES = [WALK_THROUGH, *(ROOT / f"docs/{name}.md" for name in _LOOK_UP)]

BLOCK = re.compile(r"^```(?P<kind>\w+) ?(?P<path>.*)\n(?P<body>(?s:.*?))^```\n", re.M)
ELISION = "..."
WIDTH = 96
CONTINUED = "    "  # starts the rest of a line that was too long


class Run(NamedTuple):
    """One block of commands."""

    commands: str
    code: int  # the highest exit code
    printed: list[str]
    output_block: re.Match | None

    @property
    def shown(self):
        return self.output_block["body"].splitlines() if self.output_block else [ELISION]

    @property
    def true_excerpt(self):
        """The printed lines that the page shows, or should now show in their place."""
        lines, rest = [], self.printed
        for gap_before, passage, gap_after in _passages(self.shown):
            start = _nearest(passage[0], rest) if gap_before else 0
            rest = rest[start:]
            end = _end_of(passage, rest) if gap_after else len(rest)
            lines += [ELISION] * gap_before + rest[:end]
            rest = rest[end:]
        return lines + [ELISION] * (self.shown[-1] == ELISION)


def follow(page, folder):
    """Do in `folder` all that the page says, and give a Run for each block of commands."""
    shutil.copytree(ROOT / "examples", folder / "examples", ignore=lambda *_: ["node"])
    blocks, runs = list(BLOCK.finditer(page.read_text("utf-8"))), []
    with chdir(folder):
        for block, after in zip(blocks, [*blocks[1:], None], strict=True):
            if block["kind"] == "sh":
                shows = after and after["kind"] == "text" and after.start() == block.end() + 1
                runs.append(Run(block["body"], *_run(block["body"]), after if shows else None))
            elif block["kind"] == "diff":
                _edit(Path(block["path"]), block["body"].splitlines())
            elif block["path"]:
                _write_or_compare(Path(block["path"]), block["body"])
    return runs


def refresh(page):
    text = page.read_text("utf-8")
    with tempfile.TemporaryDirectory() as folder:
        runs = follow(page, Path(folder))
    for run in reversed(runs):
        if run.output_block:
            start, end = run.output_block.span("body")
            text = text[:start] + "\n".join(run.true_excerpt) + "\n" + text[end:]
    page.write_text(text, "utf-8")


def _run(commands):
    printed, code = io.StringIO(), 0
    with patch.dict(os.environ, COLUMNS=str(WIDTH)), redirect_stdout(printed):
        for name in "FORCE_COLOR", "TTY_COMPATIBLE":
            os.environ.pop(name, None)
        with redirect_stderr(printed):
            for line in commands.replace("\\\n", "").splitlines():
                code = max(code, _run_one(shlex.split(line)))
    lines = [line for line in printed.getvalue().splitlines() if not line.startswith("Compiling")]
    return code, [piece for line in lines for piece in _wrapped(line)]


def _run_one(words):
    match words:
        case ["cp", "-r", source, target]:
            shutil.copytree(source, target)
        case ["cellplan", *_]:
            try:
                with patch.object(sys, "argv", words):
                    main()
            except SystemExit as ending:
                return ending.code or 0
        case _:
            raise ValueError(f"cannot run {shlex.join(words)}")
    return 0


def _wrapped(line):
    """Break a long line, so that the page need not be scrolled sideways."""
    return textwrap.wrap(line, WIDTH, subsequent_indent=CONTINUED, break_on_hyphens=False) or [""]


def _edit(path, diff):
    lines = path.read_text("utf-8").splitlines()
    old, new = ([line[1:] for line in diff if line[0] == mark] for mark in "-+")
    for line in diff:
        assert line[0] == "+" or line[1:] in lines, f"{path} has no line {line[1:]}"
    for before, after in zip(old, new, strict=True):
        lines[lines.index(before)] = after
    path.write_text("\n".join(lines) + "\n", "utf-8")


def _write_or_compare(path, text):
    if path.exists():
        assert path.read_text("utf-8").startswith(text), f"{path} does not start as shown"
    else:
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, "utf-8")


def _passages(shown):
    """Each run of lines between elisions, and whether one comes before it and after it."""
    gaps = [n for n, line in enumerate(shown) if line == ELISION]
    for before, after in zip([-1, *gaps], [*gaps, len(shown)], strict=True):
        if passage := shown[before + 1 : after]:
            yield before >= 0, passage, after < len(shown)


def _end_of(passage, lines):
    end = len(passage) if lines[: len(passage)] == passage else _nearest(passage[-1], lines) + 1
    while end < len(lines) and lines[end].startswith(CONTINUED):
        end += 1
    return end


def _nearest(line, lines):
    with suppress(ValueError):
        return lines.index(line)
    likeness = [SequenceMatcher(None, line, other).ratio() for other in lines]
    return likeness.index(max(likeness)) if lines else 0


if __name__ == "__main__":
    for each in map(Path, sys.argv[1:] or PAGES):
        refresh(each)
