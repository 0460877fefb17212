"""The search box and the filters."""

from datetime import datetime, timedelta

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QWidget

from asplan_gui.records.events import Status
from asplan_gui.records.listing import Filter, Subject
from asplan_gui.services.history import status_name
from asplan_gui.text.language import tr
from asplan_gui.ui.common.widgets import SEARCHES


class FilterBar(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.search = QLineEdit(clearButtonEnabled=True)
        self.search.setPlaceholderText(
            tr("Search lot numbers, parts, suppliers, inspectors and notes")
        )
        self.search.setAccessibleName(tr("Search"))
        self.search.setProperty(SEARCHES, True)
        self.search.textChanged.connect(self.changed)
        self.subject, self.status, self.period = QComboBox(), QComboBox(), QComboBox()
        self._subjects: list[Subject] = []
        self.subject.addItem(tr("All parts"))
        self.subject.setMinimumContentsLength(22)
        self.subject.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.status.addItems([tr("Any status"), *map(status_name, Status)])
        periods = {
            tr("Any time"): 0,
            tr("Today"): 1,
            tr("Last 7 days"): 7,
            tr("Last 30 days"): 30,
            tr("Last 365 days"): 365,
        }
        for name, days in periods.items():
            self.period.addItem(name, days)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.search, 1)
        for box, name in (
            (self.subject, tr("Part")),
            (self.status, tr("Status")),
            (self.period, tr("Period")),
        ):
            box.setAccessibleName(name)
            box.currentIndexChanged.connect(self.changed)
            row.addWidget(box)

    @property
    def filter(self) -> Filter:
        midnight = datetime.now().replace(hour=0, minute=0, second=0, microsecond=0)
        days = self.period.currentData()
        return Filter(
            self.search.text(),
            [None, *self._subjects][self.subject.currentIndex()],
            [None, *Status][self.status.currentIndex()],
            (midnight - timedelta(days - 1)).astimezone() if days else None,
        )

    def offer_subjects(self, subjects: list[Subject]) -> None:
        if subjects == self._subjects:
            return
        chosen, self._subjects = self.filter.subject, subjects
        with QSignalBlocker(self.subject):
            self.subject.clear()
            self.subject.addItems([tr("All parts"), *map(subject_name, subjects)])
            self.subject.setCurrentIndex(subjects.index(chosen) + 1 if chosen in subjects else 0)


def subject_name(subject: Subject) -> str:
    """A part and its characteristic, for a list."""
    return ", ".join(filter(None, subject)) or tr("Unnamed part")
