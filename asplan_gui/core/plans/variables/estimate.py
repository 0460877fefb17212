"""The minimum-variance unbiased estimate of the fraction beyond a limit (MIL-STD-414, Form 2)."""

from decimal import ROUND_FLOOR, Decimal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, betaincinv, ndtr, ndtri

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.plan import MAX_N
from asplan_gui.core.plans.variables.stages import MIN_N_TWO_LIMITS


def estimate(q: ArrayLike, n: ArrayLike, sigma_known: bool) -> Floats:
    """p̂(Q), from the index Q of n readings."""
    n = floats(n)[()]
    if sigma_known:
        return floats(ndtr(-floats(q) * np.sqrt(n / (n - 1))))
    # Not np.clip, which takes longer than all the rest for one lot's figure.
    x = np.minimum(np.maximum(0.5 - floats(q) * np.sqrt(n) / (2 * (n - 1)), 0), 1)
    return floats(betainc(n / 2 - 1, n / 2 - 1, x))


def index_for(fraction: ArrayLike, n: ArrayLike, sigma_known: bool) -> Floats:
    """The inverse of `estimate`."""
    n = floats(n)
    if sigma_known:
        return floats(-ndtri(floats(fraction)) * np.sqrt((n - 1) / n))
    x = betaincinv(n / 2 - 1, n / 2 - 1, floats(fraction))
    return floats((1 - 2 * x) * (n - 1) / np.sqrt(n))


def constant_for(m: Decimal, n: int, sigma_known: bool) -> Decimal:
    """The k of a plan that is given by M, rounded down so that an estimate of M still accepts."""
    if not MIN_N_TWO_LIMITS <= n <= MAX_N:
        raise RefusalError(Fault.SIZE_UNFIT_FOR_M, "n", least=MIN_N_TWO_LIMITS, most=MAX_N)
    if not 0 < float(m) < 1:
        raise RefusalError(Fault.M_OUT_OF_RANGE, "m")
    k = Decimal(f"{float(index_for(float(m), n, sigma_known)):.11f}")
    return k.quantize(Decimal("1e-6"), ROUND_FLOOR)
