"""A tab for each plan type, which says how many items that type takes."""

from collections.abc import Mapping
from functools import partial
from html import escape

from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QHideEvent, QShowEvent, QWheelEvent
from PySide6.QtWidgets import QTabBar

from asplan_gui.core.model.shape import PlanType
from asplan_gui.services.design.request import Request
from asplan_gui.services.design.result import Result
from asplan_gui.services.design.type_costs import TypeCost, cost_of_type
from asplan_gui.text.language import sentences, tr
from asplan_gui.text.plans import fewer_stages, short_type_name, type_meaning
from asplan_gui.text.risks import average_items, sample_size, strays_text
from asplan_gui.ui.background.turns import are_turns_due, in_turn
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common.theme import set_role
from asplan_gui.ui.common.widgets import enlarge

_KINDS = list(PlanType)
_WIDEST_FIGURE = "0000.0"


class TypeTabs(QTabBar):
    """The figures come from a worker, one type at a time, and only while the tabs are in sight."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(tr("Plan type"))
        self.setExpanding(False)
        self.setDrawBase(False)
        self.setUsesScrollButtons(False)
        enlarge(self, 1.1, bold=True)
        set_role(self, "types")
        for kind in _KINDS:
            self.addTab(short_type_name(kind))
        self.currentChanged.connect(self.changed)
        self.costs: dict[PlanType, TypeCost] = {}
        self._asked: dict[PlanType, Request | str] = {}
        self._running: PlanType | None = None
        self._may_run = False
        self.worker = Worker(self)
        self.worker.finished.connect(self._take)

    @property
    def type(self) -> PlanType:
        return _KINDS[self.currentIndex()]

    def choose(self, kind: PlanType) -> None:
        """As if its tab were clicked."""
        self.setCurrentIndex(_KINDS.index(kind))

    def follow(
        self, asked: Mapping[PlanType, Request | str], shown: Result | None, *, may_run: bool
    ) -> None:
        """Show the cost of each type's request, or the reason why it has none.

        Nothing is designed until `may_run`, so that the plan on show never has to wait.
        """
        for kind in _KINDS:
            if _inputs(asked.get(kind)) != _inputs(self._asked.get(kind)):
                self.costs.pop(kind, None)
                self._running = None if self._running is kind else self._running
        if shown is not None:
            self.costs[self.type] = TypeCost(shown.request.shape, shown.summary, "", shown.strays)
        self._asked, self._may_run = dict(asked), may_run
        self._carry_on()

    def tabSizeHint(self, index: int) -> QSize:
        """Wide enough for any figure, so that no tab moves when one arrives."""
        metrics = self.fontMetrics()
        width = metrics.horizontalAdvance(f"{short_type_name(_KINDS[index])}    {_WIDEST_FIGURE}")
        return QSize(width + 8, metrics.height() + 16)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._carry_on()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        # A design in the background would slow the bench.
        self.worker.cancel()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """The wheel must not change a plan."""
        event.ignore()

    def _take(self, cost: TypeCost) -> None:
        if self._running is not None:
            self.costs[self._running] = cost
        self._carry_on()

    def _carry_on(self) -> None:
        due = {
            kind: request
            for kind, request in self._asked.items()
            if isinstance(request, Request) and kind not in self.costs
        }
        if not (due and self._may_run and self.isVisible()):
            self.worker.cancel()
        elif are_turns_due() and not self.worker.is_busy:
            # A design would take the interpreter from the plots that wait to be drawn.
            in_turn(self, self._carry_on)
        elif not (self.worker.is_busy and self._running in due):
            self._running = next(iter(due))
            self.worker.submit(partial(cost_of_type, due[self._running]))
        for at, kind in enumerate(_KINDS):
            figure, remark = self._said_of(kind)
            text = f"{short_type_name(kind)}   {figure}".strip()
            if text != self.tabText(at):
                self.setTabText(at, text)
            self.setTabToolTip(at, f"<p>{escape(sentences(type_meaning(kind), remark))}</p>")

    def _said_of(self, kind: PlanType) -> tuple[str, str]:
        asked, cost = self._asked.get(kind), self.costs.get(kind)
        if asked is None:
            return "", ""
        if isinstance(asked, str):
            return "–", asked
        if cost is None:
            return "…", ""
        if (summary := cost.summary) is None:
            return "–", cost.refusal
        fewer = fewer_stages(summary.plan, cost.shape)
        strays = strays_text(summary, cost.strays)
        return average_items(summary), sentences(sample_size(summary), fewer, strays)


def _inputs(asked: Request | str | None) -> object:
    return (asked.design_inputs, asked.stages) if isinstance(asked, Request) else asked
