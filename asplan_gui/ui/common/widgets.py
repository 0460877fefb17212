"""Small widgets that every screen shares."""

from collections.abc import Callable, Mapping
from html import escape

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeySequence, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QLabel,
    QMenu,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QTextBrowser,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from asplan_gui.ui.common.theme import ground_of, set_role

# Large enough for a gloved finger.
BUTTON_HEIGHT = 34
_TITLE_BAR = 40
_ROUNDING_PIXELS = 3
# Properties that tell `KeyRouter` what a field is for.
TAKES_NUMBERS, SEARCHES, REFUSES_LABELS = "takes_numbers", "searches", "refuses_labels"
# Of a dialog that asks for a password, which must never be typed onto the tape.
KEEPS_KEYS = "keeps_keys"


def side_width(widget: QWidget) -> int:
    """The width of a screen's left-hand column."""
    return widget.fontMetrics().horizontalAdvance("0") * 46


def scroller(content: QWidget) -> QScrollArea:
    """A frameless scroll area that takes no focus."""
    made = QScrollArea(widgetResizable=True)
    made.setFrameShape(QFrame.Shape.NoFrame)
    made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    made.setWidget(content)
    return made


class _Squeezable(QWidget):
    def hasHeightForWidth(self) -> bool:
        # Wrapping labels would otherwise make a scroll area give everything its preferred height.
        return False


def last_resort_scroller(content: QWidget) -> QScrollArea:
    """Scrolls only where the content cannot shrink to fit, as on a much enlarged screen."""
    outer, inner = QWidget(), _Squeezable()
    for parent, child in ((inner, content), (outer, inner)):
        column = QVBoxLayout(parent)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(child)
    return scroller(outer)


def fit_to_screen(window: QWidget, width: int, height: int) -> None:
    """Give the window this size, or as much of it as the screen has."""
    room = window.screen().availableSize()
    window.resize(min(width, room.width()), min(height, room.height() - _TITLE_BAR))


def side_scroller(form: QWidget) -> QScrollArea:
    """A screen's left-hand column, which scrolls if the form is tall."""
    made = scroller(form)

    def make_room() -> None:
        """Some fonts and languages need more room, and so may a field that is shown later."""
        needed = form.minimumSizeHint().width() + made.verticalScrollBar().sizeHint().width()
        made.setFixedWidth(max(side_width(form), needed, made.minimumWidth()))

    make_room()
    made.horizontalScrollBar().rangeChanged.connect(make_room)
    return made


def enlarge(widget: QWidget, scale: float, *, bold: bool = False) -> None:
    """Scale the widget's font."""
    font = widget.font()
    font.setPointSizeF(font.pointSizeF() * scale)
    font.setBold(bold)
    widget.setFont(font)


class Text(QLabel):
    """A wrapping label that never reads its text as markup, since some of it is the user's."""

    def __init__(self, text: str = "", role: str = "", scale: float = 1.0) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        self.setWordWrap(True)
        # An unbroken run of the user's text must not widen the window.
        self.setMinimumWidth(1)
        set_role(self, role)
        if scale != 1:
            enlarge(self, scale, bold=role == "heading")


class Message(Text):
    """A label that takes no room while it has nothing to say."""

    said = Signal()

    def __init__(self, role: str = "error") -> None:
        super().__init__(role=role)
        self.hide()

    def say(self, text: str, role: str | None = None) -> None:
        """With no text, the message takes no room."""
        if role is not None:
            set_role(self, role)
        if text or self.text():
            self.setText(text)
            self.setVisible(bool(text))
            self.said.emit()


class Prompt(QWidget):
    """A question with its answers, which waits without getting in the way of typing."""

    def __init__(self, answers: Mapping[str, Callable[[], object]], *, wide: bool = False) -> None:
        super().__init__()
        self.label = Text(role="warning")
        self.buttons = [button(text, chosen) for text, chosen in answers.items()]
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self.label, 0, 0, 1, 1 if wide else len(answers))
        for at, each in enumerate(self.buttons):
            grid.addWidget(each, *((0, at + 1) if wide else (1, at)))
        grid.setColumnStretch(0, int(wide))
        self.hide()

    def say(self, text: str) -> None:
        """With no text, the prompt and its buttons are hidden."""
        self.label.setText(text)
        self.setVisible(bool(text))


