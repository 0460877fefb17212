"""The sentence for each of the core's refusals."""

from collections.abc import Mapping
from typing import Any

from asplan_gui.core.errors import Fault
from asplan_gui.core.model.standard import Severity
from asplan_gui.text.figures import filled
from asplan_gui.text.language import tr, trn
from asplan_gui.text.methods import method_label
from asplan_gui.text.plans import short_type_name
from asplan_gui.text.standards import inspection_name


def fault_text(fault: Fault, figures: Mapping[str, Any]) -> str:
    """The message for a fault: what is wrong and, where it helps, what to do."""
    values: dict[str, Any] = {"floor": 0.01, **figures}
    templates = (
        _of_values() | _of_plans() | _of_attributes() | _of_parts() | _of_standards() | _of_lots()
    )
    if fault is Fault.PROPORTION_OUT_OF_RANGE:
        templates[fault] = _out_of_range()[values["name"]]
    elif fault is Fault.SAMPLE_TOO_LARGE and values["size"] >= 1e9:
        templates[fault] = tr(
            "This requirement needs a sample of over a billion, and the largest is {most:,} a "
            "stage. Move the RQL further from the AQL, or allow larger risks."
        )
    elif fault is Fault.WRONG_COUNT and len(sizes := values["sizes"]) > 1:
        values |= {"earlier": ", ".join(map(str, sizes[:-1])), "total": sizes[-1]}
        templates[fault] = tr(
            "Readings found: {found}. This plan needs {first} for the first sample, "
            "or {total} for both."
        )
        if len(sizes) > 2:
            templates[fault] = tr(
                "Readings found: {found}. This plan's samples end at {earlier} and {total}."
            )
    if "severity" in values:
        values["severity"] = inspection_name(Severity(values["severity"]))
    if fault is Fault.RISK_BELOW_ERROR:
        values["other"] = short_type_name(values["other"]).lower()
    if "method" in values:
        values["method"] = method_label(values["method"])
    return filled(templates[fault], values)


def _out_of_range() -> dict[str, str]:
    return {
        "aql": tr(
            "The AQL must be from {least:proportion} to {most:proportion}, not {value:proportion}."
        ),
        "rql": tr(
            "The RQL must be from {least:proportion} to {most:proportion}, not {value:proportion}."
        ),
        "alpha": tr(
            "The producer's risk must be from {least:proportion} to {most:proportion}, not "
            "{value:proportion}."
        ),
        "beta": tr(
            "The consumer's risk must be from {least:proportion} to {most:proportion}, not "
            "{value:proportion}."
        ),
        "confidence": tr(
            "The confidence must be from {least:proportion} to {most:proportion}, not "
            "{value:proportion}."
        ),
        "reliability": tr(
            "The reliability must be from {least:proportion} to {most:proportion}, not "
            "{value:proportion}."
        ),
    }


