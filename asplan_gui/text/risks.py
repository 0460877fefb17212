"""The protection that a plan gives, and what it costs."""

from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from asplan_gui.core.model.part import Part
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.requirement import DEFAULT_BETA, Requirement, Risks
from asplan_gui.core.model.shape import Shape
from asplan_gui.core.model.specification import Specification
from asplan_gui.text.figures import digits_apart, proportion, proportion_in_percent, share
from asplan_gui.text.language import local, sentences, tr, trn
from asplan_gui.text.plans import fewer_stages, plan_lines, plan_note
from asplan_gui.text.standards import claim_lines, tabled_lines
from asplan_gui.text.words import words_of

if TYPE_CHECKING:
    from asplan_gui.core.analysis.landmarks import Landmarks
    from asplan_gui.core.plans.summary import Summary
    from asplan_gui.core.plans.variables.strays import StrayRisk


class RiskRow(NamedTuple):
    """A row under `risk_headings`. `is_met` is None where nothing bounds the risk."""

    name: str
    quality: str
    true: str
    allowed: str = "–"
    is_met: bool | None = None

    @property
    def cells(self) -> list[str]:
        """The row as text, with a mark that needs no colour."""
        marks = {True: tr("✓ Met"), False: tr("✗ MISSED"), None: ""}
        return [self.name, self.quality, self.true, self.allowed, marks[self.is_met]]


def risk_headings() -> list[str]:
    """The headings of the table of `risk_rows`."""
    return [tr("Risk"), tr("Lots at"), tr("True"), tr("Allowed"), ""]


def risk_rows(summary: "Summary", marks: "Landmarks | None" = None) -> list[RiskRow]:
    """The producer's and the consumer's risk. Without a bound, each is at a point of the curve."""
    plan, names = summary.plan, (tr("Producer's (α)"), tr("Consumer's (β)"))
    points = summary.tabled or summary.claim or marks
    usual = ((getattr(points, "p95", None), 0.05), (getattr(points, "p10", None), 0.1))
    producer, consumer = (
        RiskRow(name, share(p), share(risk)) if p else None
        for name, (p, risk) in zip(names, usual, strict=True)
    )
    standard, claim = plan.origin.standard, plan.origin.claim
    if (wanted := plan.requirement) and (risks := summary.risks):
        good, bad = f"AQL {proportion(wanted.aql)}", f"RQL {proportion(wanted.rql)}"
        producer = RiskRow(names[0], good, share(1 - risks.pa_aql), tr("not limited"))
        if plan.limits_producers_risk:
            producer = _bounded(names[0], good, 1 - risks.pa_aql, wanted.alpha, risks.producer_met)
        consumer = _bounded(names[1], bad, risks.pa_rql, wanted.beta, risks.consumer_met)
    elif claim and (held := summary.claim):
        consumer = _bounded(names[1], proportion(claim.quality), held.pa, claim.risk, held.holds)
    elif standard and standard.aql and summary.tabled and summary.tabled.pa_aql is not None:
        quality = f"AQL {proportion_in_percent(standard.aql)}"
        producer = RiskRow(names[0], quality, share(1 - summary.tabled.pa_aql))
    return [row for row in (producer, consumer) if row]


def _bounded(name: str, quality: str, risk: float, bound: Decimal, is_met: bool) -> RiskRow:
    return RiskRow(name, quality, _beside(risk, bound, is_met, 3), proportion(bound), is_met)


def _beside(chance: float, bound: Decimal, is_met: bool, digits: int) -> str:
    # A figure that meets its bound may round onto it. One that misses must be seen to miss.
    digits = max(digits, len(bound.normalize().as_tuple().digits))
    return share(chance, digits if is_met else digits_apart(chance, [float(bound)], digits))


def worst_case(plan: Plan) -> str:
    """What the risks are the worst case of, and whether they are simulated."""
    given, lots = plan.specification, plan.oc.simulated_lots
    simulated = trn(
        "The figures are simulated, from {lots:,} lot: each risk is an upper bound, at "
        "{level:.1%} confidence.",
        "The figures are simulated, from {lots:,} lots: each risk is an upper bound, at "
        "{level:.1%} confidence.",
        "lots",
    ).format(lots=lots, level=0.999)
    if not given.has_range or plan.oc.is_distribution_free:
        return simulated if lots else ""
    worst = {
        (False, False): tr("Worst case, for any offset from zero."),
        (True, False): tr(
            "Worst case, however the nonconforming items divide between the two limits."
        ),
        (False, True): tr("Worst case, for any gauge within the allowed error."),
        (True, True): tr(
            "Worst case, for any gauge within the allowed error, and however the nonconforming "
            "items divide between the two limits."
        ),
    }[given.has_band, given.gauge_ratio is not None]
    return sentences(worst, simulated if lots else "")


def achieved(requirement: Requirement, risks: Risks) -> tuple[str, str]:
    """The shares of lots accepted at the AQL and at the RQL."""
    return (
        _beside(risks.pa_aql, 1 - requirement.alpha, risks.producer_met, 4),
        _beside(risks.pa_rql, requirement.beta, risks.consumer_met, 4),
    )


