"""A plan in plain words: what it is for, and how to carry it out."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from itertools import compress

from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.shape import SINGLE, PlanType, Shape
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.attributes.plan import AttributesPlan, Plan, attributes_form
from asplan_gui.core.plans.variables.decision import estimated_fractions
from asplan_gui.core.plans.variables.plan import VariablesPlan, acting
from asplan_gui.text.families.attributes import attributes_basis, attributes_instruction
from asplan_gui.text.figures import measure, plain, proportion, share
from asplan_gui.text.language import tr, trn
from asplan_gui.text.methods import origin_label
from asplan_gui.text.standards import lookup_line, standard_note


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
    """For example: 22 + 17, or 54 + 4 × 31, or 5 to 207."""
    first, *later = (stage.n for stage in plan.stages)
    if plan.is_sequential:
        return tr("{first} to {most}").format(first=first, most=plan.cumulative_sizes[-1])
    if len(later) > 1 and len(set(later)) == 1:
        return f"{first} + {len(later)} × {later[0]}"
    return " + ".join(map(str, (first, *later)))


def sigma_label(specification: Specification) -> str:
    """A label: pass or fail, or σ known or unknown with any unusual assumptions."""
    if specification.by_attributes:
        return tr("pass or fail")
    labels = [tr("σ known") if specification.sigma_known else tr("σ unknown")]
    return ", ".join([*labels, *assumption_labels(specification)])


def assumption_labels(specification: Specification) -> list[str]:
    """Labels for the unusual assumptions: a lognormal lot, and gauge error."""
    labels = [tr("lognormal")] * specification.is_lognormal
    if specification.gauge_ratio is not None:
        labels.append(tr("gauge up to {ratio}").format(ratio=proportion(specification.gauge_ratio)))
    return labels


def assumptions_line(plan: Plan) -> str:
    """What a variables plan's risks assume about the lot and the gauge."""
    given = plan.specification
    if attributes_form(plan):
        return ""
    lot = (
        tr("The risks assume a lognormal lot.")
        if given.is_lognormal
        else tr("The risks assume a normal lot.")
    )
    gauge = tr("They make no allowance for the gauge's error.")
    if given.gauge_ratio is not None:
        gauge = tr(
            "They hold for any gauge whose standard deviation is at most {ratio} of the lot's."
        ).format(ratio=proportion(given.gauge_ratio))
        if given.is_lognormal:
            gauge += " " + tr(
                "Both are of the logarithms, as if the gauge erred in proportion to the reading."
            )
    return f"{lot} {gauge}"


def exported_title(plan: Plan) -> str:
    """The part and the plan, as the title of an exported plot."""
    return ". ".join(filter(None, [subject_line(plan.specification), plan_title(plan)]))


def type_name(kind: PlanType) -> str:
    """The name of the plan type."""
    return {
        PlanType.SINGLE: tr("Single plan"),
        PlanType.DOUBLE: tr("Double plan"),
        PlanType.MULTIPLE: tr("Multiple plan"),
        PlanType.SEQUENTIAL: tr("Sequential plan"),
    }[kind]


def short_type_name(kind: PlanType) -> str:
    """The plan type's name in one word."""
    return {
        PlanType.SINGLE: tr("Single"),
        PlanType.DOUBLE: tr("Double"),
        PlanType.MULTIPLE: tr("Multiple"),
        PlanType.SEQUENTIAL: tr("Sequential"),
    }[kind]


def sample_name(number: int) -> str:
    """The name of the sample at this stage, counted from 0."""
    names = (tr("1st sample"), tr("2nd sample"), tr("3rd sample"), tr("4th sample"))
    return (*names, tr("5th sample"), tr("6th sample"), tr("7th sample"))[number]


def plan_title(plan: Plan) -> str:
    """The plan's type and sizes, and its method if that is not the usual one."""
    title = (
        f"{type_name(plan.shape.type)}, n = {sizes_text(plan)}, {sigma_label(plan.specification)}"
    )
    usual = replace(plan.origin, first=None, most=None, lot_size=None) in (
        Origin(Method.EXACT),
        Origin(Method.ENTERED),
    )
    return title if usual or plan.origin.standard else f"{title}. {origin_label(plan.origin)}"


