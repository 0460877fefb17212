"""The answer, as a word, an icon and a colour."""

from PySide6.QtWidgets import QFrame, QGridLayout, QLabel

from asplan_gui.core.inspection.lot import Lot
from asplan_gui.text import verdicts
from asplan_gui.text.language import tr
from asplan_gui.ui.common import theme
from asplan_gui.ui.common.widgets import Text, enlarge, set_role

_ICON_SIZE = 80


class VerdictPanel(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.icon = QLabel()
        self.headline = Text()
        enlarge(self.headline, 2.6, bold=True)
        self.reason = Text(scale=1.1)
        self.setMinimumHeight(124)
        grid = QGridLayout(self)
        grid.setContentsMargins(20, 6, 20, 8)
        grid.setHorizontalSpacing(20)
        grid.addWidget(self.icon, 0, 0, 4, 1)
        grid.addWidget(self.headline, 1, 1)
        grid.addWidget(self.reason, 2, 1)
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(0, 1)
        grid.setRowStretch(3, 1)

    def show_message(self, headline: str, reason: str, verdict: str | None = None) -> None:
        self.headline.setText(headline)
        self.reason.setText(reason)
        self.icon.setVisible(verdict is not None)
        if verdict is not None:
            self.icon.setPixmap(theme.icon(verdict).pixmap(_ICON_SIZE))
        set_role(self, verdict or "card")
        for label in (self.headline, self.reason):
            set_role(label, f"on_{verdict}" if verdict else "")

    def show_lot(self, lot: Lot) -> None:
        left, decision = lot.needed - len(lot.readings), lot.decision
        if decision is None:
            headline = tr("Measure {n} more") if lot.readings else tr("Measure {n} items")
            self.show_message(
                headline.format(n=left), tr("The verdict comes when the sample is complete.")
            )
            return
        reason = "\n".join(verdicts.explanation(lot.plan, decision))
        self.show_message(verdicts.headline(decision, left), reason, decision.verdict.value)
