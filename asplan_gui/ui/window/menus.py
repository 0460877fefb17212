"""The main window's menus, and its bar of places."""

from collections.abc import Callable
from functools import partial
from typing import Protocol

from PySide6.QtCore import QObject, QSettings
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from asplan_gui.services.logbook import Logbook
from asplan_gui.text.language import tr
from asplan_gui.ui.common.theme import apply_theme
from asplan_gui.ui.design.editor import PlanEditor
from asplan_gui.ui.design.plan_document import PlanDocument
from asplan_gui.ui.records import backups
from asplan_gui.ui.window.help import show_about, show_guide, verify_installation


class Commands(Protocol):
    """What the menus ask of the window that they belong to."""

    logbook: Logbook
    editor: PlanEditor
    document: PlanDocument

    def go_to(self, number: int) -> None: ...

    def new_plan(self) -> None: ...

    def restore_records(self) -> None: ...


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
    """`need_a_plan` are the actions that are off while the form has no plan."""

    def __init__(self, window: QMainWindow, commands: Commands, settings: QSettings) -> None:
        super().__init__(window)
        self._window, self._commands, self._settings = window, commands, settings
        self.places = QActionGroup(self)
        self._file_menu(window.menuBar().addMenu(tr("&File")))
        self._view_menu(window.menuBar().addMenu(tr("&View")))
        self._help_menu(window.menuBar().addMenu(tr("&Help")))

    def _file_menu(self, menu: QMenu) -> None:
        window, document = self._window, self._commands.document
        _add(menu, tr("&New plan"), self._commands.new_plan, "Ctrl+N")
        _add(menu, tr("&Open plan…"), document.choose_and_open, "Ctrl+O")
        self.recent = menu.addMenu(tr("Open &recent"))
        self.recent.aboutToShow.connect(self._list_recent)
        self.need_a_plan = [
            _add(menu, tr("&Save plan"), document.save, "Ctrl+S"),
            _add(menu, tr("Save plan &as…"), document.save_as, "Ctrl+Shift+S"),
        ]
        menu.addSeparator()
        self.need_a_plan += [
            _add(menu, tr("Save plan sheet as P&DF…"), partial(self._plan_sheet, False)),
            _add(menu, tr("&Print plan sheet…"), partial(self._plan_sheet, True)),
        ]
        menu.addSeparator()
        _add(menu, tr("&Back up records…"), lambda: backups.back_up(window, self._commands.logbook))
        _add(menu, tr("Res&tore records…"), self._commands.restore_records)
        menu.addSeparator()
        _add(menu, tr("&Quit"), window.close, "Ctrl+Q")

    def _view_menu(self, menu: QMenu) -> None:
        window = self._window
        bar = window.addToolBar(tr("Places"))
        bar.setMovable(False)
        for at, name in enumerate((tr("&Design"), tr("&Inspect"), tr("&Records"))):
            shortcut = f"Ctrl+{at + 1}"
            action = _add(menu, name, partial(self._commands.go_to, at), shortcut, self.places)
            action.setToolTip(shortcut)
            action.setChecked(at == 0)
            bar.addAction(action)
        menu.addSeparator()
        themes, group = menu.addMenu(tr("&Theme")), QActionGroup(self)
        names = {"system": tr("&System"), "light": tr("&Light"), "dark": tr("&Dark")}
        for key, name in names.items():
            action = _add(themes, name, partial(self._choose_theme, key), group=group)
            action.setChecked(key == self._settings.value("theme", "system"))

    def _help_menu(self, menu: QMenu) -> None:
        window = self._window
        _add(menu, tr("&Guide"), partial(show_guide, window), "F1")
        _add(menu, tr("&Verify installation…"), partial(verify_installation, window))
        _add(menu, tr("&About ASPlan"), partial(show_about, window, self._commands.logbook.path))

    def _list_recent(self) -> None:
        self.recent.clear()
        document = self._commands.document
        for number, path in enumerate(document.recent, 1):
            _add(
                self.recent,
                f"&{number}  {str(path).replace('&', '&&')}",
                partial(document.open, path),
            )
        if self.recent.isEmpty():
            self.recent.addAction(tr("No recent plans")).setEnabled(False)

    def _plan_sheet(self, on_paper: bool) -> None:
        from asplan_gui.ui.reports.output import deliver
        from asplan_gui.ui.reports.plan_sheet import plan_sheet

        if (result := self._commands.editor.result) is not None:
            deliver(self._window, plan_sheet(result.summary, result.curves), on_paper=on_paper)

    def _choose_theme(self, name: str) -> None:
        self._settings.setValue("theme", name)
        apply_theme(name)
