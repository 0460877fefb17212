"""Pass-or-fail plans and their verdicts, in words."""

from asplan_gui.core.inspection.attributes_decision import AttributesDecision
from asplan_gui.core.inspection.decision import Verdict
from asplan_gui.core.model.attributes_plan import AttributesPlan
from asplan_gui.text.language import tr


def attributes_instruction(plan: AttributesPlan) -> list[str]:
    """A sentence for each stage."""
    steps = []
    for number, (stage, total) in enumerate(zip(plan.stages, plan.cumulative_sizes, strict=True)):
        take = (
            tr("Otherwise inspect {n} more, and count all {total} together.")
            if number
            else tr("Inspect {n} item(s).")
        )
        rule = tr("Accept with up to {accept} failure(s), and reject with {reject} or more.")
        if not stage.accept:
            rule = tr("Accept if none fails, and reject with {reject} failure(s) or more.")
        steps.append(" ".join(each.format(total=total, **vars(stage)) for each in (take, rule)))
    if (last := plan.stages[-1]).reject > last.accept + 1:
        ends = tr("A count between the two accepts the lot, and ends reduced inspection.")
        steps.append(ends if plan.origin.standard else tr("A count between the two accepts too."))
    return steps


def attributes_basis(plan: AttributesPlan) -> str:
    """Which lots the curve is for."""
    if (size := plan.origin.lot_size) is None:
        return tr("The risks are binomial: those of large lots, or of lots from a steady process.")
    return tr("The risks are hypergeometric, for lots of {size:,} item(s).").format(size=size)


def count_reason(plan: AttributesPlan, decision: AttributesDecision) -> str:
    """The comparison that gave the verdict."""
    text = {
        Verdict.ACCEPT: tr("{count} of {n} item(s) failed. The plan allows {accept}."),
        Verdict.REJECT: tr("{count} of {n} item(s) failed. The plan rejects from {reject}."),
        Verdict.NEXT_SAMPLE: tr("{count} of {n} item(s) failed, which is too close to call."),
    }[decision.verdict]
    if decision.marginal:
        text = tr(
            "{count} of {n} item(s) failed, above {accept} but below the {reject} that reject."
        )
    stage = plan.stages[decision.stage]
    return text.format(count=decision.count, n=decision.n, accept=stage.accept, reject=stage.reject)
