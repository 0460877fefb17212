"""A plan's OC, ASN, AOQ and ATI at chosen qualities."""

from collections.abc import Sequence
from dataclasses import replace

from asplan_gui.core.analysis.landmarks import landmarks
from asplan_gui.core.analysis.long_run import long_run
from asplan_gui.core.analysis.rectifying import rectified
from asplan_gui.core.arrays import Floats
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.receiving import SkipLot
from asplan_gui.core.model.specification import least_possible_p
from asplan_gui.core.plans.summary import summarise
from asplan_gui.services.commands.results import AttributesPlan as AttributesFigures
from asplan_gui.services.commands.results import OCResult
from asplan_gui.text.figures import share
from asplan_gui.text.language import tr
from asplan_gui.text.risks import shortfalls


def evaluate(
    plan: Plan,
    p: Sequence[float],
    split: float | None = None,
    lot_size: int | None = None,
    skip_lot: SkipLot | None = None,
) -> OCResult:
    """`split` is the share of the nonconforming items below the lower of two limits."""
    specification, warnings, saved = plan.specification, [], plan
    plan = plan if lot_size is None else plan.for_lots_of(lot_size)
    if split is not None and specification.sigma_known:
        warnings.append(
            tr(
                "With σ known, the plan's limits fix the split at each p. "
                "These figures are for limits as far apart as the given split needs."
            )
        )
    found = plan.oc.at_split(split).curves(p)
    summary, whole = summarise(plan), plan.oc.drawn(plan.oc.plotted_qualities())
    marks = landmarks(summary, whole)
    least_p = least_possible_p(specification) if split is None else 0.0
    if min(p) < least_p:
        text = tr("With this σ, no lot has less than {least} outside.")
        warnings.append(text.format(least=share(least_p)))

    perfect = found.pa_max
    if specification.gauge_ratio and (split is not None or not specification.has_two_limits):
        without_error = replace(plan, specification=replace(specification, gauge_ratio=None))
        perfect = without_error.oc.at_split(split).acceptance(p)

    def column(values: Floats) -> list[float | None]:
        return [x if at >= least_p else None for at, x in zip(p, values.tolist(), strict=True)]

    is_band = specification.is_zero_bounded or (specification.has_two_limits and split is None)
    aoq = ati = aoql = aoql_p = None
    if lot_size is not None:
        outcome = rectified(plan, found, lot_size)
        aoq, ati = column(outcome.aoq), column(outcome.ati)
        aoql, aoql_p = rectified(plan, whole, lot_size).aoql
    run = long_run(skip_lot, found) if skip_lot else None
    if skip_lot:
        warnings.append(tr("Only the figures named skip-lot allow for the lots that are skipped."))
    return OCResult(
        p=list(p),
        pa=None if is_band else column(perfect),
        pa_min=column(found.pa_min),
        pa_max=column(found.pa_max),
        asn=column(found.asn),
        aoq=aoq,
        ati=ati,
        p95=marks.p95,
        p50=marks.p50,
        p10=marks.p10,
        attributes=AttributesFigures(*marks.attributes) if marks.attributes else None,
        aoql=aoql,
        aoql_p=aoql_p,
        warnings=warnings + shortfalls(summarise(saved)),
        skip_lot_pa=column(run.pa_max) if run else None,
        skip_lot_asn=column(run.asn) if run else None,
    )
