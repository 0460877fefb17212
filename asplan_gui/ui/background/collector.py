"""Garbage collection on the UI thread only: on a worker it could destroy a widget, and crash."""

import gc
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import QObject, QTimer

_INTERVAL_MS = 100
# A full collection can stall the window, and seldom finds much.
_OLDEST, _SECONDS_BETWEEN_FULL = 2, 60
# Importing a library adds hundreds of modules. Ordinary work adds none.
_MODULES_OF_A_LIBRARY = 30
_FREED_AT_ONCE = 10_000
_holds = 0
_leaving: list[object] = []


@contextmanager
def collecting_later() -> Iterator[None]:
    """Pause garbage collection during work that holds many objects: scanning them stalls the UI."""
    global _holds
    _holds += 1
    try:
        yield
    finally:
        _holds -= 1


def free_gradually(objects: Iterable[object]) -> None:
    """Free many objects in batches after their owner is gone: all at once would stall the UI."""
    _leaving.extend(objects)


def is_freeing() -> bool:
    """Whether any objects given to `free_gradually` are still to be freed."""
    return bool(_leaving)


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
        if _leaving:
            del _leaving[-_FREED_AT_ONCE:]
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
