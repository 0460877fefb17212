"""Keeps the plan on show in step with the form."""

from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QProgressBar,
    QScrollArea,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from asplan_gui.core.errors import InputError
from asplan_gui.core.language import tr
from asplan_gui.core.plan import Plan
from asplan_gui.ui.design.curve_plots import CurvePlots
from asplan_gui.ui.design.form import PlanForm
from asplan_gui.ui.design.request import Request, Result, answer
from asplan_gui.ui.design.statement import Statement
from asplan_gui.ui.tasks import wait_for
from asplan_gui.ui.widgets import Text, button, set_role, side_width
from asplan_gui.ui.workers import Worker

# Work that ends sooner than this shows no progress and greys nothing, so typing does not flicker.
_PATIENCE_MS = 200


class DesignPlace(QWidget):
    """`result` is the plan that matches the form, or None while there is none."""

    changed = Signal()
    save_requested = Signal()
    inspect_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.result: Result | None = None
        self._request: Request | None = None
        self._latest: Result | None = None
        self._opened: Request | None = None

        self.tabs = QTabBar()
        self.tabs.setExpanding(False)
        self.tabs.addTab(tr("Single plan"))
        self.tabs.addTab(tr("Double plan"))
        self.form = PlanForm()
        self.save_button = button(tr("Save plan"), self.save_requested.emit)
        self.inspect_button = button(tr("Inspect a lot"), self.inspect_requested.emit)
        self.plots = CurvePlots()
        self.statement = Statement()
        self.status = Text()
        self.progress = QProgressBar()
        self._lay_out()

        self.worker = Worker(self)
        self.worker.progressed.connect(self._show_progress)
        self.worker.finished.connect(self._take)
        self.worker.refused.connect(self._refuse)
        self.worker.crashed.connect(self._give_up)
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(self._show_working)
        self.tabs.currentChanged.connect(self._change_kind)
        self.form.changed.connect(self._follow_form)

    @property
    def plan(self) -> Plan | None:
        return self.result.summary.plan if self.result else None

    def load(self, plan: Plan, *, redesign: bool = False) -> None:
        """Show a plan. Its constants stand for as long as the form asks for the same thing."""
        with QSignalBlocker(self.tabs), QSignalBlocker(self.form):
            self.tabs.setCurrentIndex(len(plan.stages) - 1)
            self.form.set_stage_count(len(plan.stages))
            self.form.write(plan)
        request = self.form.read()
        self._opened = None if redesign or not request else replace(request, stages=plan.stages)
        self._request = self._latest = None
        self._follow_form()

    def wait_for_result(self) -> None:
        """Let a design that is under way finish, so that it can be saved."""
        if self.worker.is_busy and (request := self._request) is not None:
            self.worker.cancel()
            for result in wait_for(self, tr("Working out the plan…"), lambda: answer(request)):
                self._take(result)
            if self.result is None:
                self._follow_form()

    def _lay_out(self) -> None:
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroll.setWidget(self.form)
        scroll.setFixedWidth(side_width(self))
        buttons = QHBoxLayout()
        buttons.addWidget(self.save_button)
        buttons.addWidget(self.inspect_button)

        self._results = QWidget()
        results = QVBoxLayout(self._results)
        results.setContentsMargins(0, 0, 0, 0)
        results.addWidget(self.plots, 1)
        results.addWidget(self.statement)

        self.progress.setTextVisible(False)
        self.progress.setFixedSize(180, 12)
        self.status.setWordWrap(False)
        top = QHBoxLayout()
        top.addWidget(self.tabs)
        top.addSpacing(24)
        top.addWidget(self.status, 1, Qt.AlignmentFlag.AlignRight)
        top.addWidget(self.progress)

        grid = QGridLayout(self)
        grid.addLayout(top, 0, 0, 1, 2)
        grid.addWidget(scroll, 1, 0)
        grid.addLayout(buttons, 2, 0)
        grid.addWidget(self._results, 1, 1, 2, 1)
        grid.setColumnStretch(1, 1)

    def _change_kind(self, tab: int) -> None:
        self.form.set_stage_count(tab + 1)

    def _follow_form(self) -> None:
        previous, request = self._request, self.form.read()
        if request and self._opened and request.mathematics == self._opened.mathematics:
            request = replace(request, stages=self._opened.stages)
        self._request = request

        if request is None:
            self.worker.cancel()
            self._stop(tr("Correct the marked field to see the plan."))
        elif self._latest and self._latest.request.mathematics == request.mathematics:
            self.worker.cancel()
            self._take(self._latest)
        else:
            if not (
                self.worker.is_busy and previous and previous.mathematics == request.mathematics
            ):
                self.progress.setValue(0)
                self.worker.submit(lambda: answer(request))
            if not self._patience.isActive():
                self._patience.start()
            self._publish(None)

    def _take(self, result: Result) -> None:
        assert self._request is not None, "an invalid form cancels the work"
        self._latest = result
        result = result.for_specification(self._request.specification)
        self.form.suggest_constants(result.summary.plan.stages)
        self.plots.show_result(result)
        self.statement.show_result(result)
        self._show_state("", stale=False)
        self._publish(result)

    def _refuse(self, error: InputError) -> None:
        self._stop(tr("No plan: see the marked field.") if self.form.blame(error) else str(error))

    def _give_up(self) -> None:
        self._stop(tr("The plan could not be worked out."))

    def _stop(self, reason: str) -> None:
        self._show_state(reason, stale=True)
        self._publish(None)

    def _show_working(self) -> None:
        self._show_state(tr("Working out the plan…"), stale=True, working=True)

    def _show_progress(self, share: float) -> None:
        self.progress.setValue(round(100 * share))

    def _show_state(self, text: str, *, stale: bool, working: bool = False) -> None:
        self._patience.stop()
        self.status.setText(text)
        set_role(self.status, "muted" if working else "error")
        self.progress.setVisible(working)
        self._results.setEnabled(not stale)

    def _publish(self, result: Result | None) -> None:
        self.result = result
        self.save_button.setEnabled(result is not None)
        self.inspect_button.setEnabled(result is not None)
        self.changed.emit()
