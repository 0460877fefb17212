"""The speed baseline: the paper's method, written plainly on SciPy.

P2a gives the start, then SLSQP with numerical gradients solves P2c, with Eq. 53 vectorised on
the paper's 20 × 8 × 20 nodes. The sample sizes are rounded up.
"""

import math

import numpy as np
from scipy import optimize, stats

from tests.reference.paper import bowker_goode_acceptance, krumbholz_rohr_second_stage


def acceptance(n1, n2, kr1, ka, kr2, p):
    first = stats.nct.sf(np.sqrt(n1) * ka, n1 - 1, np.sqrt(n1) * stats.norm.isf(p))
    return first + krumbholz_rohr_second_stage(n1, n2, kr1, ka, kr2, p)


def _known_sigma_size(n, k):
    return n / (1 + k**2 * n / (2 * n - 1))


def _approximate_acceptance(n1, n2, kr1, ka, kr2, p):
    sizes = _known_sigma_size(n1, kr2), _known_sigma_size(n2, kr2)
    return bowker_goode_acceptance(*sizes, kr1, ka, kr2, p, nodes=8)


def _approximate_asn(n1, n2, kr1, ka, kr2):
    return n1 + n2 * (2 * stats.norm.cdf(np.sqrt(_known_sigma_size(n1, kr2)) * (ka - kr1) / 2) - 1)


def _asn(n1, n2, kr1, ka, kr2):
    on_ka, on_kr1 = np.sqrt(2 * n1 + kr1**2), np.sqrt(2 * n1 + ka**2)
    theta = (on_ka * ka + on_kr1 * kr1) / (on_ka + on_kr1)
    below = stats.nct.cdf(np.sqrt(n1) * np.array([ka, kr1]), n1 - 1, np.sqrt(n1) * theta)
    return n1 + n2 * (below[0] - below[1])


def design(aql, rql, alpha, beta):
    theta1, theta2, z_alpha, z_beta = stats.norm.isf([aql, rql, alpha, beta])
    k = (z_alpha * theta2 + z_beta * theta1) / (z_alpha + z_beta)
    n = (1 + k**2 / 2) * ((z_alpha + z_beta) / (theta1 - theta2)) ** 2
    # SLSQP needs variables of like size.
    gap = theta1 - theta2
    scale, shift = np.array([n, n, gap, gap, gap]), np.array([0, 0, k, k, k])

    def solve(curve, asn, start):
        def constraints(x):
            plan = x * scale + shift
            risks = [curve(*plan, aql) - (1 - alpha), beta - curve(*plan, rql)]
            return [*risks, x[4] - x[2], x[3] - x[4]]

        return optimize.minimize(
            lambda x: asn(*(x * scale + shift)) / n,
            start,
            method="SLSQP",
            bounds=[(2 / n, None)] * 2 + [((theta2 - k) / gap, (theta1 - k) / gap)] * 3,
            constraints={"type": "ineq", "fun": constraints},
        ).x

    start = solve(_approximate_acceptance, _approximate_asn, [0.6, 0.6, -0.2, 0.2, 0])
    n1, n2, *constants = solve(acceptance, _asn, start) * scale + shift
    return math.ceil(n1), math.ceil(n2), *constants
