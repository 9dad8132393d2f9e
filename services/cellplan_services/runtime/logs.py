"""One JSON object a line, on standard output.

Logs hold no plant data. Fault texts and exception messages quote the caller's names, so only
their counts, types and places are written.
"""

import logging
import sys
import traceback
from contextlib import suppress
from typing import TextIO, cast

import structlog
from structlog.typing import EventDict

log: structlog.typing.FilteringBoundLogger = structlog.get_logger()


def configure() -> None:
    """Send our lines, and what libraries log or warn of, to standard output."""
    processors: list[structlog.typing.Processor] = [
        structlog.processors.add_log_level,
        structlog.processors.TimeStamper(fmt="iso", utc=True),
        _exception_without_message,
    ]
    renderer = structlog.processors.JSONRenderer()
    output = cast(TextIO, _Output())
    structlog.configure(
        [*processors, renderer], logger_factory=structlog.WriteLoggerFactory(output)
    )
    libraries = logging.StreamHandler(output)
    libraries.setFormatter(
        structlog.stdlib.ProcessorFormatter(
            processor=renderer, foreign_pre_chain=[*processors, _place_without_message]
        )
    )
    logging.basicConfig(handlers=[libraries], level=logging.WARNING, force=True)
    logging.captureWarnings(True)


class _Output:
    """Standard output. A full disk or a closed pipe there costs lines of the log, and no work."""

    def write(self, text: str) -> None:
        with suppress(OSError):
            sys.stdout.write(text)

    def flush(self) -> None:
        with suppress(OSError):
            sys.stdout.flush()


def _exception_without_message(_logger: object, _method: str, line: EventDict) -> EventDict:
    raised = line.pop("exc_info", None)
    error = raised[1] if isinstance(raised, tuple) else raised
    if isinstance(error, BaseException):
        line["error"] = type(error).__name__
        line["stack"] = [
            f"{frame.filename}:{frame.lineno} in {frame.name}"
            for frame in traceback.extract_tb(error.__traceback__)
        ]
    return line


def _place_without_message(_logger: object, _method: str, line: EventDict) -> EventDict:
    record: logging.LogRecord = line["_record"]
    # A warning's text begins with its place, as in "file.py:3: RuntimeWarning: ...".
    warned = record.name == "py.warnings"
    place = line["event"].split(": ")[0] if warned else f"{record.pathname}:{record.lineno}"
    return {**line, "event": "library", "logger": record.name, "place": place}