def instruction(plan: Plan) -> list[str]:
    """A sentence for each stage, or for many stages the way to use `stage_rows`."""
    if isinstance(plan, AttributesPlan):
        return attributes_instruction(plan)
    if plan.is_census:
        text = trn(
            "Measure all {n} item. Accept if every one is within the limits; reject if not.",
            "Measure all {n} items. Accept if every one is within the limits; reject if not.",
            "n",
        )
        return [text.format(n=plan.stages[0].n)]
    if plan.shape.is_multistage:
        return _multistage_instruction(plan)
    steps = []
    for number, (stage, total) in enumerate(zip(plan.stages, plan.cumulative_sizes, strict=True)):
        take = tr("Otherwise measure {n} more, and judge all {total} together.")
        rule = tr("Accept if {accept}; reject if {reject}.")
        accept, reject = f"Q ≥ {plain(stage.k_accept)}", f"Q < {plain(stage.k_reject)}"
        if plan.specification.has_two_limits:
            m_accept, m_reject = estimated_fractions(plan, number, (stage.k_accept, stage.k_reject))
            # Where M is zero, every Q that reaches k has an estimate of zero.
            if m_accept:
                accept = tr("Q ≥ {k} and the estimate ≤ {m}").format(
                    k=plain(stage.k_accept), m=share(m_accept)
                )
            if m_reject:
                reject = tr("Q < {k} or the estimate > {m}").format(
                    k=plain(stage.k_reject), m=share(m_reject)
                )
        if number == 0:
            take = trn("Measure {n} item.", "Measure {n} items.", "n")
        if number == len(plan.stages) - 1:
            rule = tr("Accept if {accept}; reject if not.")
        steps.append(
            f"{take.format(n=stage.n, total=total)} {rule.format(accept=accept, reject=reject)}"
        )
    return steps


def _multistage_instruction(plan: VariablesPlan) -> list[str]:
    first, *later = (stage.n for stage in plan.stages)
    take = trn(
        "Measure {first} item, then further samples as asked, up to {most} in all.",
        "Measure {first} items, then further samples as asked, up to {most} in all.",
        "first",
    )
    if plan.is_sequential:
        take = trn(
            "Measure {first} item, then one at a time, up to {most} in all.",
            "Measure {first} items, then one at a time, up to {most} in all.",
            "first",
        )
    elif len(set(later)) == 1:
        take = trn(
            "Measure {first} item, then {later} more at a time, up to {most} in all.",
            "Measure {first} items, then {later} more at a time, up to {most} in all.",
            "first",
        )
    rule = tr("Each time, judge all the readings together by that stage's two constants.")
    if plan.specification.has_two_limits:
        rule = tr(
            "Each time, judge all the readings together by that stage's bounds on Q and on the "
            "estimate."
        )
    return [take.format(first=first, later=later[0], most=plan.cumulative_sizes[-1]), rule]


def stage_headings(plan: VariablesPlan) -> list[str]:
    """The column headings for `stage_rows`."""
    bounds = [tr("or the estimate >"), tr("and the estimate ≤")]
    reject, accept = bounds if plan.specification.has_two_limits else ("", "")
    return list(
        filter(None, [tr("Readings"), tr("Reject if Q <"), reject, tr("Accept if Q ≥"), accept])
    )


def stage_rows(plan: VariablesPlan, numbers: Iterable[int] | None = None) -> list[list[str]]:
    """For each stage, or for those with these numbers: the readings so far, and the constants."""
    rows = []
    for number in range(len(plan.stages)) if numbers is None else numbers:
        row, stage = [str(plan.cumulative_sizes[number])], plan.stages[number]
        for k in (stage.k_reject, stage.k_accept):
            row.append(constant_text(k))
            if plan.specification.has_two_limits:
                row.append(
                    share(estimated_fractions(plan, number, [k])[0]) if k.is_finite() else "–"
                )
        rows.append(row)
    return rows


def constant_text(k: Decimal) -> str:
    """The constant as text, or a dash if it is infinite."""
    return plain(k) if k.is_finite() else "–"


def normality_note(plan: Plan) -> str:
    """A note that a multistage plan's early decisions rely more on normality, or else ""."""
    text = trn(
        "This plan may decide on as few as {n} reading. An early decision leans harder on the lot "
        "being normal.",
        "This plan may decide on as few as {n} readings. An early decision leans harder on the lot "
        "being normal.",
        "n",
    )
    if isinstance(plan, AttributesPlan) or not plan.shape.is_multistage:
        return ""
    acts = (
        acting(stage.k_accept) is not None or acting(stage.k_reject) is not None
        for stage in plan.stages
    )
    return text.format(n=next(compress(plan.cumulative_sizes, acts)))


