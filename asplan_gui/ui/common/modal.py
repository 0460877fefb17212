"""Dialogs that block their window without losing its keys.

Qt drops every key that is sent to a window behind a modal dialog, as happens until the dialog has
the focus. A gauge's reading would go with them. So these dialogs are not modal to Qt, and a guard
on the window refuses its clicks and shortcuts and hands its keys on.
"""

from PySide6.QtCore import QEvent, QEventLoop, QObject, Qt
from PySide6.QtWidgets import QApplication, QDialog, QWidget

# Sent to the blocked window, so that its key router can watch the dialog's keys too.
DIALOG_OPENED = QEvent.Type(QEvent.registerEventType())
_KINDS = QEvent.Type
_KEYS = (_KINDS.KeyPress, _KINDS.KeyRelease)
_PRESSES = (_KINDS.MouseButtonPress, _KINDS.MouseButtonDblClick, _KINDS.TouchBegin, _KINDS.Close)
_REFUSED = (*_PRESSES, _KINDS.Wheel, _KINDS.ContextMenu, _KINDS.DragEnter, _KINDS.Drop)
_open: list[QDialog] = []


def open_dialog() -> QWidget | None:
    """The innermost dialog that awaits an answer."""
    return QApplication.activeModalWidget() or (_open[-1] if _open else None)


def show_blocking(dialog: QDialog) -> None:
    """Show the dialog, and block its parent's window until it is hidden."""
    dialog.setWindowModality(Qt.WindowModality.NonModal)
    _Guard(dialog)
    dialog.show()
    if dialog.focusWidget() is None:
        # Qt would do this only once the dialog is active, which could be in the middle of a line.
        dialog.focusNextChild()
    if (parent := dialog.parentWidget()) is not None:
        QApplication.sendEvent(parent.window(), QEvent(DIALOG_OPENED))


def run(dialog: QDialog) -> bool:
    """As `QDialog.exec`: wait for the answer, and return whether it was accepted."""
    loop = QEventLoop()
    dialog.finished.connect(loop.quit)
    show_blocking(dialog)
    loop.exec(QEventLoop.ProcessEventsFlag.DialogExec)
    return dialog.result() == QDialog.DialogCode.Accepted


class _Guard(QObject):
    def __init__(self, dialog: QDialog) -> None:
        super().__init__(dialog)
        self._dialog, parent = dialog, dialog.parentWidget()
        self._blocked = parent.window().windowHandle() if parent else None
        _open.append(dialog)
        dialog.destroyed.connect(lambda: _forget(dialog))
        for watched in filter(None, (dialog, self._blocked)):
            watched.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind, top = event.type(), open_dialog()
        if watched is self._dialog:
            # Minimising hides a dialog too, but only spontaneously.
            if kind == _KINDS.Hide and not event.spontaneous():
                _forget(self._dialog)
            return False
        if top is None or self._dialog not in _open:
            return False
        if kind in _KEYS:
            QApplication.sendEvent(top.focusWidget() or top, event)
        elif kind in _PRESSES:
            top.raise_()
            top.activateWindow()
        # Accepting a ShortcutOverride event stops the key from acting as a shortcut.
        if blocks := kind in (*_KEYS, *_REFUSED, _KINDS.ShortcutOverride):
            event.setAccepted(kind not in _REFUSED)
        return blocks


def _forget(dialog: QDialog) -> None:
    _open[:] = [each for each in _open if each is not dialog]
