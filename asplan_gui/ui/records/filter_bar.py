"""The search box and the filters."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

from PySide6.QtCore import QDate, QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QDateEdit, QHBoxLayout, QLineEdit, QToolButton, QWidget

from asplan_gui.records.events import Status
from asplan_gui.records.listing import Filter, midnight
from asplan_gui.services.records.history import status_name
from asplan_gui.services.records.scorecard_text import subject_name
from asplan_gui.services.records.supervising import Page
from asplan_gui.text.language import tr
from asplan_gui.ui.common.widgets import SEARCHES

_BETWEEN_DATES, _AWAITING = -1, "awaiting"


class _Choice(QComboBox):
    """One of some values, or none of them."""

    def __init__(self, any_label: str, letters: int) -> None:
        super().__init__()
        self._values: list[Any] = []
        self.addItem(any_label)
        self.setAccessibleName(any_label)
        self.setMinimumContentsLength(letters)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)

    @property
    def value(self) -> Any:
        return [None, *self._values][self.currentIndex()]

    def offer(self, values: Sequence[Any], names: Sequence[str]) -> None:
        chosen = self.value
        if list(values) != self._values:
            self._values = list(values)
            with QSignalBlocker(self):
                self.clear()
                self.addItems([self.accessibleName(), *names])
                self.setCurrentIndex(values.index(chosen) + 1 if chosen in values else 0)


class FilterBar(QWidget):
    """The supplier and station filters are shown only if the records name any."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.search = QLineEdit(clearButtonEnabled=True)
        for clear in self.search.findChildren(QToolButton):
            clear.setAccessibleName(tr("Clear the search"))
        self.search.setPlaceholderText(tr("Search lots, parts, suppliers, inspectors and notes"))
        self.search.setAccessibleName(tr("Search"))
        self.search.setProperty(SEARCHES, True)
        self.search.textChanged.connect(self.changed)
        # The next scan of a hold tag then takes this one's place.
        self.search.returnPressed.connect(self.search.selectAll)
        self.subject, self.status = _Choice(tr("All parts"), 16), _Choice(tr("Any status"), 15)
        self.supplier, self.station = (
            _Choice(tr("All suppliers"), 10),
            _Choice(tr("All stations"), 9),
        )
        names = [status_name(each) for each in Status]
        self.status.offer([*Status, _AWAITING], [*names, tr("Awaiting disposition")])
        self.period = QComboBox()
        self.period.setAccessibleName(tr("Period"))
        periods = {
            tr("Any time"): 0,
            tr("Today"): 1,
            tr("Last 7 days"): 7,
            tr("Last 30 days"): 30,
            tr("Last 365 days"): 365,
            tr("From, to…"): _BETWEEN_DATES,
        }
        for name, days in periods.items():
            self.period.addItem(name, days)
        self.period.currentIndexChanged.connect(self._follow_period)
        self.days: list[QDateEdit] = []
        self._row = row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.search, 1)
        for box in (self.subject, self.supplier, self.station, self.status, self.period):
            box.currentIndexChanged.connect(self.changed)
            row.addWidget(box)
        for each in (self.supplier, self.station):
            each.hide()

    @property
    def filter(self) -> Filter:
        since = until = None
        if (days := self.period.currentData()) == _BETWEEN_DATES:
            first, last = sorted(edit.date() for edit in self.days)
            since, until = (
                midnight(date(day.year(), day.month(), day.day()))
                for day in (first, last.addDays(1))
            )
        elif days:
            since = midnight(date.today() - timedelta(days - 1))
        return Filter(
            self.search.text(),
            self.subject.value,
            None if self.status.value == _AWAITING else self.status.value,
            since,
            until=until,
            supplier=self.supplier.value,
            station=self.station.value,
            awaits_disposition=self.status.value == _AWAITING,
        )

    def offer(self, page: Page) -> None:
        """The parts, suppliers and stations that the records now have."""
        self.subject.offer(page.subjects, [subject_name(each) for each in page.subjects])
        for box, names in ((self.supplier, page.suppliers), (self.station, page.stations)):
            box.offer(names, names)
            box.setVisible(bool(names))

    def _follow_period(self) -> None:
        shown, today = self.period.currentData() == _BETWEEN_DATES, QDate.currentDate()
        # Made only when they are wanted, since the first one loads the time zones.
        for name, day in (
            ((tr("First day"), today.addMonths(-1)), (tr("Last day"), today))
            if shown and not self.days
            else ()
        ):
            self.days.append(edit := QDateEdit(day))
            edit.setAccessibleName(name)
            edit.setCalendarPopup(True)
            edit.setDisplayFormat("yyyy-MM-dd")
            edit.setDateRange(QDate(1971, 1, 1), QDate(2999, 1, 1))
            edit.dateChanged.connect(self.changed)
            self._row.addWidget(edit)
        for edit in self.days:
            edit.setVisible(shown)
