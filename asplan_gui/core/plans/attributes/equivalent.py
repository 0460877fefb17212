"""The pass-or-fail plan that protects as well as another, found quickly at any size."""

import math

import numpy as np
from scipy.special import betaincc, ndtri

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats, floats

_AT_ONCE = 48


def attributes_plan(aql: float, rql: float, alpha: float, beta: float) -> tuple[int, int]:
    """The smallest binomial plan that meets both risks: measure n, and accept up to c bad items."""

    def accepts(n: Floats, c: Floats, p: float) -> Floats:
        return floats(betaincc(c + 1, n - c, p))

    z_alpha, z_beta = -ndtri(alpha), -ndtri(beta)
    spreads = z_alpha * math.sqrt(aql * (1 - aql)) + z_beta * math.sqrt(rql * (1 - rql))
    roughly = aql * (spreads / (rql - aql)) ** 2
    least_c = max(int(roughly - 4 * math.sqrt(roughly)) - 10, 0)
    while True:
        progress.checkpoint()
        c = np.arange(least_c, least_c + _AT_ONCE, dtype=float)
        # For each c, the least n that protects the consumer.
        fails, holds = c, np.ceil((c + 10 * np.sqrt(c) + 20) / rql)
        while (holds - fails).max() > 1:
            middle = np.ceil((fails + holds) / 2)
            protects = accepts(middle, c, rql) <= beta
            fails, holds = np.where(protects, fails, middle), np.where(protects, middle, holds)
        if len(found := np.flatnonzero(accepts(holds, c, aql) >= 1 - alpha)):
            return int(holds[found[0]]), int(c[found[0]])
        least_c += _AT_ONCE
