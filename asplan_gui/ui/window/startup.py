"""The one QApplication."""

import ctypes
import sys
from pathlib import Path

from PySide6.QtCore import QEvent, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from asplan_gui import __version__


class Application(QApplication):
    """Emits `file_opened` for a double-clicked plan: macOS sends an event, not a second start."""

    file_opened = Signal(object)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self.file_opened.emit(Path(event.file()))
            return True
        return super().event(event)


def start_qt() -> QApplication:
    """The running application, which is made if there is none."""
    if _is_wine():
        # Wine lacks a service that Qt asks for the desktop's colours, and Qt aborts without it.
        QApplication.setDesktopSettingsAware(False)
    application = QApplication.instance() or Application(sys.argv[:1])
    assert isinstance(application, QApplication)
    application.setApplicationName("ASPlan")
    application.setDesktopFileName("asplan")
    application.setApplicationVersion(__version__)
    return application


def _is_wine() -> bool:
    return sys.platform == "win32" and hasattr(ctypes.CDLL("ntdll"), "wine_get_version")