def _of_values() -> dict[Fault, str]:
    return {
        Fault.NO_NUMBER: tr("Enter a number."),
        Fault.NOT_A_NUMBER: tr("{text:quoted} is not a number."),
        Fault.THOUSANDS_SEPARATOR: tr(
            "{text:quoted} is not a plain number: leave out thousands separators."
        ),
        Fault.NOT_FINITE: tr("{text} is not a finite number."),
        Fault.NUMBER_OUT_OF_RANGE: tr(
            "{text:quoted} is out of range: a number's size must be from 1e-{most} to 1e{most}."
        ),
        Fault.TOO_MANY_DIGITS: tr("{text:quoted} has more than {most} digits."),
        Fault.NO_COUNT: tr("Enter a whole number."),
        Fault.NOT_A_COUNT: tr("{text:quoted} is not a count: use a whole number, in digits only."),
        Fault.TEXT_TOO_LONG: tr("The field “{name}” is longer than {most} characters."),
        Fault.TEXT_NOT_ONE_LINE: tr(
            "The field “{name}” must be one line of text, without control characters."
        ),
        Fault.SIGMA_NOT_POSITIVE: tr("The known standard deviation must be above zero."),
        Fault.NOT_A_TOLERANCE: tr(
            "Write the limits in one of these forms: 25 ± 1, 25 +1/−0, 24 to 26, max 26 or min 24."
        ),
        Fault.LIMITS_REVERSED: tr(
            "The lower limit ({lsl:plain}) must be below the upper limit ({usl:plain})."
        ),
        Fault.RANGE_REVERSED: tr(
            "The plausible range must rise, and not run from {low:plain} to {high:plain}."
        ),
        Fault.ZERO_BOUNDED_HAS_LOWER_LIMIT: tr(
            "A zero-bounded characteristic has only an upper limit. Leave the lower one out."
        ),
        Fault.ZERO_BOUNDED_LIMIT_NOT_POSITIVE: tr(
            "A zero-bounded characteristic needs an upper limit above zero."
        ),
        Fault.NOT_FOR_ZERO_BOUNDED: tr(
            "A zero-bounded plan takes no known σ, no gauge error and no approximate method."
        ),
        Fault.ZERO_BOUNDED_TOO_LARGE: tr(
            "No zero-bounded plan within the limit of {most:,} meets this. Use a pass-or-fail "
            "plan, which takes fewer items here, or move the RQL further from the AQL."
        ),
        Fault.ZERO_BOUNDED_STAGES: tr("A zero-bounded plan is a single or a double plan."),
        Fault.RISK_TOO_SMALL_TO_SIMULATE: tr(
            "A zero-bounded plan's risks are simulated, and cannot be below {least:proportion}. "
            "For a smaller risk, use a pass-or-fail plan."
        ),
        Fault.CORRECTION: tr(
            "The correction a is for zero-bounded plans only, and is from 0 to {most}."
        ),
        Fault.LIMIT_NOT_POSITIVE: tr(
            "A lognormal plan needs limits above zero. Leave a lower limit of zero out: no item "
            "can be below it."
        ),
        Fault.READING_NOT_POSITIVE: tr(
            "Reading {number} is {value:plain}, but a lognormal plan needs readings above zero. "
            "Do not leave the item out: measure it with a finer gauge, or tell the engineer."
        ),
        Fault.GAUGE_RATIO_OUT_OF_RANGE: tr(
            "The gauge's standard deviation must be above 0% and at most 100% of the lot's."
        ),
        Fault.GAUGE_TOO_NOISY: tr(
            "Through such a gauge, a lot at the AQL can look as bad as one at the RQL, so no "
            "number of items will do. Use a better gauge, or a pass-or-fail plan."
        ),
        Fault.METHOD_NEEDS_PERFECT_GAUGE: tr("Only the exact method allows for a gauge's error."),
        Fault.QUALITIES_REVERSED: tr(
            "The RQL ({rql:proportion}) must be larger than the AQL ({aql:proportion})."
        ),
        Fault.RISKS_TOO_LARGE: tr(
            "The two risks, alpha ({alpha:proportion}) and beta ({beta:proportion}), "
            "must add up to less than 100%."
        ),
    }


def _of_plans() -> dict[Fault, str]:
    return {
        Fault.PROCESS_TOO_WIDE: tr(
            "The process is too wide for the tolerance: with this standard deviation even a "
            "centred lot has {least:proportion} outside the limits, "
            "which is more than the AQL of {aql:proportion}."
        ),
        Fault.SIZE_OUT_OF_RANGE: tr("A sample size must be from {least} to {most}, not {n}."),
        Fault.CONSTANT_OUT_OF_RANGE: tr("A constant must be from -{most} to {most}."),
        Fault.CONSTANTS_REVERSED: tr(
            "The rejection constant kr1 ({reject}) must not be above "
            "the acceptance constant ka ({accept})."
        ),
        Fault.STAGE_COUNT: tr("A multiple plan has 3 to 7 stages, not {count}."),
        Fault.CONSTANT_MISSING: tr("Only a plan of three or more stages may leave a constant out."),
        Fault.STAGE_REVERSED: tr(
            "At stage {number}, the rejection constant ({reject}) must not be above "
            "the acceptance constant ({accept})."
        ),
        Fault.STAGE_NOT_POSITIVE: tr(
            "With two limits, the constants of stage {number} must be above zero, or left out."
        ),
        Fault.NOT_SEQUENTIAL: tr(
            "A sequential plan has at least three stages, and each but the first is one reading."
        ),
        Fault.SEQUENTIAL_TOO_LONG: trn(
            "This sequential plan would run to {size:,} reading, and ASPlan works such plans out "
            "up to {most:,}. Use a multiple plan.",
            "This sequential plan would run to {size:,} readings, and ASPlan works such plans out "
            "up to {most:,}. Use a multiple plan.",
            "size",
        ),
        Fault.RISK_BELOW_ERROR: tr(
            "With two limits, this type of plan needs risks of at least {least:proportion}, to be "
            "well above the error of its curve. Use a {other} plan."
        ),
        Fault.MOST_TOO_FEW: trn(
            "No plan meets both risks within {most} reading: the single plan needs {n}. Allow more "
            "than that.",
            "No plan meets both risks within {most} readings: the single plan needs {n}. Allow "
            "more than that.",
            "most",
        ),
        Fault.MOST_BELOW_FIRST: tr(
            "The most readings ({most}) must be at least two more than the first ({first})."
        ),
        Fault.LAST_STAGE_UNDECIDED: tr(
            "The last stage must decide: its k_accept and k_reject must be equal."
        ),
        Fault.TOO_FEW_FOR_TWO_LIMITS: tr(
            "Two limits need a sample of at least {least} to estimate the share outside."
        ),
        Fault.CONSTANT_NOT_POSITIVE: tr(
            "With two limits, {name} must be above zero, so that M is below 50%."
        ),
        Fault.SIZE_UNFIT_FOR_M: tr("A plan given by M needs a sample size from {least} to {most}."),
        Fault.M_OUT_OF_RANGE: tr("M must be above 0% and below 100%."),
        Fault.METHOD_NEEDS_ONE_LIMIT: tr("{method} covers one limit only. Use the exact method."),
        Fault.METHOD_NEEDS_SINGLE: tr("{method} is for single plans."),
        Fault.METHOD_NEEDS_DOUBLE: tr("{method} is for double plans."),
        Fault.METHOD_NEEDS_UNKNOWN_SIGMA: tr("{method} is for an unknown σ. Use the exact method."),
        Fault.SAMPLE_TOO_LARGE: tr(
            "This requirement needs a sample of about {size:,.0f}, and the largest is {most:,} a "
            "stage. Move the RQL further from the AQL, or allow larger risks."
        ),
        Fault.QUALITIES_TOO_POOR: tr(
            "With two limits, the AQL and RQL must be low enough for a plan "
            "that allows an estimate of less than 50% nonconforming."
        ),
    }


