"""Reads a page as its reader sees it."""

import csv
import re
from html.parser import HTMLParser

import pytest


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text, self.tables, self.tiles = set(), "", {}, {}
        self._rows, self._tile, self._entry = None, None, None
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        name = dict(attributes).get("id")
        if tag == "table":
            self._rows = self.tables[name] = []
        elif tag == "tr":
            self._rows.append([])
        elif tag in ("td", "th", "dd"):
            self._entry, self._tile = "", name

    def handle_data(self, data):
        data = data.replace("\N{NO-BREAK SPACE}%", " %")
        self.text += data
        if self._entry is not None:
            self._entry += re.sub("[●■▲◆▼]", "", data).replace("\N{NO-BREAK SPACE}", " ")

    def handle_endtag(self, tag):
        if tag == "dd" and self._tile:
            self.tiles[self._tile] = self._entry
        elif tag in ("td", "th"):
            self._rows[-1].append(self._entry.strip())


def shown(text):
    """The first number in the text, equal to any value that rounds to it."""
    digits = re.search(r"\d[\d,]*(\.\d+)?", text)
    value, step = float(digits[0].replace(",", "")), 10.0 ** -max(len(digits[1] or "") - 1, 0)
    scale = 100 if text[digits.end() :].startswith(" %") else 1
    return pytest.approx(
        value / scale, abs=(step if text.startswith("<") else 0.501 * step) / scale
    )


def rows_in(path):
    """A CSV file's rows, with numbers as numbers and gaps as None. Names stay text."""
    names = {"period", "part", "machine", "cell", "from_cell", "to_cell", "variant", "operation"}

    def value(column, text):
        is_number = column not in names and re.fullmatch(r"-?[\d.]+(e[-+]?\d+)?", text)
        return float(text) if is_number else text or None

    rows = csv.DictReader(path.read_text("utf-8").splitlines())
    return [{column: value(column, text) for column, text in row.items()} for row in rows]
