"""A document whose pages are slow to build, and so are built on a worker."""

from collections.abc import Callable
from dataclasses import dataclass

from asplan_gui.ui.reports.pages import Pages


@dataclass(frozen=True)
class Document:
    """`name` suggests a file's name. `pages` may be called on any thread."""

    name: str
    pages: Callable[[], Pages]
