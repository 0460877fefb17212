"""The exact figures of a plan as printed: its OC and ASN curves and its true risks."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.requirement import Risks
from asplan_gui.core.oc.batch import batch_of
from asplan_gui.core.oc.exact_law import ExactLaw, boundaries_of
from asplan_gui.core.oc.law import Law
from asplan_gui.core.oc.select_law import exact_law

LEAST, GREATEST = -1.0, 1.0
_POINTS_BETWEEN_REPORTS = 250


@dataclass(frozen=True, eq=False)
class Curves:
    """At each fraction nonconforming `p`: the range of the chance of acceptance, and the ASN.

    `accepted_min` and `accepted_max` have a row for each stage: the chance by the end of it.
    """

    p: Floats
    accepted_min: Floats
    accepted_max: Floats
    asn: Floats

    @property
    def pa_min(self) -> Floats:
        """The least chance of acceptance, among the lots of each quality."""
        return floats(self.accepted_min[-1])

    @property
    def pa_max(self) -> Floats:
        """The greatest. It equals the least unless the plan has a band."""
        return floats(self.accepted_max[-1])

    @property
    def acceptance_by_stage(self) -> Floats:
        """A row for each stage: the chance of acceptance at it, mid-way in a band."""
        return floats(np.diff((self.accepted_min + self.accepted_max) / 2, axis=0, prepend=0))


def acceptance(
    plan: Plan, p: ArrayLike, sides: ArrayLike = GREATEST, law: Law | None = None
) -> Floats:
    """The OC at each p, by the exact law unless another is given."""
    law, p = law or exact_law(plan.specification), floats(p)
    sides = np.broadcast_to(floats(sides), p.shape)
    return floats(law.acceptance(batch_of(plan.stages), p, sides)[0])


def average_sample_number(plan: Plan, p: ArrayLike, law: Law | None = None) -> Floats:
    """The ASN at each p, at the worst split if two limits."""
    return floats((law or exact_law(plan.specification)).asn(batch_of(plan.stages), floats(p))[0])


def largest_asn(plan: Plan) -> float:
    """The greatest ASN over all lots."""
    return float(exact_law(plan.specification).max_asn(batch_of(plan.stages), 1e-10)[0])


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


def curves(plan: Plan, p: ArrayLike, law: ExactLaw | None = None) -> Curves:
    """Every curve of the plan, exact at each p."""
    p = floats(p)
    if plan.shape.is_multistage:
        return _multistage_curves(plan, p, law or exact_law(plan.specification))
    whole = _band(plan, p, law)
    with progress.part(1, 1):
        earlier = [_band(_ending_at(plan, at), p, law) for at in range(len(plan.stages) - 1)]
    least, greatest = (floats(edge) for edge in zip(*earlier, whole, strict=True))
    return Curves(p, least, greatest, average_sample_number(plan, p, law))


def stopping_chances(plan: Plan, p: ArrayLike) -> Floats:
    """The chance that the verdict falls at each stage, a row a stage and a column for each p.

    Where lots of one p can differ, it is that of the split which takes the most readings.
    """
    (boundaries,) = boundaries_of(batch_of(plan.stages))
    sampled = exact_law(plan.specification).stops(boundaries, floats(p))
    slowest = np.argmax([stops.asn(boundaries) for stops in sampled], axis=0)
    return floats(np.choose(slowest, [stops.stopped for stops in sampled]))


def _multistage_curves(plan: Plan, p: Floats, law: ExactLaw) -> Curves:
    """Over a band, acceptance before the last stage is bounded at a few splits only."""
    (boundaries,), parts = boundaries_of(batch_of(plan.stages)), []
    step = _POINTS_BETWEEN_REPORTS // (20 if plan.specification.has_two_limits else 1)
    for at in range(0, len(p), step):
        progress.report(at / len(p))
        some = p[at : at + step]
        sampled = law.stops(boundaries, some)
        accepted = np.cumsum([stops.accepted for stops in sampled], axis=1).clip(0, 1)
        least, greatest, asn = (
            accepted.min(axis=0),
            accepted.max(axis=0),
            sampled[0].asn(boundaries),
        )
        if len(sampled) > 1:
            least[-1], greatest[-1] = (
                acceptance(plan, some, side, law) for side in (LEAST, GREATEST)
            )
            least, asn = np.minimum(least, least[-1]), average_sample_number(plan, some, law)
        parts.append((least, greatest, asn))
    return Curves(p, *(np.concatenate(part, axis=-1) for part in zip(*parts, strict=True)))


def _ending_at(plan: Plan, number: int) -> Plan:
    """The plan that rejects every lot which this one has not accepted by that stage."""
    last = plan.stages[number]
    return replace(plan, stages=(*plan.stages[:number], replace(last, k_reject=last.k_accept)))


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
