"""The main window, which holds the three places and passes plans and lots between them."""

from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QLockFile, QSettings, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QVBoxLayout, QWidget

from asplan_gui.core.errors import ASPlanError
from asplan_gui.files.errors import StorageError
from asplan_gui.files.plan_file import SUFFIX
from asplan_gui.services.logbook import Logbook
from asplan_gui.text.language import tr
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common.widgets import Message, Prompt, fit_to_screen, last_resort_scroller
from asplan_gui.ui.design.design_screen import DesignScreen
from asplan_gui.ui.design.editor import EditorState
from asplan_gui.ui.design.plan_document import PlanDocument
from asplan_gui.ui.records import backups
from asplan_gui.ui.window.menus import Menus

if TYPE_CHECKING:
    from asplan_gui.ui.inspect.inspect_screen import InspectScreen
    from asplan_gui.ui.records.records_screen import RecordsScreen

DESIGN, INSPECT, RECORDS = range(3)


class MainWindow(QMainWindow):
    """Inspect and Records are made when first wanted, so that the window opens sooner."""

    def __init__(self, settings: QSettings, logbook: Logbook) -> None:
        super().__init__()
        self._settings = settings
        self.logbook = logbook
        self.design = DesignScreen()
        self.editor = self.design.editor
        self.document = PlanDocument(self.editor, settings)
        self.notice = Message("warning")
        answers = {
            tr("Restore a backup…"): self.restore_records,
            tr("Start new records"): self._start_afresh,
        }
        self.damage = Prompt(answers, wide=True)
        self.places = QStackedWidget()
        self.places.addWidget(self.design)
        self._at = DESIGN
        self.setCentralWidget(central := QWidget())
        column = QVBoxLayout(central)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (self.notice, self.damage):
            column.addWidget(widget)
        column.addWidget(last_resort_scroller(self.places), 1)
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.menus = Menus(self, self, settings)
        self.statusBar().setSizeGripEnabled(False)

        self.editor.save_requested.connect(self.document.save)
        self.editor.inspect_requested.connect(partial(self.go_to, INSPECT))
        self.design.plan_chosen.connect(self.document.show_unsaved)
        self.document.changed.connect(self._follow_document)
        self.document.new()

        geometry = settings.value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            fit_to_screen(self, 1280, 720)
        self._lock = QLockFile(f"{logbook.path}.lock")
        self._check_records(resume=True)

    @cached_property
    def inspect(self) -> "InspectScreen":
        from asplan_gui.ui.inspect.inspect_screen import InspectScreen

        self.places.addWidget(place := InspectScreen(self.logbook, self._settings))
        return place

    @cached_property
    def records(self) -> "RecordsScreen":
        from asplan_gui.ui.records.records_screen import RecordsScreen

        self.places.addWidget(place := RecordsScreen(self.logbook))
        place.open_requested.connect(self._open_lot)
        return place

    def go_to(self, number: int) -> None:
        self._at = number
        if number == INSPECT:
            self._offer_plan()
        self.places.setCurrentWidget(getattr(self, ("design", "inspect", "records")[number]))
        self.menus.places.actions()[number].setChecked(True)

    def new_plan(self) -> None:
        if self.document.new():
            self.go_to(DESIGN)

    def open_for_inspection(self, path: Path) -> None:
        if self.document.open(path):
            self.go_to(INSPECT)

    def restore_records(self) -> None:
        backups.restore(self, self.logbook)
        self._check_records()

    def shut_down(self) -> None:
        """End all background work. Must precede the window's destruction."""
        for worker in self.findChildren(Worker):
            worker.shut_down()
        self.logbook.close()
        self._lock.unlock()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._at == INSPECT:
            self.inspect.save_details()
        if not self.document.may_discard():
            event.ignore()
            return
        self.shut_down()
        self._settings.setValue("geometry", self.saveGeometry())
        self._settings.sync()
        event.accept()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        if len(urls) == 1 and urls[0].isLocalFile():
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        path = Path(event.mimeData().urls()[0].toLocalFile())
        # Later, or a question would freeze the program that the file was dragged from.
        QTimer.singleShot(0, self, partial(self._take_dropped, path))

    def _take_dropped(self, path: Path) -> None:
        if path.suffix.lower() == SUFFIX:
            self.document.open(path)
        else:
            self.go_to(INSPECT)
            self.inspect.entry.import_file(path)

    def _open_lot(self, lot_id: str) -> None:
        self.go_to(INSPECT)
        self.inspect.open_lot(lot_id)

    def _start_afresh(self) -> None:
        backups.start_afresh(self, self.logbook)
        self._check_records()

    def _check_records(self, *, resume: bool = False) -> None:
        self.damage.say("")
        self.notice.say("")
        try:
            self.logbook.check()
            # Only the end of its holder frees the lock, however long a shift lasts.
            self._lock.setStaleLockTime(0)
            held = self._lock.isLocked() or self._lock.tryLock(0)
            if not held and self._lock.error() == QLockFile.LockError.LockFailedError:
                self.notice.say(
                    tr(
                        "ASPlan is already open in another window. Both keep the same records, "
                        "so work on each lot in only one of them."
                    )
                )
            elif (
                resume
                and self._settings.value("lot_under_way")
                and (record := self.inspect.station.resume())
            ):
                # Or the lot after this one would be judged by the worked example.
                self.document.show_unsaved(record.plan)
                self.go_to(INSPECT)
                self.inspect.entry.table.scrollToBottom()
        except ASPlanError as error:
            damaged = isinstance(error, StorageError) and error.damaged
            (self.damage if damaged else self.notice).say(str(error))
        if self._at == RECORDS:
            self.records.refresh()

    def _follow_document(self) -> None:
        path = self.document.path
        name = path.name.replace("[*]", "[*][*]") if path else tr("Unsaved plan")
        self.setWindowTitle(f"{name}[*] – ASPlan")
        self.setWindowModified(self.document.is_modified)
        for action in self.menus.need_a_plan:
            action.setEnabled(self.editor.result is not None)
        if self._at == INSPECT:
            self._offer_plan()

    def _offer_plan(self) -> None:
        plan, why_none = self.editor.plan, tr("Correct the plan in Design, or open one.")
        if self.editor.state is EditorState.WORKING:
            why_none = tr("Working out the plan…")
        elif plan is not None and not plan.specification.has_limit:
            plan, why_none = None, tr("This plan has no limit yet. Give it one in Design.")
        self.inspect.offer_plan(plan, why_none)
