"""The watched folder in the window: its settings, its state in the status bar, and its turns."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QMainWindow,
)

from asplan_gui.core.errors import ASPlanError, InputError
from asplan_gui.services.inspection.bench import Bench
from asplan_gui.text.language import tr, trn
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common import dialogs, modal
from asplan_gui.ui.common.widgets import Message, Text, button, take_numbers

# The readers of files are loaded only at a station that watches a folder.
if TYPE_CHECKING:
    from asplan_gui.services.inspection.watching import Look, Watch
    from asplan_gui.ui.inspect.controls import Controls

_LOOK_MS = 500


class FolderWatch(QObject):
    """With no folder chosen, it does nothing and shows nothing."""

    def __init__(
        self, window: QMainWindow, bench: Bench, controls: Callable[[], "Controls"]
    ) -> None:
        super().__init__(window)
        self._window, self._bench, self._controls = window, bench, controls
        self._watch: Watch | None = None
        self.status = Message()
        self.status.setWordWrap(False)
        self.status.setMinimumWidth(0)
        window.statusBar().addPermanentWidget(self.status)
        self.worker = Worker(self)
        self.worker.finished.connect(self._take)
        self.worker.refused.connect(self._show_trouble)
        self.worker.crashed.connect(lambda: self._show_trouble(tr("Restart ASPlan.")))
        self.worker.crashed.connect(self.stop)
        self._timer = QTimer(self, interval=_LOOK_MS)
        self._timer.timeout.connect(self._look)
        self._follow_settings()

    def set_up(self) -> None:
        """Ask which folder to watch."""
        dialog = FolderDialog(self._window, self._bench)
        modal.run(dialog)
        dialog.deleteLater()
        self._follow_settings()

    def stop(self) -> None:
        """Look no more. A file that was not taken yet is found again at the next start."""
        self._timer.stop()
        self.worker.cancel()

    def _follow_settings(self) -> None:
        self.stop()
        self.status.say("")
        if self._bench.station.memory.watched:
            self._timer.start()

    def _look(self) -> None:
        from asplan_gui.services.inspection.watching import Watch, record_awaiting_files

        bench, folder = self._bench, self._bench.station.memory.watched
        if self.worker.is_busy or folder is None:
            return
        try:
            if self._watch is None or self._watch.folder != folder:
                self._watch = Watch(bench, folder)
        except ASPlanError as error:
            self._show_trouble(error)
            return
        self.worker.submit(partial(self._watch.look, bench.lot.id, record_awaiting_files(bench)))

    def _take(self, look: "Look") -> None:
        if self._watch is None or self._watch.folder != self._bench.station.memory.watched:
            return
        name = Path(self._watch.folder.path).name[:40]
        text = trn(
            "Watched folder: {folder}, where {count} file waits",
            "Watched folder: {folder}, where {count} files wait",
            "count",
        )
        text = text if look.waiting else tr("Watched folder: {folder}")
        self.status.say(text.format(folder=name, count=look.waiting), "muted")
        if look.file or look.passed_over or look.lost:
            self._controls().take_from_folder(self._watch, look)
            self._look()

    def _show_trouble(self, error: object) -> None:
        self.status.say(tr("FILES ARE NOT BEING TAKEN. {cause}").format(cause=error), "warning")


class FolderDialog(QDialog):
    """The folder, and which of its files."""

    def __init__(self, parent: QMainWindow, bench: Bench) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Watched folder"))
        self.setMinimumWidth(560)
        take_numbers(self)
        self._bench, watched = bench, bench.station.memory.watched
        self.folder = QLineEdit(watched.path if watched else "")
        self.folder.setPlaceholderText(tr("Leave it empty to watch none"))
        self.folder.setAccessibleName(tr("Folder"))
        self.names = QLineEdit(watched.names if watched else "")
        self.names.setPlaceholderText(tr("All files of readings, or a pattern such as *.csv"))
        self.problem = Message("error")
        browse = button(tr("&Choose…"), self._browse)
        browse.setAutoDefault(False)
        row = QHBoxLayout()
        row.addWidget(self.folder)
        row.addWidget(browse)
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.accepted.connect(self._keep)
        buttons.rejected.connect(self.reject)
        about = tr(
            "Each file that the measuring machine writes to this folder goes to the lot on show, "
            "as one item. Files that are there already are not taken."
        )
        form = QFormLayout(self)
        form.addRow(Text(about))
        form.addRow(tr("Folder"), row)
        form.addRow(tr("File &names"), self.names)
        form.addRow(self.problem)
        form.addRow(buttons)

    def _browse(self) -> None:
        if folder := dialogs.folder_to_use(self, tr("Watched folder"), self.folder.text()):
            self.folder.setText(str(folder))

    def _keep(self) -> None:
        from asplan_gui.services.inspection.watching import choose_folder

        try:
            choose_folder(self._bench, self.folder.text().strip(), self.names.text().strip())
        except InputError as error:
            self.problem.say(str(error))
        else:
            self.accept()
