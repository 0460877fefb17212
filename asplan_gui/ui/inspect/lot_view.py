"""The lot's plots, and the figures behind its verdict."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QPalette, QShortcut
from PySide6.QtWidgets import (
    QGridLayout,
    QSizePolicy,
    QStackedWidget,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from asplan_gui.core.inspection.lot import Lot
from asplan_gui.text.language import tr
from asplan_gui.text.verdicts import lot_details
from asplan_gui.ui.charts.chart import Chart
from asplan_gui.ui.charts.lot import (
    index_figure,
    probability_figure,
    readings_figure,
    region_figure,
)
from asplan_gui.ui.common.widgets import Card, Text, scroller

READINGS, PROBABILITY, DETAILS = range(3)


class LotView(Card):
    """Q, M and the test statistics are under Details, for those who want them."""

    def __init__(self) -> None:
        super().__init__()
        self._lot: Lot | None = None
        self.readings_plot, self.region_plot, self.scale = Chart(), Chart(), Chart(bare=True)
        self.scale.setFixedHeight(100)
        self.figures = Text()
        self.figures.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.tabs = QTabBar()
        self.tabs.setExpanding(False)
        self.tabs.setDrawBase(False)
        for name in (tr("Readings"), tr("Probability plot"), tr("Details")):
            self.tabs.addTab(name)
        self.tabs.setToolTip("F4")
        self.tabs.currentChanged.connect(self._draw)
        QShortcut(QKeySequence("F4"), self, self._next_tab)

        details = QWidget()
        grid = QGridLayout(details)
        grid.setContentsMargins(8, 6, 0, 0)
        grid.addWidget(area := scroller(self.figures), 0, 0)
        area.setBackgroundRole(QPalette.ColorRole.Base)
        self.figures.setAutoFillBackground(False)
        self._grid = grid
        grid.setColumnStretch(0, 1)
        grid.addWidget(self.region_plot, 0, 1)
        grid.addWidget(self.scale, 1, 0, 1, 2)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.readings_plot)
        self._pages.addWidget(details)
        column = QVBoxLayout(self)
        column.setContentsMargins(4, 6, 4, 2)
        column.setSpacing(2)
        column.addWidget(self.tabs, 0, Qt.AlignmentFlag.AlignLeft)
        column.addWidget(self._pages, 1)
        self.readings_plot.title.hide()
        # The plots give way to warnings and waiting entries, and never push a button aside.
        self._pages.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        for widget in self.findChildren(QWidget):
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def show_lot(self, lot: Lot | None) -> None:
        """Draw it, unless it is on show already."""
        if lot != self._lot or lot is None:
            self._lot = lot
            judged = lot is not None and lot.decision is not None
            if not judged and self.tabs.currentIndex() == PROBABILITY:
                self.tabs.setCurrentIndex(READINGS)
            self.tabs.setTabEnabled(PROBABILITY, judged)
            self._draw()

    def _next_tab(self) -> None:
        after = (self.tabs.currentIndex() + step for step in (1, 2))
        self.tabs.setCurrentIndex(next(at % 3 for at in after if self.tabs.isTabEnabled(at % 3)))

    def _draw(self) -> None:
        lot, tab = self._lot, self.tabs.currentIndex()
        self._pages.setCurrentIndex(tab == DETAILS)
        if lot is None:
            self.readings_plot.show_figure(None)
            self.figures.clear()
            self.region_plot.hide()
            self.scale.hide()
            return
        if tab != DETAILS:
            sorted_view = tab == PROBABILITY and lot.decision is not None
            # Soon, so that a burst of readings is drawn once.
            self.readings_plot.show_figure(
                (probability_figure if sorted_view else readings_figure)(lot), soon=True
            )
            return
        two_limits = lot.plan.specification.has_two_limits
        self.figures.setText("\n".join(lot_details(lot)))
        self.region_plot.setVisible(two_limits)
        self._grid.setColumnStretch(1, int(two_limits))
        self.scale.setVisible(not two_limits)
        if two_limits:
            self.region_plot.show_figure(region_figure(lot))
        else:
            self.scale.show_figure(index_figure(lot))
