"""σ unknown: the exact curves L2 and L7. docs/method.md derives both.

SciPy's noncentral t is not used, since it returns NaN inside the range that plans need.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammainc, gammainccinv, gammaincinv, gammaln, ndtr, ndtri

from asplan_gui.core.oc.model import DoublePlans
from asplan_gui.core.oc.quadrature import FULL, Floats, Precision, floats, gauss_rule
from asplan_gui.core.oc.sphere import threshold_rule

# Below this, s^(n − 2) with a fractional n is too rough at zero for a plain Gauss rule.
_SMOOTH_FROM_N = 6
_MAX_ELEMENTS = 200_000


@dataclass(frozen=True)
class UnknownSigma:
    precision: Precision = FULL
    variance_growth = 0.5

    def single(self, n: ArrayLike, k: ArrayLike, theta: ArrayLike) -> Floats:
        """Eq. 8, as the mean of Φ(√n·(θ − k·s)) over s, the sample's deviation in units of σ."""
        n, k, theta = floats(n), floats(k), floats(theta)
        # P(Q ≥ k; θ) = 1 − P(Q ≥ −k; −θ), so only a positive k needs handling.
        mirrored = k < 0
        k, theta = np.maximum(np.abs(k), 1e-100), np.where(mirrored, -theta, theta)
        shape, root_n, tail = (n - 1) / 2, np.sqrt(n), self.precision.tail

        # Integrate only where s has mass and Φ is neither 0 nor 1, however sharp a step it is.
        least_s = np.sqrt(gammaincinv(shape, tail) / shape)
        most_s = np.sqrt(gammainccinv(shape, tail) / shape)
        reach = -ndtri(tail) / root_n
        low = np.clip((theta - reach) / k, least_s, most_s)
        high = np.clip((theta + reach) / k, least_s, most_s)
        rough = bool(np.any((n < _SMOOTH_FROM_N) & (n % 1 != 0)))
        nodes = self.precision.nodes * 3 // 2 if rough else self.precision.nodes
        s, weights = gauss_rule(low, high, nodes, rough_ends=rough)

        log_scale = np.log(2) + shape * np.log(shape) - gammaln(shape)
        weights *= np.exp(
            log_scale[..., None] + (n - 2)[..., None] * np.log(s) - shape[..., None] * s * s
        )
        weights *= ndtr((root_n * theta)[..., None] - (root_n * k)[..., None] * s)
        certain = np.where(theta + reach > k * least_s, gammainc(shape, shape * low * low), 0.0)
        passes = np.minimum(certain + weights.sum(axis=-1), 1.0)
        return floats(np.where(mirrored, 1 - passes, passes))

    def double(self, plans: DoublePlans, theta: Floats) -> Floats:
        """Eq. 52, as F_n1(ka) + D(ka) − D(kr1) with D(k) = P(Q1 < k, Q2 ≥ kr2)."""
        n1, n2, kr1, ka, kr2 = (column[:, None] for column in plans)
        h, weights = threshold_rule(n1, n2, np.hstack([ka, kr1]), kr2, self.precision)
        weights[:, 1] *= -1
        # D(k) weighs F_N(kr2) − F_N(h), so kr2 is one more node, with the opposite of all weight.
        h, weights = h.reshape(len(h), -1), weights.reshape(len(h), -1)
        h = np.hstack([kr2, h])[..., None]
        weights = np.hstack([weights.sum(axis=1, keepdims=True), -weights])[..., None]

        step = max(1, _MAX_ELEMENTS // (h.size * self.precision.nodes))
        second = [
            (weights * self.single((n1 + n2)[..., None], h, theta[at : at + step])).sum(axis=1)
            for at in range(0, len(theta), step)
        ]
        return floats(np.clip(self.single(n1, ka, theta) + np.hstack(second), 0.0, 1.0))
