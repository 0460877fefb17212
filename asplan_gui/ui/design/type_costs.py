"""Which plan type? What each would take for the requirement in the form."""

from functools import partial

from PySide6.QtWidgets import QVBoxLayout, QWidget

from asplan_gui.core.model.shape import USUAL_SHAPES, PlanType, Shape
from asplan_gui.services.designing import Request, Result, TypeCost, cost_of_type
from asplan_gui.text.language import tr
from asplan_gui.text.plans import short_type_name
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common.rows_table import RowsTable
from asplan_gui.ui.common.widgets import Fold, Message


class TypeCosts(QWidget):
    """It works only while it is unfolded, and after the plan on show is done."""

    def __init__(self) -> None:
        super().__init__()
        self._result: Result | None = None
        self._costs: dict[object, TypeCost] = {}
        self.table, self.note = RowsTable(tr("Items for each plan type")), Message("muted")
        body = QWidget()
        self.fold = Fold(tr("Which plan type?"), body)
        for parent, children in ((body, (self.table, self.note)), (self, (self.fold,))):
            column = QVBoxLayout(parent)
            column.setContentsMargins(0, 0, 0, 0)
            for child in children:
                column.addWidget(child)
        self.worker = Worker(self)
        self.worker.finished.connect(self._take)
        self.fold.button.toggled.connect(self._carry_on)

    def follow(self, result: Result | None) -> None:
        """Compare the types for this plan's requirement. Without a plan, wait."""
        self._result = result
        self._carry_on()

    def _take(self, found: tuple[object, TypeCost]) -> None:
        # Enough for a change of type and back, and no more.
        self._costs = dict([*list(self._costs.items())[-len(PlanType) * 4 :], found])
        self._carry_on()

    def _carry_on(self) -> None:
        self.worker.cancel()
        if not self.fold.button.isChecked():
            return
        request = self._result.request if self._result else None
        costs: list[TypeCost | None] = [None] * len(PlanType)
        note = "" if request is None or request.requirement else tr("Give an AQL and an RQL.")
        if request is not None and request.requirement is not None:
            asked = [request.as_exact(shape) for shape in _shapes(request)]
            costs = [self._costs.get(each.design_inputs) for each in asked]
            if None in costs:
                self.worker.submit(partial(_keyed_cost, asked[costs.index(None)]))
            note = " ".join(cost.refusal for cost in costs if cost and cost.refusal)
            note = note or tr("Items for each lot, on average and at most.")
        self.note.say(note)
        headings = ["", tr("At the AQL"), tr("At worst"), tr("At most")]
        waiting = "…" if self.worker.is_busy else "–"
        self.table.show_rows(
            headings, [_row(*pair, waiting) for pair in zip(PlanType, costs, strict=True)]
        )
        self.table.show_lines(len(PlanType))


def _shapes(request: Request) -> list[Shape]:
    return list((USUAL_SHAPES | {request.shape.type: request.shape}).values())


def _keyed_cost(request: Request) -> tuple[object, TypeCost]:
    return request.design_inputs, cost_of_type(request)


def _row(kind: PlanType, cost: TypeCost | None, waiting: str) -> list[str]:
    name = short_type_name(kind)
    if cost is None or (summary := cost.summary) is None:
        return [name, *["–" if cost else waiting] * 3]
    if kind is PlanType.MULTIPLE:
        name = f"{name} ({cost.shape.stage_count})"
    return [
        name,
        f"{summary.aql_asn:.1f}",
        f"{summary.max_asn:.1f}",
        str(summary.plan.cumulative_sizes[-1]),
    ]