def plan_basis(plan: Plan) -> str:
    """What the instruction's figures mean."""
    if counting := attributes_form(plan):
        return attributes_basis(counting)
    return index_definition(plan.specification)


def plan_lines(plan: Plan) -> list[str]:
    """Where the plan comes from, if from a table, its instruction and its basis."""
    standard = plan.origin.standard
    return [*([lookup_line(standard)] if standard else []), *instruction(plan), plan_basis(plan)]


def plan_note(plan: Plan) -> str:
    """A note for the engineer, about the plan's standard or its early decisions."""
    return standard_note(plan.origin.standard) if plan.origin.standard else normality_note(plan)


def part_line(part: Part) -> str:
    """The subject of its one characteristic, or its name."""
    if not part.has_several:
        return subject_line(part.issue)
    return trn("{part}, {count} characteristic", "{part}, {count} characteristics", "count").format(
        part=part.name, count=len(part.characteristics)
    )


def characteristic_line(specification: Specification) -> str:
    """For example: diameter, at most 74.030 mm."""
    return subject_line(replace(specification, part=""))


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
    where = tr("Here s is the sample's standard deviation.")
    if specification.sigma is not None:
        known = tr("Here σ = {sigma} is the known standard deviation.")
        where = known.format(sigma=measure(specification.sigma, specification))
    if specification.is_lognormal:
        upper = tr("(ln {limit} − mean) / {spread}").format(
            limit=tr("upper limit") if usl is None else plain(usl), spread=spread
        )
        lower = tr("(mean − ln {limit}) / {spread}").format(
            limit=tr("lower limit") if lsl is None else plain(lsl), spread=spread
        )
        where = tr("Here the mean and s are those of the readings' natural logarithms.")
        if specification.sigma is not None:
            where = tr("Here the mean and the known σ = {sigma} are of natural logarithms.").format(
                sigma=plain(specification.sigma)
            )
    if specification.has_two_limits:
        text = tr(
            "Q is the smaller of {lower} and {upper}. {where} The estimate is the share of the "
            "lot outside both limits together, by MIL-STD-414 Form 2. Its bound is called M."
        )
    elif specification.has_limit:
        text = "Q = {upper}. {where}" if lsl is None else "Q = {lower}. {where}"
    else:
        text = tr("Q = {upper} or {lower}. {where}")
    return text.format(lower=lower, upper=upper, where=where)


def fewer_stages(plan: Plan, asked: Shape) -> str:
    """Why a design gave fewer stages than were asked for, if it did."""
    if plan.shape == asked:
        return ""
    if plan.shape != SINGLE:
        text = trn(
            "More than {count} stage would save nothing, so this plan has {count}.",
            "More than {count} stages would save nothing, so this plan has {count}.",
            "count",
        )
        return text.format(count=len(plan.stages))
    return {
        PlanType.DOUBLE: trn(
            "No double plan needs fewer measurements than the single plan of {n} item, so this is "
            "the single plan.",
            "No double plan needs fewer measurements than the single plan of {n} items, so this is "
            "the single plan.",
            "n",
        ),
        PlanType.MULTIPLE: tr(
            "No multiple plan was found that needs fewer items than the single plan's {n}, "
            "so this is the single plan."
        ),
        PlanType.SEQUENTIAL: tr(
            "Between its least and its most readings, no sequential plan was found that needs "
            "fewer items than the single plan's {n}, so this is the single plan."
        ),
    }[asked.type].format(n=plan.stages[0].n)


def sample_line(plan: Plan) -> str:
    """How much there is to measure, without the constants."""
    first, total = plan.cumulative_sizes[0], plan.cumulative_sizes[-1]
    text = (
        trn(
            "Measure {first} item, and up to {total} if asked.",
            "Measure {first} items, and up to {total} if asked.",
            "first",
        )
        if total > first
        else trn("Measure {first} item.", "Measure {first} items.", "first")
    )
    if plan.specification.by_attributes:
        text = (
            trn(
                "Inspect {first} item, and up to {total} if asked.",
                "Inspect {first} items, and up to {total} if asked.",
                "first",
            )
            if total > first
            else trn("Inspect {first} item.", "Inspect {first} items.", "first")
        )
    if plan.is_sequential:
        text = trn(
            "Measure until told to stop: at least {first} item, and at most {total}.",
            "Measure until told to stop: at least {first} items, and at most {total}.",
            "first",
        )
    return text.format(first=first, total=total)
