"""The examples in the docs, for the tests that run them."""

import re
from pathlib import Path

ROOT = Path(__file__).parent.parent


def blocks(page: Path, language: str) -> list[str]:
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def block(name: str, language: str, holding: str) -> str:
    """The one example in a page under docs/ that holds this text."""
    [found] = [text for text in blocks(ROOT / "docs" / name, language) if holding in text]
    return found
