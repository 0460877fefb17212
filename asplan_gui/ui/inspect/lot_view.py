"""The lot's plots, and the figures behind its verdict."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QKeySequence, QPalette, QShortcut
from PySide6.QtWidgets import (
    QGridLayout,
    QSizePolicy,
    QStackedWidget,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from asplan_gui.core.model.lot import Lot
from asplan_gui.text.language import tr
from asplan_gui.text.plans import exported_title
from asplan_gui.text.verdicts import lot_details
from asplan_gui.ui.background.turns import in_turn
from asplan_gui.ui.charts.chart import Chart
from asplan_gui.ui.charts.family import LotPlot, charts_of
from asplan_gui.ui.common.widgets import Card, Text, scroller

READINGS, PATH, PROBABILITY, DETAILS = range(4)


class LotView(Card):
    """Q, M and the test statistics are under Details, for those who want them."""

    def __init__(self) -> None:
        super().__init__()
        self._lot: Lot | None = None
        self._part, self._of_characteristic = "", False
        self.readings_plot, self.region_plot, self.scale = Chart(), Chart(), Chart(bare=True)
        self.scale.setFixedHeight(100)
        self.figures = Text()
        self.figures.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.tabs = QTabBar()
        self.tabs.setExpanding(False)
        self.tabs.setDrawBase(False)
        self.tabs.setUsesScrollButtons(False)
        for name in (tr("Readings"), tr("Path"), tr("Probability plot"), tr("Details")):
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
        # The plots give way to warnings, and never push a button aside.
        self._pages.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        for widget in self.findChildren(QWidget):
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def show_lot(self, lot: Lot | None, part: str, *, of_characteristic: bool) -> None:
        """Draw the lot, unless it is on show. `of_characteristic` is for a part with several."""
        self._part, self._of_characteristic = part, of_characteristic
        if lot != self._lot or lot is None:
            before, self._lot = self._lot, lot
            plots = charts_of(lot.plan).on_screen(lot) if lot else {}
            is_measured = lot is not None and not lot.plan.specification.by_attributes
            many = lot is not None and is_measured and lot.plan.shape.is_multistage
            offered = {tab: tab in plots for tab in (PATH, PROBABILITY)}
            tab = self.tabs.currentIndex()
            if offered[PATH] and tab == READINGS and not (before and before.is_decided):
                tab = PATH
            with QSignalBlocker(self.tabs):
                self._offer(offered, has_path=many)
                self.tabs.setCurrentIndex(tab if offered.get(tab, True) else READINGS)
            if self.tabs.currentIndex() == DETAILS or lot is None:
                self._draw()
            else:
                # Queued, so that the reading is shown first, and a burst of them is drawn once.
                in_turn(self, self._draw)

    def _offer(self, offered: dict[int, bool], *, has_path: bool) -> None:
        """Enable and show only the tabs that change, since Qt would repaint them regardless."""
        for tab, enabled in offered.items():
            if self.tabs.isTabEnabled(tab) != enabled:
                self.tabs.setTabEnabled(tab, enabled)
        if self.tabs.isTabVisible(PATH) != has_path:
            self.tabs.setTabVisible(PATH, has_path)
            self.tabs.updateGeometry()

    def _next_tab(self) -> None:
        after = (self.tabs.currentIndex() + step for step in (1, 2, 3))
        self.tabs.setCurrentIndex(next(at % 4 for at in after if self.tabs.isTabEnabled(at % 4)))

    def _draw(self) -> None:
        lot, tab = self._lot, self.tabs.currentIndex()
        self._pages.setCurrentIndex(tab == DETAILS)
        if lot is None:
            self.readings_plot.show_figure(None)
            self.figures.clear()
            self.region_plot.hide()
            self.scale.hide()
            return
        self.readings_plot.about = self.region_plot.about = exported_title(self._part, lot.plan)
        plots = charts_of(lot.plan).on_screen(lot)
        if tab != DETAILS:
            draw = plots.get(LotPlot(tab), plots[LotPlot.READINGS])
            self.readings_plot.show_figure(draw(lot), soon=True)
            return
        self.figures.setText("\n".join(lot_details(lot, of_characteristic=self._of_characteristic)))
        self._grid.setColumnStretch(1, int(LotPlot.REGION in plots))
        for plot, chart in ((LotPlot.REGION, self.region_plot), (LotPlot.SCALE, self.scale)):
            chart.setVisible(plot in plots)
            if plot in plots:
                chart.show_figure(plots[plot](lot))
