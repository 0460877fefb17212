"""Plans and verdicts in plain words, the same for the window and the command line."""

from collections.abc import Sequence
from decimal import Decimal

from asplan_gui.core.inspection.decision import Decision, Estimates, Verdict, estimated_fractions
from asplan_gui.core.model.numbers import EXACT, plain, proportion
from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.requirement import Requirement, Risks
from asplan_gui.core.model.specification import Specification
from asplan_gui.text.language import tr

_MOST_DECIMALS = 50


def subject(specification: Specification) -> str:
    """For example: Piston ring, diameter, at most 74.030 mm."""
    limit = ""
    if specification.lsl is not None and specification.usl is not None:
        limit = tr("{lsl} to {usl}").format(
            lsl=plain(specification.lsl), usl=measure(specification.usl, specification)
        )
    elif specification.usl is not None:
        limit = tr("at most {limit}").format(limit=measure(specification.usl, specification))
    elif specification.lsl is not None:
        limit = tr("at least {limit}").format(limit=measure(specification.lsl, specification))
    return ", ".join(filter(None, (specification.part, specification.characteristic, limit)))


def measure(value: Decimal, specification: Specification) -> str:
    return f"{plain(value)} {specification.unit}".strip()


def sizes(plan: Plan) -> str:
    return " + ".join(str(stage.n) for stage in plan.stages)


def sigma_label(specification: Specification) -> str:
    return tr("σ known") if specification.sigma_known else tr("σ unknown")


def plan_title(plan: Plan) -> str:
    title = tr("Single plan") if len(plan.stages) == 1 else tr("Double plan")
    title = f"{title}, n = {sizes(plan)}, {sigma_label(plan.specification)}"
    usual = plan.origin in (Origin(Method.EXACT), Origin(Method.ENTERED))
    return title if usual else f"{title}. {plan.origin.label}"


def instruction(plan: Plan) -> list[str]:
    """A sentence for each stage."""
    steps = []
    for number, (stage, total) in enumerate(zip(plan.stages, plan.cumulative_sizes, strict=True)):
        take = tr("Otherwise measure {n} more, and judge all {total} together.")
        rule = tr("Accept if {accept}; reject if {reject}.")
        accept, reject = f"Q ≥ {plain(stage.k_accept)}", f"Q < {plain(stage.k_reject)}"
        if plan.specification.has_two_limits:
            m_accept, m_reject = estimated_fractions(plan, number, (stage.k_accept, stage.k_reject))
            # Where M is zero, every Q that reaches k has an estimate of zero.
            if m_accept:
                accept += tr(" and the estimate ≤ {m}").format(m=share(m_accept))
            if m_reject:
                reject += tr(" or the estimate > {m}").format(m=share(m_reject))
        if number == 0:
            take = tr("Measure {n} items.")
        if number == len(plan.stages) - 1:
            rule = tr("Accept if {accept}; reject if not.")
        steps.append(f"{take} {rule}".format(n=stage.n, total=total, accept=accept, reject=reject))
    return steps


def index_definition(specification: Specification) -> str:
    lsl, usl = specification.lsl, specification.usl
    spread = "σ" if specification.sigma_known else "s"
    upper = tr("({limit} − mean) / {spread}").format(
        limit=tr("upper limit") if usl is None else plain(usl), spread=spread
    )
    lower = tr("(mean {sign} {limit}) / {spread}").format(
        sign="+" if lsl is not None and lsl < 0 else "−",
        limit=tr("lower limit") if lsl is None else plain(lsl.copy_abs()),
        spread=spread,
    )
    where = tr("where s is the sample's standard deviation.")
    if specification.sigma is not None:
        known = tr("where σ = {sigma} is the known standard deviation.")
        where = known.format(sigma=measure(specification.sigma, specification))
    if specification.has_two_limits:
        text = tr(
            "Q is the smaller of {lower} and {upper}, {where} The estimate is the share of the "
            "lot outside both limits together, by MIL-STD-414 Form 2; its bound is M."
        )
    elif specification.has_limit:
        text = "Q = {upper}, {where}" if lsl is None else "Q = {lower}, {where}"
    else:
        text = tr("Q = {upper} or {lower}, {where}")
    return text.format(lower=lower, upper=upper, where=where)


