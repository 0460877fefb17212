"""A verdict, its reason and the figures behind it."""

from decimal import Decimal

from asplan_gui.core.model.lot import AttributesLot, Lot
from asplan_gui.core.plans.attributes.decision import AttributesDecision
from asplan_gui.core.plans.attributes.plan import Plan
from asplan_gui.core.plans.variables.decision import (
    Estimates,
    VariablesDecision,
    Verdict,
    estimated_fractions,
)
from asplan_gui.core.plans.variables.plan import VariablesPlan
from asplan_gui.text.families.attributes import count_reason
from asplan_gui.text.figures import faithfully, measure, plain, rounded, share
from asplan_gui.text.language import tr, trn
from asplan_gui.text.lot_warnings import normality_text
from asplan_gui.text.plans import plan_lines, plan_title


def headline(
    plan: Plan, decision: VariablesDecision | AttributesDecision, left: int | None = None
) -> str:
    """The verdict's headline. `left` is how many items remain of a next sample under way."""
    if decision.verdict is not Verdict.NEXT_SAMPLE:
        return tr("ACCEPT") if decision.verdict is Verdict.ACCEPT else tr("REJECT")
    if plan.is_sequential:
        return keep_measuring()
    text = tr("TAKE SECOND SAMPLE: measure {n} more")
    if plan.specification.by_attributes:
        text = tr("TAKE SECOND SAMPLE: inspect {n} more")
    if plan.shape.is_multistage:
        text = tr("TAKE SAMPLE {number}: measure {n} more")
    return text.format(number=decision.stage + 2, n=left or decision.next_n)


def keep_measuring() -> str:
    """What a sequential plan says until it decides."""
    return tr("KEEP MEASURING")


def reason(
    plan: VariablesPlan, decision: VariablesDecision, *, of_characteristic: bool = False
) -> str:
    """The comparison that gave the verdict. One characteristic of several cannot accept the lot."""
    if plan.is_census:
        return plain_reason(plan, decision)
    stage = plan.stages[decision.stage]
    if (
        decision.verdict is Verdict.NEXT_SAMPLE
        and not (stage.k_accept - stage.k_reject).is_finite()
    ):
        text = trn(
            "Q = {q} from {n} reading does not decide yet.",
            "Q = {q} from {n} readings does not decide yet.",
            "n",
        )
        return text.format(q=index_text(plan, decision), n=decision.n)
    if decision.estimates is not None:
        return _two_limit_reason(plan, decision, decision.estimates, of_characteristic)
    text = {
        Verdict.ACCEPT: trn(
            "Q = {q} from {n} reading is at least {accept}, so accept the lot.",
            "Q = {q} from {n} readings is at least {accept}, so accept the lot.",
            "n",
        ),
        Verdict.REJECT: trn(
            "Q = {q} from {n} reading is below {reject}, so reject the lot.",
            "Q = {q} from {n} readings is below {reject}, so reject the lot.",
            "n",
        ),
        Verdict.NEXT_SAMPLE: trn(
            "Q = {q} from {n} reading lies between {reject} (reject) and {accept} (accept).",
            "Q = {q} from {n} readings lies between {reject} (reject) and {accept} (accept).",
            "n",
        ),
    }[decision.verdict]
    if of_characteristic and decision.verdict is Verdict.ACCEPT:
        text = trn(
            "Q = {q} from {n} reading is at least {accept}, so this characteristic passes.",
            "Q = {q} from {n} readings is at least {accept}, so this characteristic passes.",
            "n",
        )
    return text.format(
        q=index_text(plan, decision),
        n=decision.n,
        accept=plain(stage.k_accept),
        reject=plain(stage.k_reject),
    )


def _two_limit_reason(
    plan: VariablesPlan, decision: VariablesDecision, estimates: Estimates, of_characteristic: bool
) -> str:
    stage, rejected = plan.stages[decision.stage], decision.verdict is Verdict.REJECT
    bounds = (estimates.m_accept, estimates.m_reject)
    digits = next(
        (d for d in range(4, 12) if share(estimates.total, d) not in (share(m, d) for m in bounds)),
        4,
    )
    k, m = (stage.k_reject, bounds[1]) if rejected else (stage.k_accept, bounds[0])
    # Small samples estimate exactly zero over a range of Q, and then Q alone decides.
    if decision.verdict is not Verdict.ACCEPT and estimates.total <= m:
        text = tr(
            "The estimate is within M = {m}, but Q = {q} is below {k}, too low to accept yet."
        )
        if rejected:
            text = tr(
                "The estimate is within M = {m}, but Q = {q} is below {k}, so reject the lot."
            )
    elif m == 0 and decision.verdict is Verdict.ACCEPT:
        text = tr("Q = {q} is at least {k} and the estimate is 0%, so accept the lot.")
        if of_characteristic:
            text = tr(
                "Q = {q} is at least {k} and the estimate is 0%, so this characteristic passes."
            )
    elif decision.verdict is Verdict.NEXT_SAMPLE:
        text = tr(
            "An estimated {total} is outside the limits, "
            "between M = {m} (accept) and {m_reject} (reject)."
        )
    elif rejected:
        text = tr("An estimated {total} is outside the limits, above M = {m}, so reject the lot.")
    elif of_characteristic:
        text = tr(
            "An estimated {total} is outside the limits, within M = {m}, so this characteristic "
            "passes."
        )
    else:
        text = tr("An estimated {total} is outside the limits, within M = {m}, so accept the lot.")
    return text.format(
        total=share(estimates.total, digits),
        m=share(m, digits),
        m_reject=share(estimates.m_reject, digits),
        q=index_text(plan, decision),
        k=plain(k),
    )


