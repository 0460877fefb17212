"""The verdict or the query, as a word, an icon and a colour."""

from functools import partial
from html import escape

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QFontMetrics, QKeySequence, QResizeEvent, QShortcut
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLabel

from asplan_gui.services.inspection.banner import Banner, Tone
from asplan_gui.services.inspection.repairs import Action
from asplan_gui.services.inspection.wording import repair_name
from asplan_gui.text.language import tr
from asplan_gui.ui.common import theme
from asplan_gui.ui.common.theme import set_role
from asplan_gui.ui.common.widgets import Card, OneLine, Text, enlarge, keep_room
from asplan_gui.ui.inspect.bench_keys import KEYS, LIKELIEST, OTHER
from asplan_gui.ui.inspect.key_button import KeyButton

_ICON_SIZE = 80
_MOST_ANSWERS = 3
_REASON_LINES = 2


class VerdictPanel(Card):
    """The panel's height and its buttons' places never change. No gauge sends the buttons' keys."""

    answered = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.banner = Banner("", "")
        self.icon, self.headline, self.reason = QLabel(), OneLine(), Text(scale=1.15)
        enlarge(self.headline, 2.6, bold=True)
        self.reason.setAlignment(Qt.AlignmentFlag.AlignTop)
        # Measured on a word of the language, since a Chinese line is taller than the font's own.
        lines = self.reason.fontMetrics().size(0, "\n".join([tr("Details")] * _REASON_LINES))
        self.reason.setFixedHeight(lines.height() + 8)
        self._fonts = self.reason.font(), Text(scale=0.9).font()
        self.buttons = [KeyButton("", partial(self._answer, at)) for at in range(_MOST_ANSWERS)]
        self._keys: list[str] = []
        # The other keys act whether or not the banner offers them, and so belong to other widgets.
        for key in (LIKELIEST, OTHER, KEYS[Action.HOLD_TAG], KEYS[Action.DISPOSITION]):
            QShortcut(QKeySequence(key), self, partial(self._press, key)).setAutoRepeat(False)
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
        self._keys = [KEYS.get(each.action.key, OTHER) for each in banner.answers]
        if banner.is_query and not banner.awaits_reading:
            self._keys[:1] = [LIKELIEST]
        for at, each in enumerate(self.buttons):
            each.setVisible(at < len(banner.answers))
            if at < len(banner.answers):
                each.set_label(repair_name(banner.answers[at]), self._keys[at])

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_reason()

    def _fit_reason(self) -> None:
        """Use the smaller font for a reason that does not fit. The tool tip has the whole text."""
        needed = QFontMetrics(self._fonts[0]).boundingRect(
            QRect(0, 0, self.reason.width(), 1000), Qt.TextFlag.TextWordWrap, self.banner.reason
        )
        self.reason.setFont(self._fonts[needed.height() > self.reason.height()])

    def _press(self, key: str) -> None:
        if key in self._keys:
            self._answer(self._keys.index(key))

    def _answer(self, at: int) -> None:
        if at < len(self.banner.answers):
            self.answered.emit(self.banner.answers[at])
