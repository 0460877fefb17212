"""The reasons for a variables plan's verdict, and the figures behind it."""

from decimal import Decimal

from asplan_gui.core.model.decision import Verdict
from asplan_gui.core.plans.variables.decision import (
    Estimates,
    VariablesDecision,
    estimated_fractions,
)
from asplan_gui.core.plans.variables.plan import VariablesPlan
from asplan_gui.text.figures import (
    ONE_PPM,
    digits_apart,
    faithfully,
    measure,
    plain,
    rounded,
    share,
)
from asplan_gui.text.language import tr, trn

# M is printed as MIL-STD-414 prints it, or finer.
M_DIGITS = 4


def reason(
    plan: VariablesPlan, decision: VariablesDecision, *, of_characteristic: bool = False
) -> str:
    """The comparison that gave the verdict. One characteristic of several cannot accept the lot."""
    if plan.is_census or decision.has_item_outside:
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
    digits = digits_apart(estimates.total, bounds)
    k, m = (stage.k_reject, bounds[1]) if rejected else (stage.k_accept, bounds[0])
    if 0 < m < ONE_PPM:
        text = _beside_a_tiny_bound(decision.verdict, of_characteristic)
    # Small samples estimate exactly zero over a range of Q, and then Q alone decides.
    elif decision.verdict is not Verdict.ACCEPT and estimates.total <= m:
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
            "The estimate outside the limits is {total}, "
            "between M = {m} (accept) and {m_reject} (reject)."
        )
    elif rejected:
        text = tr("The estimate outside the limits is {total}, above M = {m}, so reject the lot.")
    elif of_characteristic:
        text = tr(
            "The estimate outside the limits is {total}, within M = {m}, so this characteristic "
            "passes."
        )
    else:
        text = tr("The estimate outside the limits is {total}, within M = {m}, so accept the lot.")
    return text.format(
        total=share(estimates.total, digits),
        m=share(m, max(digits, M_DIGITS)),
        m_reject=share(estimates.m_reject, max(digits, M_DIGITS)),
        q=index_text(plan, decision),
        k=plain(k),
    )


def _beside_a_tiny_bound(verdict: Verdict, of_characteristic: bool) -> str:
    """The reason where M is below 1 ppm, and so would tell the reader nothing."""
    if verdict is Verdict.REJECT:
        return tr("Q = {q} is too low for both limits together, so reject the lot.")
    if verdict is Verdict.NEXT_SAMPLE:
        return tr("Q = {q} is too low for both limits together to accept the lot yet.")
    if of_characteristic:
        return tr(
            "Q = {q} is at least {k} and enough for both limits together, so this characteristic "
            "passes."
        )
    return tr("Q = {q} is at least {k} and enough for both limits together, so accept the lot.")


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
    if decision.has_item_outside:
        return tr("A measured item is outside the limits, and this plan allows none.")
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
    limit = plan.specification.usl
    if decision.q < 0 and not (plan.correction and limit and decision.mean <= limit):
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
