"""A characteristic's figures from lot to lot. Lots are evenly spaced, and a few are named."""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from asplan_gui.core.analysis.trend import RECENT_LOTS, running_acceptance
from asplan_gui.core.arrays import Floats, floats
from asplan_gui.services.records.history import local_time
from asplan_gui.services.records.supervising import TrendPoint
from asplan_gui.text.language import tr, trn
from asplan_gui.text.words import words_of
from asplan_gui.ui.charts.figure import Axis, Figure, Line, Mark, Points

Trend = Sequence[TrendPoint]
_MOST_TICKS = 3


def trend_figures(points: Trend) -> dict[str, Figure]:
    """Each figure that the latest lot's characteristic has, under a short name."""
    given, names = points[-1].given, words_of(points[-1].given).plot_names
    bound = _steps(names.accepting_bound, [each.bound for each in points], "muted")
    figures = [each.figure for each in points]
    judged = _figure(points, names.statistic_title, names.statistic_axis, "", figures, bound)
    if given.by_attributes:
        shares = [100 * each.sample.outside / each.sample.n for each in points]
        failed = _figure(points, tr("Share failed"), names.quality_axis, "%", shares)
        return {tr("Share failed"): failed, tr("Count"): judged}
    return {tr("Mean"): _means(points), "s": _spreads(points), "Ppk": _ppks(points), "Q": judged}


def acceptance_figure(points: Trend) -> Figure:
    """The running share of the lots that were accepted."""
    name = trn("Over the last {count} lot", "Over the last {count} lots", "count")
    rate = 100 * running_acceptance([each.accepted for each in points])
    dates = [local_time(each.lot.time, "%Y-%m-%d") for each in points]
    return Figure(
        tr("Acceptance rate"),
        _lots_axis(tr("Date"), dates),
        Axis(tr("Accepted"), "%", -4, 106),
        [Line(name.format(count=RECENT_LOTS), np.arange(1.0, len(points) + 1), rate)],
    )


def _means(points: Trend) -> Figure:
    samples, unit = [each.sample for each in points], points[-1].given.unit
    least, greatest = _numbers([x.least for x in samples]), _numbers([x.greatest for x in samples])
    order = np.arange(1.0, len(points) + 1)
    lines = (
        Line(tr("Least to greatest"), order, least, "faded", upper=greatest),
        *_steps(tr("Lower limit"), [each.given.lsl for each in points]),
        *_steps(tr("Upper limit"), [each.given.usl for each in points]),
    )
    means = [each.mean for each in samples]
    return _figure(points, tr("Mean of each lot"), tr("Mean"), unit, means, lines, from_zero=False)


def _spreads(points: Trend) -> Figure:
    most = [each.sample.s_for_ppk_1 for each in points]
    lines = _steps(tr("Largest s for a Ppk of 1"), most)
    spreads = [each.sample.s for each in points]
    return _figure(points, tr("Spread of each lot"), "s", points[-1].given.unit, spreads, lines)


def _ppks(points: Trend) -> Figure:
    lines = _steps(tr("A limit is 3s from the mean"), [1] * len(points))
    return _figure(points, tr("Ppk of each lot"), "Ppk", "", [x.sample.ppk for x in points], lines)


def _numbers(values: Sequence[Decimal | float | None]) -> Floats:
    return floats([np.nan if each is None else float(each) for each in values])


def _steps(name: str, values: Sequence[Decimal | float | None], ink: str = "bad") -> list[Line]:
    """A dashed line with each lot's own value, since a revision may have changed it."""
    heights = np.repeat(_numbers(values), 2)
    edges = np.repeat(np.arange(1.0, len(values) + 1), 2) + np.tile([-0.5, 0.5], len(values))
    shown = np.isfinite(heights)
    return [Line(name, edges[shown], heights[shown], ink, dashed=True)] if shown.any() else []


def _figure(
    points: Trend,
    title: str,
    name: str,
    unit: str,
    values: Sequence[Decimal | float | None],
    lines: Sequence[Line] = (),
    *,
    from_zero: bool = True,
) -> Figure:
    order, heights = np.arange(1.0, len(points) + 1), _numbers(values)
    accepted, finite = np.array([each.accepted for each in points]), np.isfinite(heights)
    good, bad = accepted & finite, ~accepted & finite
    edges = (y for line in lines for y in (line.y, line.upper) if y is not None)
    every = np.concatenate([heights, *edges, [0.0] * from_zero])
    low, high = every[np.isfinite(every)].min(), every[np.isfinite(every)].max()
    margin = 0.08 * (high - low) or 1
    marks: list[Mark] = [
        *lines,
        Points(tr("Accepted"), order[good], heights[good], "good", "o", 8),
        Points(tr("Rejected"), order[bad], heights[bad], "bad", "x", 11),
    ]
    across = _lots_axis(tr("Lot"), [each.lot.lot[:14] for each in points])
    return Figure(title, across, Axis(name, unit, low - margin, high + margin), marks)


def _lots_axis(name: str, labels: list[str]) -> Axis:
    step = -(-len(labels) // _MOST_TICKS)
    ticks = [(float(at), label) for at, label in enumerate(labels, 1)][step // 2 :: step]
    return Axis(name, "", 0.5, len(labels) + 0.5, ticks=ticks)
