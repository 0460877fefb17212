"""A plan's protection in the terms of other plans: three qualities, and an attributes plan."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from asplan_gui.core.arrays import Floats
from asplan_gui.core.model.oc import Curves
from asplan_gui.core.plans.attributes.counts import CountModel
from asplan_gui.core.plans.attributes.equivalent import attributes_plan
from asplan_gui.core.plans.summary import Summary


@dataclass(frozen=True)
class Landmarks:
    """The qualities accepted 95%, 50% and 10% of the time, and the attributes plan's n and c.

    A quality is None where it lies outside the curve. Over a band, the outer two are the worst.
    """

    p95: float | None
    p50: float | None
    p10: float | None
    attributes: tuple[int, int] | None


def landmarks(summary: Summary, curves: Curves) -> Landmarks:
    """The plan's landmarks. `curves` must cover the fall of the OC curve closely."""
    p95 = _quality_at(curves.p, curves.pa_min, 0.95)
    p95 = summary.claim.p95 if summary.claim else p95
    p50 = _quality_at(curves.p, (curves.pa_min + curves.pa_max) / 2, 0.5)
    p10 = _quality_at(curves.p, curves.pa_max, 0.1)
    wanted, attributes = summary.plan.requirement, None
    if summary.plan.oc.is_distribution_free:
        return Landmarks(p95, p50, p10, None)
    if claim := summary.plan.origin.claim:
        # The same claim by attributes allows no failure, whatever the rest of the curve.
        n = CountModel().least_sample(0, claim.quality, claim.risk)
        attributes = None if n is None else (n, 0)
    elif wanted and summary.risks and summary.risks.met:
        attributes = attributes_plan(*(float(value) for value in vars(wanted).values()))
    elif p95 and p10:
        attributes = attributes_plan(p95, p10, 0.05, 0.1)
    return Landmarks(p95, p50, p10, attributes)


def _quality_at(p: Floats, pa: Floats, level: float) -> float | None:
    if p[-1] > 1:
        # Defects can outnumber the items, and the normal scale ends at 1.
        scaled = _quality_at(p / (2 * p[-1]), pa, level)
        return scaled and scaled * 2 * float(p[-1])
    inside = (p > 0) & (p < 1) & (pa > 1e-9) & (pa < 1 - 1e-9)
    # On normal scales an OC curve is nearly straight.
    across, up = ndtri(p[inside]), np.maximum.accumulate(-ndtri(pa[inside]))
    if len(up) < 2 or not up[0] <= -ndtri(level) <= up[-1]:
        return None
    return float(ndtr(np.interp(-ndtri(level), up, across)))
