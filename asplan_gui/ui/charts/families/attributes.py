"""A count of nonconforming items against the plan's acceptance and rejection numbers."""

from collections.abc import Callable

from asplan_gui.core.arrays import floats
from asplan_gui.core.plans.attributes.plan import AttributesLot
from asplan_gui.text.language import tr
from asplan_gui.ui.charts.family import Charts, LotPlot
from asplan_gui.ui.charts.figure import Axis, Figure, Mark, Points


def count_figure(lot: AttributesLot) -> Figure:
    """The failures so far, and each sample's acceptance and rejection numbers."""
    stages, count, taken = lot.plan.stages, float(sum(lot.readings)), len(lot.readings)
    sizes = floats(lot.plan.cumulative_sizes)
    marks: list[Mark] = [
        Points(
            tr("Accept up to"), sizes, floats([stage.accept for stage in stages]), "good", "t", 13
        ),
        Points(
            tr("Reject from"), sizes, floats([stage.reject for stage in stages]), "bad", "t1", 13
        ),
    ]
    marks += [Points(tr("This lot"), floats([taken]), floats([count]), "accent", "d", 16)] * bool(
        taken
    )
    top = max(stages[-1].reject, count) + 1
    up = Axis(
        tr("Failed"),
        tr("items"),
        -0.5,
        top,
        whole=True,
    )
    return Figure(
        tr("Count"), Axis(tr("Items inspected"), "", 0, 1.08 * sizes[-1], whole=True), up, marks
    )


class AttributesCharts(Charts):
    """One plot says all that there is to say about a count."""

    def on_screen(self, lot: AttributesLot) -> dict[LotPlot, Callable[[AttributesLot], Figure]]:
        return {LotPlot.READINGS: count_figure}


CHARTS = AttributesCharts()
