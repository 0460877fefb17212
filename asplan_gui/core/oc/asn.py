"""The average sample number of double plans, and its true maximum."""

import numpy as np

from asplan_gui.core.oc.model import DoublePlans, Model, spread
from asplan_gui.core.oc.quadrature import Floats, floats

_STENCIL = np.array([-1.0, 0.0, 1.0])
_STENCIL_WIDTH = 0.02
_LONGEST_STEP = 50.0  # stencil widths
_MAX_STEPS = 200


def second_sample_chance(model: Model, plans: DoublePlans, theta: Floats) -> Floats:
    """P(kr1 ≤ Q1 < ka), with a row for each plan. `theta` is one row, or a row for each plan."""
    constants = np.stack([plans.kr1, plans.ka])[..., None]
    not_rejected, accepted = model.single(plans.n1[:, None], constants, theta)
    return floats(np.maximum(not_rejected - accepted, 0.0))


def max_asn(model: Model, plans: DoublePlans, tolerance: float = 1e-10) -> Floats:
    """The largest ASN over all lot qualities. `tolerance` is on the chance of a second sample.

    That chance is log-concave in θ, so Newton's method from Eq. 78 climbs to its only peak.
    """
    reject_spread, accept_spread = (spread(model, plans.n1, k) for k in (plans.kr1, plans.ka))
    theta = (accept_spread * plans.kr1 + reject_spread * plans.ka) / (accept_spread + reject_spread)
    for _ in range(_MAX_STEPS):
        width = _STENCIL_WIDTH * spread(model, plans.n1, theta)
        chance = second_sample_chance(model, plans, theta[:, None] + width[:, None] * _STENCIL)
        below, here, above = np.log(np.maximum(chance, 1e-300)).T
        slope = (above - below) / 2
        step = slope / np.maximum(2 * here - below - above, np.abs(slope) / _LONGEST_STEP + 1e-300)
        gain = chance[:, 1] * slope * step / 2
        if np.all(gain < tolerance):
            break
        theta = theta + step * width
    return floats(plans.n1 + plans.n2 * np.minimum(chance[:, 1] + gain, 1.0))
