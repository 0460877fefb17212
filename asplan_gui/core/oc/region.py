"""The samples that pass the combined rule, for limits at ±half_width."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline
from scipy.special import log_ndtr

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.model.estimate import estimate, index_for


class Region:
    """σ unknown and k > 0: a sample passes exactly when s ≤ `largest_s` of its mean.

    Near a limit that is the line Q = k. Within `bend` half-widths of the centre, the far limit
    adds to the estimate, and the nearer index must be larger than k.
    """

    def __init__(self, n: float, k: float, knots: int) -> None:
        self.k, self.bend = k, 0.0
        self._needed_index: CubicSpline[np.float64] | None = None
        allowed = float(estimate(k, n, sigma_known=False))
        if allowed < 1e-200:
            return
        centred, last = index_for([allowed / 2, allowed * 1e-15], n, sigma_known=False)
        if last - k < 1e-6 * k:
            return
        far = centred + (last - centred) * np.sin(np.linspace(0, np.pi / 2, knots))
        near = index_for(allowed - estimate(far, n, sigma_known=False), n, sigma_known=False)
        offset = (far - near) / (far + near)
        offset[0] = 0.0
        rising = np.append(True, np.diff(np.maximum.accumulate(offset)) > 0)
        self.bend = float(offset.max())
        # The boundary is level at the centre, which fixes the index's slope there.
        ends: Any = ((1, -centred), "not-a-knot")
        self._needed_index = CubicSpline(offset[rising], near[rising], bc_type=ends)

    def largest_s(self, mean: Floats, half_width: ArrayLike) -> Floats:
        """The greatest s that passes, for a mean measured from the centre."""
        offset = floats(np.abs(mean) / half_width)
        index = np.full(offset.shape, self.k)
        if self._needed_index is not None:
            curved = offset < self.bend
            index[curved] = self._needed_index(floats(offset[curved]))
        return floats(np.maximum(half_width - np.abs(mean), 0.0) / index)

    def offset_of(self, s: Floats, half_width: Floats) -> Floats:
        """Roughly the distance from the centre at which `largest_s` is `s`."""
        offsets = np.array([1.0, 0.0])
        if self._needed_index is not None:
            offsets = np.append(1.0, self._needed_index.x[::-1])
        heights = np.maximum.accumulate(self.largest_s(offsets, 1.0))
        return floats(half_width * np.interp(s / half_width, heights, offsets))


@lru_cache(maxsize=64)
def region(n: float, k: float, knots: int = 400) -> Region:
    """Remembered, since one search asks for the same few many times."""
    return Region(n, k, knots)


def offset_for_fraction(log_fraction: ArrayLike, half_width: ArrayLike) -> Floats:
    """The distance d from the centre at which Φ(d − w) + Φ(−d − w) is a given fraction.

    It is 0 where even the centre has more than that outside.
    """
    width, target = np.broadcast_arrays(floats(half_width), floats(log_fraction))
    low, high = np.zeros(width.shape), width + 9
    for _ in range(60):
        middle = (low + high) / 2
        inside = np.logaddexp(log_ndtr(middle - width), log_ndtr(-middle - width)) <= target
        low, high = np.where(inside, middle, low), np.where(inside, high, middle)
    return low


def largest_offset(n: float, k: ArrayLike, half_width: ArrayLike) -> Floats:
    """σ known: a sample passes exactly when its mean is within this many σ of the centre."""
    stretch = np.sqrt(n / (n - 1))
    offset = offset_for_fraction(log_ndtr(-floats(k) * stretch), floats(half_width) * stretch)
    return floats(offset / stretch)
