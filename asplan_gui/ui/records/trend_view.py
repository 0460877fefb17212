"""How a characteristic has fared over its part's latest lots."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from asplan_gui.services.records.history import local_time
from asplan_gui.services.records.supervising import TrendPoint
from asplan_gui.text.language import tr, trn
from asplan_gui.ui.charts.chart import Chart
from asplan_gui.ui.charts.tabbed import TabbedChart
from asplan_gui.ui.charts.trends import acceptance_figure, trend_figures
from asplan_gui.ui.common.widgets import Text


class TrendView(QWidget):
    """One of the lots' figures, over the acceptance rate."""

    def __init__(self) -> None:
        super().__init__()
        self.caption, self.rate_chart = Text(), Chart()
        self.chart = TabbedChart(tr("The figure on show"))
        column = QVBoxLayout(self)
        column.addWidget(self.caption)
        column.addWidget(self.chart, 3)
        column.addWidget(self.rate_chart, 2)

    def show_lots(self, name: str, points: list[TrendPoint]) -> None:
        """Plot the lots of the part called `name`."""
        for chart in (self.chart, self.rate_chart):
            chart.setVisible(bool(points))
            chart.about = name
        if not points:
            none = tr("No matching lot of this part has a final verdict.")
            self.caption.setText(none if name else "")
            return
        self.caption.setText(
            trn(
                "{name}: {accepted} of the last {count} lot accepted, since {date}.",
                "{name}: {accepted} of the last {count} lots accepted, since {date}.",
                "count",
            ).format(
                name=name,
                accepted=sum(each.accepted for each in points),
                count=len(points),
                date=local_time(points[0].lot.time, "%Y-%m-%d"),
            )
        )
        self.chart.offer(trend_figures(points))
        self.rate_chart.show_figure(acceptance_figure(points))
