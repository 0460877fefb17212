"""What the records say of a characteristic's process, and what a known σ would save."""

from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, Context, Decimal
from statistics import median

import numpy as np

from asplan_gui.core.analysis.process import (
    Fit,
    Spread,
    Steadiness,
    fit_of,
    is_too_coarse,
    spread_of,
    zero_bounded_fit,
)
from asplan_gui.core.arrays import floats
from asplan_gui.core.errors import InputError
from asplan_gui.core.inspection.normality import step_of
from asplan_gui.core.model.oc import GREATEST
from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.specification import Distribution
from asplan_gui.core.plans.family import design
from asplan_gui.core.plans.summary import protection_of, summarise
from asplan_gui.core.plans.variables.oc.batch import batch_of
from asplan_gui.core.plans.variables.oc.gauge import View
from asplan_gui.core.plans.variables.oc.known_sigma import KnownSigma
from asplan_gui.core.plans.variables.oc.one_limit import OneLimit
from asplan_gui.core.plans.variables.plan import VariablesPlan
from asplan_gui.records.listing import Filter, Subject
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.supervising import decided_characteristics


@dataclass(frozen=True)
class Process:
    """A characteristic's process, estimated from its recorded lots. `plan` is the latest lot's.

    `fits` has each distribution that the readings and the limits allow, if there are enough lots.
    `spread` and `sigma` are on the scale of the `best` fit. `items` is the highest ASN of the
    present plan, and of one with that σ known. `beta_if_wider` is the latter's consumer's risk if
    the true σ is at the top of its interval.
    """

    plan: VariablesPlan
    lots: int
    readings: int
    fits: dict[Distribution, Fit]
    best: Distribution | None
    spread: Spread | None
    sigma: Decimal | None = None
    items: tuple[float, float] | None = None
    beta_if_wider: float = 0.0
    is_too_coarse: bool = False


def process_of(
    logbook: Logbook, wanted: Filter, subject: Subject, characteristic: str
) -> Process | None:
    """Analyse the latest decided lots that match. None unless the last has a variables plan."""
    lots = [
        each.lot for _, each in decided_characteristics(logbook, wanted, subject, characteristic)
    ]
    if not lots or not isinstance(plan := lots[0].plan, VariablesPlan):
        return None
    given = plan.specification
    samples = [
        lot.readings[: lot.needed]
        for lot in lots
        if isinstance(lot.plan, VariablesPlan) and lot.plan.specification.unit == given.unit
    ]
    values, step = (
        [floats(list(map(float, each))) for each in samples],
        median(step_of(each) for each in samples),
    )
    if is_too_coarse(values, step):
        return Process(
            plan, len(samples), sum(map(len, samples)), {}, None, None, is_too_coarse=True
        )
    logs = [np.log(each) for each in values] if min(map(min, samples)) > 0 else []
    may_be_bounded = given.is_zero_bounded or (
        given.may_rise_from_zero and min(map(min, samples)) >= 0
    )
    # Zero-bounded comes before lognormal, whose plan rejects good lots of such values.
    tried = {
        Distribution.NORMAL: fit_of(values),
        Distribution.ZERO_BOUNDED: zero_bounded_fit(values, step) if may_be_bounded else None,
        Distribution.LOGNORMAL: fit_of(logs),
    }
    fits = {name: fit for name, fit in tried.items() if fit}
    best = next((x for x in (given.distribution, *fits) if x in fits and fits[x].fits), None)
    if (best or given.distribution) is Distribution.LOGNORMAL and logs:
        values, step = logs, step / float(np.median(np.concatenate(values)))
    spread = spread_of(values, step)
    process = Process(plan, len(samples), sum(map(len, samples)), fits, best, spread)
    # A zero-bounded plan has no form with σ known.
    if Distribution.ZERO_BOUNDED in (best, given.distribution):
        return process
    if not (best and spread and spread.steadiness is Steadiness.STEADY):
        return process
    process = replace(
        process, sigma=Context(3, ROUND_CEILING).create_decimal_from_float(spread.sigma)
    )
    # With two limits, the process may be too wide for any plan.
    with suppress(InputError):
        if not given.sigma_known and (points := protection_of(plan)):
            known = replace(given, sigma=process.sigma, distribution=best)
            origin = Origin(Method.EXACT, plan.origin.criterion, plan.origin.equal_sizes)
            smaller = design(points, known, plan.shape, origin)
            items = summarise(plan).max_asn, smaller.max_asn
            return replace(
                process,
                items=items,
                beta_if_wider=_beta(smaller.plan, float(points.rql), 1 + spread.error),
            )
    return process


def _beta(plan: Plan, rql: float, wider: float) -> float:
    """The consumer's risk at the nearer limit, if the true σ is `wider` times the known one."""
    assert isinstance(plan, VariablesPlan), "a plan with a known σ measures"
    view = View(OneLimit(KnownSigma()), wider)
    return float(
        view.model.acceptance(view.batch(batch_of(plan.stages)), floats([rql]), floats([GREATEST]))[
            0, 0
        ]
    )
