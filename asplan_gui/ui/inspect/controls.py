"""Passes the inspector's acts to the bench, and asks for whatever one of them needs."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QWidget

from asplan_gui.core.model.standard import Severity
from asplan_gui.files.bench_file import Why
from asplan_gui.files.gauge_lines import holds_several
from asplan_gui.gauges.serial_port import Heard
from asplan_gui.records.events import Disposition, Signature, SignatureNeededError
from asplan_gui.records.record import Record
from asplan_gui.services.history import disposition_name
from asplan_gui.services.inspection import catalogue
from asplan_gui.services.inspection.bench import Bench
from asplan_gui.services.inspection.display import Act
from asplan_gui.services.inspection.entries import Entry
from asplan_gui.services.inspection.states import State
from asplan_gui.text.language import tr
from asplan_gui.ui.background.collector import collecting_later
from asplan_gui.ui.background.tasks import wait_for
from asplan_gui.ui.common import dialogs, modal
from asplan_gui.ui.common.signature import SignatureDialog
from asplan_gui.ui.inspect.part_picker import PartPicker

if TYPE_CHECKING:
    from asplan_gui.files.measurements.reader import Extract
    from asplan_gui.ui.inspect.importer import Importer

# More readings than this take long enough to store that the window must not do it itself.
_MOST_AT_ONCE = 100


class Controls(QObject):
    """`leaving` precedes each act but an entry, so that half-typed text can be put by.

    `acted` follows each, and says whether it was an entry.
    """

    leaving = Signal()
    acted = Signal(bool)
    renumber_requested = Signal()

    def __init__(self, parent: QWidget, bench: Bench) -> None:
        super().__init__(parent)
        self._parent, self.bench = parent, bench

    @cached_property
    def _importer(self) -> "Importer":
        from asplan_gui.ui.inspect.importer import Importer

        return Importer(self._parent, self.bench.station.logbook.path.parent)

    def do(self, act: Callable[[], object]) -> None:
        """An act that needs no signature."""
        self.do_signed("", lambda _: act())

    def do_signed(self, what: str, act: Callable[[Signature | None], object]) -> None:
        """`what` heads the dialog, if the act turns out to need a signature."""
        self.leaving.emit()
        try:
            with self.bench.acting():
                act(None)
        except SignatureNeededError:
            if signature := SignatureDialog(self._parent, what).ask():
                with self.bench.acting():
                    act(signature)
        self.acted.emit(False)

    def enter(self, entry: Entry) -> None:
        """One field from the entry box. Behind a dialog, nobody would see what became of it."""
        if entry.text.strip() and not entry.from_port and modal.open_dialog() is not None:
            self.keep(entry.text, Why.ELSEWHERE)
        elif holds_several(entry.text) and not entry.from_port:
            if not self._import(partial(self._importer.of_text, entry.text)):
                self.keep(entry.text, Why.NOT_A_READING)
        elif not entry.text.strip():
            self.bench.enter(entry)
        else:
            with self.bench.acting():
                self.bench.enter(entry)
            self.acted.emit(True)

    def hear(self, line: Heard) -> None:
        """A line from the serial gauge, which reaches the lot wherever the focus is."""
        if line.whole:
            self.enter(Entry(line.text, from_port=True))
        else:
            self.keep(line.text, Why.UNFINISHED)

    def keep(self, text: str, why: Why) -> None:
        """Let text wait that was not entered at the bench."""
        with self.bench.acting():
            self.bench.keep([text], why)
        self.acted.emit(True)

    def set_detail(self, name: str, text: str) -> None:
        """A field of the details, as it was left."""
        self.do_signed(tr("Change this lot's details"), partial(self.bench.set_detail, name, text))

    def answer(self, act: Act) -> None:
        """One of the banner's buttons."""
        bench = self.bench
        asked = bench.question.id if bench.question else ""
        acts: dict[Act, Callable[[], object]] = {
            Act.ACCEPT_SUGGESTION: partial(
                self.do_signed, tr("Correct a judged reading"), bench.answers.accept_suggestion
            ),
            Act.MEASURE_AGAIN: partial(
                self.do_signed, tr("Measure again"), bench.answers.measure_again
            ),
            Act.IT_IS_A_SERIAL: partial(self.do, partial(bench.waitlist.use_as_serial, asked)),
            Act.DISCARD_ALL: partial(self.do, bench.waitlist.discard_doubtful),
            Act.RESUME: partial(self.order, Severity.TIGHTENED),
            Act.CONFIRM: partial(
                self.do_signed, tr("Inspect a rejected lot again"), bench.answers.confirm
            ),
            Act.STOP_REPLACING: partial(self.do, bench.answers.stop_replacing),
            Act.CHOOSE_PART: self.choose_part,
            Act.OPEN_PLAN: self.open_plan_file,
            Act.PRACTISE: partial(self.open_plan, catalogue.example_path()),
            Act.RENUMBER: self.renumber_requested.emit,
            Act.BEGIN_THAT_LOT: partial(self.use_as_name, asked),
            Act.IT_IS_A_READING: partial(self.do, partial(bench.waitlist.take, [asked])),
            Act.IT_IS_MY_NAME: partial(self.use_as_name, asked, inspector=True),
            Act.WITHDRAW_LAST: self.undo,
            Act.STAY: partial(self.do, partial(bench.waitlist.discard, [asked])),
            Act.HOLD_TAG: self.hold_tag,
            Act.DISPOSITION: self.dispose,
        }
        acts[act]()

    def open_plan(self, path: Path) -> None:
        """Inspect by this file."""
        self.do(partial(self.bench.choose_part, path))

    def open_plan_file(self) -> None:
        """Ask for a plan file, and inspect by it."""
        if path := dialogs.file_to_open(self._parent, tr("Open plan"), None, dialogs.plan_kinds()):
            self.open_plan(path)

    def choose_part(self) -> None:
        """Ask for a part, and inspect by its plan."""
        question = self.bench.question if self.bench.state is State.WHICH_PART else None
        if path := PartPicker(
            self._parent, self.bench.parts, question.text if question else ""
        ).ask():
            self.open_plan(path)

    def use_as_name(self, entry_id: str, *, inspector: bool = False) -> None:
        """Make a waiting entry the lot number or the inspector."""
        self.do_signed(
            tr("Change this lot's details"),
            partial(self.bench.waitlist.use_as_name, entry_id, inspector=inspector),
        )

    def correct(self, row: int) -> None:
        """Let the next reading take this one's place."""
        what = tr("Change reading {number}").format(number=row + 1)
        self.do_signed(what, partial(self.bench.answers.replace, row))

    def mark(self, word: str) -> None:
        """One item passes, or fails."""
        self.leaving.emit()
        self.enter(Entry(word, from_port=True))

    def draw(self) -> None:
        """Draw the items to pull."""
        self.do(self.bench.lots.draw)

    def order(self, severity: Severity) -> None:
        """Sign for another severity, from this lot on."""
        what = {
            Severity.REDUCED: tr("Approve reduced inspection: production is steady"),
            Severity.NORMAL: tr("Return to normal inspection"),
            Severity.TIGHTENED: tr("Inspect on tightened"),
        }[severity]
        self.do_signed(what, partial(self.bench.lots.order, severity))

    def undo(self) -> None:
        """Withdraw the last entry."""
        self.do_signed(tr("Withdraw the last entry"), self.bench.answers.withdraw)

    def void(self) -> None:
        """Void the lot on show."""
        self.do_signed(tr("Void this lot"), self.bench.lots.void)

    def judge_by_another_plan(self) -> None:
        """For readings that were entered under the wrong plan."""
        if path := PartPicker(self._parent, self.bench.parts).ask():
            what = tr("Void this record, and judge its readings by {name}").format(name=path.name)
            self.do_signed(what, partial(self.bench.lots.judge_by, path))

    def dispose(self) -> None:
        """Record what is done with the rejected lot."""
        names = [disposition_name(each) for each in Disposition]
        dialog = SignatureDialog(self._parent, tr("What is done with this lot?"), names)
        if (signature := dialog.ask()) and dialog.chosen is not None:
            self.do(partial(self.bench.lots.dispose, list(Disposition)[dialog.chosen], signature))

    def hold_tag(self) -> None:
        """Print the rejected lot's tag."""
        from asplan_gui.ui.reports.hold_tag import hold_tag
        from asplan_gui.ui.reports.output import deliver

        if self.bench.record is not None:
            deliver(self._parent, hold_tag(self.bench.record), on_paper=True)

    def paste(self) -> None:
        """The clipboard's readings, whole or not at all."""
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

    def _wait_for(self, store: Callable[[], Record]) -> Record | None:
        done = wait_for(self._parent, tr("Storing the readings…"), store)
        return done.result if done else None

    def _import(self, find: "Callable[[Record], dict[int, Extract] | None]") -> bool:
        from asplan_gui.services.judging import import_news, import_note

        self.leaving.emit()
        taken = False
        with self.bench.acting(), collecting_later():
            record = self.bench.check_ready()
            if (found := find(record)) is not None:
                samples = {at: (each.readings, import_note(each)) for at, each in found.items()}
                is_large = sum(len(each.readings) for each in found.values()) > _MOST_AT_ONCE
                if taken := self.bench.add_samples(
                    samples, record.id, self._wait_for if is_large else None
                ):
                    self.bench.say(import_news(record, found), False)
        self.acted.emit(taken)
        return taken
