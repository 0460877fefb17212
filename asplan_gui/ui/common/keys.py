"""What a key does to a field, whoever sends it."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from asplan_gui.gauges.supplier_labels import GS, RS


def ending_of(event: QKeyEvent) -> bool | None:
    """True for a key that ends a line, False for one that ends only a field, and else None."""
    if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or event.text() in ("\r", "\n"):
        return True
    plain = not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
    return False if plain and event.key() in (Qt.Key.Key_Tab, Qt.Key.Key_Down) else None


def text_of(event: QKeyEvent) -> str:
    """What the key types. Windows reports AltGr as Ctrl and Alt together."""
    held, keys = event.modifiers(), Qt.KeyboardModifier
    is_command = bool(held & keys.ControlModifier) != bool(held & keys.AltModifier)
    return separator_of(event) or event.text() * (event.text().isprintable() and not is_command)


def separator_of(event: QKeyEvent) -> str:
    """The picture of a label's separator, which a scanner sends as Ctrl+] or Ctrl+^, or ""."""
    if event.modifiers() & Qt.KeyboardModifier.ControlModifier and not event.text().strip("]^"):
        keys: dict[int, str] = {Qt.Key.Key_BracketRight: GS, Qt.Key.Key_AsciiCircum: RS}
        if not event.modifiers() & Qt.KeyboardModifier.AltModifier:
            return keys.get(event.key(), "")
    return {"\x1d": GS, "\x1e": RS}.get(event.text(), "")
