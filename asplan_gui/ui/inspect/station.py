"""The lot at the bench. Nothing becomes part of it until it is on disk."""

from contextlib import suppress

from PySide6.QtCore import QObject, QSettings, Signal

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import parse_number
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.reading import Reading
from asplan_gui.records.errors import ConflictError
from asplan_gui.records.record import Details, Record
from asplan_gui.services.logbook import Logbook


class Station(QObject):
    """A lot keeps the plan that it began with. `offered` is the plan for the next one."""

    changed = Signal()

    def __init__(self, parent: QObject, logbook: Logbook, settings: QSettings) -> None:
        super().__init__(parent)
        self.logbook, self._settings = logbook, settings
        self.record: Record | None = None
        self.offered: Plan | None = None
        self._draft = Details(inspector=str(settings.value("inspector", "")))
        self._held: list[Reading] = []
        with suppress(InputError):
            texts = str(settings.value("held_readings", "")).split()
            self._held = [Reading(text, parse_number(text)) for text in texts]

    @property
    def has_begun(self) -> bool:
        return self.record is not None and self.record.stored > 0

    @property
    def details(self) -> Details:
        return self.record.details if self.record else self._draft

    def offer(self, plan: Plan | None) -> None:
        if plan != self.offered:
            self.offered = plan
            if self.has_begun:
                self.changed.emit()
            else:
                self.draft(self._draft)

    def draft(self, details: Details) -> None:
        """A lot with no readings yet, which is not worth a record until it has one."""
        self._draft, plan = details, self.offered
        self._show(Record(plan).with_details(details) if plan else None)

    def next_lot(self) -> None:
        """An unfinished lot stays open in the records."""
        # Whoever opened an old lot is still the one at the bench.
        inspector = str(self._settings.value("inspector", "")) or self.details.inspector
        self.draft(Details(inspector=inspector))

    def commit(self, record: Record, *together: Record) -> None:
        try:
            self._show(self.logbook.save(record, *together))
        except ConflictError:
            self.open(record.id)
            raise

    def open(self, lot_id: str) -> None:
        if record := self.logbook.load(lot_id):
            self._show(record)

    def resume(self) -> Record | None:
        """Reopen the lot that was under way when the program last ended, however it ended."""
        record = self.logbook.load(str(self._settings.value("lot_under_way", "")))
        if record is None or not record.status.is_open:
            return None
        self._show(record)
        return record

    @property
    def held(self) -> list[Reading]:
        """Good readings that no lot could take. They wait, even through a restart."""
        return list(self._held)

    def hold(self, readings: list[Reading]) -> None:
        self._held = readings
        self._settings.setValue("held_readings", " ".join(reading.typed for reading in readings))
        self._settings.sync()

    def remember_inspector(self, name: str) -> None:
        self._settings.setValue("inspector", name)

    def _show(self, record: Record | None) -> None:
        was_under_way = self.record.id if self.record and self.has_begun else ""
        self.record = record
        under_way = record.id if record and self.has_begun else ""
        if under_way != was_under_way:
            self._settings.setValue("lot_under_way", under_way)
            self._settings.sync()
        self.changed.emit()
