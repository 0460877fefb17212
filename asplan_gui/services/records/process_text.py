"""A process's history in words. Each finding comes with whether it calls for action."""

from asplan_gui.core.analysis.process import (
    LEAST_LOTS,
    LEAST_READINGS,
    TELLING_READINGS,
    Steadiness,
)
from asplan_gui.core.model.specification import Distribution
from asplan_gui.services.records.process_history import Process
from asplan_gui.text.language import local, tr, trn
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
    """Which distribution fits, against the one that the plan assumes."""
    normal, lognormal, given = process.normal, process.lognormal, process.plan.specification
    if process.is_too_coarse:
        return tr("The gauge is too coarse to show the shape or σ. Use a finer one."), True
    if normal is None:
        text = tr("The shape cannot be judged yet. That takes {lots} lots and {readings} readings.")
        return text.format(lots=LEAST_LOTS, readings=LEAST_READINGS), False
    if process.best is None:
        text = tr("Neither normal nor lognormal fits: the tails are too heavy or too light.")
        if normal.is_skewed:
            text = tr("Neither normal nor lognormal fits: the skewness is {skewness:.2f}.")
        advice = tr("The plan's risks may not hold. A pass-or-fail plan assumes no shape.")
        return f"{text.format(skewness=normal.skewness)} {advice}", True
    if process.best is not given.distribution:
        text = tr(
            "Lognormal fits, and normal does not: the skewness is {skewness:.2f}. The plan "
            "assumes normal, so its risks may not hold. Make it lognormal."
        )
        if given.is_lognormal:
            text = tr(
                "Normal fits, and lognormal does not. The plan assumes lognormal, so its risks "
                "may not hold. Make it normal."
            )
        return text.format(skewness=normal.skewness), True
    text = (
        tr("Lognormal fits, as the plan assumes.")
        if given.is_lognormal
        else tr("Normal fits, as the plan assumes.")
    )
    if normal.fits and lognormal and lognormal.fits:
        text = tr("Normal and lognormal both fit.")
    few = tr("So few readings could still hide a mild skew.") * (
        process.readings < TELLING_READINGS
    )
    return f"{text} {few}".strip(), False


def sigma_text(process: Process) -> tuple[str, bool]:
    """Whether σ may be taken as known, and what that would save."""
    spread, given = process.spread, process.plan.specification
    if spread is None:
        return "", False
    scale = process.best or given.distribution
    name = tr("σ of the logarithms") if scale is Distribution.LOGNORMAL else "σ"
    size = local(f"{process.sigma or spread.sigma:.3g}")
    value = f"{size} {given.unit * (scale is Distribution.NORMAL)}".strip()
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
