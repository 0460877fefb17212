"""Keeps the bench's list of parts in step with the plans folder and the recent files."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from asplan_gui.files.bench_file import PlanListing
from asplan_gui.services.inspection import catalogue
from asplan_gui.services.inspection.station import Station
from asplan_gui.text.language import tr
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common import dialogs

_REFRESH_MS = 60_000


class PartsList(QObject):
    """The folder is read on a worker. Until that ends, the bench goes by the list it last had."""

    # Why the folder cannot be read, or "".
    checked = Signal(str)

    def __init__(self, parent: QWidget, station: Station, recent: Callable[[], list[Path]]) -> None:
        super().__init__(parent)
        self._parent, self._station, self._recent = parent, station, recent
        self.worker = Worker(self)
        self.worker.finished.connect(self._take)
        self.worker.refused.connect(lambda error: self.checked.emit(str(error)))
        timer = QTimer(self, interval=_REFRESH_MS)
        timer.timeout.connect(self.refresh)
        timer.start()

    def choose_folder(self) -> None:
        """Ask for the folder whose plans every inspector can pick from."""
        if folder := dialogs.folder_to_use(
            self._parent, tr("Plans folder"), self._station.memory.folder
        ):
            self._station.remember(folder=str(folder), in_folder=())
            self.refresh()

    def refresh(self) -> None:
        """Read the files again."""
        folder, recent = self._station.memory.folder, self._recent()
        logbook = self._station.logbook
        self.worker.submit(
            lambda: (catalogue.list_issued(logbook, folder), catalogue.list_files(recent))
        )

    def _take(self, found: tuple[tuple[PlanListing, ...], tuple[PlanListing, ...]]) -> None:
        self._station.take_listings(*found)
        self.checked.emit("")
