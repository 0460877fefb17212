"""The exact figures of a plan as printed: its OC and ASN curves and its true risks."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.model.requirement import Risks
from asplan_gui.core.model.specification import least_possible_p
from asplan_gui.core.plans.attributes.counts import (
    accepts,
    attainable,
    most_going_on,
    population,
    stage_chances,
)
from asplan_gui.core.plans.attributes.plan import AttributesPlan, Plan, attributes_form
from asplan_gui.core.plans.variables.oc.batch import Batch, batch_of
from asplan_gui.core.plans.variables.oc.exact_model import ExactOCModel, boundaries_of
from asplan_gui.core.plans.variables.oc.oc_model import OCModel
from asplan_gui.core.plans.variables.oc.quality_index import theta_of
from asplan_gui.core.plans.variables.oc.select_model import exact_model
from asplan_gui.core.plans.variables.plan import VariablesPlan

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
        """The greatest chance of acceptance. It is `pa_min` unless the split or gauge matters."""
        return floats(self.accepted_max[-1])

    @property
    def acceptance_by_stage(self) -> Floats:
        """A row for each stage: the chance of acceptance at it, mid-way in a band."""
        return floats(np.diff((self.accepted_min + self.accepted_max) / 2, axis=0, prepend=0))


def acceptance(
    plan: Plan, p: ArrayLike, sides: ArrayLike = GREATEST, model: OCModel | None = None
) -> Floats:
    """The OC at each p, by the exact OC model unless another is given."""
    if attributes_form(plan):
        return curves(plan, p).pa_max
    model, p = model or exact_model(plan.specification), floats(p)
    sides = np.broadcast_to(floats(sides), p.shape)
    return floats(model.acceptance(_batch(plan), p, sides)[0])


def average_sample_number(plan: Plan, p: ArrayLike, model: OCModel | None = None) -> Floats:
    """The ASN at each p, at the worst split if two limits."""
    if attributes_form(plan):
        return curves(plan, p).asn
    return floats((model or exact_model(plan.specification)).asn(_batch(plan), floats(p))[0])


def largest_asn(plan: Plan) -> float:
    """The greatest ASN over all lots."""
    if isinstance(plan, AttributesPlan):
        first, later = plan.stages[0], plan.cumulative_sizes[-1] - plan.stages[0].n
        chance = later and most_going_on(first.n, first.accept, first.reject, plan.origin.lot_size)
        return float(first.n + later * chance)
    return float(exact_model(plan.specification).max_asn(batch_of(plan.stages), 1e-10)[0])


def true_risks(plan: Plan) -> Risks | None:
    """The plan's risks at the AQL and RQL, at the worst split. None without a requirement."""
    if (wanted := plan.requirement) is None:
        return None
    if counting := attributes_form(plan):
        size = counting.origin.lot_size
        pa_aql = accepts(counting, attainable(wanted.aql, size, at_least=False), 1 - wanted.alpha)
        pa_rql = accepts(counting, attainable(wanted.rql, size, at_least=True), wanted.beta)
    else:
        points = [float(wanted.aql), float(wanted.rql)]
        pa_aql, pa_rql = acceptance(plan, points, [LEAST, GREATEST]).tolist()
    given = plan.specification
    met = pa_aql >= Fraction(1 - wanted.alpha), pa_rql <= Fraction(wanted.beta)
    return Risks(float(pa_aql), float(pa_rql), *met, given.has_band, given.gauge_ratio is not None)


def curves(plan: Plan, p: ArrayLike, model: ExactOCModel | None = None) -> Curves:
    """Every curve of the plan, exact at each p."""
    p = floats(p)
    if counting := attributes_form(plan):
        accepted, asn = stage_chances(counting, population(p, counting.origin.lot_size))
        return Curves(p, accepted, accepted, asn)
    assert isinstance(plan, VariablesPlan), "a plan that does not count measures"
    if plan.shape.is_multistage:
        return _multistage_curves(plan, p, model or exact_model(plan.specification))
    whole = _band(plan, p, model)
    with progress.part(1, 1):
        earlier = [_band(_ending_at(plan, at), p, model) for at in range(len(plan.stages) - 1)]
    least, greatest = (floats(edge) for edge in zip(*earlier, whole, strict=True))
    return Curves(p, least, greatest, average_sample_number(plan, p, model))


