"""The main window's menus, and the toolbar that switches screens."""

from collections.abc import Callable
from dataclasses import replace
from enum import IntEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from PySide6.QtCore import QObject, QSettings
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from asplan_gui.services.inspection.bench import Bench
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.text.language import tr
from asplan_gui.ui.background.tasks import wait_for
from asplan_gui.ui.common import dialogs
from asplan_gui.ui.common.recent_plans import RecentPlans
from asplan_gui.ui.common.theme import apply_theme, set_role
from asplan_gui.ui.records import backups
from asplan_gui.ui.window.daily_backup import DailyBackup
from asplan_gui.ui.window.folder_watch import FolderWatch
from asplan_gui.ui.window.help import show_about, show_guide, verify_installation
from asplan_gui.ui.window.labels_dialog import LabelsDialog
from asplan_gui.ui.window.languages import languages, native_name
from asplan_gui.ui.window.parts_list import PartsList
from asplan_gui.ui.window.plant_link import PlantLink
from asplan_gui.ui.window.serial_gauge import SerialGauge
from asplan_gui.ui.window.station_mode import StationMode

if TYPE_CHECKING:
    from asplan_gui.ui.design.design_screen import DesignScreen


class Place(IntEnum):
    """The three screens, in the order of their tabs."""

    DESIGN = 0
    INSPECT = 1
    RECORDS = 2


class Commands(Protocol):
    """What the menus ask of the window that they belong to."""

    logbook: Logbook
    bench: Bench
    recent: RecentPlans
    station_mode: StationMode
    parts: PartsList
    gauge: SerialGauge
    folder_watch: FolderWatch
    plant: PlantLink
    daily_backup: DailyBackup

    @property
    def at(self) -> Place: ...

    @property
    def design(self) -> "DesignScreen": ...

    def go_to(self, place: Place) -> None: ...

    def new_plan(self) -> None: ...

    def choose_plan(self) -> None: ...

    def open_plan(self, path: Path) -> None: ...

    def follow_signing(self) -> None: ...

    def restore_records(self) -> None: ...

    def repair_records(self) -> None: ...


def _add(
    menu: QMenu,
    text: str,
    triggered: Callable[[], object],
    shortcut: str = "",
    group: QActionGroup | None = None,
) -> QAction:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(shortcut))
    action.triggered.connect(lambda: triggered())
    if group is not None:
        action.setCheckable(True)
        group.addAction(action)
    return action


