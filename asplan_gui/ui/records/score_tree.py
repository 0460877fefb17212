"""The scorecard's table, which opens from suppliers to their parts, and from those to lots."""

from heapq import nlargest
from typing import Any

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QColor, QFontMetrics, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from asplan_gui.records.events import Status
from asplan_gui.records.listing import PAGE, time_of
from asplan_gui.records.outcomes import Delivered
from asplan_gui.services.records import scorecard_text as words
from asplan_gui.services.records.history import local_time, status_name
from asplan_gui.services.records.scorecard import Score
from asplan_gui.text.language import tr
from asplan_gui.ui.common import theme

_STATUS, _RANK, _PPM, _SKIPPED, _NOW = range(3, 8)
_NAME_DIGITS = 20
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class Row(QTreeWidgetItem):
    """`shown` is what the row is about, if anything."""

    def __init__(self, shown: Score | Delivered | None, cells: list[str]) -> None:
        super().__init__(cells)
        self.shown = shown
        self.setToolTip(0, cells[0] if "<" not in cells[0] else "")
        self.setSizeHint(0, QSize(0, QFontMetrics(self.font(0)).height() + 10))
        for column in range(1, _NOW):
            self.setTextAlignment(column, _RIGHT)
        self.setTextAlignment(_NOW, Qt.AlignmentFlag.AlignCenter)


class ScoreTree(QTreeWidget):
    """The total is always the first row. A row gets its children when it is first opened."""

    _total = Score([])

    def __init__(self) -> None:
        super().__init__()
        self._inspections: words.Inspections = {}
        self._column, self._ascending = _RANK, False
        self._rows: list[Row] = []
        self.setAccessibleName(tr("Suppliers"))
        # On two lines, so that the names have room.
        self.setHeaderLabels([each.replace(" ", "\n", 1) for each in words.headings()])
        self.setUniformRowHeights(True)
        self.setAlternatingRowColors(True)
        for column in range(1, _NOW):
            self.headerItem().setTextAlignment(column, _RIGHT)
        self.headerItem().setTextAlignment(_NOW, Qt.AlignmentFlag.AlignCenter)
        header = self.header()
        header.setMinimumSectionSize(self.fontMetrics().horizontalAdvance("0") * 9)
        header.setStretchLastSection(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Fixed)
        header.sectionResized.connect(self._give_names_room)
        header.setResizeContentsPrecision(50)
        header.setSectionsClickable(True)
        header.setSortIndicatorShown(True)
        header.sectionClicked.connect(self._sort_by)
        self.itemExpanded.connect(self._open)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._give_names_room()

    def _give_names_room(self) -> None:
        """The names take what the figures leave, but stay readable under long headings."""
        left = self.viewport().width() - self.header().length() + self.columnWidth(0)
        self.setColumnWidth(0, max(left, self.fontMetrics().horizontalAdvance("0") * _NAME_DIGITS))

    @property
    def chosen(self) -> Score | Delivered | None:
        row = self.currentItem()
        return row.shown if isinstance(row, Row) else None

    def show_total(self, total: Score) -> None:
        """Show the total, and the suppliers that it is made of."""
        self._total, self._inspections = total, {}
        self._fill()

    def show_inspections(self, inspections: words.Inspections) -> None:
        """Fill in the last column, which takes longer to work out."""
        self._inspections = inspections
        self.setColumnHidden(_NOW, not inspections)
        for row in self._rows:
            if isinstance(row.shown, Score):
                row.setText(_NOW, inspections.get(row.shown, ""))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self._total.lots:
            self._fill()

    def _fill(self) -> None:
        self.clear()
        self._rows = []
        self.setColumnHidden(_SKIPPED, not self._total.skipped)
        self.setColumnHidden(_NOW, not self._inspections)
        order = Qt.SortOrder.AscendingOrder if self._ascending else Qt.SortOrder.DescendingOrder
        self.header().setSortIndicator(self._column, order)
        if not self._total.lots:
            return
        total, bold = self._row_of(self._total, tr("All suppliers")), self.font()
        total.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.DontShowIndicator)
        bold.setBold(True)
        for column in range(self.columnCount()):
            total.setFont(column, bold)
        self.addTopLevelItems([total, *self._children(self._total)])
        self.setCurrentItem(total)

    def _row_of(self, score: Score, name: str) -> Row:
        self._rows.append(row := Row(score, words.cells_of(score, name, self._inspections)))
        row.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
        return row

    def _children(self, score: Score) -> list[Row]:
        def key(each: Score) -> Any:
            return words.sort_keys(each, self._inspections)[self._column]

        if score.parts:
            parts = sorted(score.parts, key=key, reverse=not self._ascending)
            return [self._row_of(each, words.score_name(each)) for each in parts]
        lots = nlargest(PAGE, score.lots, key=lambda x: (x.status == Status.REJECT, x.time))
        rows = list(map(_lot_row, lots))
        if more := len(score.lots) - len(lots):
            rows.append(Row(None, [tr("Older lots: {count}").format(count=more)]))
        self._rows += rows
        return rows

    def _open(self, row: QTreeWidgetItem) -> None:
        shown = row.shown if isinstance(row, Row) else None
        if isinstance(shown, Score) and shown is not self._total and not row.childCount():
            row.addChildren(self._children(shown))

    def _sort_by(self, column: int) -> None:
        self._ascending = not self._ascending if column == self._column else column in (0, _NOW)
        self._column = column
        self._fill()


def _lot_row(lot: Delivered) -> Row:
    row = Row(lot, [lot.lot])
    row.setText(_STATUS, status_name(Status(lot.status)))
    row.setText(_RANK, local_time(time_of(lot.time), "%Y-%m-%d"))
    row.setText(_PPM, words.ppm_text(lot.estimate))
    if lot.status == Status.REJECT:
        row.setForeground(_STATUS, QColor(theme.colours().bad))
    return row
