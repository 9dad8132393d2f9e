"""Quotes a word of a suggested command, for the shell that the user is likely to be in."""

import os
import re
import sys


def for_shell(text: str) -> str:
    """Double quotes wherever they will do, as every shell takes them."""
    if sys.platform == "win32" and "MSYSTEM" not in os.environ:  # That would be Git's bash.
        # Only cmd.exe sets PROMPT.
        return _for_windows(text, is_cmd="PROMPT" in os.environ)
    if re.fullmatch(r"[\w.=/-]+", text):
        return text
    if not re.search(r'["$`\\!]', text):
        return f'"{text}"'
    return "'" + text.replace("'", "'\\''") + "'"


def _for_windows(text: str, *, is_cmd: bool) -> str:
    if re.fullmatch(r"[\w.=/\\:-]+", text):
        return text
    if not is_cmd and re.search(r'["`\u201c-\u201e]|\$[\w({$?^:]|\\$', text):
        return "'" + re.sub("['\u2018-\u201b]", r"\g<0>\g<0>", text) + "'"
    # A program reads two quotes as one, and halves the backslashes before a quote.
    pieces = text.split("%") if is_cmd and text.count("%") > 1 else [text]
    quoted = (re.sub(r'(\\+)(?="|$)', r"\1\1", piece).replace('"', '""') for piece in pieces)
    # Even within quotes, cmd.exe would take %NAME% for a variable.
    return "^%".join(f'"{piece}"' if piece else "" for piece in quoted) or '""'
