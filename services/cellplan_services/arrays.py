"""Names for the kinds of array. Each is given its axes and unit where it is declared."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

# What a kernel takes must also say how many axes it has.
Floats1D = Annotated[Floats, 1]
Floats2D = Annotated[Floats, 2]
Floats3D = Annotated[Floats, 3]
Floats4D = Annotated[Floats, 4]
Ints1D = Annotated[Ints, 1]
Ints2D = Annotated[Ints, 2]
Ints3D = Annotated[Ints, 3]
Bools1D = Annotated[Bools, 1]
Bools2D = Annotated[Bools, 2]


def ratio(top: Floats, bottom: Floats) -> Floats:
    """top / bottom, and 0 where bottom is 0."""
    result = np.zeros(np.broadcast_shapes(top.shape, bottom.shape))
    np.divide(top, bottom, out=result, where=bottom != 0)
    return result


def beyond(level: Floats, limit: Floats, rounding: float) -> Floats:
    """How far each level is past its limit, and 0 within a share of `rounding`."""
    return np.where(level > limit * (1 + rounding), level - limit, 0)
