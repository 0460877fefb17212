"""A weighted sum of many shifted normal cdfs, at many points at once.

Where |x| is well inside a period T, Φ(x) = 1/2 + x/T + Σ sin(jωx)·exp(−(jω)²/2)/(πj), with
ω = 2π/T. The shifts then enter only through one coefficient for each frequency, so the cost is
that of the shifts plus that of the points, and not their product.
"""

import math

import numpy as np
from numpy.typing import NDArray

from asplan_gui.core.arrays import Floats, floats

# Both Φ and its Fourier transform are below 1e-13 this far out.
_TAIL = 7.6


def frequencies_needed(span: float) -> int:
    """The terms of the series for shifts that lie within `span` of each other."""
    return math.ceil(_TAIL * (span + 2 * _TAIL) / (2 * math.pi))


def normal_mixture(shifts: Floats, weights: Floats, points: Floats) -> Floats:
    """Σ weights·Φ(point − shifts), for each point."""
    low, high = shifts.min(), shifts.max()
    period = high - low + 2 * _TAIL
    shifts, points = shifts - low, np.clip(points - low, -_TAIL, high - low + _TAIL)
    # Frequency j is side·a + b, which turns the sums over all j into one matrix product.
    side = math.ceil(math.sqrt(frequencies_needed(high - low) + 1))
    j = np.arange(side * side).reshape(side, side)
    damping = np.exp(-((2 * math.pi * j / period) ** 2) / 2) / (math.pi * np.maximum(j, 1))

    coarse, fine = _waves(-shifts / period, side)
    coefficients = np.einsum("as,bs->ab", coarse * weights, fine) * damping
    coarse, fine = _waves(points / period, side)
    wiggle = np.einsum("ap,ab,bp->p", coarse, coefficients, fine).imag
    return floats(
        weights.sum() * (0.5 + points / period) - (weights * shifts).sum() / period + wiggle
    )


def _waves(turns: Floats, side: int) -> tuple[NDArray[np.complex128], NDArray[np.complex128]]:
    """exp(2πi·j·turns) for j = 0, side, 2·side, ... and for j = 0, 1, 2, ..."""
    waves = np.ones((2, side, len(turns)), dtype=np.complex128)
    step = np.exp(2j * math.pi * turns)
    for powers in (waves[1], waves[0]):
        for at in range(1, side):
            np.multiply(powers[at - 1], step, out=powers[at])
        step = powers[-1] * step
    return waves[0], waves[1]