def _statements(plan: Plan, wanted: Requirement, risks: Risks) -> list[tuple[bool | None, str]]:
    """For the producer and then the consumer: whether the risk is met, and the figures."""
    at_aql, at_rql = achieved(wanted, risks)
    text = tr("Accepts {pa} of lots at the AQL of {p} (required: at least {bound}).")
    if not plan.limits_producers_risk:
        text = tr("Accepts {pa} of lots at the AQL of {p}. A c = 0 plan sets no bound on that.")
    if plan.specification.rejects_outside:
        text = tr("Accepts {pa} of lots at the AQL of {p}, since one item outside rejects a lot.")
    producer = text.format(pa=at_aql, p=proportion(wanted.aql), bound=proportion(1 - wanted.alpha))
    text = tr("Accepts {pa} of lots at the RQL of {p} (allowed: at most {bound}).")
    consumer = text.format(pa=at_rql, p=proportion(wanted.rql), bound=proportion(wanted.beta))
    is_met = risks.producer_met if plan.limits_producers_risk else None
    return [(is_met, producer), (risks.consumer_met, consumer)]


def risk_lines(summary: "Summary") -> list[str]:
    """A line for each risk, which begins by saying whether it is met."""
    plan = summary.plan
    if plan.requirement is None or summary.risks is None:
        lines = claim_lines(summary) + tabled_lines(summary)
        return lines + [worst_case(plan)] * bool(lines and plan.oc.simulated_lots)
    forms = {True: tr("Met: {risk}"), False: tr("MISSED: {risk}"), None: "{risk}"}
    statements = _statements(plan, plan.requirement, summary.risks)
    lines = [forms[is_met].format(risk=text) for is_met, text in statements]
    return [*lines, *filter(None, [worst_case(plan)])]


def missed_risks(plan: Plan, risks: Risks | None) -> list[str]:
    """A warning for each risk that the plan was chosen for, and misses."""
    if plan.requirement is None or risks is None:
        return []
    openings = (
        tr("This plan misses the producer's risk."),
        tr("This plan misses the consumer's risk."),
    )
    statements = zip(openings, _statements(plan, plan.requirement, risks), strict=True)
    return [sentences(opening, text) for opening, (is_met, text) in statements if is_met is False]


def sample_size(summary: "Summary") -> str:
    """The items that a lot takes."""
    if summary.plan.origin.per_lot is not None:
        text = trn("Such a lot takes {n} item.", "Such a lot takes {n} items.", "n")
        return text.format(n=summary.plan.stages[0].n)
    if len(stages := summary.plan.stages) == 1:
        return trn("Every lot takes {n} item.", "Every lot takes {n} items.", "n").format(
            n=stages[0].n
        )
    text = tr("Average sample size: {good:.1f} at the AQL, {most:.1f} at its highest.")
    if summary.aql_asn is None:
        text = tr("Average sample size: {most:.1f} at its highest.")
    return text.format(most=summary.max_asn, good=summary.aql_asn)


def average_items(summary: "Summary") -> str:
    """The items that a lot at the AQL takes on average. Without an AQL, a bound on that."""
    if len(summary.plan.stages) == 1:
        return str(summary.plan.stages[0].n)
    return local(f"{summary.aql_asn:.1f}" if summary.aql_asn else f"≤ {summary.max_asn:.1f}")


def landmarks_text(plan: Plan, marks: "Landmarks") -> str:
    """Three points of the OC curve, and the attributes plan that would protect as well."""
    good = "–" if marks.p95 is None else words_of(plan).quality(marks.p95)
    middle, bad = ("–" if p is None else share(p) for p in (marks.p50, marks.p10))
    text = tr("Accepts 95% of lots at {good}, half at {middle} and 10% at {bad}.")
    text = text.format(good=good, middle=middle, bad=bad)
    if marks.attributes is None:
        return text
    by_attributes = trn(
        "A pass-or-fail plan for the same purpose takes {n:,} item, with Ac = {c:,}.",
        "A pass-or-fail plan for the same purpose takes {n:,} items, with Ac = {c:,}.",
        "n",
    )
    return sentences(text, by_attributes.format(n=marks.attributes[0], c=marks.attributes[1]))


def effort(summary: "Summary") -> str:
    """The items that a lot takes, and how many of them a second limit costs."""
    stages, text = summary.plan.stages, sample_size(summary)
    if len(stages) > 1 and summary.single_n is not None:
        text = sentences(text, tr("A single plan needs {n}.").format(n=summary.single_n))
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
            "when the nonconforming items divide between the two limits.",
            "Two limits take {two} items where one takes {one}, because the risks must also hold "
            "when the nonconforming items divide between the two limits.",
            "two",
        )
    return f"{text} {cost.format(two=local(two), one=local(one))}"


