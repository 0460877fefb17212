"""The one QApplication."""

import builtins
import ctypes
import importlib.util
import sys
from pathlib import Path

import numpy as np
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


def quicken_imports() -> None:
    """Spare the imports to come two pieces of work that ASPlan has no use for."""
    # PySide reads the source of every new module, for the sake of `from __feature__ import`.
    builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)
    _put_off_numpys_tools()


def _put_off_numpys_tools() -> None:
    """Have NumPy's Fortran and test tools load on first use.

    SciPy imports all of NumPy, and these two, which it does not use, take a third of its time.
    """
    for name in ("f2py", "testing"):
        spec = None if name in vars(np) else importlib.util.find_spec(f"numpy.{name}")
        if spec and spec.loader:
            spec.loader = importlib.util.LazyLoader(spec.loader)
            sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(np, name, module)


def _is_wine() -> bool:
    return sys.platform == "win32" and hasattr(ctypes.CDLL("ntdll"), "wine_get_version")
