"""The greatest chance of a second sample, which gives the true maximum of the ASN."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.oc.quality_index import spread

_STENCIL = np.array([-1.0, 0.0, 1.0])
_STENCIL_WIDTH = 0.02
_LONGEST_STEP = 50.0  # stencil widths
_MAX_STEPS = 200


def busiest_theta(variance_growth: float, kr1: ArrayLike, ka: ArrayLike) -> Floats:
    """Roughly the θ that most often needs a second sample (Eq. 78, corrected)."""
    reject_spread, accept_spread = (spread(variance_growth, 1, k) for k in (kr1, ka))
    return floats(
        (accept_spread * floats(kr1) + reject_spread * floats(ka)) / (accept_spread + reject_spread)
    )


def climb(
    chance_at: Callable[[Floats], Floats],
    start: Floats,
    scale_at: Callable[[Floats], ArrayLike],
    tolerance: float,
) -> Floats:
    """The peak of each row of a chance, by Newton's method on its logarithm, which is concave."""
    place = start
    for _ in range(_MAX_STEPS):
        width = _STENCIL_WIDTH * np.broadcast_to(floats(scale_at(place)), place.shape)
        chance = chance_at(place[:, None] + width[:, None] * _STENCIL)
        below, here, above = np.log(np.maximum(chance, 1e-300)).T
        slope = (above - below) / 2
        step = slope / np.maximum(2 * here - below - above, np.abs(slope) / _LONGEST_STEP + 1e-300)
        gain = chance[:, 1] * slope * step / 2
        if np.all(gain < tolerance):
            break
        place = place + step * width
    return floats(np.minimum(chance[:, 1] + gain, 1.0))
