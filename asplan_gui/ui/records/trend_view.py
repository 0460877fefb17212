"""The quality index and the acceptance rate of a part's latest lots."""

import numpy as np
from PySide6.QtWidgets import QVBoxLayout, QWidget

from asplan_gui.core.analysis.trend import RECENT_LOTS, running_acceptance
from asplan_gui.core.arrays import floats
from asplan_gui.records.events import Status
from asplan_gui.records.listing import Listing
from asplan_gui.services.history import local_time
from asplan_gui.text.language import tr
from asplan_gui.ui.charts.chart import Chart
from asplan_gui.ui.charts.figure import Axis, Figure, Line, Points
from asplan_gui.ui.common.widgets import Text


class TrendView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.caption, self.index_chart, self.rate_chart = Text(), Chart(), Chart()
        column = QVBoxLayout(self)
        column.addWidget(self.caption)
        column.addWidget(self.index_chart, 1)
        column.addWidget(self.rate_chart, 1)

    def show_lots(self, name: str, newest_first: list[Listing]) -> None:
        lots = newest_first[::-1]
        for chart in (self.index_chart, self.rate_chart):
            chart.setVisible(bool(lots))
        if not lots:
            self.caption.setText(tr("No lot of this part has a final verdict yet.") if name else "")
            return
        accepted = np.array([lot.status is Status.ACCEPT for lot in lots])
        self.caption.setText(
            tr("{name}: {accepted} of the last {count} lots accepted, since {date}.").format(
                name=name,
                accepted=int(accepted.sum()),
                count=len(lots),
                date=local_time(lots[0].time, "%Y-%m-%d"),
            )
        )
        order, q = np.arange(1.0, len(lots) + 1), floats([lot.q or 0.0 for lot in lots])
        across = Axis(tr("Lots, oldest first"), "", 0.5, len(lots) + 0.5, whole=True)
        finite = np.isfinite(q)
        low, high = min(q[finite].min(initial=0), 0), q[finite].max(initial=1)
        good, bad = accepted & finite, ~accepted & finite
        marks = [
            Points(tr("Accepted"), order[good], q[good], "good", "o", 8),
            Points(tr("Rejected"), order[bad], q[bad], "bad", "x", 11),
        ]
        self.index_chart.show_figure(
            Figure(tr("Quality index"), across, Axis("Q", "", 1.1 * low, 1.1 * high), marks)
        )
        name = tr("Over the last {count} lots").format(count=RECENT_LOTS)
        rate = Line(name, order, 100 * running_acceptance(accepted.tolist()))
        self.rate_chart.show_figure(
            Figure(tr("Acceptance rate"), across, Axis(tr("Accepted"), "%", -4, 106), [rate])
        )
