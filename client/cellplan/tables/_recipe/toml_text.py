"""Writes plain data as TOML, which the standard library only reads."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

_BARE = re.compile(r"[A-Za-z0-9_-]+")
_WIDTH = 100


def toml_text(entries: Mapping[str, Any]) -> str:
    return "".join(f"{line}\n" for line in _lines(entries, "")).lstrip()


def _lines(entries: Mapping[str, Any], path: str) -> Iterator[str]:
    sections = {}
    for name, value in entries.items():
        is_inline = isinstance(value, Mapping) and "do" in entries
        if (isinstance(value, Mapping) and not is_inline) or _are_sections(value):
            sections[name] = value
        else:
            # The released form has dotted keys here, which are read back as one.
            yield from _entry(name if path == "columns." else _key(name), value)
    for name, value in sections.items():
        own = path + _key(name)
        for section in value if _are_sections(value) else [value]:
            if not all(isinstance(entry, Mapping) for entry in section.values()):
                yield from ("", f"[[{own}]]" if _are_sections(value) else f"[{own}]")
            yield from _lines(section, f"{own}.")


def _are_sections(value: object) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], Mapping)


def _entry(name: str, value: object) -> Iterator[str]:
    if isinstance(value, str) and "\n" in value and not re.search("'''|[\0-\b\v-\x1f\x7f]", value):
        yield f"{name} = '''\n{value}'''"  # A query stays as it was laid out.
        return
    line = f"{name} = {_value(value)}"
    if len(line) <= _WIDTH or not isinstance(value, list | tuple):
        yield line
        return
    yield f"{name} = ["
    line = "   "
    for entry in map(_value, value):
        if len(line) + len(entry) + 2 > _WIDTH and line.strip():
            yield line
            line = "   "
        line += f" {entry},"
    yield from (line, "]")


def _key(name: str) -> str:
    return name if _BARE.fullmatch(name) else _value(name)


def _value(value: object) -> str:
    """JSON writes numbers and texts as TOML does, but for one control character."""
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_key(k)} = {_value(v)}" for k, v in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
