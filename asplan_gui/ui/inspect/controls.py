"""Passes the inspector's actions to the bench, asking for any signature, file or part needed."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QWidget

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.standard import Severity
from asplan_gui.gauges.lines import holds_several, parse_line
from asplan_gui.gauges.serial_port import Heard
from asplan_gui.records.details import detail_name
from asplan_gui.records.events import SignatureNeededError
from asplan_gui.records.record import Record
from asplan_gui.services.inspection import arrivals, catalogue, corrections, opening, record_acts
from asplan_gui.services.inspection.bench import Bench
from asplan_gui.services.inspection.columns import Cell
from asplan_gui.services.inspection.entries import QueryCause
from asplan_gui.services.inspection.grid import repair_of
from asplan_gui.services.inspection.keys import Line
from asplan_gui.services.inspection.repairs import Action, Repair
from asplan_gui.services.inspection.wording import repair_title
from asplan_gui.text.language import tr
from asplan_gui.text.risks import resubmission_text
from asplan_gui.ui.background.collector import collecting_later
from asplan_gui.ui.background.tasks import wait_for
from asplan_gui.ui.common import dialogs
from asplan_gui.ui.inspect.detail_dialog import DetailDialog
from asplan_gui.ui.inspect.part_picker import PartPicker
from asplan_gui.ui.signing.disposition import DispositionDialog
from asplan_gui.ui.signing.signature import SignatureDialog

if TYPE_CHECKING:
    from asplan_gui.files.measurements.reader import Extract
    from asplan_gui.services.inspection.watching import Look, Watch
    from asplan_gui.ui.inspect.importer import Importer

# More readings than this are stored on a worker, since storing them would stall the window.
_MOST_AT_ONCE = 100


class Controls(QObject):
    """`leaving` precedes each action but an entry, so that half-typed text can be set aside.

    `acted` follows each action, and says whether it was an entry.
    """

    leaving = Signal()
    acted = Signal(bool)

    def __init__(self, parent: QWidget, bench: Bench) -> None:
        super().__init__(parent)
        self._parent, self.bench = parent, bench

    @cached_property
    def _importer(self) -> "Importer":
        from asplan_gui.ui.inspect.importer import Importer

        return Importer(self._parent, self.bench.logbook.path.parent)

    def do(self, act: Callable[..., object], *given: object) -> None:
        """An act that needs no signature. It is called with the bench and what is `given`."""
        self.do_signed("", lambda bench, _: act(bench, *given))

    def do_signed(
        self, what: str, act: Callable[..., object], *given: object, note: str = ""
    ) -> None:
        """The act also takes a signature or None. `what` heads the dialog that asks for one."""
        self.leaving.emit()
        try:
            with self.bench.acting():
                act(self.bench, *given, None)
        except SignatureNeededError:
            dialog = SignatureDialog(self._parent, self.bench.logbook, what, note=note)
            # Or the signature would cover a different change.
            self.acted.connect(dialog.outdate)
            if signature := dialog.ask():
                with self.bench.acting():
                    act(self.bench, *given, signature)
        self.acted.emit(False)

    def enter(self, line: Line, cause: QueryCause | None = None) -> None:
        """Enter one field from the keyboard or a gauge. A `cause` raises a query on it."""
        if not line.text.strip():
            arrivals.enter(self.bench, line)
        elif line.from_port or cause or self._is_one_entry(line.text):
            with self.bench.acting():
                arrivals.enter(self.bench, line, cause)
            self.acted.emit(True)
        elif not self._import(partial(self._importer.of_text, line.text)):
            self.enter(line, QueryCause.GARBLED)

    def _is_one_entry(self, text: str) -> bool:
        return not holds_several(text) or bool(parse_line(text)) or self.bench.scene.is_label(text)

    def hear(self, heard: Heard) -> None:
        """A line from the serial gauge, which reaches the lot wherever the focus is."""
        self.enter(
            Line(heard.text, from_port=True, is_by_machine=True),
            None if heard.whole else QueryCause.UNFINISHED,
        )

    def mark(self, word: str) -> None:
        """Enter a pass, a fail, a class or a defect code for one item."""
        self.enter(Line(word, from_port=True))

    def set_detail(self, name: str, text: str) -> None:
        """Set one of the lot's details, asking for a signature if one is needed."""
        self.do_signed(tr("Change this lot's details"), corrections.set_detail, name, text)

    def correct_detail(self, name: str) -> None:
        """Ask for the right lot number, inspector or gauge."""
        old = getattr(self.bench.sheet.details, name)
        dialog = DetailDialog(self._parent, detail_name(name), old)
        self.acted.connect(dialog.reject)
        if (text := dialog.ask()) is not None:
            self.set_detail(name, text)

    def answer(self, repair: Repair) -> None:
        """Carry out the answer of one of the banner's buttons."""
        acts: dict[Action, Callable[[], object]] = {
            Action.CHOOSE_PART: self.choose_part,
            Action.OPEN_PLAN: self.open_plan_file,
            Action.PRACTISE: partial(self.open_plan, catalogue.example_path()),
            Action.RENUMBER: partial(self.correct_detail, "lot"),
            Action.RETEST: self._retest,
            Action.OTHER_GAUGE: partial(self.correct_detail, "gauge"),
            Action.KEEP_GAUGE: partial(
                self.do_signed,
                tr("Use a gauge whose calibration is overdue"),
                record_acts.keep_gauge,
            ),
            Action.RESUME: partial(self.order, Severity.TIGHTENED),
            Action.HOLD_TAG: self.hold_tag,
            Action.DISPOSITION: self.dispose,
            Action.TRY_AGAIN: partial(self.do_signed, tr("Store the repair"), Bench.try_again),
            Action.TAKE_FILE: lambda: self._take_file(repair.cells[0]),
        }
        if repair.action in acts:
            acts[repair.action]()
        else:
            self.do_signed(repair_title(repair), corrections.carry_out, repair)

    def repair(self, action: Action, cell: Cell | None) -> None:
        """Apply a repair to the selected entry, or else to the queried one."""
        try:
            self.answer(repair_of(action, self.bench.lot, cell))
        except InputError as refusal:
            self.do(Bench.warn, str(refusal))

    def open_plan(self, path: Path) -> None:
        """Inspect by this file."""
        self.do(opening.choose_part, path)

    def open_plan_file(self) -> None:
        """Ask for a plan file, and inspect by it."""
        if path := dialogs.file_to_open(self._parent, tr("Open plan"), None, dialogs.plan_kinds()):
            self.open_plan(path)

    def choose_part(self) -> None:
        """Ask for a part, and inspect by its plan."""
        if path := PartPicker(self._parent, self.bench.station.parts, self.bench.wanted_part).ask():
            self.open_plan(path)

    def order(self, severity: Severity) -> None:
        """Sign for another severity, from this lot on."""
        what = {
            Severity.REDUCED: tr("Approve reduced inspection: production is steady"),
            Severity.NORMAL: tr("Return to normal inspection"),
            Severity.TIGHTENED: tr("Inspect on tightened"),
        }[severity]
        self.do_signed(what, record_acts.order, severity)

    def undo(self) -> None:
        """Take back the last entry."""
        last = corrections.last_entry(self.bench)
        self.do_signed(
            tr("Undo: {entry}").format(entry=last.text if last else ""), corrections.undo
        )

    def void(self) -> None:
        """Void the lot on show."""
        self.do_signed(tr("Void this lot"), record_acts.void)

    def judge_by_another_plan(self) -> None:
        """Void the record and judge its readings by another plan, if the wrong one was used."""
        picker = PartPicker(self._parent, self.bench.station.parts)
        self.acted.connect(picker.reject)
        if path := picker.ask():
            what = tr("Void this record, and judge its readings by {name}").format(name=path.name)
            self.do_signed(what, record_acts.judge_by, path)

    def dispose(self) -> None:
        """Record what is done with the rejected lot."""
        if (record := self.bench.record) is None:
            return
        dialog = DispositionDialog(self._parent, self.bench.logbook, record)
        self.acted.connect(dialog.outdate)
        if signature := dialog.ask():
            self.do(record_acts.dispose, dialog.disposal, signature)

    def hold_tag(self) -> None:
        """Print the rejected lot's tag."""
        from asplan_gui.ui.reports.hold_tag import hold_tag
        from asplan_gui.ui.reports.output import deliver

        if self.bench.record is not None:
            deliver(self._parent, hold_tag(self.bench.record, self.bench.logbook), on_paper=True)

    def paste(self) -> None:
        """Import the clipboard's readings, all or none."""
        self._import(partial(self._importer.of_text, QApplication.clipboard().text()))

    def choose_files(self) -> None:
        """Ask for files of readings, and take them."""
        self._import(
            lambda record: (
                self._importer.of_files(paths, record)
                if (paths := self._importer.choose_files())
                else None
            )
        )

    def import_files(self, paths: Sequence[Path]) -> None:
        """Take the readings of these files as one sample."""
        self._import(partial(self._importer.of_files, paths))

    def _retest(self) -> None:
        record = self.bench.record
        rejections = max(len(record.background.rejections), 1) if record else 0
        note = resubmission_text(record.part, rejections) if record else ""
        self.do_signed(tr("Inspect a rejected lot again"), record_acts.retest, note=note)

    def take_from_folder(self, watch: "Watch", look: "Look") -> None:
        """Enter the watched folder's next file, which reaches the lot wherever the focus is."""
        is_taken = False
        with self.bench.acting():
            is_taken = watch.take(look)
        self.acted.emit(is_taken)

    def _take_file(self, held: Cell) -> None:
        from asplan_gui.services.inspection.item_files import add_item

        self.leaving.emit()
        with self.bench.acting():
            record, path = self.bench.record, Path(held.result.file)
            if record and (item := self._importer.of_item(path, record)) is not None:
                add_item(self.bench, path.name, item, held)
        self.acted.emit(True)

    def _wait_for(self, store: Callable[[], Record]) -> Record | None:
        done = wait_for(self._parent, tr("Storing the readings…"), store)
        return done.result if done else None

    def _import(self, find: "Callable[[Record], dict[int, Extract] | None]") -> bool:
        from asplan_gui.services.inspection.importing import import_news, import_note

        self.leaving.emit()
        taken = False
        with self.bench.acting(), collecting_later():
            record = arrivals.check_ready(self.bench)
            if (found := find(record)) is not None:
                samples = {at: (each.readings, import_note(each)) for at, each in found.items()}
                is_large = sum(len(each.readings) for each in found.values()) > _MOST_AT_ONCE
                run = self._wait_for if is_large else None
                arrivals.add_samples(self.bench, samples, record.id, run)
                self.bench.say(import_news(record, found))
                taken = True
        self.acted.emit(taken)
        return taken
