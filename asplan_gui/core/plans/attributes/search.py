"""The attributes plan of each type that needs the fewest items. Its risks are checked exactly."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from asplan_gui.core import progress
from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.origin import Criterion, Method, Origin
from asplan_gui.core.model.plan import MAX_N
from asplan_gui.core.model.requirement import Claim, Requirement
from asplan_gui.core.model.shape import DOUBLE, SEQUENTIAL, SINGLE, Shape
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.attributes.counts import CLEAR, CountModel
from asplan_gui.core.plans.attributes.double import DoubleSearch, SinglePlan
from asplan_gui.core.plans.attributes.multistage import MultistageSearch
from asplan_gui.core.plans.attributes.plan import (
    AttributesPlan,
    AttributesStage,
    AttributesStages,
    check_lot_size,
)
from asplan_gui.core.plans.summary import Summary, summarise

# The search for a double plan grows as the fourth power of the single plan's acceptance number.
_MOST_ACCEPTED, _MOST_ACCEPTED_IN_A_FINITE_LOT, _MOST_ACCEPTED_IN_STAGES = 30, 22, 100


def design_attributes(
    wanted: Requirement,
    specification: Specification,
    shape: Shape,
    origin: Origin,
    kind: type[AttributesPlan] = AttributesPlan,
) -> Summary:
    """Design an attributes plan. Zero acceptance meets only β; the summary gives the true α."""
    if origin.lot_size is not None:
        check_lot_size(origin.lot_size)
    model = kind.count_model(origin.lot_size)
    for accept in count():
        progress.checkpoint()
        if (n := model.least_sample(accept, wanted.rql, wanted.beta)) is None:
            raise RefusalError(Fault.COUNT_TOO_LARGE, "rql", most=MAX_N)
        stages: AttributesStages = (AttributesStage(n, accept, accept + 1),)
        best = kind(stages, specification, wanted, origin.for_shape(SINGLE))
        if origin.method is Method.ZERO_ACCEPTANCE or _meets_both(best):
            break
    n = best.stages[0].n
    for stages in _candidates(model, wanted, shape, origin, SinglePlan(n, accept)):
        found = shape if shape == SEQUENTIAL and stages[2:] else Shape(len(stages))
        plan = kind(stages, specification, wanted, origin.for_shape(found), found == SEQUENTIAL)
        if _meets_both(plan):
            best = plan if _asn(plan, origin.criterion) < n - CLEAR else best
            break
    return replace(summarise(best), single_n=n)


def attributes_claim(
    claim: Claim,
    specification: Specification,
    accept: int,
    lot_size: int | None,
) -> AttributesPlan:
    """The smallest attributes plan for the claim, with the acceptance number `accept`."""
    if lot_size is not None:
        check_lot_size(lot_size)
    if (n := CountModel(lot_size).least_sample(accept, claim.quality, claim.risk)) is None:
        raise RefusalError(
            Fault.CLAIM_TOO_STRONG, "reliability", most=min(lot_size or MAX_N, MAX_N)
        )
    origin = Origin(Method.CLAIM, lot_size=lot_size, claim=claim)
    return AttributesPlan((AttributesStage(n, accept, accept + 1),), specification, origin=origin)


def _candidates(
    model: CountModel, wanted: Requirement, shape: Shape, origin: Origin, single: SinglePlan
) -> Iterator[AttributesStages]:
    if shape == SINGLE:
        return
    most = _MOST_ACCEPTED_IN_A_FINITE_LOT if model.lot_size else _MOST_ACCEPTED
    if single.accept > (most := most if shape == DOUBLE else _MOST_ACCEPTED_IN_STAGES):
        fault = Fault.DOUBLE_TOO_LARGE if shape == DOUBLE else Fault.MULTISTAGE_TOO_LARGE
        raise RefusalError(fault, "rql", count=single.accept, most=most)
    # A risk may be met exactly, as in a small lot. So the search first allows it.
    for slack in (CLEAR, -CLEAR):
        if shape == DOUBLE:
            stages = DoubleSearch(model, wanted, origin, slack).best(single)
        else:
            stages = MultistageSearch(model, wanted, origin, single, slack).best(shape)
        if not stages:
            return
        yield stages


def _meets_both(plan: AttributesPlan) -> bool:
    risks = plan.oc.risks()
    return risks is not None and risks.met


def _asn(plan: AttributesPlan, criterion: Criterion) -> float:
    summary = summarise(plan)
    return summary.max_asn if criterion is Criterion.MAX_ASN else summary.aql_asn or 0
