"""σ unknown: the exact curves L2 and L7. docs/method.md derives both.

SciPy's noncentral t is not used, since it returns NaN inside the range that plans need.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammainc, gammainccinv, gammaincinv, gammaln, ndtr, ndtri

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.oc.batch import DoublePlans
from asplan_gui.core.plans.variables.oc.mixture import frequencies_needed, normal_mixture
from asplan_gui.core.plans.variables.oc.multistage import one_index
from asplan_gui.core.plans.variables.oc.multistage.boundaries import Boundaries, Stops
from asplan_gui.core.plans.variables.oc.multistage.walks import UnknownSigmaWalk
from asplan_gui.core.plans.variables.oc.quadrature import FULL, Precision, gauss_rule
from asplan_gui.core.plans.variables.oc.sphere import threshold_rule

# Below this, s^(n − 2) with a fractional n is too rough at zero for a plain Gauss rule.
_SMOOTH_FROM_N = 6
_MAX_ELEMENTS = 200_000
_BELL_SHAPED_FROM_N = 12
_MIXTURE_FROM_POINTS = 8
_MOST_FREQUENCIES = 900


@dataclass(frozen=True)
class UnknownSigma:
    """The distribution of Q when s comes from the sample."""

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
        least_s, most_s = _range_of_s(shape, tail)
        tail_width = -ndtri(tail) / root_n
        low = np.clip((theta - tail_width) / k, least_s, most_s)
        high = np.clip((theta + tail_width) / k, least_s, most_s)
        rough = bool(np.any((n < _SMOOTH_FROM_N) & (n % 1 != 0)))
        nodes = self.precision.nodes * 3 // 2 if rough else self.precision.nodes
        s, weights = gauss_rule(low, high, nodes, rough_ends=rough)

        log_scale = np.log(2) + shape * np.log(shape) - gammaln(shape)
        weights *= np.exp(
            log_scale[..., None] + (n - 2)[..., None] * np.log(s) - shape[..., None] * s * s
        )
        weights *= ndtr((root_n * theta)[..., None] - (root_n * k)[..., None] * s)
        certain = np.where(
            theta + tail_width > k * least_s, gammainc(shape, shape * low * low), 0.0
        )
        passes = np.minimum(certain + weights.sum(axis=-1), 1.0)
        return floats(np.where(mirrored, 1 - passes, passes))

    def double(self, plans: DoublePlans, theta: Floats) -> Floats:
        """Eq. 52, as F_n1(ka) + D(ka) − D(kr1) with D(k) = P(Q1 < k, Q2 ≥ kr2)."""
        n1, n2, kr1, ka, kr2 = (column[:, None] for column in plans)
        h, weights = threshold_rule(n1, n2, np.hstack([ka, kr1]), kr2, self.precision)
        weights[:, 1] *= -1
        # D(k) weighs F_N(kr2) − F_N(h), so kr2 is one more node, with the opposite of all weight.
        h, weights = h.reshape(len(h), -1), weights.reshape(len(h), -1)
        h = np.hstack([kr2, h])
        weights = np.hstack([weights.sum(axis=1, keepdims=True), -weights])
        second = self._pooled_by_shifts(n1 + n2, h, weights, theta)
        if second is None:
            second = self._pooled_by_windows(n1 + n2, h, weights, theta)
        return floats(np.clip(self.single(n1, ka, theta) + second, 0.0, 1.0))

    def stops(self, plan: Boundaries, theta: Floats) -> Stops:
        """The recursion on the pooled index."""
        return one_index.stops(UnknownSigmaWalk(), plan, theta, self.precision)

    def _pooled_by_windows(self, n: Floats, h: Floats, weights: Floats, theta: Floats) -> Floats:
        """Σ weights·F_n(h; θ) along each row, for any plan."""
        step = max(1, _MAX_ELEMENTS // (h.size * self.precision.nodes))
        parts = (theta[at : at + step] for at in range(0, len(theta), step))
        each = (self.single(n[..., None], h[..., None], part) for part in parts)
        return np.hstack([(weights[..., None] * passes).sum(axis=1) for passes in each])

    def _pooled_by_shifts(
        self, n: Floats, h: Floats, weights: Floats, theta: Floats
    ) -> Floats | None:
        """The same, several times faster, where one even grid of s suits every h and θ."""
        least_s, most_s = _range_of_s((n - 1) / 2, self.precision.tail)
        # On a bell-shaped integrand the trapezoid rule's error is exp(−2π²·(width/step)²).
        sharpness = np.sqrt(2.4 * n + n * np.abs(h).max(axis=1, keepdims=True) ** 2)
        steps = (most_s - least_s) * sharpness * np.sqrt(-np.log(self.precision.tail) / 2) / np.pi
        if n.min() < _BELL_SHAPED_FROM_N or steps.max() > 3 * self.precision.nodes:
            return None
        s = least_s + (most_s - least_s) * np.linspace(0, 1, int(steps.max()) + 2)
        density = np.exp((n - 2) * np.log(s) - (n - 1) / 2 * (s * s - 1))
        density /= density.sum(axis=1, keepdims=True)

        root = np.sqrt(n)
        shifts = ((root * h)[..., None] * s[:, None]).reshape(len(h), -1)
        shares = (weights[..., None] * density[:, None]).reshape(len(h), -1)
        points = root * theta
        if len(theta) < _MIXTURE_FROM_POINTS:
            passes = ndtr(points[..., None] - shifts[:, None])
            return floats(np.einsum("bps,bs->bp", passes, shares))
        if frequencies_needed(np.ptp(shifts, axis=1).max()) > _MOST_FREQUENCIES:
            return None
        return floats([normal_mixture(*row) for row in zip(shifts, shares, points, strict=True)])


def _range_of_s(shape: Floats, tail: float) -> tuple[Floats, Floats]:
    least, most = gammaincinv(shape, tail), gammainccinv(shape, tail)
    return floats(np.sqrt(least / shape)), floats(np.sqrt(most / shape))
