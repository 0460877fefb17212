"""Garbage collection on the UI thread only: on a worker it could destroy a widget, and crash."""

import gc
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QObject, QTimer

_INTERVAL_MS = 100
# A full collection can stall the window, and seldom finds much.
_OLDEST, _SECONDS_BETWEEN_FULL = 2, 60
# Importing a library adds hundreds of modules. Ordinary work adds none.
_MODULES_OF_A_LIBRARY = 30
_holds = 0


@contextmanager
def collecting_later() -> Iterator[None]:
    """Pause garbage collection during work that holds many objects: scanning them stalls the UI."""
    global _holds
    _holds += 1
    try:
        yield
    finally:
        _holds -= 1


class Collector(QObject):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.disable()
        self._modules = 0
        self._next_full_collection = time.monotonic() + _SECONDS_BETWEEN_FULL
        timer = QTimer(self, interval=_INTERVAL_MS)
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        if _holds:
            return
        if len(sys.modules) > self._modules + _MODULES_OF_A_LIBRARY:
            # A library's objects live for ever, and scanning them would stall the UI.
            self._modules = len(sys.modules)
            gc.freeze()
        due = zip(gc.get_count(), gc.get_threshold(), strict=True)
        generations = [number for number, (count, most) in enumerate(due) if count > most]
        if generations[-1:] == [_OLDEST]:
            if time.monotonic() < self._next_full_collection:
                generations.pop()
            else:
                self._next_full_collection = time.monotonic() + _SECONDS_BETWEEN_FULL
        if generations:
            gc.collect(generations[-1])
