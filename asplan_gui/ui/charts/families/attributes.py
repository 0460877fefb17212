"""A count of nonconforming items against the plan's acceptance and rejection numbers."""

from collections.abc import Callable

import numpy as np

from asplan_gui.core.arrays import floats, floats_of
from asplan_gui.core.plans.attributes.plan import AttributesLot, AttributesPlan
from asplan_gui.text.language import tr
from asplan_gui.text.words import words_of
from asplan_gui.ui.charts.family import Charts, LotPlot
from asplan_gui.ui.charts.figure import Axis, Figure, Line, Mark, Points


def count_figure(lot: AttributesLot) -> Figure:
    """The count so far, and each sample's acceptance and rejection numbers."""
    count, taken = float(sum(lot.readings)), len(lot.readings)
    own: list[Mark] = [Points(tr("This lot"), floats([taken]), floats([count]), "accent", "d", 16)]
    return _figure(lot.plan, own * bool(taken), count)


def _figure(plan: AttributesPlan, more: list[Mark], count: float = 0) -> Figure:
    sizes, bounds = (
        floats(plan.cumulative_sizes),
        floats([floats_of(s.bounds) for s in plan.stages]),
    )
    looks = (tr("Accept up to"), "good", "t"), (tr("Reject from"), "bad", "t1")
    marks: list[Mark] = []
    for (name, ink, symbol), numbers in zip(looks, bounds.T, strict=True):
        x, y = sizes[np.isfinite(numbers)], numbers[np.isfinite(numbers)]
        is_line = plan.is_sequential
        marks.append(Line(name, x, y, ink) if is_line else Points(name, x, y, ink, symbol, 13))
    name = words_of(plan).plot_names.statistic_axis
    up = Axis(name, "", -0.5, max(bounds[-1, 1], count) + 1, whole=True)
    across = Axis(tr("Items inspected"), "", 0, 1.08 * sizes[-1], whole=True)
    return Figure(tr("Count"), across, up, [*marks, *more])


class AttributesCharts(Charts):
    """One plot says all that there is to say about a count."""

    def on_screen(self, lot: AttributesLot) -> dict[LotPlot, Callable[[AttributesLot], Figure]]:
        return {LotPlot.READINGS: count_figure}

    def boundaries(self, plan: AttributesPlan) -> Figure:
        return _figure(plan, [])


CHARTS = AttributesCharts()
