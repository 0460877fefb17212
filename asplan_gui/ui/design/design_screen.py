"""The Design screen: the plan, and three pages about it. Looking at one changes nothing."""

from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QVBoxLayout, QWidget

from asplan_gui.core.errors import InputError
from asplan_gui.text.language import tr
from asplan_gui.ui.common import dialogs
from asplan_gui.ui.common.recent_plans import RecentPlans
from asplan_gui.ui.common.widgets import Message, Text, link, take_numbers
from asplan_gui.ui.design.characteristics import Characteristics
from asplan_gui.ui.design.editor import PlanEditor
from asplan_gui.ui.design.part_editor import PartEditor
from asplan_gui.ui.design.plan_document import PlanDocument
from asplan_gui.ui.design.safety_copy import SafetyCopy

if TYPE_CHECKING:
    from asplan_gui.ui.design.compare_tab import CompareTab
    from asplan_gui.ui.design.tables_tab import TablesTab
    from asplan_gui.ui.design.what_if_tab import WhatIfTab

PLAN, COMPARE, TABLES, WHAT_IF = range(4)


class DesignScreen(QWidget):
    """All pages but the first are made when first wanted, so that the window opens sooner."""

    def __init__(self, editor: PlanEditor, recent: RecentPlans, safety_copy: Path) -> None:
        super().__init__()
        take_numbers(self)
        self.editor, self.page = editor, PLAN
        self.parts = PartEditor(self.editor)
        self.characteristics = Characteristics(self.parts)
        editor.form.put_under_header(self.characteristics)
        self.document, self._safety_path = PlanDocument(self.parts, recent), safety_copy
        self.safety_copy = SafetyCopy(self.document, self.parts, safety_copy)
        self.notice, self._title = Message("warning"), Text(role="heading", scale=1.1)
        self._names = {
            COMPARE: tr("Compare plans"),
            TABLES: tr("Table of plans"),
            WHAT_IF: tr("What if?"),
        }
        self.links = {
            page: link(name, partial(self.turn_to, page)) for page, name in self._names.items()
        }
        for each in self.links.values():
            editor.links.addWidget(each)
        editor.links.addStretch()
        self.back_button = link(tr("← Back to the plan"), partial(self.turn_to, PLAN))
        self._lay_out()
        self.editor.loaded.connect(partial(self.turn_to, PLAN))
        self.editor.save_requested.connect(self.document.save)
        self.document.changed.connect(self._follow_document)
        QShortcut(QKeySequence("Esc"), self._bar, partial(self.turn_to, PLAN))
        QShortcut(QKeySequence("Ctrl+PgUp"), editor, lambda: self._step(-1))
        QShortcut(QKeySequence("Ctrl+PgDown"), editor, lambda: self._step(1))

    def _lay_out(self) -> None:
        self._bar, self._pages, self._statuses = QWidget(), QStackedWidget(), QStackedWidget()
        self._pages.addWidget(self.editor)
        self._title.setWordWrap(False)
        self._statuses.setFixedHeight(self.back_button.sizeHint().height())
        top = QHBoxLayout(self._bar)
        top.setContentsMargins(0, 0, 0, 0)
        top.addWidget(self.back_button)
        top.addWidget(self._title)
        top.addWidget(self._statuses, 1)
        self._bar.hide()
        column = QVBoxLayout(self)
        column.addWidget(self._bar)
        column.addWidget(self.notice)
        column.addWidget(self._pages, 1)

    def turn_to(self, page: int) -> None:
        """Show the plan, or one of the pages about it."""
        self.page = page
        self._bar.setVisible(page != PLAN)
        if page == PLAN:
            self._pages.setCurrentWidget(self.editor)
            return
        shown = getattr(self, {COMPARE: "compare", TABLES: "tables", WHAT_IF: "what_if"}[page])
        if page == COMPARE:
            self.compare.add_current()
        self._title.setText(self._names[page])
        self._pages.setCurrentWidget(shown)
        self._statuses.setCurrentWidget(shown.status)

    def begin(self, plan: Path | None) -> None:
        """Show the design recovered after a crash, or else this plan, or else the example."""
        problem = ""
        if self._safety_path.exists():
            try:
                self.safety_copy.recover()
                self.notice.say(
                    tr(
                        "This design was not saved last time, and has been recovered. Save it, "
                        "or choose File > New plan to discard it."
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
    def what_if(self) -> "WhatIfTab":
        from asplan_gui.ui.design.what_if_tab import WhatIfTab

        tab = WhatIfTab(self.editor)
        tab.plan_changed.connect(partial(self.turn_to, PLAN))
        self._add(tab, tab.status)
        return tab

    def _follow_document(self) -> None:
        is_real = self.document.path is not None and not self.document.is_modified
        self.editor.inspect_button.setText(tr("Inspect a lot") if is_real else tr("Practise"))
        if not self.document.is_modified:
            self.notice.say("")

    def _step(self, step: int) -> None:
        tabs = self.editor.form.types
        tabs.setCurrentIndex((tabs.currentIndex() + step) % tabs.count())

    def _add(self, page: QWidget, status: QWidget) -> None:
        self._pages.addWidget(page)
        self._statuses.addWidget(status)
