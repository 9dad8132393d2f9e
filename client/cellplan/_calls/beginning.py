"""What every call of the SDK begins with: its arguments, its deadline and its request id."""

import math
import threading
import time
import uuid
from collections.abc import Mapping
from typing import Any

from cellplan._codec import from_message
from cellplan._errors import invalid
from cellplan._model.common import Progress
from cellplan._transport import Call
from cellplan.v1 import common_pb2


def begin_call(arguments: Mapping[str, Any], allowed: Any) -> tuple[dict[str, Any], Call]:
    """Start the clock. `allowed` is the TypedDict of the arguments that the call takes."""
    if unknown := sorted(arguments.keys() - allowed.__optional_keys__):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    given = {name: value for name, value in arguments.items() if value is not None}
    for name in given.keys() & {"timeout", "time_limit"}:
        if not isinstance(given[name], int | float) or not 0 < given[name] < math.inf:
            raise invalid(name, f"must be a number of seconds above 0, not {given[name]!r}")

    def on_progress(message: common_pb2.Progress) -> None:
        if "progress" in given:
            given["progress"](from_message(Progress, message))

    call = Call(
        request_id=given.get("request_id") or uuid.uuid4().hex,
        deadline=time.monotonic() + given["timeout"] if "timeout" in given else None,
        on_progress=on_progress,
        cancelled=threading.Event(),
    )
    return given, call