def share(fraction: float, digits: int = 4) -> str:
    """An estimated fraction nonconforming, in percent."""
    if fraction < 1e-12:
        return "0%" if fraction == 0 else f"{100 * fraction:.{digits - 1}e}%"
    return plain(Decimal(f"{100 * fraction:.{digits - 1}e}")) + "%"


def two_limit_cost(plan: Plan, max_asn: float, one_limit_asn: float | None) -> str:
    if one_limit_asn is None:
        return ""
    places = 0 if len(plan.stages) == 1 else 1
    two, one = (f"{asn:.{places}f}" for asn in (max_asn, one_limit_asn))
    if float(two) <= float(one):
        return tr("The second limit costs no extra items.")
    return tr(
        "Two limits take {two} items where one takes {one}, because the risks must also hold "
        "when the nonconforming items are split between both sides."
    ).format(two=two, one=one)


def achieved(requirement: Requirement, risks: Risks) -> tuple[str, str]:
    """The shares of lots accepted at the AQL and at the RQL."""
    return (
        _percent(risks.pa_aql, 1 - requirement.alpha, risks.producer_met),
        _percent(risks.pa_rql, requirement.beta, risks.consumer_met),
    )


def risk_statements(requirement: Requirement, risks: Risks) -> list[tuple[bool, str]]:
    """For the producer and then the consumer: whether the risk is met, and the figures."""
    least, most = 1 - requirement.alpha, requirement.beta
    at_aql, at_rql = achieved(requirement, risks)
    producer = tr("Accepts {pa} of lots at the AQL of {p} (required: at least {bound}).").format(
        pa=at_aql,
        p=proportion(requirement.aql),
        bound=_percent_exactly(least),
    )
    consumer = tr("Accepts {pa} of lots at the RQL of {p} (allowed: at most {bound}).").format(
        pa=at_rql,
        p=proportion(requirement.rql),
        bound=_percent_exactly(most),
    )
    if risks.worst_of_band:
        worst = tr("At the worst split: ")
        producer, consumer = (worst + text[0].lower() + text[1:] for text in (producer, consumer))
    return [(risks.producer_met, producer), (risks.consumer_met, consumer)]


def missed_risks(requirement: Requirement | None, risks: Risks | None) -> list[str]:
    if requirement is None or risks is None:
        return []
    openings = (
        tr("This plan misses the producer's risk."),
        tr("This plan misses the consumer's risk."),
    )
    return [
        f"{opening} {figures}"
        for opening, (met, figures) in zip(
            openings, risk_statements(requirement, risks), strict=True
        )
        if not met
    ]


def effort(plan: Plan, max_asn: float, aql_asn: float | None, single_n: int | None) -> str:
    if len(plan.stages) == 1:
        return tr("Every lot takes {n} items.").format(n=plan.stages[0].n)
    text = tr("At most {asn:.1f} items a lot on average").format(asn=max_asn)
    if aql_asn is not None:
        text += tr(", and {asn:.1f} at the AQL").format(asn=aql_asn)
    if single_n is not None:
        text += tr("; a single plan needs {n}").format(n=single_n)
    return f"{text}."


def single_is_best(n: int) -> str:
    return tr(
        "No double plan needs fewer measurements than the single plan of {n} items, "
        "so this is the single plan."
    ).format(n=n)


def headline(decision: Decision, left: int | None = None) -> str:
    """`left` is what remains of the next sample, once that is under way."""
    if decision.verdict is Verdict.NEXT_SAMPLE:
        return tr("TAKE SECOND SAMPLE: measure {n} more").format(n=left or decision.next_n)
    return tr("ACCEPT") if decision.verdict is Verdict.ACCEPT else tr("REJECT")


def reason(plan: Plan, decision: Decision) -> str:
    stage = plan.stages[decision.stage]
    if decision.estimates is not None:
        return _two_limit_reason(plan, decision, decision.estimates)
    text = {
        Verdict.ACCEPT: tr("Q = {q} from {n} readings is at least {accept}, so accept the lot."),
        Verdict.REJECT: tr("Q = {q} from {n} readings is below {reject}, so reject the lot."),
        Verdict.NEXT_SAMPLE: tr(
            "Q = {q} from {n} readings lies between {reject} (reject) and {accept} (accept)."
        ),
    }[decision.verdict]
    return text.format(
        q=index_text(plan, decision),
        n=decision.n,
        accept=plain(stage.k_accept),
        reject=plain(stage.k_reject),
    )


