"""The protection that a plan gives, and what it costs."""

from decimal import Decimal
from typing import TYPE_CHECKING

from asplan_gui.core.model.requirement import Requirement, Risks
from asplan_gui.core.model.shape import Shape
from asplan_gui.text.figures import faithfully, plain, proportion, rounded
from asplan_gui.text.language import local, tr, trn
from asplan_gui.text.plans import fewer_stages
from asplan_gui.text.standards import claim_lines, tabled_lines

if TYPE_CHECKING:
    from asplan_gui.core.analysis.landmarks import Landmarks
    from asplan_gui.core.plans.summary import Summary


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
    case = {
        (False, False): "{risk}",
        (True, False): tr("{risk} That is at the worst split."),
        (False, True): tr("{risk} That is with the worst gauge for it."),
        (True, True): tr("{risk} That is at the worst split and gauge."),
    }[risks.worst_of_band, risks.worst_of_gauges]
    producer, consumer = (case.format(risk=text) for text in (producer, consumer))
    return [(risks.producer_met, producer), (risks.consumer_met, consumer)]


def risk_lines(summary: "Summary") -> list[str]:
    """A line for each risk, which begins by saying whether it is met."""
    if summary.plan.requirement is None or summary.risks is None:
        return claim_lines(summary) + tabled_lines(summary)
    statements = risk_statements(summary.plan.requirement, summary.risks)
    lines = {True: tr("Met: {risk}"), False: tr("MISSED: {risk}")}
    return [lines[met].format(risk=text) for met, text in statements]


def missed_risks(requirement: Requirement | None, risks: Risks | None) -> list[str]:
    """A warning for each risk that is missed."""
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


def effort(summary: "Summary") -> str:
    """The items that a lot takes, and how many of them a second limit costs."""
    stages = summary.plan.stages
    if len(stages) == 1:
        text = trn("Every lot takes {n} item.", "Every lot takes {n} items.", "n").format(
            n=stages[0].n
        )
    else:
        text = tr("At most {most:.1f} items a lot on average, and {good:.1f} at the AQL.")
        if summary.aql_asn is None:
            text = tr("At most {most:.1f} items a lot on average.")
        text = text.format(most=summary.max_asn, good=summary.aql_asn)
        if summary.single_n is not None:
            text += " " + tr("A single plan needs {n}.").format(n=summary.single_n)
    places = 0 if len(stages) == 1 else 1
    if summary.perfect_gauge_asn is not None:
        more = max(summary.max_asn - summary.perfect_gauge_asn, 0)
        cost = trn(
            "The gauge's error costs {more} more item than the {perfect} of a perfect gauge.",
            "The gauge's error costs {more} more items than the {perfect} of a perfect gauge.",
            "more",
        )
        cost = cost.format(
            more=local(f"{more:.{places}f}"),
            perfect=local(f"{summary.perfect_gauge_asn:.{places}f}"),
        )
        return f"{text} {cost}"
    if summary.one_limit_asn is None:
        return text
    two, one = (f"{asn:.{places}f}" for asn in (summary.max_asn, summary.one_limit_asn))
    cost = tr("The second limit costs no extra items.")
    if float(two) > float(one):
        cost = trn(
            "Two limits take {two} item where one takes {one}, because the risks must also hold "
            "when the nonconforming items are split between both sides.",
            "Two limits take {two} items where one takes {one}, because the risks must also hold "
            "when the nonconforming items are split between both sides.",
            "two",
        )
    return f"{text} {cost.format(two=local(two), one=local(one))}"


def landmarks_text(marks: "Landmarks") -> str:
    """Three points of the OC curve, and the attributes plan that would protect as well."""
    shown = [
        "–" if p is None else proportion(Decimal(f"{p:.3g}"))
        for p in (marks.p95, marks.p50, marks.p10)
    ]
    text = tr("Accepts 95% of lots at {0}, half at {1} and 10% at {2}.").format(*shown)
    if marks.attributes is None:
        return text
    by_attributes = trn(
        "An attributes plan would take {n:,} item (accept up to {c:,}).",
        "An attributes plan would take {n:,} items (accept up to {c:,}).",
        "n",
    )
    return f"{text} {by_attributes.format(n=marks.attributes[0], c=marks.attributes[1])}"


def _percent(pa: float, bound: Decimal, met: bool) -> str:
    value, bound = Decimal(pa).scaleb(2), bound.scaleb(2)
    if value < Decimal("0.00005"):
        return tr("under {least}%").format(least=Decimal("0.0001"))
    if value > Decimal("99.99995"):
        return tr("over {most}%").format(most=Decimal("99.9999"))
    # A figure that meets its bound may round onto it. One that misses must be seen to miss.
    places = max(4 if min(value, 100 - value) < 1 else 2, -int(bound.as_tuple().exponent))
    return (plain(rounded(value, places)) if met else faithfully(value, [bound], places)) + "%"


def _percent_exactly(value: Decimal) -> str:
    return f"{plain(value.scaleb(2).normalize())}%"


def design_warnings(summary: "Summary", asked: Shape) -> list[str]:
    """Where a plan falls short of what was asked: fewer stages, or a missed risk."""
    fewer = fewer_stages(summary.plan, asked)
    return [fewer] * bool(fewer) + shortfalls(summary)


def shortfalls(summary: "Summary") -> list[str]:
    """A warning for each risk that is missed, and for a claim that does not hold."""
    unfounded = claim_lines(summary)[:1] if summary.claim and not summary.claim.holds else []
    return missed_risks(summary.plan.requirement, summary.risks) + unfounded
