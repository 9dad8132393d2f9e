"""Keeps lists of notices short enough to send and to read."""

import itertools
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from cellplan.v1.common_pb2 import Notice

_MOST_OF_A_KIND = 200


def notices(code: str, where: ArrayLike, describe: Callable[..., str]) -> Iterator[Notice]:
    """A notice for each true entry of `where`, whose indices `describe` takes."""
    found = np.argwhere(where)
    for indices in itertools.islice(found, _MOST_OF_A_KIND):
        yield Notice(code=code, message=describe(*indices))
    if len(found) > _MOST_OF_A_KIND:
        extra = len(found) - _MOST_OF_A_KIND
        yield Notice(code=code, message=f"There are {extra:,} more like the last.")
