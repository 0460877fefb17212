"""Pass-or-fail plans and their verdicts, in words."""

from asplan_gui.core.plans.attributes.decision import AttributesDecision
from asplan_gui.core.plans.attributes.plan import AttributesPlan
from asplan_gui.core.plans.variables.decision import Verdict
from asplan_gui.text.language import tr, trn


def attributes_instruction(plan: AttributesPlan) -> list[str]:
    """A sentence for each stage."""
    steps = []
    for number, (stage, total) in enumerate(zip(plan.stages, plan.cumulative_sizes, strict=True)):
        take = (
            tr("Otherwise inspect {n} more, and count all {total} together.")
            if number
            else trn("Inspect {n} item.", "Inspect {n} items.", "n")
        )
        rule = trn(
            "Accept with up to {accept} failure, and reject with {reject} or more.",
            "Accept with up to {accept} failures, and reject with {reject} or more.",
            "accept",
        )
        if not stage.accept:
            rule = trn(
                "Accept if none fails, and reject with {reject} failure or more.",
                "Accept if none fails, and reject with {reject} failures or more.",
                "reject",
            )
        steps.append(" ".join(each.format(total=total, **vars(stage)) for each in (take, rule)))
    if (last := plan.stages[-1]).reject > last.accept + 1:
        ends = tr("A count between the two accepts the lot, and ends reduced inspection.")
        steps.append(ends if plan.origin.standard else tr("A count between the two accepts too."))
    return steps


def attributes_basis(plan: AttributesPlan) -> str:
    """A sentence on whether the risks are binomial or hypergeometric."""
    if (size := plan.origin.lot_size) is None:
        return tr("The risks are binomial: those of large lots, or of lots from a steady process.")
    return trn(
        "The risks are hypergeometric, for lots of {size:,} item.",
        "The risks are hypergeometric, for lots of {size:,} items.",
        "size",
    ).format(size=size)


def count_reason(plan: AttributesPlan, decision: AttributesDecision) -> str:
    """The comparison that gave the verdict."""
    text = {
        Verdict.ACCEPT: trn(
            "{count} of {n} item failed. The plan allows {accept}.",
            "{count} of {n} items failed. The plan allows {accept}.",
            "n",
        ),
        Verdict.REJECT: trn(
            "{count} of {n} item failed. The plan rejects from {reject}.",
            "{count} of {n} items failed. The plan rejects from {reject}.",
            "n",
        ),
        Verdict.NEXT_SAMPLE: trn(
            "{count} of {n} item failed, which is too close to call.",
            "{count} of {n} items failed, which is too close to call.",
            "n",
        ),
    }[decision.verdict]
    if decision.marginal:
        text = trn(
            "{count} of {n} item failed, above {accept} but below the {reject} that reject.",
            "{count} of {n} items failed, above {accept} but below the {reject} that reject.",
            "n",
        )
    stage = plan.stages[decision.stage]
    return text.format(count=decision.count, n=decision.n, accept=stage.accept, reject=stage.reject)