def stopping_chances(plan: VariablesPlan, p: ArrayLike) -> Floats:
    """The chance that the verdict falls at each stage, a row a stage and a column for each p.

    Where lots of one p can differ, it is that of the split which takes the most readings.
    """
    (boundaries,) = boundaries_of(batch_of(plan.stages))
    sampled = exact_model(plan.specification).stops(boundaries, floats(p))
    slowest = np.argmax([stops.asn(boundaries) for stops in sampled], axis=0)
    return floats(np.choose(slowest, [stops.stopped for stops in sampled]))


def _multistage_curves(plan: VariablesPlan, p: Floats, model: ExactOCModel) -> Curves:
    """Over a band, acceptance before the last stage is bounded at a few splits only."""
    (boundaries,), parts = boundaries_of(batch_of(plan.stages)), []
    step = _POINTS_BETWEEN_REPORTS // (20 if plan.specification.has_two_limits else 1)
    for at in range(0, len(p), step):
        progress.report(at / len(p))
        some = p[at : at + step]
        sampled = model.stops(boundaries, some)
        accepted = np.cumsum([stops.accepted for stops in sampled], axis=1).clip(0, 1)
        least, greatest, asn = (
            accepted.min(axis=0),
            accepted.max(axis=0),
            sampled[0].asn(boundaries),
        )
        if len(sampled) > 1:
            least[-1], greatest[-1] = (
                acceptance(plan, some, side, model) for side in (LEAST, GREATEST)
            )
            least, asn = np.minimum(least, least[-1]), average_sample_number(plan, some, model)
        parts.append((least, greatest, asn))
    return Curves(p, *(np.concatenate(part, axis=-1) for part in zip(*parts, strict=True)))


def _batch(plan: Plan) -> Batch:
    assert isinstance(plan, VariablesPlan), "a plan that does not count measures"
    return batch_of(plan.stages)


def _ending_at(plan: VariablesPlan, number: int) -> VariablesPlan:
    """The plan that rejects every lot which this one has not accepted by that stage."""
    last = plan.stages[number]
    return replace(plan, stages=(*plan.stages[:number], replace(last, k_reject=last.k_accept)))


def _band(plan: VariablesPlan, p: Floats, model: OCModel | None) -> tuple[Floats, Floats]:
    banded = plan.specification.has_range
    least, greatest = [], []
    step = 4 if plan.specification.has_band else _POINTS_BETWEEN_REPORTS
    for at in range(0, len(p), step):
        progress.report(at / len(p))
        some = p[at : at + step]
        greatest.append(acceptance(plan, some, GREATEST, model))
        least.append(acceptance(plan, some, LEAST, model) if banded else greatest[-1])
    return np.concatenate(least), np.concatenate(greatest)


def quality_accepted(plan: Plan, level: float, side: float) -> float:
    """The fraction nonconforming accepted with chance `level`, on the given side of the band.

    For lots of a given size, it is the worst quality that is accepted at least that often.
    """
    least = max(least_possible_p(plan.specification), 1e-15)

    def excess(theta: float) -> float:
        progress.checkpoint()
        return float(acceptance(plan, [ndtr(-theta)], side)[0]) - level

    worst, best = -8.0, float(theta_of(least))
    if excess(best) < 0 or excess(worst) > 0:
        return float(excess(worst) > 0)
    from scipy.optimize import brentq

    p, size = float(ndtr(-brentq(excess, worst, best, xtol=1e-9))), plan.origin.lot_size
    # The root is then the step between two whole numbers of nonconforming items.
    return p if size is None else math.floor(p * size) / size
