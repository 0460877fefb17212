"""Says that work is under way, or why there is no result, and greys the stale one."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QWidget

from asplan_gui.ui.widgets import Text, set_role

# Work that ends sooner than this shows no progress and greys nothing, so typing does not flicker.
_PATIENCE_MS = 200


class WorkStatus(QWidget):
    def __init__(self, doing: str, results: QWidget | None = None) -> None:
        super().__init__()
        self._doing, self._results, self._greys = doing, results, True
        self.label, self.progress = Text(), QProgressBar()
        self.label.setWordWrap(False)
        self.label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.progress.setTextVisible(False)
        self.progress.setFixedSize(180, 12)
        self.progress.hide()
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.label, 1)
        row.addWidget(self.progress)
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(lambda: self._show(self._doing, working=True))

    def begin(self, *, greys: bool = True) -> None:
        self._greys = greys
        self.progress.setValue(0)
        if not self._patience.isActive():
            self._patience.start()

    def advance(self, share: float) -> None:
        self.progress.setValue(round(100 * share))

    def end(self, problem: str = "") -> None:
        self._greys = True
        self._show(problem, working=False)

    def _show(self, text: str, *, working: bool) -> None:
        self._patience.stop()
        self.label.setText(text)
        set_role(self.label, "muted" if working else "error")
        self.progress.setVisible(working)
        if self._results is not None:
            self._results.setEnabled(not (text and self._greys))
