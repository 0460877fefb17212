"""Curves for plots: which qualities to show, and enough points to look smooth."""

from typing import TYPE_CHECKING

import numpy as np
from scipy.special import ndtr

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.model.oc import OC, Curves
from asplan_gui.core.model.requirement import MIN_QUALITY
from asplan_gui.core.model.specification import least_possible_p
from asplan_gui.core.plans.variables.oc.batch import batch_of
from asplan_gui.core.plans.variables.oc.exact_model import boundaries_of
from asplan_gui.core.plans.variables.oc.known_sigma import KnownSigma
from asplan_gui.core.plans.variables.oc.quadrature import COARSE
from asplan_gui.core.plans.variables.oc.quality_index import spread, theta_of
from asplan_gui.core.plans.variables.oc.unknown_sigma import UnknownSigma

if TYPE_CHECKING:
    from asplan_gui.core.plans.variables.plan import VariablesPlan

_LEAD_IN = np.array([0.0, 0.5, 0.75])
_BAND_POINTS = 36


def plotted_qualities(plan: "VariablesPlan", count: int, simulated: OC | None = None) -> Floats:
    """Rising values of p that cover the fall of the OC curve and the requirement's points."""
    index = KnownSigma() if plan.specification.sigma_known else UnknownSigma(COARSE)
    first, widest = plan.stages[0], float(theta_of(float(MIN_QUALITY)))
    theta = np.linspace(-widest, widest, 601)
    # Outside this range the first sample nearly always decides, and always the same way.
    if simulated is not None:
        found = simulated.curves(ndtr(-theta))
        not_rejected, accepted = found.pa_max, found.pa_min
    elif plan.shape.is_multistage:
        # A multistage plan's first stage seldom decides, and may be unable to.
        theta = theta[::10]
        k = min(max(float(plan.stages[-1].k_accept), -widest), widest)
        around = k + spread(index.variance_growth, plan.cumulative_sizes[-1], k) * np.arange(
            -9, 9.1, 0.3
        )
        theta = np.union1d(theta, around.clip(-widest, widest))
        not_rejected = accepted = index.stops(boundaries_of(batch_of(plan.stages))[0], theta).pa
    else:
        not_rejected, accepted = index.single(
            first.n, [[float(first.k_reject)], [float(first.k_accept)]], theta
        )
    worst = theta[max(int(np.sum(not_rejected < 0.002)) - 1, 0)]
    best = theta[min(int(np.sum(accepted < 0.999)), len(theta) - 1)]
    best = max(best, best * plan.specification.widening)
    if (wanted := plan.requirement) is not None:
        at_aql, at_rql = theta_of([float(wanted.aql), float(wanted.rql)])
        room = (at_aql - at_rql) / 8
        worst, best = min(worst, at_rql - room), max(best, at_aql + room)
    least_p = least_possible_p(plan.specification)
    best = min(best, widest, float(theta_of(least_p)))
    if best <= worst:
        worst, best = -widest, min(widest, max(float(theta_of(least_p)), 1 - widest))
    p = floats(ndtr(-np.linspace(best, max(worst, -widest), count)))
    # An OC curve is expected to start from a perfect lot, unless that would squeeze its fall.
    if least_p < p[0] / 100 and p[0] < p[-1] / 3:
        return np.append(p[0] * _LEAD_IN, p)
    return p


def drawn_band(one_limit: OC, two_limits: OC, p: Floats) -> Curves:
    """The band keeps close to the one-limit curve, so its distance from that is interpolated."""
    # Late, since it is slow to load and one limit does without it.
    from scipy.interpolate import CubicSpline

    base = one_limit.curves(p)
    inside = np.flatnonzero(p > 0)
    knots = inside[np.unique(np.linspace(0, len(inside) - 1, _BAND_POINTS).round().astype(int))]
    band = two_limits.curves(p[knots])

    def filled(name: str) -> Floats:
        values = floats(getattr(base, name)).copy()
        gaps = getattr(band, name) - values[..., knots]
        values[..., inside] += CubicSpline(-theta_of(p[knots]), gaps, axis=-1)(-theta_of(p[inside]))
        return values

    edges = np.sort([filled("accepted_min"), filled("accepted_max")], axis=0)
    least, greatest = np.clip(edges, 0, 1)
    return Curves(p, least, greatest, filled("asn"))
