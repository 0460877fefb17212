"""Each plan type's sample sizes, for the form's requirement or a standard's protection."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from asplan_gui.core.model.shape import PlanType
from asplan_gui.services.design.request import Request
from asplan_gui.services.design.result import Result
from asplan_gui.services.design.type_costs import TypeCost, comparable, cost_of_type
from asplan_gui.text.language import local, tr
from asplan_gui.text.plans import short_type_name
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common.rows_table import RowsTable
from asplan_gui.ui.common.widgets import Fold, Message, button, stacked

# Enough for a change of type and back, and no more.
_REMEMBERED = 16


class TypeCosts(QWidget):
    """The comparison is computed only while unfolded, and after the plan on show is designed."""

    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._result: Result | None = None
        self._asked: list[Request] = []
        self._costs: dict[object, TypeCost] = {}
        self._is_standard = False
        self.table, self.note = RowsTable(tr("Items for each plan type")), Message("muted")
        self.use_button = button(tr("Use the selected plan"), self._use)
        self.fold = Fold("", stacked(QWidget(), self.table, self.note, self.use_button))
        stacked(self, self.fold)
        self.worker = Worker(self)
        self.worker.finished.connect(self._take)
        self.fold.button.toggled.connect(self._carry_on)
        self.table.activated.connect(self._use)
        self.table.row_chosen.connect(
            lambda: self.use_button.setEnabled(self.table.chosen is not None)
        )

    def offer(self, *, is_standard: bool, shown: bool) -> None:
        """Show or hide the comparison. For a standard's plan it starts unfolded."""
        self.fold.button.setText(
            tr("Fewer items, same protection") if is_standard else tr("Which plan type?")
        )
        if is_standard != self._is_standard:
            self._is_standard = is_standard
            self.fold.button.setChecked(is_standard)
        self.setVisible(shown)

    def follow(self, result: Result | None) -> None:
        """Compare the types for this plan. Without one, wait."""
        self._result = result
        self._carry_on()

    def _use(self) -> None:
        if (row := self.table.chosen) is not None and row < len(self._asked):
            self.chosen.emit(self._asked[row])

    def _take(self, found: tuple[object, TypeCost]) -> None:
        self._costs = dict([*list(self._costs.items())[-_REMEMBERED:], found])
        self._carry_on()

    def _carry_on(self) -> None:
        self.worker.cancel()
        if not self.fold.button.isChecked() or self.isHidden():
            return
        result, row = self._result, self.table.chosen
        self._asked = (
            comparable(result.request, result.summary)[self._is_standard :] if result else []
        )
        costs = [self._costs.get(each.design_inputs) for each in self._asked]
        if None in costs:
            self.worker.submit(partial(_keyed_cost, self._asked[costs.index(None)]))
        tabled_n = result.summary.plan.stages[0].n if result and self._is_standard else None
        note = tr("Items for each lot, on average and at most.")
        headings = ["", tr("At the AQL"), tr("At worst"), tr("At most")]
        if tabled_n is not None:
            note = tr("Items for each lot, and those saved on a lot that passes 95% of the time.")
            headings[1] = tr("Saves")
        self.note.say(" ".join(cost.refusal for cost in costs if cost and cost.refusal) or note)
        self.table.show_rows(
            headings, [_row(*pair, tabled_n) for pair in zip(self._asked, costs, strict=True)]
        )
        if self._asked:
            self.table.show_lines(len(self._asked))
        if row is not None:
            self.table.selectRow(row)
        self.use_button.setEnabled(self.table.chosen is not None)


def _keyed_cost(request: Request) -> tuple[object, TypeCost]:
    return request.design_inputs, cost_of_type(request)


def _row(request: Request, cost: TypeCost | None, tabled_n: int | None) -> list[str]:
    name = short_type_name(request.shape.type)
    if request.shape.type is PlanType.MULTIPLE:
        name = f"{name} ({request.shape.stage_count})"
    if cost is None or (summary := cost.summary) is None:
        return [name, *["–" if cost else "…"] * 3]
    good = summary.aql_asn or 0
    first = good if tabled_n is None else tabled_n - good
    return [
        name,
        local(f"{first:.1f}"),
        local(f"{summary.max_asn:.1f}"),
        str(summary.plan.cumulative_sizes[-1]),
    ]
