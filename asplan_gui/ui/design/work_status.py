"""Says that work is under way, or why there is no result, and greys the stale one."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QPushButton, QWidget

from asplan_gui.text.language import tr
from asplan_gui.ui.common.theme import set_role
from asplan_gui.ui.common.widgets import OneLine, Text

# Work that ends sooner than this shows no progress and greys nothing, so typing does not flicker.
_PATIENCE_MS = 200


class WorkStatus(QWidget):
    def __init__(self, doing: str, results: QWidget | None = None, caption: str = "") -> None:
        """`caption` stands in the status's place while there is nothing to say."""
        super().__init__()
        self._caption = OneLine("muted")
        self._caption.say(caption)
        self._doing, self._results, self._greys = doing, results, True
        self._can_cancel = False
        self.label, self.progress = Text(), QProgressBar()
        self.label.setWordWrap(False)
        self.label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.progress.setTextVisible(False)
        self.progress.setFixedSize(180, 12)
        self.progress.hide()
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self._caption, 100)
        row.addWidget(self.label, 1)
        row.addWidget(self.progress)
        self.cancel_button, self.resume_button = (
            QPushButton(tr("Cancel")),
            QPushButton(tr("Carry on")),
        )
        for each in (self.cancel_button, self.resume_button):
            each.hide()
            row.addWidget(each)
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(lambda: self._show(self._doing, working=True))

    def offer_cancel(self, cancel: Callable[[], object], resume: Callable[[], object]) -> None:
        self._can_cancel = True
        self.cancel_button.setShortcut("Esc")
        self.cancel_button.clicked.connect(lambda: cancel())
        self.resume_button.clicked.connect(lambda: resume())

    def begin(self, *, greys: bool = True, restart: bool = True) -> None:
        self._greys = greys
        if restart:
            self.progress.setValue(0)
        if not self._patience.isActive():
            self._patience.start()

    def advance(self, share: float) -> None:
        self.progress.setValue(round(100 * share))

    def end(self, problem: str = "", *, resumable: bool = False) -> None:
        self._greys = True
        self._show(problem, working=False)
        self.resume_button.setVisible(resumable)

    def _show(self, text: str, *, working: bool) -> None:
        self._patience.stop()
        self.label.setText(text)
        self._caption.setVisible(not text)
        set_role(self.label, "muted" if working else "error")
        self.progress.setVisible(working)
        self.cancel_button.setVisible(working and self._can_cancel)
        self.resume_button.hide()
        if self._results is not None:
            self._results.setEnabled(not (text and self._greys))
