"""The exact figures of a plan as printed: its OC and ASN curves and its true risks."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from asplan_gui.core.oc.asn import max_asn, second_sample_chance
from asplan_gui.core.oc.known_sigma import KnownSigma
from asplan_gui.core.oc.model import DoublePlans, Model, theta_of
from asplan_gui.core.oc.quadrature import FULL, Floats, Precision, floats
from asplan_gui.core.oc.unknown_sigma import UnknownSigma
from asplan_gui.core.plan import MIN_QUALITY, Plan, Risks, Stages
from asplan_gui.core.progress import Progress, unreported

_POINTS_BETWEEN_REPORTS = 25
_LEAD_IN = np.array([0.0, 0.5, 0.75])


@dataclass(frozen=True, eq=False)
class Curves:
    """At each fraction nonconforming `p`: the probability of acceptance and the ASN."""

    p: Floats
    pa: Floats
    asn: Floats


def exact_model(sigma_known: bool, precision: Precision = FULL) -> Model:
    return KnownSigma() if sigma_known else UnknownSigma(precision)


def as_double(stages: Stages) -> DoublePlans:
    first, second = stages
    constants = (first.k_reject, first.k_accept, second.k_accept)
    return DoublePlans.from_rows([first.n, second.n, *map(float, constants)])


def acceptance(plan: Plan, p: ArrayLike) -> Floats:
    model, theta = exact_model(plan.specification.sigma_known), theta_of(p)
    if len(plan.stages) == 1:
        return model.single(plan.stages[0].n, float(plan.stages[0].k_accept), theta)
    return floats(model.double(as_double(plan.stages), theta)[0])


def average_sample_number(plan: Plan, p: ArrayLike) -> Floats:
    theta = theta_of(p)
    if len(plan.stages) == 1:
        return np.full(theta.shape, float(plan.stages[0].n))
    model, double = exact_model(plan.specification.sigma_known), as_double(plan.stages)
    return floats(double.n1 + double.n2 * second_sample_chance(model, double, theta)[0])


def largest_asn(plan: Plan) -> float:
    if len(plan.stages) == 1:
        return float(plan.stages[0].n)
    return float(max_asn(exact_model(plan.specification.sigma_known), as_double(plan.stages))[0])


def true_risks(plan: Plan) -> Risks | None:
    """What the plan does at the two points of its requirement, if it has one."""
    if (wanted := plan.requirement) is None:
        return None
    pa_aql, pa_rql = acceptance(plan, [float(wanted.aql), float(wanted.rql)]).tolist()
    return Risks(pa_aql, pa_rql, pa_aql >= 1 - wanted.alpha, pa_rql <= wanted.beta)


def curves(plan: Plan, p: ArrayLike, progress: Progress = unreported) -> Curves:
    p = floats(p)
    pa = []
    for at in range(0, len(p), _POINTS_BETWEEN_REPORTS):
        progress(at / len(p))
        pa.append(acceptance(plan, p[at : at + _POINTS_BETWEEN_REPORTS]))
    return Curves(p, np.concatenate(pa), average_sample_number(plan, p))


def telling_qualities(plan: Plan, count: int = 200) -> Floats:
    """Rising values of p that cover the fall of the OC curve and the requirement's points."""
    model, first = exact_model(plan.specification.sigma_known), plan.stages[0]
    widest = float(theta_of(float(MIN_QUALITY)))
    theta = np.linspace(-widest, widest, 601)
    # Outside this range the first sample nearly always decides, and always the same way.
    not_rejected, accepted = model.single(
        first.n, [[float(first.k_reject)], [float(first.k_accept)]], theta
    )
    worst = theta[max(int(np.sum(not_rejected < 0.002)) - 1, 0)]
    best = theta[min(int(np.sum(accepted < 0.999)), len(theta) - 1)]
    if (wanted := plan.requirement) is not None:
        at_aql, at_rql = theta_of([float(wanted.aql), float(wanted.rql)])
        room = (at_aql - at_rql) / 8
        worst, best = min(worst, at_rql - room), max(best, at_aql + room)
    if best == worst:
        worst, best = -widest, widest
    p = floats(ndtr(-np.linspace(min(best, widest), max(worst, -widest), count)))
    # An OC curve is expected to start from a perfect lot, unless that would squeeze its fall.
    return np.append(p[0] * _LEAD_IN, p) if p[0] < p[-1] / 3 else p
