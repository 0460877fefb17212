"""The Design screen and its tabs. Looking at one changes nothing."""

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from asplan_gui.core.errors import InputError
from asplan_gui.text.language import tr
from asplan_gui.ui.common import dialogs
from asplan_gui.ui.common.recent_plans import RecentPlans
from asplan_gui.ui.common.widgets import Message, take_numbers
from asplan_gui.ui.design.editor import PlanEditor
from asplan_gui.ui.design.part_editor import PartEditor
from asplan_gui.ui.design.plan_document import PlanDocument
from asplan_gui.ui.design.safety_copy import SafetyCopy

if TYPE_CHECKING:
    from asplan_gui.ui.design.characteristics_tab import CharacteristicsTab
    from asplan_gui.ui.design.compare_tab import CompareTab
    from asplan_gui.ui.design.tables_tab import TablesTab
    from asplan_gui.ui.design.what_if_tab import WhatIfTab

PLAN, COMPARE, TABLES, CHARACTERISTICS, WHAT_IF = range(5)


class DesignScreen(QWidget):
    """All tabs but the first are made when first wanted, so that the window opens sooner."""

    def __init__(self, editor: PlanEditor, recent: RecentPlans, safety_copy: Path) -> None:
        super().__init__()
        take_numbers(self)
        self.tabs = QTabBar()
        self.tabs.setExpanding(False)
        for name in (
            tr("Plan"),
            tr("Compare"),
            tr("Tables"),
            tr("Characteristics"),
            tr("What if?"),
        ):
            self.tabs.addTab(name)
        self.editor, self._pages, self._statuses = editor, QStackedWidget(), QStackedWidget()
        self.parts = PartEditor(self.editor)
        self.document, self._safety_path = PlanDocument(self.parts, recent), safety_copy
        self.safety_copy = SafetyCopy(self.document, self.parts, safety_copy)
        self.notice = Message("warning")
        self._add(self.editor, self.editor.status)
        self._statuses.setFixedHeight(self.tabs.sizeHint().height())
        top = QHBoxLayout()
        top.addWidget(self.tabs)
        top.addWidget(self._statuses, 1)
        column = QVBoxLayout(self)
        column.addLayout(top)
        column.addWidget(self.notice)
        column.addWidget(self._pages, 1)

        self.tabs.currentChanged.connect(self._show_tab)
        self.editor.loaded.connect(self._show_loaded)
        self.editor.compare_requested.connect(self._compare)
        self.editor.save_requested.connect(self.document.save)
        self.document.changed.connect(self._follow_document)
        QShortcut(QKeySequence("Ctrl+PgUp"), self, lambda: self._step(-1))
        QShortcut(QKeySequence("Ctrl+PgDown"), self, lambda: self._step(1))
        self.tabs.setToolTip(tr("Ctrl+PgUp and Ctrl+PgDn step through these"))

    def begin(self, plan: Path | None) -> None:
        """Show the design recovered after a crash, or else this plan, or else the example."""
        problem = ""
        if self._safety_path.exists():
            try:
                self.safety_copy.recover()
                self.notice.say(
                    tr(
                        "This design was not saved last time, and is recovered. Save it, or "
                        "choose File > New plan to let it go."
                    )
                )
                return
            except InputError as error:
                problem = str(error)
        if not (plan and self.document.open(plan)):
            self.document.new()
        if problem:
            dialogs.tell(self, problem)
            self.safety_copy.forget()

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
        tab.plan_chosen.connect(self.document.show_unsaved)
        self._add(tab, tab.status)
        return tab

    @cached_property
    def characteristics(self) -> "CharacteristicsTab":
        from asplan_gui.ui.design.characteristics_tab import CharacteristicsTab

        tab = CharacteristicsTab(self.parts)
        tab.edit_requested.connect(self._edit_characteristic)
        self._add(tab, tab.status)
        return tab

    @cached_property
    def what_if(self) -> "WhatIfTab":
        from asplan_gui.ui.design.what_if_tab import WhatIfTab

        tab = WhatIfTab(self.editor)
        tab.plan_changed.connect(lambda: self.tabs.setCurrentIndex(PLAN))
        self._add(tab, tab.status)
        return tab

    def _follow_document(self) -> None:
        is_real = self.document.path is not None and not self.document.is_modified
        self.editor.inspect_button.setText(tr("Inspect a lot") if is_real else tr("Practise"))
        if not self.document.is_modified:
            self.notice.say("")

    def _step(self, tabs: int) -> None:
        self.tabs.setCurrentIndex((self.tabs.currentIndex() + tabs) % self.tabs.count())

    def _edit_characteristic(self) -> None:
        self.tabs.setCurrentIndex(PLAN)
        name = self.editor.form.specification.characteristic.edit
        name.setFocus()
        name.selectAll()

    def _add(self, page: QWidget, status: QWidget) -> None:
        self._pages.addWidget(page)
        self._statuses.addWidget(status)

    def _show_tab(self, tab: int) -> None:
        self._turn_to(
            getattr(self, ("editor", "compare", "tables", "characteristics", "what_if")[tab])
        )

    def _turn_to(self, page: QWidget) -> None:
        self._pages.setCurrentWidget(page)
        self._statuses.setCurrentIndex(self._pages.currentIndex())

    def _show_loaded(self) -> None:
        if self.tabs.currentIndex() == CHARACTERISTICS:
            return
        with QSignalBlocker(self.tabs):
            self.tabs.setCurrentIndex(PLAN)
        self._turn_to(self.editor)

    def _compare(self) -> None:
        self.compare.add_current()
        self.tabs.setCurrentIndex(COMPARE)
