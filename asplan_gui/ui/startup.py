"""The one QApplication."""

import sys

from PySide6.QtWidgets import QApplication

from asplan_gui import __version__


def start_qt() -> QApplication:
    application = QApplication.instance() or QApplication(sys.argv[:1])
    assert isinstance(application, QApplication)
    application.setApplicationName("ASPlan")
    application.setApplicationVersion(__version__)
    return application
