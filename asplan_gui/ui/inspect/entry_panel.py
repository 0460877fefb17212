"""Where readings come in: typed, from a gauge, pasted or imported."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QLocale, Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QHBoxLayout, QVBoxLayout, QWidget

from asplan_gui.core.errors import ASPlanError, InputError
from asplan_gui.core.model.numbers import ambiguous_mark, parse_number, plain
from asplan_gui.core.model.reading import Reading
from asplan_gui.files.errors import StorageError
from asplan_gui.files.measurements.grid import Choice, ChoiceNeededError
from asplan_gui.files.measurements.reader import Extract, Source, holds_several, open_source, read
from asplan_gui.text.language import tr
from asplan_gui.ui.common import dialogs
from asplan_gui.ui.common.widgets import Message, Prompt, Text, button, set_role
from asplan_gui.ui.inspect.import_dialog import ImportDialog
from asplan_gui.ui.inspect.reading_box import ReadingBox
from asplan_gui.ui.inspect.readings_table import ReadingsTable
from asplan_gui.ui.inspect.signature import Change, signed_if_needed
from asplan_gui.ui.inspect.station import Station

# A longer paste is read on a worker, behind the preview.
_QUICK_PASTE = 20_000
_KINDS = "(*.csv *.tsv *.txt *.dat *.xlsx *.xlsm *.xls *.ods)"


class EntryPanel(QWidget):
    about_to_change = Signal()

    def __init__(self, station: Station) -> None:
        super().__init__()
        self._station = station
        # The lot that the held readings could not be stored in. Only it takes them unasked.
        self._held_for = ""

        self.count = Text(role="heading", scale=1.3)
        self.box, self.message, self.table = ReadingBox(), Message(), ReadingsTable()
        self.query = Prompt(
            {tr("&Correct it"): self._correct_query, tr("It is &right"): self._confirm_query}
        )
        self.waiting = Prompt(
            {tr("Add &to this lot"): self._take_held, tr("Discard them"): self._drop_held}
        )
        self.undo_button = button(tr("&Undo"), self.undo)
        buttons = QHBoxLayout()
        for each in (button(tr("&Paste"), self.paste), button(tr("&Import…"), self.choose_file)):
            buttons.addWidget(each)
        buttons.addWidget(self.undo_button)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (self.count, self.box, self.message, self.waiting, self.query, self.table):
            column.addWidget(widget)
        column.addLayout(buttons)

        QShortcut(QKeySequence("F2"), self, lambda: self.table.correct())
        self.box.returnPressed.connect(self._take_typed)
        self.box.several_pasted.connect(self.paste)
        self.box.undo_requested.connect(self.undo)
        # Queued, so that the editor has closed before the table is refilled.
        self.table.readings.correction_typed.connect(
            self._correct, Qt.ConnectionType.QueuedConnection
        )
        self.table.itemDelegate().closeEditor.connect(
            self.box.setFocus, Qt.ConnectionType.QueuedConnection
        )
        station.changed.connect(self._show)
        self._show()

    def paste(self) -> None:
        self._take_text(QApplication.clipboard().text())

    def choose_file(self) -> None:
        kinds = f"{tr('Readings')} {_KINDS};;{tr('All files')} (*)"
        if path := dialogs.file_to_open(self, tr("Import readings"), None, kinds):
            self.import_file(path)

    def import_file(self, path: Path) -> None:
        self._take_previewed(lambda: open_source(path))

    def undo(self) -> None:
        if (record := self._station.record) is not None and record.entries:
            self.change(tr("Withdraw the last entry"), record.without_last_entry)

    def change(self, what: str, change: Change) -> bool:
        try:
            if (changed := signed_if_needed(self, what, change)) is not None:
                self._station.commit(*(changed if isinstance(changed, tuple) else (changed,)))
        except ASPlanError as error:
            self.complain(f"{error} {tr('Nothing was changed.')}")
            return False
        finally:
            self.box.setFocus()
        return changed is not None

    def hold(self, reading: Reading) -> None:
        self._station.hold([*self._station.held, reading])
        self._show_held()

    def complain(self, text: str) -> None:
        self.message.say(text, "error")
        set_role(self.box, "error")
        QApplication.beep()

    def _take_typed(self) -> None:
        text = self.box.text().strip()
        if text and (self._take_text(text) if holds_several(text) else self._take_one(text)):
            self.box.clear()
        # Selected, so that a gauge's next value replaces it and is not joined to it.
        self.box.selectAll()

    def _take_one(self, text: str) -> bool:
        try:
            reading = Reading(text, parse_number(text))
        except InputError as error:
            self.complain(f"{error} {tr('Nothing was added.')}")
            return False
        if (record := self._station.record) is not None and record.id == self._held_for:
            self.hold(reading)
            self._take_held()
        elif not self._add([reading], will_hold=True):
            self.hold(reading)
        elif ambiguous_mark(text) == QLocale().groupSeparator():
            note = tr("{typed} was read as a decimal number, not as {whole}.")
            self.message.say(
                note.format(typed=text, whole=plain(reading.value * 1000).split(".")[0]), "muted"
            )
        return True

    def _take_text(self, text: str) -> bool:
        if (record := self._station.record) is None:
            return False
        if len(text) > _QUICK_PASTE:
            return self._take_previewed(lambda: text)
        try:
            found = read(text, Choice(), record.plan.specification)
        except ChoiceNeededError:
            return self._take_previewed(lambda: text)
        except InputError as error:
            self.complain(f"{error} {tr('Nothing was added.')}")
            return False
        return self._take_extract(found)

    def _take_previewed(self, load: Callable[[], Source]) -> bool:
        if (record := self._station.record) is None:
            return False
        dialog = ImportDialog(self, load, record.lot)
        found = dialog.found if dialog.exec() else None
        dialog.deleteLater()
        return found is not None and self._take_extract(found)

    def _take_extract(self, found: Extract) -> bool:
        if taken := self._add(found.readings):
            self.message.say(" ".join([found.origin, *found.warnings]), "muted")
        return taken

    def _add(self, readings: Sequence[Reading], *, will_hold: bool = False) -> bool:
        self.about_to_change.emit()
        self.box.setFocus()
        if (record := self._station.record) is None:
            return False
        try:
            self._station.commit(record.with_readings(readings))
        except ASPlanError as error:
            if will_hold and not self._station.held and isinstance(error, StorageError):
                self._held_for = record.id
            self.complain(f"{error} {tr('Nothing was added.')}")
            return False
        self.table.scrollToBottom()
        if self._station.record and max(self._station.record.queries, default=-1) >= len(
            record.entries
        ):
            QApplication.beep()
        return True

    def _take_held(self) -> None:
        while self._station.held and self._add(self._station.held[:1]):
            self._station.hold(self._station.held[1:])
        record = self._station.record
        if not (self._station.held and record is not None and record.status.is_open):
            self._held_for = ""
        self._show_held()

    def _drop_held(self) -> None:
        self._station.hold([])
        self._held_for = ""
        self._show()
        self.box.setFocus()

    def _correct(self, row: int, text: str) -> None:
        if (record := self._station.record) is None or row >= len(record.entries):
            return
        try:
            reading = Reading(text.strip(), parse_number(text))
        except InputError as error:
            self.complain(f"{error} {tr('Reading {number} is unchanged.').format(number=row + 1)}")
            return
        what = tr("Change reading {number} from {old} to {new}").format(
            number=row + 1, old=record.entries[row].typed, new=reading.typed
        )
        self.change(what, lambda signature: record.with_correction(row, reading, signature))
        self.table.scrollTo(self.table.readings.index(row, 0))

    def _correct_query(self) -> None:
        if (record := self._station.record) is not None and record.queries:
            self.table.correct(max(record.queries))

    def _confirm_query(self) -> None:
        if (record := self._station.record) is not None and record.queries:
            self.change("", lambda _: record.with_confirmation(max(record.queries)))

    def _show(self) -> None:
        record = self._station.record
        self.message.say("")
        set_role(self.box, "")
        self.setEnabled(record is not None)
        self.table.readings.show_record(record)
        self.undo_button.setEnabled(bool(record and record.entries))
        queries = record.queries if record else {}
        self.query.say(queries[max(queries)] if queries else "")
        self._show_held()
        taken, needed = (len(record.entries), record.lot.needed) if record else (0, 0)
        count = tr("{taken} of {needed} readings").format(taken=min(taken, needed), needed=needed)
        self.count.setText(count if record else "")

    def _show_held(self) -> None:
        values = "; ".join(reading.typed for reading in self._station.held[-12:])
        text = tr("Entered earlier, and in no lot ({count}): {values}").format(
            count=len(self._station.held), values=values
        )
        self.waiting.say(text if self._station.held else "")
