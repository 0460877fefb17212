"""The quality index and the acceptance rate of a part's latest lots."""

import numpy as np
from PySide6.QtWidgets import QVBoxLayout, QWidget

from asplan_gui.core.analysis.trend import RECENT_LOTS, running_acceptance
from asplan_gui.core.arrays import floats
from asplan_gui.services.records.history import local_time
from asplan_gui.services.records.supervising import TrendPoint
from asplan_gui.text.language import tr, trn
from asplan_gui.text.words import PlotNames
from asplan_gui.ui.charts.chart import Chart
from asplan_gui.ui.charts.figure import Axis, Figure, Line, Mark, Points
from asplan_gui.ui.common.widgets import Text

_MOST_TICKS = 3


class TrendView(QWidget):
    """Lots are evenly spaced, and some are named by their number and their date."""

    def __init__(self) -> None:
        super().__init__()
        self.caption, self.index_chart, self.rate_chart = Text(), Chart(), Chart()
        column = QVBoxLayout(self)
        column.addWidget(self.caption)
        column.addWidget(self.index_chart, 1)
        column.addWidget(self.rate_chart, 1)

    def show_lots(self, name: str, points: list[TrendPoint], names: PlotNames) -> None:
        """Plot the lots of the part called `name`."""
        lots = [point.lot for point in points]
        for chart in (self.index_chart, self.rate_chart):
            chart.setVisible(bool(lots))
            chart.about = name
        if not lots:
            self.caption.setText(
                tr("No matching lot of this part has a final verdict.") if name else ""
            )
            return
        accepted = np.array([point.accepted for point in points])
        self.caption.setText(
            trn(
                "{name}: {accepted} of the last {count} lot accepted, since {date}.",
                "{name}: {accepted} of the last {count} lots accepted, since {date}.",
                "count",
            ).format(
                name=name,
                accepted=int(accepted.sum()),
                count=len(lots),
                date=local_time(lots[0].time, "%Y-%m-%d"),
            )
        )
        order, q = np.arange(1.0, len(lots) + 1), floats([point.figure for point in points])
        step = -(-len(lots) // _MOST_TICKS)
        named = list(enumerate(lots, 1))[step // 2 :: step]
        edges = 0.5, len(lots) + 0.5
        across = Axis(tr("Lot"), "", *edges, ticks=[(at, lot.lot[:14]) for at, lot in named])
        dates = [(float(at), local_time(lot.time, "%Y-%m-%d")) for at, lot in named]
        k = floats([point.bound for point in points])
        finite = np.isfinite(q)
        low, high = (
            min(q[finite].min(initial=0), 0),
            max(q[finite].max(initial=1), k[np.isfinite(k)].max(initial=1)),
        )
        good, bad = accepted & finite, ~accepted & finite
        steps = np.repeat(order, 2) + np.tile([-0.5, 0.5], len(lots))
        acts = np.isfinite(np.repeat(k, 2))
        marks: list[Mark] = [
            Line(
                names.accepting_bound,
                steps[acts],
                np.repeat(k, 2)[acts],
                "muted",
                dashed=True,
            ),
            Points(tr("Accepted"), order[good], q[good], "good", "o", 8),
            Points(tr("Rejected"), order[bad], q[bad], "bad", "x", 11),
        ]
        self.index_chart.show_figure(
            Figure(
                names.statistic_title,
                across,
                Axis(names.statistic_axis, "", 1.1 * low - 0.2, 1.1 * high),
                marks,
            )
        )
        name = trn("Over the last {count} lot", "Over the last {count} lots", "count").format(
            count=RECENT_LOTS
        )
        rate = Line(name, order, 100 * running_acceptance(accepted.tolist()))
        self.rate_chart.show_figure(
            Figure(
                tr("Acceptance rate"),
                Axis(tr("Date"), "", *edges, ticks=dates),
                Axis(tr("Accepted"), "%", -4, 106),
                [rate],
            )
        )
