"""Turns a file's bytes into text."""

import codecs
import re

from cellplan._errors import InvalidInputError, invalid

# UTF-32 comes first, as its mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
WESTERN = "cp1252"
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 850, 874, 932, 949, 950)] + ["gbk"]
_SAMPLE_BYTES = 2**16
_BINARY = re.compile("%PDF|.{0,1000}[\x01-\x08\x0e-\x19]")
# Other scripts, read as Western, give runs of odd letters, or signs in the middle of words.
_NOT_WESTERN = re.compile(
    "[\xc0-\xff]{4}|[^\x00-\x7f]{5}"
    "|[\ufffd\xa4\xa6\xa8\xac\xaf\xb6\xb8\xd0\xde\xf0\xfe\u0192\u02c6\u02dc\u2020\u2021]"
    "|[a-zA-Z][\u201e\u201d\u2122\u0152\u0178\xa3\xa5\xb3\xb9\xbc\xbe\xbf][a-z]"
    "|[\xa3\xb3][a-z]{2}|\u0153\xe6"
)


def decode(raw: bytes, place: str, code_page: str | None = None) -> tuple[str, str]:
    """The text, and the name of its encoding. `code_page` is for files that are not Unicode."""
    encoding = _unicode_form(raw) or code_page or _guess_code_page(raw, place)
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw[: error.start].decode(encoding, "replace").count("\n") + 1
        raise invalid(
            f"{place}, row {line}",
            f"byte 0x{raw[error.start]:02X} is not valid {encoding}, so the file is damaged or "
            "mixes two encodings; retype that row and save the file as UTF-8",
        ) from None
    if _BINARY.match(text):
        raise invalid(place, "is damaged, or is not a text file; save it again as CSV or xlsx")
    return text.lstrip("\ufeff").rstrip("\x1a"), encoding


def is_a_guess(encoding: str) -> bool:
    """Whether `decode` may well be wrong when it finds this encoding by itself."""
    return encoding != WESTERN and not encoding.startswith("UTF")


def missing_library(place: str, library: str) -> InvalidInputError:
    return invalid(place, f'needs {library}: install cellplan-client with its "tables" extra')


def _unicode_form(raw: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    start = raw[:1024]
    for zeros, encoding in ((start[1::2], "UTF-16-LE"), (start[::2], "UTF-16-BE")):
        if zeros.count(0) > len(zeros) / 2:
            return encoding
    try:
        raw.decode()
    except UnicodeDecodeError:
        # Text in a code page forms a UTF-8 sequence only by rare chance, so a file with mostly
        # sound ones is UTF-8 with a fault.
        text = raw.decode(errors="replace")
        faulty = text.count("\ufffd")
        sound = len(text) - len(text.encode("ascii", "ignore")) - faulty
        return "UTF-8" if sound >= faulty else None
    return "UTF-8"


def _guess_code_page(raw: bytes, place: str) -> str:
    sample = b"\n".join(line for line in raw.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    # A table has too few accented letters for statistics, which often take German for Turkish or
    # Baltic. So the commonest code page stands unless it reads as nonsense.
    if not _NOT_WESTERN.search(sample.decode(WESTERN, "replace")):
        return WESTERN
    try:
        from charset_normalizer import from_bytes
    except ModuleNotFoundError:
        raise missing_library(place, "--encoding, or charset-normalizer to find it") from None
    best = from_bytes(sample.rpartition(b"\n")[0] or sample, cp_isolation=_CODE_PAGES).best()
    if best is None:
        raise invalid(
            place,
            "is not Unicode, and its code page is unclear; save it as UTF-8, or name the code "
            "page, such as --encoding cp1250",
        )
    return best.encoding
