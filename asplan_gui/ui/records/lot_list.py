"""One page of the matching lots, which a click on a heading sorts."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal

from asplan_gui.records.dispositions import Disposition
from asplan_gui.records.events import Status
from asplan_gui.records.listing import Filter, Listing, Sort
from asplan_gui.services.records.history import disposition_name, local_time, status_name
from asplan_gui.services.records.scorecard_text import subject_name
from asplan_gui.services.records.supervising import Page
from asplan_gui.text.language import tr, trc
from asplan_gui.ui.common.rows_table import RowsTable, Shown

_INKS = {Status.ACCEPT: "good", Status.REJECT: "bad", Status.OPEN: "muted", Status.VOID: "muted"}


class LotList(RowsTable):
    """Dispositions and remarks get a column if some lot has one, and stations in a plant."""

    sorted = Signal()

    def __init__(self) -> None:
        super().__init__(tr("Lots"))
        self.sort, self.ascending = Sort.BEGAN, False
        self._columns: list[Sort | None] = []
        self.horizontalHeader().setSortIndicatorShown(True)
        self.horizontalHeader().sectionClicked.connect(self._sort_by)

    def in_order(self, wanted: Filter) -> Filter:
        """The filter, with this list's order."""
        return replace(wanted, sort=self.sort, ascending=self.ascending)

    def show_page(self, page: Page) -> None:
        """Draw the lots."""
        headings = {
            Sort.BEGAN: tr("Began"),
            Sort.LOT: tr("Lot number"),
            Sort.STATUS: tr("Status"),
            Sort.DISPOSITION: tr("Disposition") * any(x.status is Status.REJECT for x in page.lots),
            None: tr("Remarks") * any(page.remarks),
            Sort.PART: tr("Part"),
            Sort.SUPPLIER: tr("Supplier"),
            Sort.STATION: tr("Station") * bool(page.stations),
            Sort.INSPECTOR: tr("Inspector"),
        }
        self._columns = [column for column, heading in headings.items() if heading]
        rows = map(_cells, page.lots, page.remarks)
        shown = [[row[column] for column in self._columns] for row in rows]
        self.show_rows(list(filter(None, headings.values())), shown, widest=22)
        self._show_order()

    def _sort_by(self, section: int) -> None:
        if (column := self._columns[section]) is not None:
            self.ascending = not self.ascending if column is self.sort else column is not Sort.BEGAN
            self.sort = column
            self.sorted.emit()
        self._show_order()

    def _show_order(self) -> None:
        section = self._columns.index(self.sort) if self.sort in self._columns else -1
        order = Qt.SortOrder.AscendingOrder if self.ascending else Qt.SortOrder.DescendingOrder
        self.horizontalHeader().setSortIndicator(section, order)


def _disposition(lot: Listing) -> Shown:
    if lot.disposition:
        return disposition_name(Disposition(lot.disposition))
    return (trc("disposition", "Awaited"), "caution") if lot.status is Status.REJECT else ""


def _cells(lot: Listing, remarks: list[str]) -> dict[Sort | None, Shown]:
    return {
        Sort.BEGAN: local_time(lot.time),
        Sort.LOT: lot.lot,
        Sort.STATUS: (status_name(lot.status), _INKS.get(lot.status, "caution")),
        Sort.DISPOSITION: _disposition(lot),
        None: (", ".join(remarks), "caution"),
        Sort.PART: subject_name((lot.part, lot.characteristic)),
        Sort.SUPPLIER: lot.supplier,
        Sort.STATION: lot.station,
        Sort.INSPECTOR: lot.inspector,
    }
