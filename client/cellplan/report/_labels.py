"""Cuts names to fit a picture, so that no two of them read alike."""

import itertools
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache

from cellplan.report._svg import width_of

_GAP = "…"
_FILLER = re.compile(r"\bmachine (?=\d)|(?<= )- ", re.IGNORECASE)


def fitted(widths: Mapping[str, float]) -> dict[str, str]:
    """A label for each name, within its width. A number is the last way to tell two apart."""
    plain = {name: "".join(c if c.isprintable() else " " for c in name) for name in widths}
    for name, width in widths.items():
        if width_of(plain[name]) > width:  # "Machine 4 - Turning" is known as "4 Turning".
            plain[name] = _FILLER.sub("", plain[name])
    labels = {name: _cut(plain[name], width) for name, width in widths.items()}
    for names in _alike(plain, widths):
        telling = _where_they_differ([plain[name] for name in names])
        for name, words in zip(names, telling, strict=True):
            if labels[name] != plain[name]:
                labels[name] = _with_start(plain[name], words, widths[name])
    sharing = defaultdict(list)
    for name, label in labels.items():
        sharing[label].append(name)
    numbered = [name for names in sharing.values() if names[1:] for name in names]
    for n, name in enumerate(numbered, 1):
        labels[name] = _cut(plain[name], widths[name] - width_of(f"#{n}")) + f"#{n}"
    return labels


def _alike(plain: Mapping[str, str], widths: Mapping[str, float]) -> list[list[str]]:
    """Names that lose their difference when cut to the narrowest width."""
    narrowest, groups = min(widths.values(), default=0), defaultdict(list)
    for name, words in plain.items():
        groups[_cut(words, narrowest)].append(name)
    return [names for names in groups.values() if names[1:]]


def _where_they_differ(names: Sequence[str]) -> list[str]:
    """Each without the whole words that all begin and end with."""
    words = [re.findall(r"[^\W_]+|.", name) for name in names]
    start = _in_common(words)
    end = _in_common([each[start:][::-1] for each in words])
    return ["".join(each[start : len(each) - end]) + _GAP * bool(end) for each in words]


def _in_common(names: Sequence[Sequence[str]]) -> int:
    """How many words they all begin with."""
    same = itertools.takewhile(lambda words: len(set(words)) == 1, zip(*names, strict=False))
    return len(list(same))


def _with_start(name: str, words: str, width: float) -> str:
    """The words, after as much of the name's start as there is room for."""
    start = name[: max(name.rfind(words.removesuffix(_GAP)), 0)]
    while start and width_of(start + _GAP + words) > width:
        start = start[:-1]
    return start + _GAP + words if start else _cut(words, width)


@lru_cache(4096)
def _cut(name: str, width: float) -> str:
    """The name, with its middle cut out if it is too wide. Names often differ only at the end."""
    if width_of(name) <= width:
        return name
    for kept in range(min(len(name) - 1, int(width / 4)), 0, -1):
        tail = kept // 3
        if width_of(cut := f"{name[: kept - tail]}{_GAP}{name[len(name) - tail :]}") <= width:
            return cut
    return _GAP
