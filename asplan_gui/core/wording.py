"""Plans and verdicts in plain words, the same for the window and the command line."""

from collections.abc import Sequence
from decimal import Decimal

from asplan_gui.core.decision import Decision, Verdict
from asplan_gui.core.language import tr
from asplan_gui.core.numbers import EXACT, plain, proportion
from asplan_gui.core.plan import Plan, Requirement, Risks, Specification

_MOST_DECIMALS = 50


def subject(specification: Specification) -> str:
    """For example: Piston ring, diameter, at most 74.030 mm."""
    limit = ""
    if specification.usl is not None:
        limit = tr("at most {limit}").format(limit=measure(specification.usl, specification))
    elif specification.lsl is not None:
        limit = tr("at least {limit}").format(limit=measure(specification.lsl, specification))
    return ", ".join(filter(None, (specification.part, specification.characteristic, limit)))


def measure(value: Decimal, specification: Specification) -> str:
    return f"{plain(value)} {specification.unit}".strip()


def plan_title(plan: Plan) -> str:
    sizes = " + ".join(str(stage.n) for stage in plan.stages)
    title = tr("Single plan") if len(plan.stages) == 1 else tr("Double plan")
    sigma = tr("σ known") if plan.specification.sigma_known else tr("σ unknown")
    return f"{title}, n = {sizes}, {sigma}"


def instruction(plan: Plan) -> list[str]:
    """A sentence for each stage."""
    steps = []
    for number, (stage, total) in enumerate(zip(plan.stages, plan.cumulative_sizes, strict=True)):
        take = tr("Measure {n} items.")
        if number > 0:
            take = tr("Otherwise measure {n} more, and work out Q from all {total}.")
        rule = tr("Accept if Q ≥ {accept}; reject if Q < {reject}.")
        if number == len(plan.stages) - 1:
            rule = tr("Accept if Q ≥ {accept}; reject if not.")
        steps.append(
            f"{take} {rule}".format(
                n=stage.n, total=total, accept=plain(stage.k_accept), reject=plain(stage.k_reject)
            )
        )
    return steps


def index_definition(specification: Specification) -> str:
    if specification.usl is not None:
        text = tr("Q = ({usl} − mean) / {spread}").replace("{usl}", plain(specification.usl))
    elif specification.lsl is not None:
        sign = "+" if specification.lsl < 0 else "−"
        text = tr("Q = (mean {less_limit}) / {spread}").replace(
            "{less_limit}", f"{sign} {plain(specification.lsl.copy_abs())}"
        )
    else:
        text = tr("Q = (upper limit − mean) / {spread}, or (mean − lower limit) / {spread}")
    if specification.sigma is None:
        return text.format(spread="s") + tr(", where s is the sample's standard deviation.")
    known = tr(", where σ = {sigma} is the known standard deviation.")
    return text.format(spread="σ") + known.format(sigma=measure(specification.sigma, specification))


def risk_statements(requirement: Requirement, risks: Risks) -> list[tuple[bool, str]]:
    """For the producer and then the consumer: whether the risk is met, and the figures."""
    least, most = 1 - requirement.alpha, requirement.beta
    producer = tr("Accepts {pa} of lots at the AQL of {p} (required: at least {bound}).").format(
        pa=_percent(risks.pa_aql, least, risks.producer_met),
        p=proportion(requirement.aql),
        bound=_percent_exactly(least),
    )
    consumer = tr("Accepts {pa} of lots at the RQL of {p} (allowed: at most {bound}).").format(
        pa=_percent(risks.pa_rql, most, risks.consumer_met),
        p=proportion(requirement.rql),
        bound=_percent_exactly(most),
    )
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


def effort(plan: Plan, max_asn: float, single_n: int | None) -> str:
    if len(plan.stages) == 1:
        return tr("Every lot takes {n} items.").format(n=plan.stages[0].n)
    if single_n is None:
        return tr("At most {asn:.1f} items a lot on average.").format(asn=max_asn)
    text = tr("At most {asn:.1f} items a lot on average; a single plan needs {n}.")
    return text.format(asn=max_asn, n=single_n)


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


def index_text(plan: Plan, decision: Decision) -> str:
    if decision.q.is_infinite():
        return "+∞" if decision.q > 0 else "−∞"
    stage = plan.stages[decision.stage]
    return _faithfully(decision.q, (stage.k_accept, stage.k_reject), decimals=4)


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