def _of_attributes() -> dict[Fault, str]:
    return {
        Fault.FIGURE_OF_ATTRIBUTES: tr(
            "A pass-or-fail characteristic has no limits, σ, distribution or plausible range."
        ),
        Fault.NOT_FOR_ATTRIBUTES: tr("A plan that counts is exact, and has no approximations."),
        Fault.ZERO_NEEDS_SINGLE: tr("Zero acceptance is for single pass-or-fail plans."),
        Fault.COUNTS_REVERSED: tr(
            "The rejection number ({reject}) must be above the acceptance number ({accept})."
        ),
        Fault.COUNTS_FALL: tr(
            "A later sample's Ac and Re count all the samples so far, so they cannot be below an "
            "earlier sample's."
        ),
        Fault.COUNT_MISSING: tr("The last sample must decide, so it needs both Ac and Re."),
        Fault.MULTISTAGE_TOO_LARGE: tr(
            "The single plan accepts a count of {count}, and plans of more stages are searched "
            "only up to {most}. Use the single plan, or move the RQL further from the AQL."
        ),
        Fault.NOT_FOR_DEFECTS: tr(
            "A plan that counts defects has no lot size of its own, and supports no claim of "
            "reliability. For those, count the items that fail."
        ),
        Fault.TOO_MANY_DEFECTS: tr("The rejection number can be at most {most:,}."),
        Fault.LOT_RULE: tr("Give a whole number of items, or a share above 0% and up to 100%."),
        Fault.PER_LOT_NEEDS_SINGLE: tr(
            "A sample for each lot's size is a single pass-or-fail plan."
        ),
        Fault.PER_LOT_TOO_LARGE: tr(
            "This rule would take more items than a sample can have ({most:,}). Check the lot "
            "size, or divide the lot."
        ),
        Fault.NEVER_REJECTS: trn(
            "These numbers are too large for {n} item: the plan could never reject a lot.",
            "These numbers are too large for {n} items: the plan could never reject a lot.",
            "n",
        ),
        Fault.LOT_SIZE_OUT_OF_RANGE: tr(
            "The lot size must be from 1 to {most:,}. To design for larger lots, leave it out."
        ),
        Fault.LOT_TOO_SMALL: trn(
            "A measured characteristic needs a lot of at least {least} item.",
            "A measured characteristic needs a lot of at least {least} items.",
            "least",
        ),
        Fault.COUNT_TOO_LARGE: trn(
            "By attributes, this requirement needs more than {most:,} item. Measure instead, move "
            "the RQL further from the AQL, or allow larger risks.",
            "By attributes, this requirement needs more than {most:,} items. Measure instead, move "
            "the RQL further from the AQL, or allow larger risks.",
            "most",
        ),
        Fault.DOUBLE_TOO_LARGE: tr(
            "The single plan has the acceptance number {count}, and a double plan is "
            "searched only up to {most}. Use the single plan, or move the RQL further from the AQL."
        ),
        Fault.CLAIM_TOO_STRONG: trn(
            "This claim needs more than {most:,} item, or a constant beyond any plan's. Ask for "
            "less confidence or reliability.",
            "This claim needs more than {most:,} items, or a constant beyond any plan's. Ask for "
            "less confidence or reliability.",
            "most",
        ),
        Fault.CLAIM_BEYOND_PROCESS: tr(
            "With this standard deviation even a centred lot has {least:proportion} outside the "
            "limits, so no lot can be that reliable."
        ),
        Fault.CLAIM_TOO_WEAK: tr(
            "With two limits, this claim is too weak for a constant above zero."
        ),
    }


