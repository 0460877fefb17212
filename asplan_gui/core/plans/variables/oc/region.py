"""The samples that pass the combined rule, for limits at ±half_width."""

import math
from functools import cache, cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import log_ndtr

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.estimate import estimate, index_for
from asplan_gui.core.plans.variables.oc.spline import Spline, spline_through


class Region:
    """σ unknown and k > 0: a sample passes exactly when s ≤ `largest_s` of its mean.

    Near a limit that is the line Q = k. Within `bend` half-widths of the centre, the far limit
    adds to the estimate, and the nearer index must be larger than k.
    """

    def __init__(self, n: float, k: float, knots: int) -> None:
        self.k, self.bend = float(k), 0.0
        self._indices: tuple[Floats, Floats] | None = None
        allowed = float(estimate(k, n, sigma_known=False))
        if allowed < 1e-200:
            return
        centred, last = index_for([allowed / 2, allowed * 1e-15], n, sigma_known=False)
        if last - k < 1e-6 * k:
            return
        far = centred + (last - centred) * _crowded_at_end(knots)
        near = index_for(allowed - estimate(far, n, sigma_known=False), n, sigma_known=False)
        self._indices = near, far
        self.bend = float(((far - near) / (far + near)).max())

    @cached_property
    def _needed_index(self) -> Spline | None:
        if self._indices is None:
            return None
        near, far = self._indices
        # The boundary is level at the centre, which fixes the index's slope there.
        return _from_centre((far - near) / (far + near), near, -far[0])

    @cached_property
    def _index_by_lean(self) -> Spline | None:
        if self._indices is None:
            return None
        near, far = self._indices
        return _from_centre((far - near) / 2, near, -1.0)

    def nearer_index(self, lean: Floats) -> Floats:
        """The least nearer index that passes, where the farther one exceeds it by twice `lean`."""
        if (spline := self._index_by_lean) is None:
            return np.full(lean.shape, self.k)
        return spline.at(np.minimum(lean, spline.knots[-1]))

    def largest_s(self, mean: Floats, half_width: ArrayLike) -> Floats:
        """The greatest s that passes, for a mean measured from the centre."""
        distance = np.abs(mean)
        offset = floats(distance / half_width)
        index = np.full(offset.shape, self.k)
        if self._needed_index is not None:
            curved = offset < self.bend
            index[curved] = self._needed_index.at(offset[curved])
        return floats(np.maximum(half_width - distance, 0.0) / index)

    def offset_of(self, s: Floats, half_width: Floats) -> Floats:
        """Roughly the distance from the centre at which `largest_s` is `s`."""
        return floats(half_width * np.interp(s / half_width, *self._outline))

    @cached_property
    def _outline(self) -> tuple[Floats, Floats]:
        offsets = np.array([1.0, 0.0])
        if self._needed_index is not None:
            offsets = np.append(1.0, self._needed_index.knots[::-1])
        return np.maximum.accumulate(self.largest_s(offsets, 1.0)), offsets


def _from_centre(across: Floats, index: Floats, slope: float) -> Spline:
    across[0] = 0.0
    highest = np.maximum.accumulate(across)
    rising = np.concatenate([[True], highest[1:] > highest[:-1]])
    return spline_through(across[rising], index[rising], slope)


@cache
def _crowded_at_end(count: int) -> Floats:
    return floats(np.sin(np.linspace(0, np.pi / 2, count)))


@lru_cache(maxsize=64)
def region(n: float, k: float, knots: int = 400) -> Region:
    """A cached `Region`, since one search asks for the same few many times."""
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


def largest_offset(n: float | Floats, k: ArrayLike, half_width: ArrayLike) -> Floats:
    """σ known: a sample passes exactly when its mean is within this many σ of the centre."""
    stretch = np.sqrt(n / (n - 1))
    offset = offset_for_fraction(log_ndtr(-floats(k) * stretch), floats(half_width) * stretch)
    return floats(offset / stretch)


def least_distance(n: int, k: float, half_width: float) -> float:
    """σ known: how far inside the nearer limit one mean must lie. `largest_offset` does arrays."""
    stretch = math.sqrt(n / (n - 1))

    def excess(near: float) -> float:
        both = np.logaddexp(log_ndtr(-near * stretch), log_ndtr((near - 2 * half_width) * stretch))
        return float(both - log_ndtr(-k * stretch))

    if excess(half_width) >= 0:
        return half_width
    return float(brentq(excess, k, half_width, xtol=1e-14)) if excess(k) > 0 else k
