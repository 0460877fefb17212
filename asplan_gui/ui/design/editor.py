"""The Single plan and Double plan tabs: keeps the plan on show in step with the form."""

from dataclasses import replace
from decimal import Decimal

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.plan import Plan
from asplan_gui.services.designing import Request, Result, answer
from asplan_gui.text.language import tr
from asplan_gui.ui.background.tasks import wait_for
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common.widgets import button, side_scroller
from asplan_gui.ui.design.curve_plots import CurvePlots
from asplan_gui.ui.design.form import PlanForm
from asplan_gui.ui.design.statement import Statement
from asplan_gui.ui.design.work_status import WorkStatus


class PlanEditor(QWidget):
    """`result` is the plan that matches the form, or None while there is none."""

    changed = Signal()
    loaded = Signal()
    save_requested = Signal()
    compare_requested = Signal()
    inspect_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.result: Result | None = None
        self._request: Request | None = None
        self._submitted: Request | None = None
        self._latest: Result | None = None
        self._opened: Request | None = None

        self.form, self.plots, self.statement = PlanForm(), CurvePlots(), Statement()
        self.save_button = button(tr("Save plan"), self.save_requested.emit)
        self.compare_button = button(tr("Compare"), self.compare_requested.emit)
        self.inspect_button = button(tr("Inspect a lot"), self.inspect_requested.emit)
        self.status = WorkStatus(tr("Working out the plan…"), self._lay_out())

        self.worker = Worker(self)
        self.worker.progressed.connect(self.status.advance)
        self.worker.finished.connect(self._take)
        self.worker.refused.connect(self._refuse)
        self.worker.crashed.connect(lambda: self._stop(tr("The plan could not be worked out.")))
        self.status.offer_cancel(self._cancel, self._follow_form)
        self.form.changed.connect(self._follow_form)
        self.statement.exact_requested.connect(self._design_exactly)
        self.plots.point_dragged.connect(self._follow_pointer)
        self.plots.oc.drag_ended.connect(self._follow_form)

    @property
    def plan(self) -> Plan | None:
        return self.result.summary.plan if self.result else None

    def load(self, plan: Plan, *, redesign: bool = False) -> None:
        """Show a plan. Its constants stand for as long as the form asks for the same thing."""
        with QSignalBlocker(self.form):
            self.form.set_stage_count(len(plan.stages))
            self.form.write(plan)
        request = self.form.read()
        self._opened = None if redesign or not request else replace(request, stages=plan.stages)
        self.worker.cancel()
        self._latest = None
        self._follow_form()
        self.loaded.emit()

    def wait_for_result(self) -> None:
        """Let a design that is under way finish, so that it can be saved."""
        if self.worker.is_busy and (request := self._request) is not None:
            self.worker.cancel()
            for result in wait_for(self, tr("Working out the plan…"), lambda: answer(request)):
                self._latest = result
            self._follow_form()

    def _lay_out(self) -> QWidget:
        buttons = QHBoxLayout()
        for each in (self.save_button, self.compare_button, self.inspect_button):
            buttons.addWidget(each)
        results = QWidget()
        column = QVBoxLayout(results)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.plots, 1)
        column.addWidget(self.statement)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(side_scroller(self.form), 0, 0)
        grid.addLayout(buttons, 1, 0)
        grid.addWidget(results, 0, 1, 2, 1)
        grid.setColumnStretch(1, 1)
        return results

    def _design_exactly(self) -> None:
        self.form.ask_for_exact_plan()
        # An opened file may claim to be exact and yet miss a risk.
        self._opened = self._latest = None
        self._follow_form()

    def _follow_pointer(self, name: str, quality: Decimal, risk: Decimal) -> None:
        if self._request is not None and (wanted := self._request.requirement) is not None:
            values = {name: quality, "alpha" if name == "aql" else "beta": risk}
            try:
                moved = replace(wanted, **values)
            except InputError:
                # The point stays where it was last valid.
                return
            if moved != wanted:
                with QSignalBlocker(self.form):
                    self.form.requirement.write(moved)
                self.plots.show_requirement(moved)
                self._follow_form()

    def _follow_form(self) -> None:
        request = self.form.read()
        if request and self._opened and request.design_inputs == self._opened.design_inputs:
            request = replace(request, stages=self._opened.stages)
        self._request = request

        if request is None:
            self.worker.cancel()
            self._stop(tr("Correct the marked field to see the plan."))
        elif self._latest and self._latest.request.design_inputs == request.design_inputs:
            self.worker.cancel()
            self._show(self._latest.for_specification(request.specification), current=True)
        else:
            running = self._submitted if self.worker.is_busy else None
            # During a drag each design runs to its end, or a moving pointer would never see one.
            dragging = self.plots.oc.is_dragging
            if running is None or not (dragging or running.design_inputs == request.design_inputs):
                self._submitted = request
                self.status.begin(greys=not dragging)
                self.worker.submit(lambda: answer(request))
            elif not dragging:
                # The drag has ended before its design, so the plan on show is now a stale one.
                self.status.begin(restart=False)
            self._publish(None)

    def _take(self, result: Result) -> None:
        self._latest = result
        if self._request and self._request.design_inputs != result.request.design_inputs:
            self._show(result, current=False)
        self._follow_form()

    def _show(self, result: Result, *, current: bool) -> None:
        self.form.suggest_constants(result.summary.plan.stages)
        self.plots.show_result(result)
        self.statement.show_result(result)
        self.status.end()
        self._publish(result if current else None)

    def _refuse(self, error: InputError) -> None:
        if (
            self._request
            and self._submitted
            and self._request.design_inputs != self._submitted.design_inputs
        ):
            self._follow_form()
        else:
            self._stop(
                tr("No plan: see the marked field.") if self.form.blame(error) else str(error)
            )

    def _cancel(self) -> None:
        self.worker.cancel()
        self.status.end(tr("Cancelled: the plan on show does not match the form."), resumable=True)
        self._publish(None)

    def _stop(self, reason: str) -> None:
        # Greying the plot would take the dragged point out of the user's hand.
        self.status.end("" if self.plots.oc.is_dragging else reason)
        self._publish(None)

    def _publish(self, result: Result | None) -> None:
        self.result = result
        for each in (self.save_button, self.compare_button, self.inspect_button):
            each.setEnabled(result is not None)
        self.changed.emit()
