"""A plan in plain words: what it is for, and how to carry it out."""

from decimal import Decimal

from asplan_gui.core.inspection.decision import estimated_fractions
from asplan_gui.core.model.numbers import plain
from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.specification import Specification
from asplan_gui.text.figures import measure, share
from asplan_gui.text.language import tr
from asplan_gui.text.methods import origin_label


def subject_line(specification: Specification) -> str:
    """For example: Piston ring, diameter, at most 74.030 mm."""
    limits = range_text(specification.lsl, specification.usl, specification)
    return ", ".join(filter(None, (*specification.subject, limits)))


def range_text(low: Decimal | None, high: Decimal | None, specification: Specification) -> str:
    """Two ends, one end, or nothing, with the part's unit."""
    if low is not None and high is not None:
        return tr("{low} to {high}").format(low=plain(low), high=measure(high, specification))
    if high is not None:
        return tr("at most {limit}").format(limit=measure(high, specification))
    return "" if low is None else tr("at least {limit}").format(limit=measure(low, specification))


def revision_line(specification: Specification) -> str:
    """Which revision of the plan this is, and who approved it."""
    text = tr("Revision {revision}.")
    if specification.approver:
        text = tr("Revision {revision}, approved by {approver}.")
    return text.format(revision=specification.revision, approver=specification.approver)


def sizes_text(plan: Plan) -> str:
    """For example: 22 + 17."""
    return " + ".join(str(stage.n) for stage in plan.stages)


def sigma_label(specification: Specification) -> str:
    """Whether σ is known."""
    return tr("σ known") if specification.sigma_known else tr("σ unknown")


def type_name(stage_count: int) -> str:
    """The name of the plan type."""
    return tr("Single plan") if stage_count == 1 else tr("Double plan")


def plan_title(plan: Plan) -> str:
    """The plan's type and sizes, and its method if that is not the usual one."""
    title = (
        f"{type_name(len(plan.stages))}, n = {sizes_text(plan)}, {sigma_label(plan.specification)}"
    )
    usual = plan.origin in (Origin(Method.EXACT), Origin(Method.ENTERED))
    return title if usual else f"{title}. {origin_label(plan.origin)}"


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
    """How Q is worked out, with the plan's own limits."""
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


def single_is_best(n: int) -> str:
    """Why a design gave fewer stages than were asked for."""
    return tr(
        "No double plan needs fewer measurements than the single plan of {n} items, "
        "so this is the single plan."
    ).format(n=n)


def sample_line(plan: Plan) -> str:
    """How much there is to measure, without the constants."""
    first, total = plan.cumulative_sizes[0], plan.cumulative_sizes[-1]
    text = (
        tr("Measure {first} items, and up to {total} if asked.")
        if total > first
        else tr("Measure {first} items.")
    )
    return text.format(first=first, total=total)
