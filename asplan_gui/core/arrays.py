"""The array type that figures are computed in."""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


def floats(values: ArrayLike) -> Floats:
    """The values as an array of doubles, copied only if need be."""
    return np.asarray(values, dtype=np.float64)


def floats_of(readings: Sequence[Decimal]) -> Floats:
    """Readings as an array of doubles."""
    return np.fromiter(map(float, readings), np.float64, len(readings))
