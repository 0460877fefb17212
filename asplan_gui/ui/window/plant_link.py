"""The plant in the window: its address, the state of syncing in the status bar, and publishing."""

from functools import partial
from html import escape

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QInputDialog, QMainWindow

from asplan_gui.core.errors import ASPlanError
from asplan_gui.core.model.part import Part
from asplan_gui.services.records import syncing
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.people import are_people_on
from asplan_gui.services.records.sync_loop import SyncLoop, SyncNews
from asplan_gui.text.language import tr
from asplan_gui.ui.background.tasks import wait_for
from asplan_gui.ui.common import dialogs, modal
from asplan_gui.ui.common.widgets import Message
from asplan_gui.ui.signing.signature import engineers_signature

_LONGEST_PROBLEM = 70


class PlantLink(QObject):
    """Idle and hidden if no plant is joined. `arrived` means the records may have changed."""

    arrived = Signal()
    _news_came = Signal(object)

    def __init__(self, window: QMainWindow, logbook: Logbook) -> None:
        super().__init__(window)
        self._window, self._logbook = window, logbook
        self._loop: SyncLoop | None = None
        self.url, self.status = "", Message()
        self.status.setWordWrap(False)
        window.statusBar().setContentsMargins(0, 0, 8, 0)
        window.statusBar().addPermanentWidget(self.status)
        self._news_came.connect(self._show, Qt.ConnectionType.QueuedConnection)
        self._start()

    def nudge(self) -> None:
        """Tell the sync loop that there may be something to send."""
        if self._loop is not None:
            self._loop.nudge()

    def stop(self) -> None:
        """Sync no more."""
        if self._loop is not None:
            self._loop.stop()
            self._loop = None

    def set_up(self) -> None:
        """Ask for the plant's address, and try it."""
        dialog = QInputDialog(self._window)
        dialog.setWindowTitle(tr("Shared records"))
        dialog.setLabelText(
            tr(
                "The plant's database, as postgresql://USER@HOST/DATABASE, with no password.\n"
                "All of this station's records are sent to it. Leave it empty to share none."
            )
        )
        dialog.setTextValue(self.url)
        url = dialog.textValue() if modal.run(dialog) else None
        dialog.deleteLater()
        if url is not None:
            wait_for(self._window, tr("Connecting…"), partial(syncing.join, self._logbook, url))
            self._start()

    def publish(self, plan: Part | None) -> None:
        """Give every station this plan. None stands for one that is not saved."""
        if plan is None:
            dialogs.tell(self._window, tr("Save the plan first. Only a saved plan is published."))
            return
        text = tr(
            "Publish revision {revision} of {part}? Every station will judge its next lot by it."
        )
        text = text.format(revision=plan.header.revision, part=plan.name)
        if are_people_on(self._logbook):
            is_wanted = bool(signature := engineers_signature(self._window, self._logbook, text))
        else:
            signature = None
            is_wanted = bool(dialogs.ask(self._window, text, {"publish": tr("&Publish")}))
        if is_wanted:
            job = partial(syncing.publish, self._logbook, plan, signature)
            if done := wait_for(self._window, tr("Publishing…"), job):
                dialogs.inform(self._window, done.result.text)
            self.nudge()
            self.arrived.emit()

    def _start(self) -> None:
        self.stop()
        try:
            self.url = syncing.plant_of(self._logbook)
        except ASPlanError as error:
            self.url = ""
            self.status.say(str(error), "warning")
            return
        self.status.say("")
        if self.url:
            self._loop = SyncLoop(self._logbook, self.url, self._news_came.emit)
        self.arrived.emit()

    def _show(self, news: SyncNews) -> None:
        if self._loop is None:
            return
        cut = "…" * (len(news.problem) > _LONGEST_PROBLEM)
        text = f"{news.text} {news.problem[:_LONGEST_PROBLEM]}{cut}".strip()
        self.status.say(text, "warning" if news.problem else "muted")
        self.status.setToolTip(news.problem and f"<p>{escape(news.problem)}</p>")
        if news.may_have_fetched:
            self.arrived.emit()