class Menus(QObject):
    """`need_a_plan` are the actions that are off unless Design shows a plan."""

    def __init__(self, window: QMainWindow, commands: Commands, settings: QSettings) -> None:
        super().__init__(window)
        self._window, self._commands, self._settings = window, commands, settings
        self.places = QActionGroup(self)
        self._file_menu(window.menuBar().addMenu(tr("&File")))
        self._edit_menu(window.menuBar().addMenu(tr("&Edit")))
        self._view_menu(window.menuBar().addMenu(tr("&View")))
        self._station_menu(window.menuBar().addMenu(tr("St&ation")))
        self._help_menu(window.menuBar().addMenu(tr("&Help")))

    def follow(self) -> None:
        """Turn actions on and off for the screen on show, the plan and station mode."""
        commands = self._commands
        mode, editor = (
            commands.station_mode,
            commands.design.editor if commands.at is Place.DESIGN else None,
        )
        for action in self.need_a_plan:
            action.setEnabled(editor is not None and editor.result is not None)
        self.undo.setEnabled(editor is not None and editor.history.can_undo)
        self.redo.setEnabled(editor is not None and editor.history.can_redo)
        for action in (*self._for_engineer, self.places.actions()[Place.DESIGN]):
            action.setVisible(not mode.is_locked)
        self.publish.setVisible(bool(commands.plant.url) and not mode.is_locked)
        self.places.actions()[commands.at].setChecked(True)
        # With people on, these ask for a password themselves.
        for action in (self.lists, self.people):
            action.setVisible(not mode.is_locked or commands.bench.station.register.has_people)
        self.lock.setVisible(not mode.is_locked)
        self.lock.setText(tr("&Lock the station") if mode.is_on else tr("Turn station &mode on…"))
        self.unlock.setVisible(mode.is_locked)
        self._turn_off.setVisible(mode.is_on and not mode.is_locked)

    def _edit_menu(self, menu: QMenu) -> None:
        def step(back: bool) -> None:
            self._commands.design.editor.step(back=back)

        self.undo = _add(
            menu, tr("&Undo the change to the plan"), partial(step, back=True), "Ctrl+Z"
        )
        self.redo = _add(menu, tr("&Redo it"), partial(step, back=False))
        self.redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        self._for_engineer.append(menu.menuAction())

    def _station_menu(self, menu: QMenu) -> None:
        mode = self._commands.station_mode
        self.sounds = _add(menu, tr("&Sounds"), self._choose_sounds)
        self.sounds.setCheckable(True)
        self.sounds.setChecked(self._settings.value("sounds", "on") != "off")
        self._for_engineer += [
            _add(menu, tr("Plans &folder…"), self._commands.parts.choose_folder),
            _add(menu, tr("&Watched folder…"), self._commands.folder_watch.set_up),
            _add(menu, tr("&Backup folder…"), self._commands.daily_backup.choose_folder),
            _add(menu, tr("Shared &records…"), self._commands.plant.set_up),
        ]
        _add(menu, tr("Serial &gauge…"), self._commands.gauge.set_up)
        _add(menu, tr("Lot numbers and ba&dges…"), self._set_up_labels)
        self.lists = _add(menu, tr("&Company, gauges and lot details…"), self._set_up_lists)
        self.people = _add(menu, tr("&People…"), self._set_up_people)
        menu.addSeparator()
        self.lock, self.unlock = (
            _add(menu, "", mode.lock),
            _add(menu, tr("&Unlock Design…"), mode.unlock),
        )
        self._turn_off = _add(menu, tr("Turn station mode &off"), mode.turn_off)

    def _set_up_labels(self) -> None:
        LabelsDialog(self._window, self._commands.bench.station).ask()

    def _set_up_lists(self) -> None:
        from asplan_gui.ui.window.lists_dialog import manage_lists

        manage_lists(self._window, self._commands.logbook)
        self._commands.follow_signing()

    def _set_up_people(self) -> None:
        from asplan_gui.ui.window.people_dialog import manage_people

        manage_people(self._window, self._commands.logbook)
        self._commands.follow_signing()

    def _choose_sounds(self) -> None:
        self._settings.setValue("sounds", "on" if self.sounds.isChecked() else "off")

    def _file_menu(self, menu: QMenu) -> None:
        window, commands = self._window, self._commands
        new = _add(menu, tr("&New plan"), self._commands.new_plan, "Ctrl+N")
        _add(menu, tr("&Open plan…"), self._commands.choose_plan, "Ctrl+O")
        self.recent = menu.addMenu(tr("Open &recent"))
        self.recent.aboutToShow.connect(self._list_recent)
        self.need_a_plan = [
            _add(menu, tr("&Save plan"), lambda: commands.design.document.save(), "Ctrl+S"),
            _add(
                menu,
                tr("Save plan &as…"),
                lambda: commands.design.document.save_as(),
                "Ctrl+Shift+S",
            ),
        ]
        self.need_a_plan += [
            _add(menu, tr("Appro&ve plan…"), lambda: commands.design.document.approve()),
            _add(menu, tr("Revisions…"), lambda: commands.design.document.show_revisions()),
        ]
        self.publish = _add(menu, tr("P&ublish plan…"), self._publish)
        self.need_a_plan.append(self.publish)
        menu.addSeparator()
        self.need_a_plan += [
            _add(menu, tr("Save plan sheet as P&DF…"), partial(self._plan_sheet, False)),
            _add(menu, tr("&Print plan sheet…"), partial(self._plan_sheet, True)),
        ]
        menu.addSeparator()
        _add(menu, tr("&Back up records…"), lambda: backups.back_up(window, self._commands.logbook))
        restore = _add(menu, tr("Res&tore records…"), self._commands.restore_records)
        _add(menu, tr("&Check and repair records"), self._commands.repair_records)
        self._for_engineer = [new, *self.need_a_plan, restore]
        menu.addSeparator()
        _add(menu, tr("&Quit"), window.close, "Ctrl+Q")

    def _view_menu(self, menu: QMenu) -> None:
        window = self._window
        bar = window.addToolBar(tr("Places"))
        bar.setMovable(False)
        set_role(bar, "places")
        for at, name in enumerate((tr("&Design"), tr("&Inspect"), tr("&Records"))):
            shortcut = f"Ctrl+{at + 1}"
            action = _add(
                menu, name, partial(self._commands.go_to, Place(at)), shortcut, self.places
            )
            action.setToolTip(shortcut)
            bar.addAction(action)
        menu.addSeparator()
        themes, group = menu.addMenu(tr("&Theme")), QActionGroup(self)
        names = {"system": tr("&System"), "light": tr("&Light"), "dark": tr("&Dark")}
        for key, name in names.items():
            action = _add(themes, name, partial(self._choose_theme, key), group=group)
            action.setChecked(key == self._settings.value("theme", "system"))
        self.languages = menu.addMenu(tr("&Language"))
        self._language_menu(self.languages)

    def _language_menu(self, menu: QMenu) -> None:
        group, chosen = QActionGroup(self), self._settings.value("language", "")
        for code in ("", *languages()):
            name = native_name(code) if code else tr("As the &system")
            action = _add(menu, name, partial(self._choose_language, code), group=group)
            action.setChecked(code == chosen)
        menu.addSeparator()
        for note in (
            tr("The translations are model-translated."),
            tr("No native speaker has reviewed them."),
        ):
            menu.addAction(note).setEnabled(False)

    def _choose_language(self, code: str) -> None:
        self._settings.setValue("language", code)
        dialogs.inform(self._window, tr("The language changes when you next start ASPlan."))

    def _help_menu(self, menu: QMenu) -> None:
        window = self._window
        _add(menu, tr("&Guide"), partial(show_guide, window), "F1")
        _add(menu, tr("&Verify installation…"), partial(verify_installation, window))
        _add(menu, tr("&About ASPlan"), partial(show_about, window, self._commands.logbook.path))

    def _list_recent(self) -> None:
        self.recent.clear()
        # The entries have no digit shortcuts, since a gauge types digits.
        for path in self._commands.recent.paths():
            _add(self.recent, str(path).replace("&", "&&"), partial(self._commands.open_plan, path))
        if self.recent.isEmpty():
            self.recent.addAction(tr("No recent plans")).setEnabled(False)

    def _publish(self) -> None:
        document = self._commands.design.document
        is_saved = document.path is not None and not document.is_modified
        self._commands.plant.publish(document.part if is_saved else None)

    def _plan_sheet(self, on_paper: bool) -> None:
        from asplan_gui.services.design.result import results_for
        from asplan_gui.ui.reports.letterhead import headed
        from asplan_gui.ui.reports.output import deliver
        from asplan_gui.ui.reports.plan_sheet import plan_sheet

        if (part := self._commands.design.document.part) is None:
            return
        if done := wait_for(self._window, tr("Working out the plan…"), partial(results_for, part)):
            sheet, logbook = plan_sheet(part, done.result), self._commands.logbook
            document = replace(sheet, pages=lambda: headed(sheet.pages(), logbook))
            deliver(self._window, document, on_paper=on_paper)

    def _choose_theme(self, name: str) -> None:
        self._settings.setValue("theme", name)
        apply_theme(name)
