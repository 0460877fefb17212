"""Slow work off the UI thread, where the latest request wins."""

import threading
import time
from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, QThreadPool, QTimer, Signal

from asplan_gui.core.errors import ASPlanError
from asplan_gui.core.progress import Cancelled, checkpoint, watched_by

_SECONDS_BETWEEN_REPORTS = 0.05
_IDLE_CHECK_MS = 100
_may_start = threading.Event()
_may_start.set()


def hold_back_jobs() -> Callable[[], None]:
    """No job starts until the returned function is called, or a second has passed."""
    _may_start.clear()
    return _may_start.set


class Worker(QObject):
    """Runs one job at a time. A new job cancels the last, which then emits no signal."""

    progressed = Signal(float)
    finished = Signal(object)
    refused = Signal(object)
    crashed = Signal()
    # Carries a job's news to the UI thread, where it is dropped if the job is stale by then.
    _reported = Signal(object, object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        # More threads would only compete with the event loop for the interpreter.
        self._pool = QThreadPool(self)
        self._pool.setMaxThreadCount(1)
        self._cancelled: threading.Event | None = None
        self._reported.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def is_busy(self) -> bool:
        return self._cancelled is not None

    def submit(self, job: Callable[[], object]) -> None:
        """Run the job in place of any that is running."""
        self.cancel()
        self._cancelled = cancelled = threading.Event()
        self._pool.start(lambda: self._run(job, cancelled))

    def cancel(self) -> None:
        """The job ends at its next checkpoint, and nothing of it is delivered."""
        if self._cancelled is not None:
            self._cancelled.set()
            self._cancelled = None

    def abandon(self) -> None:
        """Cancel without waiting, for an owner that is about to go.

        A library may be deaf to cancelling for seconds. The main window takes the worker over.
        """
        self.cancel()
        owner = self.parent()
        while owner is not None and owner.parent() is not None:
            owner = owner.parent()
        self.setParent(owner)
        self._delete_when_idle()

    def _delete_when_idle(self) -> None:
        if self._pool.activeThreadCount():
            QTimer.singleShot(_IDLE_CHECK_MS, self, self._delete_when_idle)
        else:
            self.deleteLater()

    def shut_down(self) -> None:
        """Must precede the owner's destruction, so that no job outlives what it reports to."""
        self.cancel()
        self._pool.waitForDone()

    def _run(self, job: Callable[[], object], cancelled: threading.Event) -> None:
        _may_start.wait(1)
        last_report = time.monotonic()

        def progress(share: float) -> None:
            nonlocal last_report
            if cancelled.is_set():
                raise Cancelled
            if time.monotonic() - last_report >= _SECONDS_BETWEEN_REPORTS:
                last_report = time.monotonic()
                self._reported.emit(cancelled, "progress", share)

        try:
            with watched_by(progress):
                checkpoint()
                self._reported.emit(cancelled, "result", job())
        except Cancelled:
            pass
        except Exception as error:
            self._reported.emit(cancelled, "error", error)

    def _deliver(self, cancelled: threading.Event, kind: str, news: object) -> None:
        if cancelled is not self._cancelled:
            return
        if kind == "progress":
            self.progressed.emit(news)
            return
        self._cancelled = None
        if kind == "result":
            self.finished.emit(news)
        elif isinstance(news, ASPlanError):
            self.refused.emit(news)
        elif isinstance(news, Exception):
            self.crashed.emit()
            # The application's exception hook logs it and shows it.
            raise news
