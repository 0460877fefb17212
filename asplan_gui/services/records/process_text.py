"""A process's history in words. Each finding comes with whether it calls for action."""

from asplan_gui.core.analysis.process import (
    LEAST_LOTS,
    LEAST_READINGS,
    TELLING_READINGS,
    Steadiness,
)
from asplan_gui.core.model.specification import Distribution
from asplan_gui.services.records.process_history import Process
from asplan_gui.text.language import local, sentences, tr, trc, trn
from asplan_gui.text.plans import characteristic_line


def pooled_text(process: Process) -> str:
    """The characteristic, and how many readings and lots were analysed."""
    text = trn(
        "{characteristic}: {readings:,} readings of {n} lot.",
        "{characteristic}: {readings:,} readings of {n} lots.",
        "n",
    )
    return text.format(
        characteristic=characteristic_line(process.plan.specification),
        readings=process.readings,
        n=process.lots,
    )


def shape_text(process: Process) -> tuple[str, bool]:
    """Which distributions fit, against the one that the plan assumes."""
    assumed = process.plan.specification.distribution
    if process.is_too_coarse:
        return tr("The gauge is too coarse to show the shape or σ. Use a finer one."), True
    if (normal := process.fits.get(Distribution.NORMAL)) is None:
        text = tr("The shape cannot be judged yet. That takes {lots} lots and {readings} readings.")
        return text.format(lots=LEAST_LOTS, readings=LEAST_READINGS), False
    skewed = tr("The skewness is {skewness:.2f}.").format(skewness=normal.skewness)
    if process.best is None:
        cause = skewed if normal.is_skewed else tr("The tails are too heavy or too light.")
        advice = tr("The plan's risks may not hold. A pass-or-fail plan assumes no shape.")
        return sentences(tr("No distribution fits."), cause, advice), True
    fitting, failing = (
        [_name(each) for each, fit in process.fits.items() if fit.fits is fits]
        for fits in (True, False)
    )
    found = tr("The readings fit one distribution: {names}.")
    if fitting[1:]:
        found = tr("The readings cannot tell these distributions apart: {names}.")
    lines = [found.format(names=", ".join(fitting))]
    lines += [tr("They do not fit: {names}.").format(names=", ".join(failing))] * bool(failing)
    if process.best is assumed:
        lines.append(tr("The plan assumes {name}, which fits.").format(name=_name(assumed)))
        is_few = process.readings < TELLING_READINGS
        return sentences(
            *lines, is_few * tr("So few readings could still hide a mild skew.")
        ), False
    advice = tr("The plan assumes {assumed}, so its risks may not hold. Make it {best}.")
    advice = advice.format(assumed=_name(assumed), best=_name(process.best))
    return sentences(*lines, skewed * normal.is_skewed, advice), True


def _name(distribution: Distribution) -> str:
    return {
        Distribution.NORMAL: trc("distribution", "normal"),
        Distribution.LOGNORMAL: tr("lognormal"),
        Distribution.ZERO_BOUNDED: tr("zero-bounded"),
    }[distribution]


def sigma_text(process: Process) -> tuple[str, bool]:
    """Whether σ may be taken as known, and what that would save."""
    spread, given = process.spread, process.plan.specification
    if spread is None:
        return "", False
    scale = process.best or given.distribution
    name = tr("σ of the logarithms") if scale is Distribution.LOGNORMAL else "σ"
    size = local(f"{process.sigma or spread.sigma:.3g}")
    value = f"{size} {given.unit * (scale is not Distribution.LOGNORMAL)}".strip()
    text = {
        Steadiness.VARIES: tr(
            "{name} is about {value}, but differs from lot to lot. Do not take it as known."
        ),
        Steadiness.UNSURE: tr("{name} is about {value}. These lots cannot show that it is steady."),
        Steadiness.STEADY: tr(
            "{name} is steady at {value} (±{error:.0%}), and varies between lots by "
            "{variation:.0%} at most."
        ),
    }[spread.steadiness]
    lines = [text.format(name=name, value=value, error=spread.error, variation=spread.variation)]
    if process.items and process.items[1] < process.items[0]:
        saving = tr(
            "Taken as known, it would give the same protection from {1:.1f} items and not {0:.1f}."
        )
        price = tr(
            "That rests on σ: were it {error:.0%} larger, the consumer's risk would be about "
            "{beta:.0%}. Keep watching it."
        )
        lines += [
            saving.format(*process.items),
            price.format(error=spread.error, beta=process.beta_if_wider),
        ]
    is_off = bool(
        given.sigma
        and scale is given.distribution
        and not 1 - spread.error
        <= spread.sigma / float(given.sigma)
        <= (1 + spread.error) * given.widening
    )
    if warns := given.sigma_known and (is_off or spread.steadiness is Steadiness.VARIES):
        lines.append(
            tr("The plan takes it as {sigma}, so its risks may not hold.").format(sigma=given.sigma)
        )
    return " ".join(lines), warns
