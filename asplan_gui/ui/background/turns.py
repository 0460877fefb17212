"""Work that only the UI thread may do, taken in short turns so that input is heard between them."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import cache
from typing import TypeVar

from PySide6.QtCore import QCoreApplication, QObject, QTimer
from PySide6.QtWidgets import QWidget
from shiboken6 import isValid

from asplan_gui.core.progress import checkpoint

T = TypeVar("T")
# Long enough for the last turn's painting to be done with.
_PAUSE_MS = 15
_waiting: dict[Callable[[], object], QObject] = {}


def in_turn(owner: QObject, step: Callable[[], object]) -> None:
    """Queue the step, unless it is queued already. It is dropped if its owner is destroyed."""
    _waiting[step] = owner
    if not _timer().isActive():
        _timer().start()


def drop_turns(window: QWidget) -> None:
    """Drop the queued steps of this window's widgets."""
    for step, owner in list(_waiting.items()):
        if isinstance(owner, QWidget) and (not isValid(owner) or window.isAncestorOf(owner)):
            del _waiting[step]
    if not _waiting:
        _timer().stop()


def are_turns_due() -> bool:
    """Whether any step still waits."""
    return bool(_waiting)


def on_ui_thread(step: Callable[[], T]) -> T:
    """Run the step on the UI thread and return its result. The waiting worker can be cancelled."""
    application, future = QCoreApplication.instance(), Future[T]()
    if application is None or threading.current_thread() is threading.main_thread():
        return step()

    def run() -> None:
        try:
            future.set_result(step())
        except Exception as error:
            future.set_exception(error)

    QTimer.singleShot(0, application, lambda: in_turn(application, run))
    while True:
        checkpoint()
        try:
            return future.result(0.05)
        except TimeoutError:
            continue


@cache
def _timer() -> QTimer:
    timer = QTimer(QCoreApplication.instance(), singleShot=True, interval=_PAUSE_MS)
    timer.timeout.connect(_take_turn)
    return timer


def _take_turn() -> None:
    step = next(iter(_waiting))
    try:
        if isValid(_waiting.pop(step)):
            step()
    finally:
        if _waiting:
            _timer().start()
        else:
            _timer().stop()
