"""Cubic splines. SciPy's take ten times as long to set up, and a design sets up thousands."""

from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dgtsv

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.oc.polynomials import horner


class Spline(NamedTuple):
    """One or more functions on the same knots.

    `cubics` is indexed by the power, highest first, then by the function, then by the interval.
    Each cubic is in the distance from its interval's start.
    """

    knots: Floats
    cubics: Floats

    def at(self, x: Floats) -> Floats:
        """Each function's value at each x."""
        return horner(*self._around(x))

    def slope_at(self, x: Floats) -> Floats:
        """Each function's slope at each x."""
        (cube, square, linear, _), distance = self._around(x)
        return horner((3 * cube, 2 * square, linear), distance)

    def _around(self, x: Floats) -> tuple[Floats, Floats]:
        interval = self.knots[1:-1].searchsorted(x)
        return self.cubics.take(interval, axis=-1), x - self.knots.take(interval)


def spline_through(knots: Floats, values: Floats, first_slope: float | None = None) -> Spline:
    """The not-a-knot spline through each row of `values`, or one that starts with `first_slope`.

    It needs four knots.
    """
    steps = knots[1:] - knots[:-1]
    chords = (values[..., 1:] - values[..., :-1]) / steps
    # The slopes at the knots solve a tridiagonal system.
    (below, above), diagonal = np.empty((2, len(steps))), np.empty(len(knots))
    below[:-1], above[1:], diagonal[1:-1] = steps[1:], steps[:-1], 2 * (steps[1:] + steps[:-1])
    known = np.empty(values.shape)
    known[..., 1:-1] = 3 * (steps[1:] * chords[..., :-1] + steps[:-1] * chords[..., 1:])
    for end, inner, beside in ((0, 1, above), (-1, -2, below)):
        short, long = steps[end], steps[end] + steps[inner]
        diagonal[end], beside[end] = steps[inner], long
        known[..., end] = (
            (short + 2 * long) * steps[inner] * chords[..., end] + short**2 * chords[..., inner]
        ) / long
    if first_slope is not None:
        diagonal[0], above[0], known[..., 0] = 1, 0, first_slope
    slopes = dgtsv(below, diagonal, above, known.T)[3].T
    start = slopes[..., :-1]
    bend = (start + slopes[..., 1:] - 2 * chords) / steps
    return Spline(
        knots, floats([bend / steps, (chords - start) / steps - bend, start, values[..., :-1]])
    )
