"""A plan in plain words: what it is for, and how to carry it out."""

from dataclasses import replace
from decimal import Decimal

from asplan_gui.core.model.header import Header
from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.shape import SINGLE, PlanType, Shape
from asplan_gui.core.model.specification import Specification
from asplan_gui.text.figures import measure, plain
from asplan_gui.text.language import tr, trn
from asplan_gui.text.lot_rules import rule_lines
from asplan_gui.text.methods import origin_label
from asplan_gui.text.standards import lookup_line, standard_note
from asplan_gui.text.words import words_of


def characteristic_line(specification: Specification) -> str:
    """For example: diameter, at most 74.030 mm."""
    limits = range_text(specification.lsl, specification.usl, specification)
    return ", ".join(filter(None, (specification.characteristic, limits)))


def subject_line(part: str, specification: Specification) -> str:
    """For example: Piston ring, diameter, at most 74.030 mm."""
    return ", ".join(filter(None, (part, characteristic_line(specification))))


def range_text(low: Decimal | None, high: Decimal | None, specification: Specification) -> str:
    """Two ends, one end, or nothing, with the part's unit."""
    if low is not None and high is not None:
        return tr("{low} to {high}").format(low=plain(low), high=measure(high, specification))
    if high is not None:
        return tr("at most {limit}").format(limit=measure(high, specification))
    return "" if low is None else tr("at least {limit}").format(limit=measure(low, specification))


def revision_line(header: Header) -> str:
    """Which revision of the plan this is, and who approved it."""
    text = tr("Revision {revision}.")
    if header.is_draft:
        text = tr("DRAFT of revision {revision}, not approved.")
    elif header.approver:
        text = tr("Revision {revision}, approved by {approver}.")
    return text.format(revision=header.revision, approver=header.approver)


def sizes_text(plan: Plan) -> str:
    """For example: 22 + 17, or 54 + 4 × 31, or 5 to 207."""
    first, *later = (stage.n for stage in plan.stages)
    if plan.is_sequential:
        return tr("{first} to {most}").format(first=first, most=plan.cumulative_sizes[-1])
    if len(later) > 1 and len(set(later)) == 1:
        return f"{first} + {len(later)} × {later[0]}"
    return " + ".join(map(str, (first, *later)))


def exported_title(part: str, plan: Plan) -> str:
    """The part and the plan, as the title of an exported plot."""
    return ". ".join(filter(None, [subject_line(part, plan.specification), plan_title(plan)]))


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


def type_meaning(kind: PlanType) -> str:
    """How a plan of this type goes about a lot."""
    return {
        PlanType.SINGLE: tr("One sample decides the lot."),
        PlanType.DOUBLE: tr("A second sample is taken if the first is too close to call."),
        PlanType.MULTIPLE: tr("Up to seven small samples are taken, until one decides."),
        PlanType.SEQUENTIAL: tr(
            "The lot is judged after each reading, which takes the fewest items."
        ),
    }[kind]


def sample_name(number: int) -> str:
    """The name of the sample at this stage, counted from 0."""
    names = (tr("1st sample"), tr("2nd sample"), tr("3rd sample"), tr("4th sample"))
    return (*names, tr("5th sample"), tr("6th sample"), tr("7th sample"))[number]


def plan_title(plan: Plan) -> str:
    """The plan's type and sizes, and its method if that is not the usual one."""
    label = words_of(plan).label(plan.specification)
    title = f"{type_name(plan.shape.type)}, n = {sizes_text(plan)}, {label}"
    usual = replace(plan.origin, first=None, most=None, lot_size=None) in (
        Origin(Method.EXACT),
        Origin(Method.ENTERED),
    )
    return title if usual or plan.origin.standard else f"{title}. {origin_label(plan.origin)}"


def constant_text(k: Decimal) -> str:
    """The constant as text, or a dash if it is infinite."""
    return plain(k) if k.is_finite() else "–"


def going_on(plan: Plan) -> str:
    """What a table of stages leaves unsaid: what to do with a lot that is between its bounds."""
    text = tr(
        "If a row neither accepts nor rejects, take the next sample and judge all items together."
    )
    return text if plan.stages[1:] else ""


def plan_lines(plan: Plan) -> list[str]:
    """Where the plan comes from, if from a table, its instruction and its basis."""
    standard, words = plan.origin.standard, words_of(plan)
    source = [lookup_line(standard)] if standard else rule_lines(plan.origin)
    return [*source, *words.instruction(plan), words.basis(plan)]


def plan_note(plan: Plan) -> str:
    """A note for the engineer, about the plan's standard or its early decisions."""
    return (
        standard_note(plan.origin.standard) if plan.origin.standard else words_of(plan).note(plan)
    )


def part_line(part: Part) -> str:
    """The subject of its one characteristic, or its name."""
    if not part.has_several:
        return subject_line(part.name, part.characteristics[0].specification)
    return trn("{part}, {count} characteristic", "{part}, {count} characteristics", "count").format(
        part=part.name, count=len(part.characteristics)
    )


def fewer_stages(plan: Plan, asked: Shape) -> str:
    """Why a design gave fewer stages than were asked for, if it did."""
    if plan.shape == asked or plan.origin.standard:
        return ""
    if plan.shape != SINGLE and asked.type is PlanType.SEQUENTIAL:
        text = trn(
            "No sequential plan was found that needs fewer items than this plan of {count} stage.",
            "No sequential plan was found that needs fewer items than this plan of {count} stages.",
            "count",
        )
        return text.format(count=len(plan.stages))
    if plan.shape != SINGLE:
        text = trn(
            "No plan of more than {count} stage was found that needs fewer items.",
            "No plan of more than {count} stages was found that needs fewer items.",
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


def outside_rule(plan: Plan) -> list[str]:
    """The sentence for a plan that rejects a lot for any one item outside, or none."""
    text = tr("Whatever Q is, reject the lot if any measured item is outside the limits.")
    return [text] * plan.specification.rejects_outside
