"""A document whose pictures are drawn and whose slow rest is left for a worker."""

from collections.abc import Callable
from dataclasses import dataclass

from asplan_gui.ui.reports.pages import Pages


@dataclass(frozen=True)
class Document:
    name: str
    pages: Callable[[], Pages]
