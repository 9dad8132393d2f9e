"""Keeps what was worked out from the last few plants, for a caller who tries one layout after
another. A key is made of the request's content, so no answer depends on what came before."""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from cellplan.v1.assignment_pb2 import EvaluateRequest

T = TypeVar("T")

_MOST_ENTRIES = 12
_LARGEST_PLANT_BYTES = 2**20

_entries: OrderedDict[Hashable, Any] = OrderedDict()
_lock = threading.Lock()


def recall(request: EvaluateRequest, what: Hashable, make: Callable[[], T]) -> T:
    """`make` follows from the request's plant and rules, and from `what`. Threads share it."""
    if request.plant.ByteSize() > _LARGEST_PLANT_BYTES:
        return make()
    contents = (own.SerializeToString(deterministic=True) for own in (request.plant, request.rules))
    key = what, *(hashlib.sha256(content).digest() for content in contents)
    with _lock:
        if key in _entries:
            _entries.move_to_end(key)
            kept: T = _entries[key]
            return kept
    made = make()
    with _lock:
        _entries[key] = made
        while len(_entries) > _MOST_ENTRIES:
            _entries.popitem(last=False)
    return made
