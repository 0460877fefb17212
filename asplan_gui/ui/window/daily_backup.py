"""Runs the daily backup in the background, and says when it fails."""

from collections.abc import Callable
from datetime import date
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from asplan_gui.core.errors import ASPlanError
from asplan_gui.files.station_file import change_settings
from asplan_gui.records.recovery import Recovery
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.safekeeping import back_up_daily
from asplan_gui.text.language import tr
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common import dialogs
from asplan_gui.ui.common.widgets import Prompt

# The first try waits until the start is over.
_FIRST_MS, _AGAIN_MS = 20_000, 900_000


class DailyBackup(QObject):
    """`prompt` stays on show until a backup succeeds."""

    found_damage = Signal()

    def __init__(self, parent: QWidget, logbook: Logbook, permits: Callable[[], bool]) -> None:
        """`permits` says whether the folder may be changed, which a locked station asks about."""
        super().__init__(parent)
        self._parent, self._logbook, self._permits = parent, logbook, permits
        answers = {tr("Try again"): self.run, tr("Choose a folder…"): self.choose_folder}
        self.prompt, self.worker = Prompt(answers, wide=True), Worker(self)
        self.worker.finished.connect(self._show_outcome)
        self.worker.refused.connect(self._show_failure)
        self.timer = QTimer(self, interval=_FIRST_MS)
        self.timer.timeout.connect(self.run)
        self.timer.start()

    def run(self) -> None:
        """Make today's backup, if there is none yet."""
        self.timer.start(_AGAIN_MS)
        if not self.worker.is_busy:
            self.worker.submit(partial(back_up_daily, self._logbook, date.today()))

    def choose_folder(self) -> None:
        """Ask where the backups go, and make one there."""
        if not self._permits():
            return
        if folder := dialogs.folder_to_use(self._parent, tr("Folder for daily backups"), ""):
            try:
                change_settings(self._logbook.path.parent, backup_folder=str(folder))
            except ASPlanError as error:
                self._show_failure(error)
                return
            self.worker.cancel()
            self.run()

    def _show_outcome(self, outcome: Recovery | None) -> None:
        self.prompt.say("")
        if outcome is not None and outcome.was_damaged:
            self.found_damage.emit()

    def _show_failure(self, error: ASPlanError) -> None:
        self.prompt.say(tr("Today's backup has failed. {cause}").format(cause=error))
