"""The rule for two limits as a table, since nobody can work out the estimate on paper."""

from decimal import Decimal

from asplan_gui.core import progress
from asplan_gui.core.arrays import floats
from asplan_gui.core.plans.variables.plan import VariablesPlan
from asplan_gui.text.figures import plain, rounded
from asplan_gui.text.language import local, sentences, tr

# Shares of the way from the centre to a limit. The region's edge bends only near the centre.
_OFFSETS = [
    Decimal(percent).scaleb(-2) for percent in (0, 5, 10, 15, 20, 25, 30, 40, 50, 60, 70, 85, 100)
]
_S_DIGITS = 4


def hand_rule(plan: VariablesPlan) -> str:
    """How to use `hand_table`."""
    logs = tr("Work with the natural logarithms of the readings.") * plan.specification.is_lognormal
    return sentences(logs, _rule(plan.specification.sigma_known))


def _rule(is_sigma_known: bool) -> str:
    if is_sigma_known:
        return tr("Work out the mean of all the readings so far, and compare it with this table.")
    return tr(
        "Work out the mean and s of all the readings so far. Find the mean in the table's heading, "
        "and compare s with the figure below it. For a mean between two columns, interpolate. "
        "A mean outside the limits counts as too large an s. At the last sample, reject a lot "
        "that is not accepted."
    )


def hand_table(plan: VariablesPlan) -> list[list[str]]:
    """Headings, and the rows that decide each stage. A lognormal plan's are of logarithms."""
    return _ranges_of_mean(plan) if plan.specification.sigma_known else _largest_s(plan)


def _largest_s(plan: VariablesPlan) -> list[list[str]]:
    # Late, so that the window can open before SciPy has loaded.
    from asplan_gui.core.plans.variables.acceptance_region import largest_s

    low, high = map(plan.specification.scaled, plan.specification.limits)
    places = _places(low, high)
    centre = (low + high) / 2
    means = [
        [rounded(centre + (limit - centre) * x, places) for x in _OFFSETS] for limit in (low, high)
    ]
    offsets = floats([float(mean - centre) for mean in means[1]])
    name = tr("Mean of ln") if plan.specification.is_lognormal else tr("Mean")
    rows = [[name, *(f"{plain(a)}\n{plain(b)}" for a, b in zip(*means, strict=True))]]
    for number, (stage, n) in enumerate(zip(plan.stages, plan.cumulative_sizes, strict=True)):
        labels = {stage.k_reject: tr("n = {n}: reject if s >")} | {
            stage.k_accept: tr("n = {n}: accept if s ≤")
        }
        for k, label in sorted(labels.items(), reverse=True):
            if k.is_finite():
                progress.checkpoint()
                values = largest_s(plan, number, k, offsets).tolist()
                decimals = max(_S_DIGITS - 1 - Decimal(max(values)).adjusted(), 0)
                rows.append([label.format(n=n), *(local(f"{s:.{decimals}f}") for s in values)])
    return rows


def _ranges_of_mean(plan: VariablesPlan) -> list[list[str]]:
    from asplan_gui.core.plans.variables.acceptance_region import outline

    given = plan.specification
    places = _places(*map(given.scaled, given.limits)) + 1
    rows = [[tr("Total"), tr("Accept if the mean is within"), tr("Reject if the mean is outside")]]
    if given.is_lognormal:
        rows[0][1:] = [
            tr("Accept if the mean of ln is within"),
            tr("Reject if the mean of ln is outside"),
        ]
    for number, (stage, n) in enumerate(zip(plan.stages, plan.cumulative_sizes, strict=True)):
        cells = []
        for k in stage.bounds:
            low, high = (
                rounded(Decimal(x), places) for x in outline(plan, number, k).mean[[0, -1]]
            )
            cells.append(tr("{low} to {high}").format(low=low, high=high) if k.is_finite() else "–")
        rows.append([str(n), *cells])
    return rows


def _places(low: Decimal, high: Decimal) -> int:
    """The decimals that show a mean to about a thousandth of the tolerance."""
    return max(3 - (high - low).adjusted(), 0)
