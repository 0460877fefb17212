"""PySide makes each class when it is first used, and crashes if another thread meets it half made.

So the UI thread makes them all, before any other thread loads or uses Qt.
"""

import math
import time
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module

# The Qt modules that ASPlan or pyqtgraph loads. A bundle leaves some of them out.
_MODULES = ("Core", "Gui", "Widgets", "Svg", "PrintSupport", "OpenGL", "OpenGLWidgets", "Test")
_TURN_SECONDS = 0.012


def _making() -> Iterator[object]:
    for name in _MODULES:
        with suppress(ImportError):
            module = import_module(f"PySide6.Qt{name}")
            yield from (getattr(module, each, None) for each in dir(module))


_unmade = _making()


def make_qt_types(*, at_once: bool = False) -> bool:
    """Create Qt's classes for one short turn, or all `at_once`. True when none is left."""
    end = math.inf if at_once else time.perf_counter() + _TURN_SECONDS
    return all(time.perf_counter() < end for _ in _unmade)