def _two_limit_reason(plan: Plan, decision: Decision, estimates: Estimates) -> str:
    stage, rejected = plan.stages[decision.stage], decision.verdict is Verdict.REJECT
    bounds = (estimates.m_accept, estimates.m_reject)
    digits = next(
        (d for d in range(4, 12) if share(estimates.total, d) not in (share(m, d) for m in bounds)),
        4,
    )
    k, m = (stage.k_reject, bounds[1]) if rejected else (stage.k_accept, bounds[0])
    # Small samples estimate exactly zero over a range of Q, and then Q alone decides.
    if decision.verdict is not Verdict.ACCEPT and estimates.total <= m:
        text = tr("The estimate is within M = {m}, but Q = {q} is below {k}")
        text += tr(", so reject the lot.") if rejected else tr(", too low to accept yet.")
    elif m == 0 and decision.verdict is Verdict.ACCEPT:
        text = tr("Q = {q} is at least {k} and the estimate is 0%, so accept the lot.")
    elif decision.verdict is Verdict.NEXT_SAMPLE:
        text = tr(
            "An estimated {total} is outside the limits, "
            "between M = {m} (accept) and {m_reject} (reject)."
        )
    elif rejected:
        text = tr("An estimated {total} is outside the limits, above M = {m}, so reject the lot.")
    else:
        text = tr("An estimated {total} is outside the limits, within M = {m}, so accept the lot.")
    return text.format(
        total=share(estimates.total, digits),
        m=share(m, digits),
        m_reject=share(estimates.m_reject, digits),
        q=index_text(plan, decision),
        k=plain(k),
    )


def explanation(plan: Plan, decision: Decision) -> list[str]:
    """The reason for a verdict, then the figures behind it."""
    lines = [reason(plan, decision), statistics(plan, decision)]
    if decision.estimates is not None:
        sides = tr(
            "Lower limit: Q = {q_lower}, estimate {lower}. "
            "Upper limit: Q = {q_upper}, estimate {upper}. Total {total} from {n} readings."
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


def index_text(plan: Plan, decision: Decision, q: Decimal | None = None) -> str:
    q = decision.q if q is None else q
    if q.is_infinite():
        return "+∞" if q > 0 else "−∞"
    stage = plan.stages[decision.stage]
    return _faithfully(q, (stage.k_accept, stage.k_reject), decimals=4)


def statistics(plan: Plan, decision: Decision) -> str:
    # Four digits of s, and the mean to the same place.
    places = max(3 - decision.s.adjusted(), 0)
    mean, s = (
        measure(_rounded(value, places) if decision.s else value, plan.specification)
        for value in (decision.mean, decision.s)
    )
    return tr("Mean {mean}, standard deviation s {s}.").format(mean=mean, s=s)


def _percent(pa: float, bound: Decimal, met: bool) -> str:
    value, bound = Decimal(pa).scaleb(2), bound.scaleb(2)
    if value < Decimal("0.00005"):
        return tr("under 0.0001%")
    if value > Decimal("99.99995"):
        return tr("over 99.9999%")
    # A figure that meets its bound may round onto it. One that misses must be seen to miss.
    places = max(4 if min(value, 100 - value) < 1 else 2, -int(bound.as_tuple().exponent))
    return (plain(_rounded(value, places)) if met else _faithfully(value, [bound], places)) + "%"


def _percent_exactly(value: Decimal) -> str:
    return f"{plain(value.scaleb(2).normalize())}%"


def _faithfully(value: Decimal, bounds: Sequence[Decimal], decimals: int) -> str:
    """The value, with enough decimals to stay on its own side of each bound."""
    while decimals < _MOST_DECIMALS and any(
        _rounded(value, decimals).compare(bound) != value.compare(bound) for bound in bounds
    ):
        decimals += 1
    return plain(_rounded(value, decimals))


def _rounded(value: Decimal, decimals: int) -> Decimal:
    return value.quantize(Decimal(1).scaleb(-decimals), context=EXACT)
