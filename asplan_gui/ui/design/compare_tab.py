"""The Compare page: any number of plans, side by side."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.plan import Plan
from asplan_gui.files.measurements.grid import column_letter
from asplan_gui.files.plan_file import open_part
from asplan_gui.services.design.comparing import Compared, by_every_method, compare
from asplan_gui.text.figures import proportion
from asplan_gui.text.language import local, tr
from asplan_gui.text.names import distinct_names
from asplan_gui.text.plans import sizes_text
from asplan_gui.text.risks import achieved
from asplan_gui.text.words import words_of
from asplan_gui.ui.background.tasks import wait_for
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common import dialogs
from asplan_gui.ui.common.dialogs import plan_kinds
from asplan_gui.ui.common.rows_table import RowsTable, Shown
from asplan_gui.ui.common.widgets import button
from asplan_gui.ui.design.compare_plots import ComparePlots, Lettered
from asplan_gui.ui.design.editor import PlanEditor
from asplan_gui.ui.design.work_status import WorkStatus


class CompareTab(QWidget):
    def __init__(self, editor: PlanEditor) -> None:
        super().__init__()
        self._editor = editor
        # Each plan keeps its number, and so its letter and colour, and the name of any file.
        self._plans: dict[Plan, tuple[int, str]] = {}
        self._next_choice = 0
        self._compared: dict[str, Lettered] = {}
        self.plots, self.table = ComparePlots(), RowsTable(tr("Compared plans"))
        self.status = WorkStatus(tr("Comparing…"), self.plots)
        self.current_button = button(tr("Add the plan in the form"), self.add_current)
        self.methods_button = button(tr("Add every type and method"), self.add_every_method)
        self.remove_button = button(tr("Remove"), self._remove)
        buttons = QHBoxLayout()
        for each in (
            self.current_button,
            self.methods_button,
            button(tr("Add saved plans…"), self.add_saved),
        ):
            buttons.addWidget(each)
        buttons.addStretch()
        buttons.addWidget(self.remove_button)
        buttons.addWidget(button(tr("Remove all"), self._clear))
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.plots, 1)
        column.addWidget(self.table)
        column.addLayout(buttons)

        self.worker = Worker(self)
        self.worker.progressed.connect(self.status.advance)
        self.worker.finished.connect(self._show)
        self.worker.crashed.connect(lambda: self.status.end(tr("The plans could not be compared.")))
        self.table.row_chosen.connect(self._draw)
        editor.changed.connect(self._follow_editor)
        self._show([])

    def add_current(self) -> None:
        """Add the plan that is in the form."""
        if self._editor.plan is not None:
            self._add([(self._editor.plan, "")])

    def add_every_method(self) -> None:
        """Add each method's plan for the form's requirement."""
        if (plan := self._editor.plan) is None:
            return
        if designed := wait_for(self, tr("Designing…"), partial(by_every_method, plan)):
            self._add([(each, "") for each in designed.result])

    def add_saved(self) -> None:
        """Ask for plan files, and add those that open."""
        opened: list[tuple[Plan, str]] = []
        problems = []
        for path in dialogs.files_to_open(self, tr("Add saved plans"), plan_kinds()):
            try:
                part = open_part(path)
                names = part.names if part.has_several else [path.stem]
                opened += zip(part.characteristics, names, strict=True)
            except InputError as error:
                problems.append(str(error))
        self._add(opened)
        if problems:
            dialogs.tell(self, "\n".join(problems))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._follow_editor()

    def _follow_editor(self) -> None:
        plan = self._editor.plan
        self.current_button.setEnabled(plan is not None and plan not in self._plans)
        self.methods_button.setEnabled(plan is not None and plan.requirement is not None)

    def _add(self, plans: Sequence[tuple[Plan, str]]) -> None:
        for plan, name in plans:
            taken = {number for number, _ in self._plans.values()}
            self._plans.setdefault(plan, (min(set(range(len(taken) + 1)) - taken), name))
        self._next_choice = len(self._plans) - 1
        self._update()

    def _remove(self) -> None:
        if (row := self.table.chosen) is not None and not self.worker.is_busy:
            del self._plans[list(self._plans)[row]]
            self._next_choice = min(row, len(self._plans) - 1)
            self._update()

    def _clear(self) -> None:
        self._plans.clear()
        self._update()

    def _update(self) -> None:
        self._follow_editor()
        self.status.begin()
        self.worker.submit(partial(compare, list(self._plans)))

    def _show(self, compared: list[Compared]) -> None:
        self.status.end()
        names = distinct_names([(plan, name) for plan, (_, name) in self._plans.items()])
        self._compared = {
            column_letter(number): Lettered(each, number, name)
            for each, (number, _), name in zip(compared, self._plans.values(), names, strict=True)
        }
        headings = [
            "",
            tr("Plan"),
            "n",
            tr("Constants"),
            tr("Accepted at AQL"),
            tr("Accepted at RQL"),
            tr("Max ASN"),
            tr("ASN at AQL"),
            tr("Items saved"),
        ]
        rows = [
            [(f"■ {letter}", str(entry.number)), entry.description, *_figures(entry.compared)]
            for letter, entry in self._compared.items()
        ]
        self.table.show_rows(headings, rows, widest=44)
        self.table.show_lines(min(max(len(rows), 2), 6))
        self.table.selectRow(self._next_choice)
        self.table.scrollTo(self.table.currentIndex())
        self._draw()

    def _draw(self) -> None:
        row = self.table.chosen
        self.remove_button.setEnabled(row is not None)
        self.plots.show_plans(self._compared, "" if row is None else list(self._compared)[row])


def _figures(compared: Compared) -> list[Shown]:
    summary = compared.summary
    plan, risks = summary.plan, summary.risks
    accepted: list[Shown] = ["–", "–"]
    if (wanted := plan.requirement) and risks:
        at_aql, at_rql = achieved(wanted, risks)
        accepted = [
            _risk(risks.producer_met, at_aql, wanted.aql, f"α {proportion(wanted.alpha)}"),
            _risk(risks.consumer_met, at_rql, wanted.rql, f"β {proportion(wanted.beta)}"),
        ]
    figures = (summary.max_asn, summary.aql_asn, compared.items_saved)
    *asn, saved = ("–" if figure is None else local(f"{figure:.1f}") for figure in figures)
    if summary.misses_a_risk:
        saved = tr("{items}, but misses a risk").format(items=saved)
    constants = words_of(plan).constants(plan)
    return [sizes_text(plan), constants, *accepted, *asn, saved]


def _risk(met: bool, pa: str, quality: Decimal, allowed: str) -> Shown:
    text = tr("{pa} at {p} ({allowed})").format(pa=pa, p=proportion(quality), allowed=allowed)
    return (f"✓ {text}", "good") if met else (f"✗ {text}", "bad")
