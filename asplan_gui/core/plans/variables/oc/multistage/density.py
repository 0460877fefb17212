"""The density of the index, σ unknown, on the scale x = Q·√(n/(n − 1)) = (√n·θ + Z)/χ."""

import math
from functools import lru_cache
from itertools import zip_longest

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


def index_density(n: int | Floats, x: Floats, theta: Floats) -> Floats:
    """f_n(x; θ), a row for each θ. Each x may have an n of its own.

    It needs ∫ t^(n−1)·exp(−(t − μ)²/2) dt, which is Laplace's approximation times a factor that
    depends on one bounded variable, and so is a short polynomial.
    """
    constants = _constants_of_each(n) if isinstance(n, np.ndarray) else _constants(n)
    cosecant, column = 1 + x * x, theta[:, None]
    spread = n / 2 / cosecant
    half_mu = column * (x * np.sqrt(spread / 2))
    square = half_mu + np.sqrt(half_mu * half_mu + n)
    square *= square
    exponent = np.log(square / cosecant)
    exponent -= n / square
    exponent *= n / 2
    exponent -= column * column * spread
    exponent += constants[0]
    square += n
    density = horner(constants[:0:-1], 2 * n / square - 1)
    density *= np.exp(exponent)
    density /= np.sqrt(square)
    return density


def _constants_of_each(n: Floats) -> Floats:
    sizes, columns = np.unique(n, return_inverse=True)
    each = (_constants(round(size)) for size in sizes.tolist())
    return floats(list(zip_longest(*each, fillvalue=0))).take(columns, axis=1)


@lru_cache(maxsize=4096)
def _constants(n: int) -> Floats:
    """The logarithm of the density's scale, then the factor's coefficients, lowest first."""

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
    scale = (3 - n) / 2 * math.log(2) - math.lgamma((n - 1) / 2)
    return np.append(scale, chebyshev.cheb2poly(series))


@lru_cache(maxsize=16384)
def index_range(n: int, low_theta: float, high_theta: float, tail: float) -> tuple[float, float]:
    """Bounds on x that leave out about `tail` of any lot between the two qualities."""
    shape, reach = (n - 1) / 2, -float(ndtri(tail))
    chi = [math.sqrt(2 * quantile(shape, tail)) for quantile in (gammaincinv, gammainccinv)]
    low, high = math.sqrt(n) * low_theta - reach, math.sqrt(n) * high_theta + reach
    return min(low / each for each in chi), max(high / each for each in chi)
