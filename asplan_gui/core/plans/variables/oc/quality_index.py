"""How the quality index Q is distributed against one limit."""

from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.oc.batch import DoublePlans
from asplan_gui.core.plans.variables.oc.multistage.boundaries import Boundaries, Stops

_FAR_BEYOND_ANY_CONSTANT = 1e12


def theta_of(p: ArrayLike) -> Floats:
    """θ = Φ⁻¹(1 − p), the distance from mean to limit in σ (Eq. 3). Finite at p = 0 and 1."""
    return floats(np.clip(-ndtri(floats(p)), -_FAR_BEYOND_ANY_CONSTANT, _FAR_BEYOND_ANY_CONSTANT))


class IndexDistribution(Protocol):
    """The distribution of Q. Equation numbers throughout are those of Duarte and Saraiva (2013)."""

    @property
    def variance_growth(self) -> float:
        """The g in n·Var(Q) ≈ 1 + g·θ², which gives searches their starts and their scales."""

    def single(self, n: ArrayLike, k: ArrayLike, theta: ArrayLike) -> Floats:
        """P(Q ≥ k) for one sample of n. The arguments broadcast."""

    def double(self, plans: DoublePlans, theta: Floats) -> Floats:
        """The probability of acceptance: a row for each plan and a column for each θ."""

    def stops(self, plan: Boundaries, theta: Floats) -> Stops:
        """Where the lots of each θ stop, under a plan of any number of stages."""


def spread(variance_growth: float, n: ArrayLike, k: ArrayLike) -> Floats:
    """Roughly the standard deviation of Q where it is centred on k."""
    return np.sqrt((1 + variance_growth * floats(k) ** 2) / floats(n))
