"""Starting Qt, and the settings that apply to the whole process."""

import signal
import sys
from functools import partial
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, QSettings, Qt, QTimer
from PySide6.QtGui import QSessionManager
from PySide6.QtWidgets import QApplication, QMessageBox

from asplan_gui.services.records.logbook import Logbook
from asplan_gui.system.instance import Instance
from asplan_gui.system.locations import data_folder
from asplan_gui.system.log import log_unexpected
from asplan_gui.text.language import tr
from asplan_gui.ui.background.collector import Collector
from asplan_gui.ui.background.workers import hold_back_jobs
from asplan_gui.ui.common import dialogs, modal
from asplan_gui.ui.common.theme import apply_theme, icon
from asplan_gui.ui.window.languages import follow_locale
from asplan_gui.ui.window.main_window import MainWindow
from asplan_gui.ui.window.startup import Application, start_qt
from asplan_gui.ui.window.warm_up import WarmUp

Running = tuple[QApplication, MainWindow]
_SWITCH_SECONDS = 0.0002
_FIRST_PAINT_MS = 50
_INBOX_MS = 100
_ERROR_BOX = "unexpected_error"


def open_settings(folder: Path) -> QSettings:
    """The settings that are kept in a folder."""
    return QSettings(str(folder / "settings.ini"), QSettings.Format.IniFormat)


def prepare_application(settings: QSettings) -> QApplication:
    """Start Qt, with the theme, the translator and the collector."""
    application = start_qt()
    application.setWindowIcon(icon("asplan"))
    application.setStyle("Fusion")
    follow_locale(chosen=str(settings.value("language", "")))
    apply_theme(str(settings.value("theme")))
    application.styleHints().colorSchemeChanged.connect(
        lambda: apply_theme(str(settings.value("theme")))
    )
    Collector(application)
    # Painting takes the GIL back from a worker hundreds of times, each after this wait.
    sys.setswitchinterval(_SWITCH_SECONDS)
    return application


def report_unexpected_errors(window: MainWindow) -> None:
    """Log and show what no handler caught. The event loop carries on."""

    def hook(kind: type[BaseException], error: BaseException, _: TracebackType | None) -> None:
        text = log_unexpected(error)
        # An error in painting would come again and again: one box is enough.
        if window.findChild(QMessageBox, _ERROR_BOX) is None:
            advice = tr("What you typed is still here, and you can carry on.")
            dialogs.tell(window, f"{text}\n\n{advice}").setObjectName(_ERROR_BOX)

    sys.excepthook = hook


def ask_before_logging_off(window: MainWindow, session: QSessionManager) -> None:
    """Ask about an unsaved design at log-off. If that is barred, the next start recovers it."""
    window.put_all_by()
    if window.has_unsaved_design and session.allowsInteraction():
        may_end = window.may_end()
        session.release()
        if not may_end:
            session.cancel()


class LaterStarts(QObject):
    """Opens the plans that later starts or the Finder hand over, and brings the window forward.

    It is the window's child, so its connections end with the window.
    """

    def __init__(self, window: MainWindow, instance: Instance) -> None:
        super().__init__(window)
        self._window, self._instance = window, instance
        self._handed: list[Path | None] = []
        timer = QTimer(self, interval=_INBOX_MS)
        timer.timeout.connect(self._take)
        timer.start()
        if isinstance(application := QApplication.instance(), Application):
            application.file_opened.connect(self._take)

    def _take(self, opened: Path | None = None) -> None:
        window, dialog = self._window, modal.open_dialog()
        fresh = [*self._instance.take_requests(), *([opened] if opened else [])]
        self._handed += fresh
        if fresh:
            window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
            window.raise_()
            (dialog or window).activateWindow()
        # A dialog is about the lot that is on show, which must stay until it closes.
        while self._handed and dialog is None:
            if path := self._handed.pop(0):
                window.open_for_inspection(path)


def open_window(plan: Path | None = None) -> Running:
    """Open the main window, with `plan` loaded for inspection before any key can arrive."""
    settings = open_settings(data_folder())
    application = prepare_application(settings)
    # Python would otherwise turn Ctrl+C in a terminal into an error inside some slot.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # The first design loads SciPy, which would hold the first paint up.
    release_jobs = hold_back_jobs()
    window = MainWindow(settings, Logbook(), plan)
    report_unexpected_errors(window)
    application.commitDataRequest.connect(
        partial(ask_before_logging_off, window), Qt.ConnectionType.DirectConnection
    )
    window.show()
    QTimer.singleShot(_FIRST_PAINT_MS, release_jobs)
    WarmUp(window, window.steps_of_building())
    return application, window
