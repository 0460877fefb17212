"""The paper's own formulas, written without the product's code, as independent references.

Equation numbers are those of Duarte and Saraiva (2013); docs/validation.md lists the misprints.
"""

from functools import cache

import numpy as np
from scipy import special, stats


def lenth_acceptance(n, k, p):
    """L2 by Lenth's series (Eq. 13–20), for k of either sign."""
    if k < 0:
        return 1 - _lenth(n, -k, -np.sqrt(n) * stats.norm.isf(p))
    return _lenth(n, k, np.sqrt(n) * stats.norm.isf(p))


def _lenth(n, k, delta):
    mean = delta**2 / 2
    reach = 12 * np.sqrt(mean) + 40
    j = np.arange(max(0, int(mean - reach)), int(mean + reach))
    log_poisson = special.xlogy(j, mean) - mean
    r = np.exp(log_poisson - special.gammaln(j + 1)) / 2
    q = delta * np.exp(log_poisson - special.gammaln(j + 1.5)) / (2 * np.sqrt(2))
    x, half_df = n * k**2 / (n * k**2 + n - 1), (n - 1) / 2
    series = r * special.betainc(j + 0.5, half_df, x) + q * special.betainc(j + 1, half_df, x)
    return 1 - stats.norm.cdf(-delta) - series.sum()


@cache
def _legendre(nodes):
    return np.polynomial.legendre.leggauss(nodes)


def gauss(low, high, nodes):
    x, weights = _legendre(nodes)
    half = (np.asarray(high) - low)[..., None] / 2
    return np.asarray(low)[..., None] + half * (x + 1), half * weights


def krumbholz_rohr_second_stage(n1, n2, kr1, ka, kr2, p, nodes=(20, 8, 20), windows=None):
    """Pa2 by Eq. 53–65, which holds for plans in the class of Eq. 82. `p` may be an array.

    The defaults are the paper's nodes and ranges. `windows` gives other ranges of w1 and w2.
    """
    total, theta = n1 + n2, np.asarray(stats.norm.isf(p))[..., None]
    w1_range, w2_range = windows or ((0.0, 2 * n1), (0.0, np.inf))
    w1, w1_weights = gauss(*w1_range, nodes[0])
    root = np.sqrt(n1 / (n1 - 1) * w1)
    y, y_weights = gauss(
        kr1 * root - np.sqrt(n1) * theta, ka * root - np.sqrt(n1) * theta, nodes[1]
    )

    b = np.sqrt(n2 * (total - 1))
    denominator = b**2 - n1 * total * kr2**2
    k_of_y = -total * (total - 1) / denominator * (y + np.sqrt(n1) * theta[..., None]) ** 2
    w2_high = np.clip(k_of_y - w1[:, None], *w2_range)
    w2, w2_weights = gauss(np.full_like(w2_high, w2_range[0]), w2_high, nodes[2])

    a = np.sqrt(total - 1) * (np.sqrt(n1) * y + total * theta[..., None])
    d = ((a * b + kr2**2 * y * total * np.sqrt(n1 * n2)) / denominator)[..., None]
    c = total * (w1[:, None, None] + w2)
    h = (total * kr2**2 * c + (kr2**2 * n2 * total * y**2 - a**2)[..., None]) / denominator + d**2
    half_width = np.sqrt(np.maximum(h, 0))
    passes = stats.norm.cdf(half_width - d) - stats.norm.cdf(-half_width - d)

    over_w2 = (passes * stats.chi2.pdf(w2, n2 - 1) * w2_weights).sum(axis=-1)
    over_y = (over_w2 * stats.norm.pdf(y) * y_weights).sum(axis=-1)
    return (over_y * stats.chi2.pdf(w1, n1 - 1) * w1_weights).sum(axis=-1)


def krumbholz_rohr_acceptance(n1, n2, kr1, ka, kr2, p):
    """L7 (Eq. 52), with nodes enough to serve as a reference."""
    windows = [stats.chi2.ppf([1e-14, 1 - 1e-14], n - 1) for n in (n1, n2)]
    second = krumbholz_rohr_second_stage(n1, n2, kr1, ka, kr2, p, (80, 40, 360), windows)
    return lenth_acceptance(n1, ka, p) + second


def bowker_goode_acceptance(n1, n2, kr1, ka, kr2, p, nodes=400):
    """L4, for σ known (Eq. 33–35)."""
    total, theta = n1 + n2, stats.norm.isf(p)
    t, weights = gauss(*np.clip(np.sqrt(n1) * (np.array([kr1, ka]) - theta), -9, 9), nodes)
    inner = np.sqrt(total / n2) * (np.sqrt(total) * (theta - kr2) + np.sqrt(n1 / total) * t)
    second = (stats.norm.cdf(inner) * stats.norm.pdf(t) * weights).sum()
    return stats.norm.cdf(np.sqrt(n1) * (theta - ka)) + second
