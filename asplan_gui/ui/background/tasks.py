"""Slow work that the user waits for: off the UI thread, with progress and Cancel."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QProgressDialog, QWidget

from asplan_gui.core.errors import ASPlanError
from asplan_gui.text.language import tr
from asplan_gui.ui.background.qt_types import make_qt_types
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common import dialogs, modal

T = TypeVar("T")
_PATIENCE_MS = 300


@dataclass(frozen=True)
class Done(Generic[T]):
    """A job that ran to its end."""

    result: T


def wait_for(
    parent: QWidget, doing: str, job: Callable[[], T], *, only_reads: bool = False
) -> Done[T] | None:
    """Run the job on a worker and wait. None if it was cancelled, or failed with a message.

    A job that `only_reads` is not waited for once it is cancelled.
    """
    results: list[T] = []
    refusals: list[ASPlanError] = []
    dialog = QProgressDialog(doing, tr("Cancel"), 0, 100, parent, autoReset=False)
    dialog.setWindowTitle("ASPlan")
    dialog.setWindowModality(Qt.WindowModality.NonModal)
    dialog.reset()
    worker, loop = Worker(dialog), QEventLoop(dialog)
    worker.finished.connect(results.append)
    worker.refused.connect(refusals.append)
    for ended in (worker.finished, worker.refused, worker.crashed, dialog.canceled):
        ended.connect(loop.quit)
    # A report is painted on the worker.
    make_qt_types(at_once=True)
    worker.submit(job)

    patience = QTimer(dialog, singleShot=True)
    patience.timeout.connect(loop.quit)
    patience.start(_PATIENCE_MS)
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    patience.stop()
    if worker.is_busy:
        worker.progressed.connect(lambda share: dialog.setValue(int(99 * share)))
        modal.show_blocking(dialog)
        loop.exec()
    (worker.abandon if only_reads else worker.shut_down)()
    dialog.hide()
    dialog.deleteLater()
    for refusal in refusals:
        dialogs.tell(parent, str(refusal))
    return Done(results[0]) if results else None
