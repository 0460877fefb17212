"""Warnings about a lot's readings. Each says what to do."""

from typing import TYPE_CHECKING

from asplan_gui.core.model.lot_warnings import LotWarning, WarningCause
from asplan_gui.text.figures import filled
from asplan_gui.text.language import local, tr, trn

if TYPE_CHECKING:
    from asplan_gui.core.inspection.normality import Normality

_MOST_LISTED = 10


def warning_text(warning: LotWarning, *, of_characteristic: bool = False) -> str:
    """The warning's sentence. For one characteristic of several, it speaks of that one alone."""
    figures = {"level": 0.01, **warning.figures}
    if warning.cause in (WarningCause.NOT_NORMAL, WarningCause.NOT_LOGNORMAL):
        figures["test"] = normality_text(figures["test"])
    elif warning.cause is WarningCause.OUTSIDE_YET_ACCEPTED:
        listed, rest = figures["numbers"][:_MOST_LISTED], figures["numbers"][_MOST_LISTED:]
        figures["numbers"] = ", ".join(map(str, listed)) + (", …" if rest else "")
    templates = _templates() | (_templates_of_characteristic() if of_characteristic else {})
    return filled(templates[warning.cause], figures)


def _templates_of_characteristic() -> dict[WarningCause, str]:
    return {
        WarningCause.UNUSED_READINGS: trn(
            "The first {used} reading decides this characteristic, so the rest ({rest}) were not "
            "used.",
            "The first {used} readings decide this characteristic, so the rest ({rest}) were not "
            "used.",
            "used",
        ),
        WarningCause.OUTSIDE_YET_ACCEPTED: tr(
            "This characteristic passes, but set aside the items outside the limits: no. {numbers}."
        ),
        WarningCause.FAILED_YET_ACCEPTED: tr(
            "This characteristic passes, but set aside the items that failed ({count})."
        ),
    }


def _templates() -> dict[WarningCause, str]:
    return {
        WarningCause.LOT_NO_LARGER_THAN_SAMPLE: tr(
            "The lot of {size} is no larger than the sample of {n}. "
            "Measure every item, and judge each against the limits."
        ),
        WarningCause.LOT_MAY_RUN_OUT: trn(
            "The plan may ask for {n} item, and the lot has {size}. If they run out before the "
            "verdict, judge each against the limits.",
            "The plan may ask for {n} items, and the lot has {size}. If they run out before the "
            "verdict, judge each against the limits.",
            "n",
        ),
        WarningCause.IDENTICAL_READINGS: trn(
            "There is only {n} reading, and the gauge is too coarse to show the lot's spread. "
            "Check that it is not stuck, or use a finer one.",
            "All {n} readings are identical: the gauge is too coarse to show the lot's spread. "
            "Check that it is not stuck, or use a finer one.",
            "n",
        ),
        WarningCause.UNUSED_READINGS: trn(
            "The first {used} reading decides the lot, so the rest ({rest}) were not used. Measure "
            "no more.",
            "The first {used} readings decide the lot, so the rest ({rest}) were not used. Measure "
            "no more.",
            "used",
        ),
        WarningCause.NOT_NORMAL: tr(
            "The readings do not look normal ({test}), so the plan's risks may not hold. "
            "Tell the engineer."
        ),
        WarningCause.NOT_LOGNORMAL: tr(
            "The readings do not look lognormal ({test}), so the plan's risks may not hold. "
            "Tell the engineer."
        ),
        WarningCause.NEAR_ZERO: tr(
            "The readings are rejected only for being close to the lower limit of 0. Tell the "
            "engineer: if nothing can be below 0, as with flatness, the plan should be "
            "zero-bounded and have no lower limit."
        ),
        WarningCause.COARSE_GAUGE: tr(
            "The gauge is too coarse for this lot: rounding to its step of {step:plain} could have "
            "changed the verdict. Measure the sample with a finer gauge."
        ),
        WarningCause.OUTSIDE_YET_ACCEPTED: tr(
            "The lot is accepted, but set aside the items outside the limits: no. {numbers}."
        ),
        WarningCause.FAILED_YET_ACCEPTED: tr(
            "The lot is accepted, but set aside the items that failed ({count})."
        ),
        WarningCause.OTHER_LOT_SIZE: trn(
            "This plan's risks are for lots of {size:,} item, and this lot is not given as one. "
            "Give its size, or tell the engineer.",
            "This plan's risks are for lots of {size:,} items, and this lot is not given as one. "
            "Give its size, or tell the engineer.",
            "size",
        ),
        WarningCause.CONTRADICTS_SIGMA: tr(
            "The sample's s of {s:.4g} contradicts the known σ of {sigma:plain} (chi-square test, "
            "p < {level}), so the plan's risks may not hold. Tell the engineer."
        ),
        WarningCause.OTHER_MAGNITUDE: tr(
            "The readings differ from the limit by a factor of hundreds or more. "
            "Check their unit, and that no thousands separator was typed."
        ),
    }


def normality_text(test: "Normality") -> str:
    """The test's statistic and its p-value."""
    p = local("p < 0.001") if test.p_value < 0.001 else local(f"p = {test.p_value:.3f}")
    text = tr("Anderson–Darling A² = {statistic:.2f}, {p}")
    if test.step is not None:
        text = tr("Anderson–Darling A² = {statistic:.2f} in steps of {step:.3g}, {p}")
    return text.format(statistic=test.statistic, step=test.step, p=p)