def explanation(
    plan: VariablesPlan, decision: VariablesDecision, *, of_characteristic: bool = False
) -> list[str]:
    """The reason for a verdict, then the figures behind it."""
    lines = [
        reason(plan, decision, of_characteristic=of_characteristic),
        statistics(plan, decision),
    ]
    if decision.estimates is not None and not plan.is_census:
        sides = trn(
            "Lower limit: Q = {q_lower}, estimate {lower}. Upper limit: Q = {q_upper}, estimate "
            "{upper}. Total {total} from {n} reading.",
            "Lower limit: Q = {q_lower}, estimate {lower}. Upper limit: Q = {q_upper}, estimate "
            "{upper}. Total {total} from {n} readings.",
            "n",
        ).format(
            q_lower=index_text(plan, decision, decision.q_lower),
            q_upper=index_text(plan, decision, decision.q_upper),
            lower=share(decision.estimates.lower),
            upper=share(decision.estimates.upper),
            total=share(decision.estimates.total),
            n=decision.n,
        )
        lines.insert(1, sides)
    return lines


def index_text(plan: VariablesPlan, decision: VariablesDecision, q: Decimal | None = None) -> str:
    """Q, with enough decimals to stay on its own side of each constant."""
    q = decision.q if q is None else q
    if q.is_infinite():
        return "+∞" if q > 0 else "−∞"
    stage = plan.stages[decision.stage]
    return faithfully(q, [k for k in (stage.k_accept, stage.k_reject) if k.is_finite()], decimals=4)


def statistics(plan: VariablesPlan, decision: VariablesDecision) -> str:
    """The sample's mean and s."""
    # Four digits of s, and the mean to the same place.
    places = max(3 - decision.s.adjusted(), 0)
    mean, s = (
        measure(rounded(value, places) if decision.s else value, plan.specification)
        for value in (decision.mean, decision.s)
    )
    text = tr("Mean {mean}, standard deviation s {s}.")
    if decision.logs is not None:
        text = tr(
            "Mean {mean}, standard deviation {s}. The logarithms have the mean {logs[0]:.7g} and "
            "s {logs[1]:.4g}."
        )
    return text.format(mean=mean, s=s, logs=list(map(float, decision.logs or ())))


def plain_reason(plan: VariablesPlan, decision: VariablesDecision) -> str:
    """The reason for someone who knows no statistics."""
    if plan.is_census:
        if decision.verdict is Verdict.ACCEPT:
            return tr("Every item of the lot was measured, and is within the limits.")
        return tr("Every item of the lot was measured, and some are outside the limits.")
    if decision.verdict is Verdict.NEXT_SAMPLE:
        return trn(
            "Too close to call from {n} item.", "Too close to call from {n} items.", "n"
        ).format(n=decision.n)
    two_limits, upper = plan.specification.has_two_limits, decision.q == decision.q_upper
    if decision.verdict is Verdict.ACCEPT:
        if two_limits:
            return tr("Far enough inside both limits for this much spread.")
        return (
            tr("Far enough below the upper limit for this much spread.")
            if upper
            else tr("Far enough above the lower limit for this much spread.")
        )
    if decision.q < 0:
        return (
            tr("The average is above the upper limit.")
            if upper
            else tr("The average is below the lower limit.")
        )
    if two_limits and not _centring_would_help(plan, decision):
        return tr("Too much spread to fit between the limits.")
    return (
        tr("Too close to the upper limit for this much spread.")
        if upper
        else tr("Too close to the lower limit for this much spread.")
    )


def _centring_would_help(plan: VariablesPlan, decision: VariablesDecision) -> bool:
    indices = [q for q in (decision.q_lower, decision.q_upper) if q is not None]
    if not all(q.is_finite() for q in indices):
        return True
    k, centred = plan.stages[decision.stage].k_reject, sum(indices) / Decimal(2)
    each_side, m = estimated_fractions(plan, decision.stage, [centred, k])
    return centred >= k and 2 * each_side <= m


def characteristic_reason(lot: Lot) -> str:
    """The plain reason for a characteristic's verdict, if it has one."""
    if isinstance(lot, AttributesLot):
        return count_reason(lot.plan, lot.decision) if lot.decision else ""
    return plain_reason(lot.plan, lot.decision) if lot.decision else ""


def figures_of(lot: Lot, *, of_characteristic: bool = False) -> list[str]:
    """Q, M and the test of normality, for a lot that has a verdict."""
    from asplan_gui.core.inspection.normality import normality

    if isinstance(lot, AttributesLot) or (decision := lot.decision) is None or lot.keeps_measuring:
        return []
    lines = explanation(lot.plan, decision, of_characteristic=of_characteristic)
    of_logs = lot.plan.specification.is_lognormal
    if test := normality(lot.readings[: decision.n], of_logs):
        name = tr("Normality of the logarithms: {test}.") if of_logs else tr("Normality: {test}.")
        lines.append(name.format(test=normality_text(test)))
    return lines


def lot_details(lot: Lot, *, of_characteristic: bool = False) -> list[str]:
    """Any verdict's figures, and then the plan's rule."""
    figures = figures_of(lot, of_characteristic=of_characteristic)
    rule = [plan_title(lot.plan), *plan_lines(lot.plan)]
    return [*figures, "", *rule] if figures else rule
