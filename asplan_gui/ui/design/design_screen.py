"""The Design screen and its tabs. Looking at one changes nothing."""

from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from asplan_gui.text.language import tr
from asplan_gui.ui.common.widgets import take_numbers
from asplan_gui.ui.design.editor import PlanEditor
from asplan_gui.ui.design.part_editor import PartEditor

if TYPE_CHECKING:
    from asplan_gui.ui.design.checks_tab import ChecksTab
    from asplan_gui.ui.design.compare_tab import CompareTab
    from asplan_gui.ui.design.tables_tab import TablesTab
    from asplan_gui.ui.design.what_if_tab import WhatIfTab

PLAN, COMPARE, TABLES, CHECKS, WHAT_IF = range(5)


class DesignScreen(QWidget):
    """All tabs but the first are made when first wanted, so that the window opens sooner."""

    plan_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        take_numbers(self)
        self.tabs = QTabBar()
        self.tabs.setExpanding(False)
        for name in (tr("Plan"), tr("Compare"), tr("Tables"), tr("Checks"), tr("What if?")):
            self.tabs.addTab(name)
        self.editor, self._pages, self._statuses = PlanEditor(), QStackedWidget(), QStackedWidget()
        self.parts = PartEditor(self.editor)
        self._add(self.editor, self.editor.status)
        self._statuses.setFixedHeight(self.tabs.sizeHint().height())
        top = QHBoxLayout()
        top.addWidget(self.tabs)
        top.addWidget(self._statuses, 1)
        column = QVBoxLayout(self)
        column.addLayout(top)
        column.addWidget(self._pages, 1)

        self.tabs.currentChanged.connect(self._show_tab)
        self.editor.loaded.connect(self._show_loaded)
        self.editor.compare_requested.connect(self._compare)

    @cached_property
    def compare(self) -> "CompareTab":
        from asplan_gui.ui.design.compare_tab import CompareTab

        tab = CompareTab(self.editor)
        self._add(tab, tab.status)
        return tab

    @cached_property
    def tables(self) -> "TablesTab":
        from asplan_gui.ui.design.tables_tab import TablesTab

        tab = TablesTab(self.editor.form)
        tab.plan_chosen.connect(self.plan_chosen)
        self._add(tab, tab.status)
        return tab

    @cached_property
    def checks(self) -> "ChecksTab":
        from asplan_gui.ui.design.checks_tab import ChecksTab

        tab = ChecksTab(self.parts)
        tab.edit_requested.connect(self._edit_check)
        self._add(tab, tab.status)
        return tab

    @cached_property
    def what_if(self) -> "WhatIfTab":
        from asplan_gui.ui.design.what_if_tab import WhatIfTab

        tab = WhatIfTab(self.editor)
        tab.plan_changed.connect(lambda: self.tabs.setCurrentIndex(PLAN))
        self._add(tab, tab.status)
        return tab

    def _edit_check(self) -> None:
        self.tabs.setCurrentIndex(PLAN)
        name = self.editor.form.specification.characteristic.edit
        name.setFocus()
        name.selectAll()

    def _add(self, page: QWidget, status: QWidget) -> None:
        self._pages.addWidget(page)
        self._statuses.addWidget(status)

    def _show_tab(self, tab: int) -> None:
        self._turn_to(getattr(self, ("editor", "compare", "tables", "checks", "what_if")[tab]))

    def _turn_to(self, page: QWidget) -> None:
        self._pages.setCurrentWidget(page)
        self._statuses.setCurrentIndex(self._pages.currentIndex())

    def _show_loaded(self) -> None:
        if self.tabs.currentIndex() == CHECKS:
            return
        with QSignalBlocker(self.tabs):
            self.tabs.setCurrentIndex(PLAN)
        self._turn_to(self.editor)

    def _compare(self) -> None:
        self.compare.add_current()
        self.tabs.setCurrentIndex(COMPARE)