def design_caution(summary: "Summary") -> str:
    """Why the exact plan for the same requirement would be better, if it would."""
    if summary.risks and summary.misses_a_risk:
        return tr("This plan does not give the protection that the requirement asks for.")
    if summary.plan.origin.is_approximate:
        return tr("This plan comes from an approximation. The risks above are its true ones.")
    return small_lots_caution(summary)


def small_lots_caution(summary: "Summary") -> str:
    """The lots for which a percentage of the lot is too small a sample, if there are any."""
    text = tr("This rule misses the consumer's risk for small lots, up to a lot of {size:,}.")
    return text.format(size=summary.unprotected_lot) if summary.unprotected_lot else ""


def how_it_is_judged(summary: "Summary", marks: "Landmarks") -> list[tuple[str, list[str]]]:
    """Headings, each with its sentences: the rule, the protection and the cost of a plan."""
    plan = summary.plan
    protection = [
        *risk_lines(summary),
        landmarks_text(plan, marks),
        words_of(plan).assumptions(plan),
    ]
    return [
        (tr("The rule"), plan_lines(plan)),
        (tr("The protection"), [*protection, plan_note(plan)]),
        (tr("The cost"), [effort(summary)]),
    ]


def design_warnings(summary: "Summary", asked: Shape) -> list[str]:
    """Where a plan falls short of what was asked: fewer stages, or a missed risk."""
    fewer = fewer_stages(summary.plan, asked)
    warnings = [fewer] * bool(fewer) + shortfalls(summary)
    warnings += filter(None, [outside_rule_cost(summary), counting_advice(summary)])
    warnings += filter(
        None, [zero_limit_advice(summary.plan.specification), small_lots_caution(summary)]
    )
    is_c_0 = not (summary.plan.limits_producers_risk or summary.plan.specification.rejects_outside)
    if summary.risks and is_c_0 and not summary.risks.producer_met:
        text = tr("A c = 0 plan does not limit the producer's risk, which is {risk} at this AQL.")
        warnings.append(text.format(risk=share(1 - summary.risks.pa_aql)))
    return warnings


def outside_rule_cost(summary: "Summary") -> str:
    """What it costs the producer to reject a lot for any one item outside the limits."""
    wanted, risks = summary.plan.requirement, summary.risks
    if not (summary.plan.specification.rejects_outside and wanted and risks):
        return ""
    return tr(
        "Since one item outside the limits rejects a lot, this plan rejects {risk} of lots at the "
        "AQL. Its constants were chosen for {bound}."
    ).format(risk=share(1 - risks.pa_aql), bound=proportion(wanted.alpha))


def counting_advice(summary: "Summary") -> str:
    """That a pass-or-fail plan needs no more items than the single plan, where that is so."""
    if summary.by_attributes is None:
        return ""
    return trn(
        "Counting is cheaper here. A pass-or-fail plan takes {n:,} item, with Ac = {c:,}, where "
        "the single plan measures {single:,}. It assumes no distribution.",
        "Counting is cheaper here. A pass-or-fail plan takes {n:,} items, with Ac = {c:,}, where "
        "the single plan measures {single:,}. It assumes no distribution.",
        "n",
    ).format(n=summary.by_attributes[0], c=summary.by_attributes[1], single=summary.single_n)


def zero_limit_advice(given: Specification) -> str:
    """For the shell and the library, which cannot ask whether 0 is a limit or a natural bound."""
    return given.zero_may_be_bound * tr(
        "The lower limit is 0. If no reading can be below it, as with flatness or runout, it is "
        "a natural bound: leave it out, and make the distribution zero-bounded."
    )


def strays_text(summary: "Summary", strays: "StrayRisk | None") -> str:
    """How often a lot passes whose nonconforming items are strays, beside the single plan."""
    if strays is None or (wanted := summary.plan.requirement) is None:
        return ""
    text = tr("If {rql} of the items are strays, far outside, about {accepted:.0%} of lots pass.")
    if summary.single_n and len(summary.plan.stages) > 1:
        text = tr(
            "If {rql} of the items are strays, far outside, about {accepted:.0%} of lots pass, and "
            "{single:.0%} with the single plan."
        )
    single = (1 - float(wanted.rql)) ** (summary.single_n or 0)
    return text.format(rql=proportion(wanted.rql), accepted=strays.accepted, single=single)


def resubmission_text(part: Part, rejections: int) -> str:
    """How a further inspection of an unchanged lot raises the consumer's risk."""
    asked = (each.requirement.beta for each in part.characteristics if each.requirement)
    beta = float(max(asked, default=DEFAULT_BETA))
    return tr(
        "If the lot was not sorted or reworked, this is inspection no. {number} of the same "
        "items. That raises the consumer's risk from {beta} to {raised}."
    ).format(
        number=rejections + 1,
        beta=share(beta, 2),
        raised=share(1 - (1 - beta) ** (rejections + 1), 2),
    )


def shortfalls(summary: "Summary") -> list[str]:
    """A warning for each risk that is missed, and for a claim that does not hold."""
    unfounded = claim_lines(summary)[:1] if summary.claim and not summary.claim.holds else []
    return missed_risks(summary.plan, summary.risks) + unfounded
