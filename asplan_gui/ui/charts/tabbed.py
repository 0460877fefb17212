"""A chart that shows one of several figures, with a tab for each."""

from collections.abc import Mapping

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QTabBar

from asplan_gui.ui.charts.chart import Chart
from asplan_gui.ui.charts.figure import Figure


class TabbedChart(Chart):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.tabs = QTabBar()
        self.figures: dict[str, Figure] = {}
        self.tabs.setAccessibleName(name)
        self.put_in_place_of_title(self.tabs)
        self.tabs.currentChanged.connect(self._show_chosen)

    def offer(self, figures: Mapping[str, Figure]) -> None:
        """Show these under their names, keeping the tab on show if it is among them."""
        chosen, self.figures = self.tabs.tabText(self.tabs.currentIndex()), dict(figures)
        with QSignalBlocker(self.tabs):
            while self.tabs.count():
                self.tabs.removeTab(0)
            for name in figures:
                self.tabs.addTab(name)
            self.tabs.setCurrentIndex(list(figures).index(chosen) if chosen in figures else 0)
        self._show_chosen()

    def _show_chosen(self) -> None:
        self.show_figure(self.figures.get(self.tabs.tabText(self.tabs.currentIndex())), soon=True)