def _of_parts() -> dict[Fault, str]:
    return {
        Fault.SKIP_LOT: tr(
            "Write skip-lot as 10:1/4, or as 10:1/2,1/4 for two levels. Up to {most} accepted lots "
            "come first. Each share is below the one before, and at least {least}."
        ),
        Fault.DEFECT_CODE: tr(
            "{text:quoted} cannot be a defect code. Begin it with a letter, keep it to one short "
            "word, and do not use a word for pass or fail."
        ),
        Fault.DEFECT_CODE_TWICE: tr("The defect code {text:quoted} is given twice."),
        Fault.VISUAL_NEEDS_CLASS: tr(
            "A characteristic of the visual inspection is pass or fail, and needs a class."
        ),
        Fault.VISUAL_CLASS_TWICE: tr(
            "{name:quoted} has the same class as another characteristic of the visual inspection. "
            "Give each a class of its own."
        ),
        Fault.CHARACTERISTIC_COUNT: trn(
            "A part has from 1 to {most} characteristic, not {count}.",
            "A part has from 1 to {most} characteristics, not {count}.",
            "most",
        ),
        Fault.CHARACTERISTIC_UNNAMED: tr(
            "Characteristic {number} needs a name, since the part has several."
        ),
        Fault.CHARACTERISTIC_TWICE: tr(
            "Two characteristics are named {name:quoted}. Each needs a name of its own."
        ),
        Fault.PART_UNNAMED: tr("A part with several characteristics needs a name."),
        Fault.NO_SUCH_CHARACTERISTIC: tr(
            "The part has no characteristic {name:quoted}. It has: {names}."
        ),
        Fault.CHARACTERISTIC_HAS_NO_LIMIT: tr(
            "The characteristic {name:quoted} has no limit yet, so it cannot decide a lot."
        ),
        Fault.NOTHING_TO_SHARE: tr(
            "Too little of that risk is left to share. The characteristics that are not designed "
            "for a requirement already take {taken:share}, and each of the others needs at least "
            "{floor}%."
        ),
    }


def _of_standards() -> dict[Fault, str]:
    return {
        Fault.LEVEL_NOT_TABLED: tr("{name} has no level {level:quoted}. Its levels are: {levels}."),
        Fault.AQL_NOT_TABLED: tr("{name} has plans only for these AQLs: {aqls}."),
        Fault.AQL_OF_DEFECTS: tr(
            "In {name}, an AQL above 10 counts defects per hundred units. Choose to count "
            "defects, or take an AQL of 10 or less."
        ),
        Fault.SEVERITY_NOT_TABLED: tr("{name} has no plan for this level and AQL ({severity})."),
        Fault.LOT_NOT_TABLED: tr("{name} has no plan for a lot of {size:,}: its lots are {sizes}."),
        Fault.LOT_RANGE_REVERSED: tr("A range of lot sizes must rise, from at least 1."),
        Fault.ROW_NEEDS_ONE_RULE: tr("A row needs either Ac, or else k or M."),
        Fault.TABLE_GAP: tr(
            "{name} has a gap: no plan for lots of {low:,} to {high:,} ({severity})."
        ),
        Fault.TABLE_OVERLAP: tr(
            "{name} has an overlap: two plans for a lot of {low:,} ({severity})."
        ),
        Fault.STANDARD_COUNTS: tr(
            "{name} is for pass-or-fail characteristics, which have no limits."
        ),
        Fault.STANDARD_MEASURES: tr("{name} is for measured characteristics."),
        Fault.STANDARD_NEEDS_UNKNOWN_SIGMA: tr(
            "Only the standard-deviation method of {name} is tabled here, so σ must be unknown."
        ),
    }


def _of_lots() -> dict[Fault, str]:
    return {
        Fault.LOT_SMALLER_THAN_SAMPLE: trn(
            "The lot size must be at least the {n} item that the plan may measure.",
            "The lot size must be at least the {n} items that the plan may measure.",
            "n",
        ),
        Fault.NO_LIMIT: tr("This plan has no specification limit yet, so it cannot decide a lot."),
        Fault.COUNT_ABOVE_N: trn(
            "A count of {count} is more than the {n} item that it is of.",
            "A count of {count} is more than the {n} items that it is of.",
            "n",
        ),
        Fault.WRONG_COUNT: tr("Readings found: {found}. This plan needs {first}."),
        Fault.PAST_END_OF_SAMPLE: tr(
            "Readings found: {found}. This sample needs only {left} more."
        ),
        Fault.VERDICT_HELD: tr("This sample is complete. Answer its query first."),
        Fault.ALREADY_DECIDED: tr("This lot is decided. Press Next lot (Ctrl+L) to begin another."),
    }
