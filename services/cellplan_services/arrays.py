"""Names for the kinds of array. Each is given its axes and unit where it is declared."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def ratio(top: Floats, bottom: Floats) -> Floats:
    """top / bottom, and 0 where bottom is 0."""
    result = np.zeros(np.broadcast_shapes(top.shape, bottom.shape))
    np.divide(top, bottom, out=result, where=bottom != 0)
    return result


def beyond(level: Floats, limit: Floats, rounding: float) -> Floats:
    """How far each level is past its limit, and 0 within a share of `rounding`."""
    return np.where(level > limit * (1 + rounding), level - limit, 0)
