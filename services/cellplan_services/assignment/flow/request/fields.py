"""Takes a field of many messages as an array."""

from collections.abc import Sequence

import numpy as np
from google.protobuf.message import Message

from cellplan_services.arrays import Floats


def column(rows: Sequence[Message], name: str, default: float) -> Floats:
    return np.array([getattr(row, name) if row.HasField(name) else default for row in rows], float)