class Card(QFrame):
    """A rounded panel, in the colour of its role."""

    def __init__(self, role: str = "card") -> None:
        super().__init__()
        set_role(self, role)

    def paintEvent(self, event: QPaintEvent) -> None:
        fill, outline = ground_of(self.property("role"))
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(outline))
            painter.setBrush(QColor(fill))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)


def button(text: str, clicked: Callable[[], object], shortcut: str = "") -> QPushButton:
    """A button that a gloved finger can hit."""
    made = QPushButton(text)
    made.setMinimumHeight(BUTTON_HEIGHT)
    made.clicked.connect(lambda: clicked())
    if shortcut:
        made.setShortcut(QKeySequence(shortcut))
        made.setToolTip(made.shortcut().toString(QKeySequence.SequenceFormat.NativeText))
    return made


def link(text: str, clicked: Callable[[], object] | None = None) -> QToolButton:
    """A quiet button, for what is seldom wanted."""
    made = QToolButton(autoRaise=True)
    made.setText(text)
    set_role(made, "link")
    if clicked is not None:
        made.clicked.connect(lambda: clicked())
    return made


def give_menu(owner: QPushButton, menu: QMenu) -> None:
    """Attach the menu. Plain `setMenu` leaves the button looking pressed after its shortcut."""
    owner.setMenu(menu)
    menu.aboutToHide.connect(owner.update)


def stacked(holder: QWidget, *widgets: QWidget) -> QWidget:
    """Put widgets one above the other in `holder`, with no margin."""
    column = QVBoxLayout(holder)
    column.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        column.addWidget(widget)
    return holder


def keep_room(widget: QWidget) -> None:
    """Let the widget keep its place while it is hidden, so that nothing beside it moves."""
    policy = widget.sizePolicy()
    policy.setRetainSizeWhenHidden(True)
    widget.setSizePolicy(policy)


def take_numbers(widget: QWidget) -> None:
    """Mark the widget and its children as taking numbers, which are then not stray readings."""
    widget.setProperty(TAKES_NUMBERS, True)


class OneLine(Text):
    """One line of text that is cut short to fit, and is whole in its tool tip."""

    def __init__(self, role: str = "", scale: float = 1.0) -> None:
        super().__init__("", role, scale)
        self.setWordWrap(False)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.whole = ""

    def say(self, text: str) -> None:
        """Show as much of the text as fits."""
        if text != self.whole:
            self.whole = text
            self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        text = self.whole
        shown = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, self.width())
        self.setText(shown)
        self.setToolTip("" if shown == text else f"<p>{escape(text)}</p>")


class ReportView(QTextBrowser):
    """Formatted text, with no scroll bar for the pixel by which Qt makes a table too wide."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setTabChangesFocus(True)
        self.horizontalScrollBar().rangeChanged.connect(self._follow_width)

    def _follow_width(self, _: int, beyond: int) -> None:
        policy = Qt.ScrollBarPolicy
        self.setHorizontalScrollBarPolicy(
            policy.ScrollBarAsNeeded if beyond > _ROUNDING_PIXELS else policy.ScrollBarAlwaysOff
        )


class Fold(QWidget):
    """Controls that stay folded away under their heading until they are wanted."""

    def __init__(self, heading: str, *content: QWidget) -> None:
        super().__init__()
        self.button, self._content = QToolButton(autoRaise=True), content
        self.button.setText(heading)
        self.button.setCheckable(True)
        self.button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.button.toggled.connect(self._follow)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (self.button, *content):
            column.addWidget(widget)
        self._follow(False)

    def unfold(self) -> None:
        """Show the controls."""
        self.button.setChecked(True)

    def _follow(self, unfolded: bool) -> None:
        self.button.setArrowType(Qt.ArrowType.DownArrow if unfolded else Qt.ArrowType.RightArrow)
        for widget in self._content:
            widget.setVisible(unfolded)
