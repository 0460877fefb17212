"""The main window, which holds the three screens and the bench that outlives them all."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QSettings, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import (
    QApplication,
    QMainWindow,
    QMenu,
    QStackedWidget,
    QStyle,
    QVBoxLayout,
    QWidget,
)

from asplan_gui.files import unsaved_design
from asplan_gui.files.plan_file import SUFFIX
from asplan_gui.services.inspection import opening
from asplan_gui.services.inspection.banner import bench_note
from asplan_gui.services.inspection.bench import Sound
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.system.errors import StorageError
from asplan_gui.text.language import tr
from asplan_gui.ui.background.turns import drop_turns
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common import dialogs, modal
from asplan_gui.ui.common.recent_plans import RecentPlans
from asplan_gui.ui.common.widgets import Message, Prompt, fit_to_screen, last_resort_scroller
from asplan_gui.ui.records import backups
from asplan_gui.ui.window.daily_backup import DailyBackup
from asplan_gui.ui.window.first_release import open_bench
from asplan_gui.ui.window.folder_watch import FolderWatch
from asplan_gui.ui.window.key_router import KeyRouter
from asplan_gui.ui.window.menus import Menus, Place
from asplan_gui.ui.window.parts_list import PartsList
from asplan_gui.ui.window.plant_link import PlantLink
from asplan_gui.ui.window.serial_gauge import SerialGauge
from asplan_gui.ui.window.station_mode import StationMode

if TYPE_CHECKING:
    from asplan_gui.ui.design.design_screen import DesignScreen
    from asplan_gui.ui.design.editor import PlanEditor
    from asplan_gui.ui.design.form import PlanForm
    from asplan_gui.ui.inspect.inspect_screen import InspectScreen
    from asplan_gui.ui.inspect.lot_view import LotView
    from asplan_gui.ui.records.records_screen import RecordsScreen


class MainWindow(QMainWindow):
    """Its screens are made when first wanted, so that the window opens sooner."""

    def __init__(self, settings: QSettings, logbook: Logbook, plan: Path | None = None) -> None:
        """With a `plan`, it opens ready to inspect by that."""
        super().__init__()
        self._settings, self.logbook, self._at = settings, logbook, Place.INSPECT
        self.recent, self._plan_for_design = RecentPlans(settings), list[Path]()
        self._safety_copy = logbook.path.with_name(unsaved_design.NAME)
        self.bench = open_bench(settings, logbook)
        self.station_mode = StationMode(self, settings, logbook, self._settle_design)
        self.parts = PartsList(self, self.bench.station, self.recent.paths)
        self.notice, self.folder_notice = Message("warning"), Message("warning")
        answers = {
            tr("Repair"): self.repair_records,
            tr("Restore a backup…"): self.restore_records,
        }
        self.damage = Prompt(answers, wide=True)
        self.daily_backup = DailyBackup(self, logbook, self.station_mode.permits)
        self.places = QStackedWidget()
        self.bench_note = Message("warning")
        self.bench_note.setWordWrap(False)
        self._lay_out()
        self.gauge = SerialGauge(self, settings)
        self.gauge.heard.connect(lambda line: self.inspect.controls.hear(line))
        self.gauge.lost.connect(lambda: self.inspect.sounds.play(Sound.LOOK))
        self.folder_watch = FolderWatch(self, self.bench, lambda: self.inspect.controls)
        self.plant = PlantLink(self, logbook)
        self.menus = Menus(self, self, settings)
        self.router = KeyRouter(self, self.bench, lambda: self.inspect, self._keeps_keys)

        self.station_mode.changed.connect(self._follow_station_mode)
        self.parts.checked.connect(self.folder_notice.say)
        self.plant.arrived.connect(self._follow_records)
        self.daily_backup.found_damage.connect(
            lambda: self.damage.say(tr("Today's backup found damage in the records."))
        )
        self.parts.refresh()

        geometry = settings.value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            fit_to_screen(self, 1280, 720)
        self._check_records()
        bench = self.bench
        is_begun = bench.sheet.cells and (bench.lot.status.is_open or bench.lot.query)
        left_in_design = settings.value("place") == Place.DESIGN.name and not is_begun
        has_work = bench.record is not None or bench.sheet.cells or bench.news.text
        if plan is not None:
            self.open_for_inspection(plan)
        elif self.station_mode.is_locked or (has_work and not left_in_design):
            self.go_to(Place.INSPECT)
        else:
            self.go_to(Place.DESIGN)
        self._tell_of_safety_copy()

    @property
    def at(self) -> Place:
        """The screen on show."""
        return self._at

    @property
    def built_design(self) -> "DesignScreen | None":
        """The Design screen, or None if it is not built yet, and so has no changes."""
        return self.design if "design" in vars(self) else None

    @property
    def has_unsaved_design(self) -> bool:
        return self.built_design is not None and self.design.document.is_modified

    def steps_of_building(self) -> Iterator[object]:
        """Build each screen that is not there yet, a little at each step."""
        yield self._lot_view
        yield self.inspect
        # The search box's clear button has Qt search the desktop's icons, which can be slow.
        yield QIcon.hasThemeIcon("edit-clear")
        yield self.style().standardIcon(QStyle.StandardPixmap.SP_LineEditClearButton)
        yield self.records
        yield self.records.scorecard
        if not self.station_mode.is_locked:
            yield self._form
            yield self._editor
            yield self.design
            yield self.design.compare
            yield self.design.tables
            yield self.design.what_if
            self.design.ensurePolished()

    @cached_property
    def _form(self) -> "PlanForm":
        from asplan_gui.ui.design.form import PlanForm

        return PlanForm()

    @cached_property
    def _editor(self) -> "PlanEditor":
        from asplan_gui.ui.design.editor import PlanEditor

        return PlanEditor(self._form)

    @cached_property
    def design(self) -> "DesignScreen":
        from asplan_gui.ui.design.design_screen import DesignScreen

        self.places.addWidget(screen := DesignScreen(self._editor, self.recent, self._safety_copy))
        screen.begin(next(reversed(self._plan_for_design), None))
        screen.editor.inspect_requested.connect(self._inspect_by_design)
        screen.document.changed.connect(self._follow)
        screen.document.saved.connect(self.parts.refresh)
        return screen

    @cached_property
    def _lot_view(self) -> "LotView":
        from asplan_gui.ui.inspect.lot_view import LotView

        return LotView()

    @cached_property
    def inspect(self) -> "InspectScreen":
        from asplan_gui.ui.inspect.inspect_screen import InspectScreen

        self.places.addWidget(screen := InspectScreen(self.bench, self._settings, self._lot_view))
        screen.changed.connect(self._follow)
        screen.changed.connect(self.plant.nudge)
        screen.entry.box.textChanged.connect(self._note_bench)
        screen.entered.connect(self._show_entry)
        return screen

    @cached_property
    def records(self) -> "RecordsScreen":
        from asplan_gui.ui.records.records_screen import RecordsScreen

        self.places.addWidget(screen := RecordsScreen(self.logbook))
        screen.open_requested.connect(self._open_lot)
        screen.signed.connect(self.follow_signing)
        return screen

    def go_to(self, place: Place) -> None:
        """Show a screen. Design stays hidden while the station is locked."""
        if place is Place.DESIGN and self.station_mode.is_locked:
            return
        if place is Place.INSPECT and self._at is Place.DESIGN:
            self._take_up_saved_plan()
        self._at = place
        self._settings.setValue("place", place.name)
        self.places.setCurrentWidget(getattr(self, place.name.lower()))
        self._follow()

    def new_plan(self) -> None:
        """Start Design again from the worked example."""
        if self.design.document.new():
            self.go_to(Place.DESIGN)

    def choose_plan(self) -> None:
        """Ask for a plan file, and open it."""
        if path := dialogs.file_to_open(
            self, tr("Open plan"), self.recent.folder, dialogs.plan_kinds()
        ):
            self.open_plan(path)

    def open_plan(self, path: Path) -> None:
        """Open a plan file: for editing if Design is on show, and otherwise for inspection."""
        (self.design.document.open if self._at is Place.DESIGN else self.open_for_inspection)(path)

    def open_for_inspection(self, path: Path) -> None:
        """Inspect by this plan file. Design shows it too, unless that would drop changes there."""
        self.go_to(Place.INSPECT)
        self.inspect.controls.open_plan(path)
        if self.bench.record is None:
            return
        if (design := self.built_design) is None:
            self._plan_for_design.append(path)
            if self.bench.lot.path is not None:
                self.recent.note(path)
        elif not design.document.is_modified:
            design.document.open(path)

    def follow_signing(self) -> None:
        """Show and share what was signed for away from the bench."""
        self._follow_records()
        self.plant.nudge()

    def restore_records(self) -> None:
        """Ask for a backup file, and add its lots to the records."""
        if self.station_mode.permits():
            self._recover(backups.restore)

    def repair_records(self) -> None:
        """Check the records, and save all that can be read if they are damaged."""
        self._recover(backups.repair)

    def shut_down(self) -> None:
        """End all background work. Must precede the window's destruction."""
        self.gauge.stop()
        self.folder_watch.stop()
        self.plant.stop()
        self.daily_backup.timer.stop()
        drop_turns(self)
        for worker in self.findChildren(Worker):
            worker.shut_down()
        self.logbook.close()
        self.bench.lots.tape.close()

    def put_all_by(self) -> None:
        """Write to disk, without asking, whatever would be lost if the program ended now."""
        if self._has_inspect:
            self.inspect.put_typing_by()
            self.inspect.show_bench()
        if design := self.built_design:
            design.safety_copy.write_now()
        self._settings.setValue("geometry", self.saveGeometry())
        self._settings.sync()

    def may_end(self) -> bool:
        """Ask about whatever is not saved. False if the user wants to carry on."""
        self.put_all_by()
        return self._may_lose_entries() and self._settle_design()

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.may_end())
        if event.isAccepted():
            self.shut_down()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        if urls and all(url.isLocalFile() for url in urls):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = sorted(Path(url.toLocalFile()) for url in event.mimeData().urls())
        # Later, or a question would freeze the program that the file was dragged from.
        QTimer.singleShot(0, self, partial(self._take_dropped, paths))

    @property
    def _has_inspect(self) -> bool:
        return "inspect" in vars(self)

    def _lay_out(self) -> None:
        self.setCentralWidget(central := QWidget())
        column = QVBoxLayout(central)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (self.notice, self.folder_notice, self.damage, self.daily_backup.prompt):
            column.addWidget(widget)
        column.addWidget(last_resort_scroller(self.places), 1)
        column.addWidget(self.bench_note)
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.statusBar().setSizeGripEnabled(False)

    def _settle_design(self) -> bool:
        return (design := self.built_design) is None or design.document.settle_changes()

    def _tell_of_safety_copy(self) -> None:
        waits = self._at is not Place.DESIGN and not self.station_mode.is_locked
        if waits and self._safety_copy.exists():
            self.statusBar().showMessage(tr("A design that was not saved waits in Design."))

    def _keeps_keys(self) -> bool:
        return self._at is Place.DESIGN and (
            self.bench.record is None or self.bench.lot.is_practice
        )

    def _may_lose_entries(self) -> bool:
        tape = self.bench.lots.tape
        tape.flush()
        if not (tape.unsaved and self.bench.lots.unsettled):
            return True
        text = tr("{trouble} Quitting would lose the entries that are not in the records yet.")
        text = text.format(trouble=tape.trouble)
        return dialogs.ask(self, text, {"quit": tr("Quit and lose them")}) is not None

    def _take_dropped(self, paths: list[Path]) -> None:
        if len(paths) == 1 and paths[0].suffix.lower() == SUFFIX:
            self.open_plan(paths[0])
        else:
            self.go_to(Place.INSPECT)
            self.inspect.controls.import_files(paths)

    def _inspect_by_design(self) -> None:
        """Inspect by Design's plan: real lots if it is saved and unchanged, or else practice."""
        if (plan := self.design.parts.settled()) is None:
            return
        path = self.design.document.path
        self.go_to(Place.INSPECT)
        if path is not None and not self.design.document.is_modified:
            self.inspect.controls.open_plan(path)
        else:
            self.inspect.controls.do(opening.practise, plan)

    def _take_up_saved_plan(self) -> None:
        """Load Design's saved plan if the bench has none, or reload it for an unstored lot."""
        bench, path = self.bench, self.design.document.path
        if bench.record is None and path is not None and not bench.news.needs_a_look:
            self.inspect.controls.open_plan(path)
        elif path is not None and path == bench.lot.path and not bench.lot.is_stored:
            self.inspect.controls.do(opening.reload_plan)

    def _open_lot(self, lot_id: str) -> None:
        self.go_to(Place.INSPECT)
        self.inspect.controls.do(opening.open_lot, lot_id)

    def _show_entry(self) -> None:
        if isinstance(menu := QApplication.activePopupWidget(), QMenu):
            menu.close()
        if self._at is not Place.INSPECT and modal.open_dialog() is None:
            self.go_to(Place.INSPECT)

    def _recover(self, act: Callable[[QWidget, Logbook], None]) -> None:
        self.daily_backup.worker.shut_down()
        act(self, self.logbook)
        self._check_records()
        self._follow_records()

    def _follow_records(self) -> None:
        """Refresh the screens after a sync, restore or settlement has changed the records."""
        is_changed = self.bench.follow_records()
        if self._has_inspect:
            self.inspect.show_bench()
            if is_changed:
                self.inspect.sounds.play(Sound.LOOK)
        if self._at is Place.RECORDS:
            self.records.refresh()
        self.parts.refresh()
        self.menus.follow()

    def _check_records(self) -> None:
        self.damage.say("")
        self.notice.say("")
        try:
            self.logbook.check()
        except StorageError as error:
            (self.damage if error.damaged else self.notice).say(str(error))

    def _follow_station_mode(self) -> None:
        if self.station_mode.is_locked and self._at is Place.DESIGN:
            self.go_to(Place.INSPECT)
        self._follow()

    def _follow(self) -> None:
        """Update the title, the menus and the note of the bench's state."""
        in_design = self._at is Place.DESIGN
        path = self.design.document.path if in_design else self.bench.lot.path
        name = path.name.replace("[*]", "[*][*]") if path else tr("Unsaved plan") * in_design
        self.setWindowTitle(f"{name}[*] – ASPlan" if name else "ASPlan[*]")
        # Qt would send the title to the window manager again, at every reading.
        if self.isWindowModified() != (in_design and self.has_unsaved_design):
            self.setWindowModified(not self.isWindowModified())
        self.menus.follow()
        self._note_bench()
        # The system's own dialogs would swallow a gauge's keys unseen.
        QApplication.setAttribute(
            Qt.ApplicationAttribute.AA_DontUseNativeDialogs, self.bench.is_measuring
        )

    def _note_bench(self) -> None:
        typed = self.inspect.entry.box.text() if self._has_inspect else ""
        self.bench_note.say("" if self._at is Place.INSPECT else bench_note(self.bench, typed))
