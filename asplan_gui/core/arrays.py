"""The array type that figures are computed in."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


def floats(values: ArrayLike) -> Floats:
    """The values as an array of doubles, copied only if need be."""
    return np.asarray(values, dtype=np.float64)
