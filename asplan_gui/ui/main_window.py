"""The main window: its places, its menus and its layout."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, Qt, QTimer
from PySide6.QtGui import (
    QAction,
    QActionGroup,
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QKeySequence,
)
from PySide6.QtWidgets import QMainWindow, QMenu, QMessageBox, QStackedWidget, QWidget

from asplan_gui import __version__
from asplan_gui.core.language import tr
from asplan_gui.ui.design.place import DesignPlace
from asplan_gui.ui.inspect.place import InspectPlace
from asplan_gui.ui.plan_document import PlanDocument
from asplan_gui.ui.theme import apply_theme

_STATUS_MS = 6000


class MainWindow(QMainWindow):
    def __init__(self, settings: QSettings) -> None:
        super().__init__()
        self._settings = settings
        self.design, self.inspect = DesignPlace(), InspectPlace()
        self.document = PlanDocument(self.design, settings)
        self.places = QStackedWidget()
        self.setCentralWidget(self.places)
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self._build_file_menu()
        self._build_view_menu()
        self._action(self.menuBar().addMenu(tr("&Help")), tr("&About ASPlan"), self._about)
        self.statusBar().setSizeGripEnabled(False)

        self.design.save_requested.connect(self.document.save)
        self.design.inspect_requested.connect(partial(self.go_to, self.inspect))
        self.document.changed.connect(self._follow_document)
        self.document.saved.connect(self._confirm_saved)
        self.document.new()

        geometry = settings.value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            room = self.screen().availableSize()
            self.resize(min(1280, room.width()), min(720, room.height() - 40))

    def go_to(self, place: QWidget) -> None:
        self.places.setCurrentWidget(place)
        self._place_actions.actions()[self.places.currentIndex()].setChecked(True)
        self._follow_document()

    def open_for_inspection(self, path: Path) -> None:
        if self.document.open(path):
            self.go_to(self.inspect)

    def shut_down(self) -> None:
        """End all background work. Must precede the window's destruction."""
        self.design.worker.shut_down()

    def closeEvent(self, event: QCloseEvent) -> None:
        if not (self.inspect.may_discard_lot() and self.document.may_discard()):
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
        QTimer.singleShot(0, self, partial(self.document.open, path))

    def _action(
        self,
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

    def _build_file_menu(self) -> None:
        menu = self.menuBar().addMenu(tr("&File"))
        self._action(menu, tr("&New plan"), self._new, "Ctrl+N")
        self._action(menu, tr("&Open plan…"), self.document.choose_and_open, "Ctrl+O")
        self.recent_menu = menu.addMenu(tr("Open &recent"))
        self.recent_menu.aboutToShow.connect(self._list_recent)
        self.save_actions = [
            self._action(menu, tr("&Save plan"), self.document.save, "Ctrl+S"),
            self._action(menu, tr("Save plan &as…"), self.document.save_as, "Ctrl+Shift+S"),
        ]
        menu.addSeparator()
        self._action(menu, tr("&Quit"), self.close, "Ctrl+Q")

    def _build_view_menu(self) -> None:
        menu, bar = self.menuBar().addMenu(tr("&View")), self.addToolBar(tr("Places"))
        bar.setMovable(False)
        self._place_actions = QActionGroup(self)
        for name, place in ((tr("&Design"), self.design), (tr("&Inspect"), self.inspect)):
            shortcut = f"Ctrl+{self.places.addWidget(place) + 1}"
            action = self._action(
                menu, name, partial(self.go_to, place), shortcut, self._place_actions
            )
            action.setToolTip(shortcut)
            action.setChecked(place is self.design)
            bar.addAction(action)
        menu.addSeparator()
        themes, group = menu.addMenu(tr("&Theme")), QActionGroup(self)
        names = {"system": tr("&System"), "light": tr("&Light"), "dark": tr("&Dark")}
        for key, name in names.items():
            action = self._action(themes, name, partial(self._choose_theme, key), group=group)
            action.setChecked(key == self._settings.value("theme", "system"))

    def _new(self) -> None:
        if self.document.new():
            self.go_to(self.design)

    def _list_recent(self) -> None:
        self.recent_menu.clear()
        for number, path in enumerate(self.document.recent, 1):
            text = f"&{number}  {str(path).replace('&', '&&')}"
            self._action(self.recent_menu, text, partial(self.document.open, path))
        if self.recent_menu.isEmpty():
            self.recent_menu.addAction(tr("No recent plans")).setEnabled(False)

    def _choose_theme(self, name: str) -> None:
        self._settings.setValue("theme", name)
        apply_theme(name)

    def _confirm_saved(self, path: Path) -> None:
        self.statusBar().showMessage(tr("Saved {path}").format(path=path), _STATUS_MS)

    def _follow_document(self) -> None:
        result, path = self.design.result, self.document.path
        name = path.name.replace("[*]", "[*][*]") if path else tr("Unsaved plan")
        self.setWindowTitle(f"{name}[*] – ASPlan")
        self.setWindowModified(self.document.is_modified)
        for action in self.save_actions:
            action.setEnabled(result is not None)
        if self.places.currentWidget() is not self.inspect:
            return
        if result is None:
            busy = self.design.worker.is_busy
            why = (
                tr("Checking the plan…") if busy else tr("Correct the plan in Design, or open one.")
            )
            self.inspect.offer_plan(None, [], why)
        elif not result.summary.plan.specification.has_limit:
            self.inspect.offer_plan(
                None, [], tr("This plan has no limit yet. Give it one in Design.")
            )
        else:
            self.inspect.offer_plan(result.summary.plan, result.summary.warnings, "")

    def _about(self) -> None:
        text = tr(
            "ASPlan {version}\n\nAcceptance sampling by variables, by the method of "
            "Duarte and Saraiva (2013), computed exactly."
        )
        QMessageBox.about(self, tr("About ASPlan"), text.format(version=__version__))
