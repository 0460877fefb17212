"""Starting Qt, and what holds for the whole process."""

import signal
import sys
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QCoreApplication, QSettings, Qt, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from asplan_gui.files.instance import Instance
from asplan_gui.files.locations import data_folder
from asplan_gui.files.log import log_unexpected
from asplan_gui.services.logbook import Logbook
from asplan_gui.text.language import tr, translate_with
from asplan_gui.ui.background.collector import Collector
from asplan_gui.ui.background.workers import hold_back_jobs
from asplan_gui.ui.common import dialogs, modal
from asplan_gui.ui.common.theme import apply_theme, icon
from asplan_gui.ui.window.main_window import MainWindow
from asplan_gui.ui.window.startup import start_qt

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
    translate_with(lambda text, n: QCoreApplication.translate("", text, None, n))
    apply_theme(str(settings.value("theme")))
    application.styleHints().colorSchemeChanged.connect(
        lambda: apply_theme(str(settings.value("theme")))
    )
    Collector(application)
    # Painting takes the interpreter back from a worker hundreds of times, each after this wait.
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


def answer_later_starts(window: MainWindow, instance: Instance) -> None:
    """Open the plans that later starts hand over, and come to the front."""

    def take() -> None:
        # A dialog is about the lot that is on show, which must stay until it closes.
        busy = modal.open_dialog() is not None
        handed.extend(fresh := instance.take_requests())
        if fresh:
            window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
            window.raise_()
            (modal.open_dialog() or window).activateWindow()
        while handed and not busy:
            if path := handed.pop(0):
                window.open_for_inspection(path)

    handed: list[Path | None] = []
    timer = QTimer(window, interval=_INBOX_MS)
    timer.timeout.connect(take)
    timer.start()


def open_window(plan: Path | None = None) -> Running:
    """The plan is at the bench before the window can be sent its first key."""
    settings = open_settings(data_folder())
    application = prepare_application(settings)
    # Python would otherwise turn Ctrl+C in a terminal into an error inside some slot.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # The first design loads SciPy, which would hold the first paint up.
    release_jobs = hold_back_jobs()
    window = MainWindow(settings, Logbook())
    report_unexpected_errors(window)
    if plan is not None:
        window.open_for_inspection(plan)
    window.show()
    QTimer.singleShot(_FIRST_PAINT_MS, release_jobs)
    return application, window
