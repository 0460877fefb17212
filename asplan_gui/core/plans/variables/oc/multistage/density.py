"""The density of the index, σ unknown, on the scale x = Q·√(n/(n − 1)) = (√n·θ + Z)/χ."""

import math
from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev
from scipy.special import gammainccinv, gammaincinv, ndtri

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.oc.polynomials import horner

_DEGREE = 40
_NEGLIGIBLE = 1e-12
# In deviations from the mode. The lower tail of two readings is only exponential.
_OFFSETS = np.arange(-40, 10, 0.25)


def stretch(n: float) -> float:
    """The factor from Q to x."""
    return math.sqrt(n / (n - 1))


def index_deviation(n: int, x: float) -> float:
    """Roughly the standard deviation of an index centred on x, kept small to size panels by."""
    return math.sqrt((1 + x * x / 2) / (n + 8))


def index_density(n: int, x: Floats, theta: Floats) -> Floats:
    """f_n(x; θ), a row for each θ.

    It needs ∫ t^(n−1)·exp(−(t − μ)²/2) dt, which is Laplace's approximation times a factor that
    depends on one bounded variable, and so is a short polynomial.
    """
    cosecant = 1 + x * x
    shift = math.sqrt(n) * theta[:, None]
    half_mu = shift * (x / np.sqrt(4 * cosecant))
    mode = half_mu + np.sqrt(half_mu * half_mu + n)
    square = mode * mode
    exponent = np.log(square / cosecant)
    exponent -= n / square
    exponent *= n / 2
    exponent -= shift * shift / 2 / cosecant
    exponent += (3 - n) / 2 * math.log(2) - math.lgamma((n - 1) / 2)
    square += n
    density = horner(_laplace_factor(n), 2 * n / square - 1)
    density *= np.exp(exponent)
    density /= np.sqrt(square)
    return density


@lru_cache(maxsize=4096)
def _laplace_factor(n: int) -> Floats:
    """The coefficients, highest first, in 2n/(n + mode²) − 1."""

    def factor(point: Floats) -> Floats:
        share = (point[:, None] + 1) / 2
        u = _OFFSETS * np.sqrt(share / n)
        exponent = n * (u - np.expm1(u) - (1 - share) / share * np.expm1(u) ** 2 / 2)
        return floats(np.exp(exponent).sum(axis=1) * 0.25 / math.sqrt(2 * math.pi))

    degree = min(_DEGREE, 8 + 200 // n)
    points = chebyshev.chebpts1(degree + 1)
    series = chebyshev.chebtrim(
        floats(chebyshev.chebfit(points, factor(points), degree)), _NEGLIGIBLE
    )
    return floats(chebyshev.cheb2poly(series)[::-1])


@lru_cache(maxsize=16384)
def index_range(n: int, low_theta: float, high_theta: float, tail: float) -> tuple[float, float]:
    """Bounds on x that leave out about `tail` of any lot between the two qualities."""
    shape, reach = (n - 1) / 2, -float(ndtri(tail))
    chi = [math.sqrt(2 * quantile(shape, tail)) for quantile in (gammaincinv, gammainccinv)]
    low, high = math.sqrt(n) * low_theta - reach, math.sqrt(n) * high_theta + reach
    return min(low / each for each in chi), max(high / each for each in chi)
