"""The answer or the question, as a word, an icon and a colour."""

from functools import partial
from html import escape

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QFontMetrics, QResizeEvent
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLabel

from asplan_gui.services.inspection.display import Banner, Tone
from asplan_gui.ui.common import theme
from asplan_gui.ui.common.theme import set_role
from asplan_gui.ui.common.widgets import Card, OneLine, Text, enlarge, keep_room
from asplan_gui.ui.inspect.key_button import KeyButton

_ICON_SIZE = 80
_KEYS = ("F5", "F6", "F7")
_REASON_LINES = 2


class VerdictPanel(Card):
    """Its height and the places of its answers never change. No gauge sends their keys."""

    answered = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.banner = Banner("", "")
        self.icon, self.headline, self.reason = QLabel(), OneLine(), Text(scale=1.15)
        enlarge(self.headline, 2.6, bold=True)
        self.reason.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.reason.setFixedHeight(_REASON_LINES * self.reason.fontMetrics().lineSpacing() + 8)
        self._fonts = self.reason.font(), Text(scale=0.9).font()
        self.buttons = [
            KeyButton("", partial(self._answer, at), key) for at, key in enumerate(_KEYS)
        ]
        answers = QHBoxLayout()
        answers.setSpacing(10)
        for each in self.buttons:
            keep_room(each)
            answers.addWidget(each, 1)
        grid = QGridLayout(self)
        grid.setContentsMargins(20, 8, 14, 10)
        grid.setHorizontalSpacing(20)
        grid.setVerticalSpacing(2)
        self.icon.setFixedWidth(_ICON_SIZE)
        grid.addWidget(self.icon, 0, 0, 3, 1)
        grid.addWidget(self.headline, 0, 1)
        grid.addWidget(self.reason, 1, 1)
        grid.addLayout(answers, 2, 1)
        grid.setColumnStretch(1, 1)
        self.setFixedHeight(self.sizeHint().height() + 4)

    def show_banner(self, banner: Banner) -> None:
        """Draw what the bench says."""
        if banner == self.banner:
            return
        before, self.banner, coloured = self.banner, banner, banner.tone is not Tone.PLAIN
        self.headline.say(banner.headline)
        if banner.reason != before.reason:
            self.reason.setText(banner.reason)
            self.reason.setToolTip(f"<p>{escape(banner.reason)}</p>")
            self._fit_reason()
        self.setAccessibleName(f"{banner.headline}. {banner.reason}")
        if banner.tone is not before.tone or self.icon.pixmap().isNull():
            name = banner.tone if coloured else "asplan"
            self.icon.setPixmap(theme.icon(name).pixmap(_ICON_SIZE))
        set_role(self, banner.tone.value)
        for label in (self.headline, self.reason):
            set_role(label, f"on_{banner.tone}" if coloured else "")
        for each, answer in zip(self.buttons, banner.answers, strict=True):
            each.setVisible(answer is not None)
            each.set_label(answer[1] if answer else "")

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_reason()

    def _fit_reason(self) -> None:
        """A long list of changes is set smaller, and is whole in the tool tip."""
        needed = QFontMetrics(self._fonts[0]).boundingRect(
            QRect(0, 0, self.reason.width(), 1000), Qt.TextFlag.TextWordWrap, self.banner.reason
        )
        self.reason.setFont(self._fonts[needed.height() > self.reason.height()])

    def _answer(self, at: int) -> None:
        if answer := self.banner.answers[at]:
            self.answered.emit(answer[0])
