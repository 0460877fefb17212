"""The exact figures of a plan as printed: its OC and ASN curves and its true risks."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.model.plan import Plan, Stages, single_stage
from asplan_gui.core.model.requirement import Risks
from asplan_gui.core.oc.law import Law, exact_law
from asplan_gui.core.oc.quality_index import DoublePlans

LEAST, GREATEST = -1.0, 1.0
_POINTS_BETWEEN_REPORTS = 250


@dataclass(frozen=True, eq=False)
class Curves:
    """At each fraction nonconforming `p`: the range of the chance of acceptance, the range of
    that chance on the first sample alone, and the ASN.
    """

    p: Floats
    pa_min: Floats
    pa_max: Floats
    first_min: Floats
    first_max: Floats
    asn: Floats

    @property
    def acceptance_by_stage(self) -> tuple[Floats, Floats]:
        """The chance of acceptance on the first sample and on the second, mid-way in a band."""
        first = floats((self.first_min + self.first_max) / 2)
        return first, floats((self.pa_min + self.pa_max) / 2 - first)


def as_double(stages: Stages) -> DoublePlans:
    first, second = stages
    constants = (first.k_reject, first.k_accept, second.k_accept)
    return DoublePlans.from_rows([first.n, second.n, *map(float, constants)])


def acceptance(
    plan: Plan, p: ArrayLike, sides: ArrayLike = GREATEST, law: Law | None = None
) -> Floats:
    law, p = law or exact_law(plan.specification), floats(p)
    sides = np.broadcast_to(floats(sides), p.shape)
    if len(plan.stages) == 1:
        (stage,) = plan.stages
        return floats(law.single(floats([stage.n]), floats([float(stage.k_accept)]), p, sides)[0])
    return floats(law.double(as_double(plan.stages), p, sides)[0])


def average_sample_number(plan: Plan, p: ArrayLike, law: Law | None = None) -> Floats:
    if len(plan.stages) == 1:
        return np.full(np.shape(p), float(plan.stages[0].n))
    return floats((law or exact_law(plan.specification)).asn(as_double(plan.stages), floats(p))[0])


def largest_asn(plan: Plan) -> float:
    if len(plan.stages) == 1:
        return float(plan.stages[0].n)
    return float(exact_law(plan.specification).max_asn(as_double(plan.stages), 1e-10)[0])


def true_risks(plan: Plan) -> Risks | None:
    """What the plan does at the two points of its requirement, at the worst split if two limits."""
    if (wanted := plan.requirement) is None:
        return None
    points = [float(wanted.aql), float(wanted.rql)]
    pa_aql, pa_rql = acceptance(plan, points, [LEAST, GREATEST]).tolist()
    return Risks(
        pa_aql,
        pa_rql,
        pa_aql >= 1 - wanted.alpha,
        pa_rql <= wanted.beta,
        plan.specification.has_band,
    )


def curves(plan: Plan, p: ArrayLike, law: Law | None = None) -> Curves:
    p, first = floats(p), plan.stages[0]
    least, greatest = _band(plan, p, law)
    first_least, first_greatest = least, greatest
    if len(plan.stages) > 1:
        alone = replace(plan, stages=single_stage(first.n, first.k_accept))
        with progress.part(1, 1):
            first_least, first_greatest = _band(alone, p, law)
    asn = average_sample_number(plan, p, law)
    return Curves(p, least, greatest, first_least, first_greatest, asn)


def _band(plan: Plan, p: Floats, law: Law | None) -> tuple[Floats, Floats]:
    banded = plan.specification.has_band
    least, greatest = [], []
    step = 4 if banded else _POINTS_BETWEEN_REPORTS
    for at in range(0, len(p), step):
        progress.report(at / len(p))
        some = p[at : at + step]
        greatest.append(acceptance(plan, some, GREATEST, law))
        least.append(acceptance(plan, some, LEAST, law) if banded else greatest[-1])
    return np.concatenate(least), np.concatenate(greatest)
