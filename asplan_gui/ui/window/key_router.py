"""The one place that decides where a key goes, in every screen, dialog and menu.

It filters the widget that has the focus, and not the application: a filter there would take the
interpreter from the workers for every event of every paint.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence, QWindow
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QFileDialog,
    QLineEdit,
    QMenu,
    QWidget,
)

from asplan_gui.services.inspection.bench import Bench
from asplan_gui.services.inspection.defects import CLASS_KEYS, FAIL, PASS
from asplan_gui.services.inspection.entries import QueryCause
from asplan_gui.services.inspection.keys import MACHINE_SECONDS, Line, Typing
from asplan_gui.ui.common import modal
from asplan_gui.ui.common.fields import LinesEdit
from asplan_gui.ui.common.keys import ending_of, text_of
from asplan_gui.ui.common.widgets import KEEPS_KEYS, REFUSES_LABELS, SEARCHES, TAKES_NUMBERS
from asplan_gui.ui.inspect.entry_box import EntryBox

if TYPE_CHECKING:
    from asplan_gui.ui.inspect.inspect_screen import InspectScreen

_MODIFIERS = (
    Qt.Key.Key_Shift,
    Qt.Key.Key_Control,
    Qt.Key.Key_AltGr,
    Qt.Key.Key_CapsLock,
    Qt.Key.Key_NumLock,
)
_MARKS: dict[int, str] = {Qt.Key.Key_F11: PASS, Qt.Key.Key_F12: FAIL}
_CLASSES = {key: each.value for each, key in CLASS_KEYS.items() if key != "F12"}


class KeyRouter(QObject):
    """A text field keeps its keys unless they are a reading or a mark. The rest go to the bench.

    `screen` makes the Inspect screen if need be. `keeps_keys` says whether the screen on show
    keeps keys even outside a text field, as Design does while the bench has no plan or a practice
    lot.
    """

    def __init__(
        self,
        window: QWidget,
        bench: Bench,
        screen: Callable[[], "InspectScreen"],
        keeps_keys: Callable[[], bool],
    ) -> None:
        super().__init__(window)
        self._window, self._bench, self._screen, self._keeps_keys = (
            window,
            bench,
            screen,
            keeps_keys,
        )
        self._typing, self._text_before = Typing(), ""
        self._typed_into: QWidget | None = None
        self._scanned: list[str] = []
        self._box: EntryBox | None = None
        self._top, self._line_ended = window, -1.0
        self._watch(window)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow_focus)
        application.focusWindowChanged.connect(self._follow_window)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind == modal.DIALOG_OPENED and (dialog := modal.open_dialog()) is not None:
            # A new dialog is sent keys before it has the focus.
            for each in (dialog, *dialog.findChildren(QWidget)):
                if each is dialog or each.focusPolicy() != Qt.FocusPolicy.NoFocus:
                    each.installEventFilter(self)
        if kind == QEvent.Type.FocusOut:
            # A menu takes the keys without taking the focus.
            self._watch(QApplication.activePopupWidget())
        if watched is self._typed_into and _ends_typing(event):
            self._typed_into = None
        if kind != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        assert isinstance(watched, QWidget)
        # Keep a reference to the popup, or PySide forgets the list that Qt made inside it.
        self._top = watched.window()
        if isinstance(watched, QMenu) and not watched.isVisible():
            # A menu that has closed is still sent the keys that were on their way to it.
            top = modal.open_dialog() or self._window
            QApplication.sendEvent(top.focusWidget() or top, event)
            return True
        if event.key() in _MARKS and self._bench.record is not None:
            if not event.isAutoRepeat():
                key = QKeySequence(event.keyCombination()).toString()
                self._screen().controls.mark(_CLASSES.get(key, _MARKS[event.key()]))
            return True
        if isinstance(watched, EntryBox):
            self._box = watched
        if watched is self._box or not _is_first_to_get_keys(watched):
            return False
        # A line that has begun at the bench ends there, wherever the focus has gone meanwhile.
        goes_on = self._box is not None and self._box.is_mid_line(event.timestamp() / 1000)
        if _keeps_its_text(watched) and not goes_on:
            return self._look_for_stray(watched, event)
        return self._pass_to_bench(watched, event)

    def _follow_focus(self, _: QWidget | None, widget: QWidget | None) -> None:
        self._scanned = []
        self._watch(widget)

    def _follow_window(self, _: QWindow | None) -> None:
        # A dialog may have no widget that takes the focus.
        self._watch(modal.open_dialog())

    def _watch(self, widget: QWidget | None) -> None:
        owner: QObject | None = widget
        while owner is not None and owner is not self._window:
            owner = owner.parent()
        if widget is not None and owner is not None:
            for each in (
                widget,
                *(widget.findChildren(QMenu) if isinstance(widget, QMenu) else ()),
            ):
                each.installEventFilter(self)

    def _pass_to_bench(self, widget: QWidget, event: QKeyEvent) -> bool:
        text, ends = text_of(event), ending_of(event) is not None
        if not (text or ends) or (self._keeps_keys() and widget.window() is self._window):
            return False
        self._box = box = self._screen().entry.box
        time = event.timestamp() / 1000
        # With nothing typed, these keys work the button or the list that has the focus. The second
        # half of a machine's CR LF must not.
        if not box.text() and (ends or text == " "):
            return ends and 0 < time - self._line_ended <= MACHINE_SECONDS
        if ends:
            self._line_ended = time
        box.event(event)
        return True

    def _look_for_stray(self, widget: QWidget, event: QKeyEvent) -> bool:
        if widget is not self._typed_into:
            self._typed_into, self._typing = widget, Typing()
            self._text_before = widget.text() if isinstance(widget, QLineEdit | LinesEdit) else ""
        time, ends_line = event.timestamp() / 1000, ending_of(event)
        if text := text_of(event):
            self._typing.add(text, time)
        elif event.key() not in _MODIFIERS:
            # After any other key, the keys so far no longer say what the field holds.
            self._typed_into = None
        return ends_line is not None and self._take_stray(widget, time, ends_line)

    def _take_stray(self, widget: QWidget, time: float, ends_line: bool) -> bool:
        typing, scene, takes_numbers = self._typing, self._bench.scene, _has(widget, TAKES_NUMBERS)
        burst = typing.burst(time) if len(typing.burst(time)) > 2 else ""
        is_popup = widget.window().windowType() == Qt.WindowType.Popup
        # A lot size may look like a numeric lot number.
        may_be_label = burst == typing.text and not (takes_numbers and burst.isdigit())
        is_label = may_be_label and (is_popup or _has(widget, REFUSES_LABELS))
        is_label = is_label and scene.is_label(burst)
        is_hidden = isinstance(widget, QLineEdit) and widget.echoMode() != QLineEdit.EchoMode.Normal
        is_wanted = is_label or is_hidden or not takes_numbers or self._bench.is_measuring
        if self._bench.record is None or not is_wanted:
            return False
        stray = typing.stray_reading(scene.scale, time, takes_numbers=takes_numbers)
        stray = burst if is_label or (is_popup and burst) else stray
        if not stray:
            if widget.property(SEARCHES) and typing.text and typing.burst(time) == typing.text:
                self._scanned.append(typing.text)
            return False
        if isinstance(widget, QLineEdit | LinesEdit):
            modified, all_of_it = widget.isModified(), stray == typing.text
            widget.setText(self._text_before if all_of_it else widget.text().replace(stray, "", 1))
            widget.setModified(modified)
        controls = self._screen().controls
        is_sure = is_label or (not takes_numbers and typing.is_surely_reading(scene.scale, time))
        # A reading after scans shows that the scans were labels for the bench, not searches.
        scanned, self._scanned, self._line_ended = self._scanned, [], time
        for label in scanned if is_sure else ():
            controls.enter(Line(label))
        controls.enter(Line(stray, ends_line), None if is_sure else QueryCause.MAYBE_READING)
        return True


def _is_first_to_get_keys(widget: QWidget) -> bool:
    """A key that a widget ignores comes again to each of its parents, and is routed only once."""
    return widget.window().focusWidget() in (None, widget) or isinstance(widget, QMenu)


def _keeps_its_text(widget: QWidget) -> bool:
    """Whether the widget takes typing: a field, or a list that finds an item by its letters."""
    window = widget.window()
    searches = window.windowType() == Qt.WindowType.Popup or isinstance(window, QFileDialog)
    is_editable = isinstance(widget, QComboBox) and widget.isEditable()
    is_field = is_editable or isinstance(widget, QLineEdit | LinesEdit | QAbstractSpinBox)
    return searches or is_field or bool(window.property(KEEPS_KEYS))


def _has(widget: QWidget | None, name: str) -> bool:
    """Whether the widget or one of its parents has this property."""
    return widget is not None and (bool(widget.property(name)) or _has(widget.parentWidget(), name))


def _ends_typing(event: QEvent) -> bool:
    """Whether the event ends a typed line. Losing the focus to a window or a popup does not."""
    if isinstance(event, QFocusEvent) and event.lostFocus():
        return event.reason() not in (
            Qt.FocusReason.ActiveWindowFocusReason,
            Qt.FocusReason.PopupFocusReason,
        )
    return event.type() in (QEvent.Type.MouseButtonPress, QEvent.Type.Hide)
