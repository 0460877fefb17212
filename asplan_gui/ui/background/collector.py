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
# An import makes hundreds of modules. Ordinary work makes none.
_MODULES_OF_A_LIBRARY = 30
_FREED_AT_ONCE = 10_000
_holds = 0
_leaving: list[object] = []


@contextmanager
def collecting_later() -> Iterator[None]:
    """For work that keeps a great many objects for a while. To look through them would stall us."""
    global _holds
    _holds += 1
    try:
        yield
    finally:
        _holds -= 1


def free_gradually(objects: Iterable[object]) -> None:
    """Keep a great many objects beyond their owner's end. To free them at once would stall us."""
    _leaving.extend(objects)


def is_freeing() -> bool:
    """Whether any of those objects are left."""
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
            # What a library is made of lives for ever, and looking through it would stall us.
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
