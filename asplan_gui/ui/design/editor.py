"""The Plan tab: keeps the plan on show in step with the form."""

from dataclasses import replace
from decimal import Decimal
from enum import Enum, auto

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.header import Header
from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.model.shape import SINGLE
from asplan_gui.core.model.specification import Specification
from asplan_gui.services.design.request import Request
from asplan_gui.services.design.result import Result, answer
from asplan_gui.services.design.undo import UndoHistory
from asplan_gui.text.language import tr
from asplan_gui.ui.background.tasks import wait_for
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common.fields import Picker
from asplan_gui.ui.common.widgets import button, side_scroller, stacked
from asplan_gui.ui.design.curve_plots import CurvePlots
from asplan_gui.ui.design.form import FormState, PlanForm
from asplan_gui.ui.design.statement import Statement
from asplan_gui.ui.design.work_status import WorkStatus

# An undo step: the form's state, and any pinned constants of an opened plan.
_Step = tuple[FormState, Request | None]


class EditorState(Enum):
    """Whether the plan on show matches the form, and if not, why."""

    CURRENT = auto()
    WORKING = auto()
    # The form has a mistake, or asks for a plan that does not exist.
    NO_PLAN = auto()
    CANCELLED = auto()


class PlanEditor(QWidget):
    """`result` is the plan that matches the form. It is None unless the state is CURRENT."""

    changed = Signal()
    loaded = Signal()
    save_requested = Signal()
    compare_requested = Signal()
    inspect_requested = Signal()

    def __init__(self, form: PlanForm) -> None:
        super().__init__()
        self.result: Result | None = None
        self.state = EditorState.NO_PLAN
        self._asked: Request | None = None
        self._in_progress: Request | None = None
        # Kept so that a change which leaves the figures alone needs no new design.
        self._last_answer: Result | None = None
        # An opened plan's constants, which are kept until the form's design inputs change.
        self._pinned: Request | None = None

        self.form, self.plots, self.statement = form, CurvePlots(), Statement()
        self.characteristic_choice = Picker(tr("The characteristic on show"))
        self.characteristic_choice.hide()
        self.history: UndoHistory[_Step] = UndoHistory((self.form.state, None))
        for field in self.form.fields:
            field.edit.editingFinished.connect(lambda: self.history.end_step())
            field.edit.installEventFilter(self)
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
        self.form.costs.chosen.connect(self._design_exactly)
        self.plots.point_dragged.connect(self._follow_pointer)
        self.plots.oc.drag_ended.connect(self._follow_form)
        self.plots.oc.drag_ended.connect(lambda: self.history.end_step())

    @property
    def plan(self) -> Plan | None:
        return self.result.summary.plan if self.result else None

    def load(self, header: Header, plan: Plan, *, redesign: bool = False) -> None:
        """Show a plan. Unless `redesign`, its constants are kept until the design inputs change."""
        with QSignalBlocker(self.form):
            self.form.header.write(header)
            self.form.write(plan)
        request = self.form.read()
        self._pinned = None if redesign or not request else replace(request, stages=plan.stages)
        self.worker.cancel()
        self._last_answer = None
        self.history = UndoHistory((self.form.state, self._pinned))
        self._follow_form()
        self.loaded.emit()

    @property
    def contents(self) -> object:
        """Everything that would go into a plan file, to tell whether it has changed."""
        return self.form.typed, self._pinned is None

    @property
    def is_pinned(self) -> bool:
        """Whether the constants are those of an opened plan, and not to be designed anew."""
        pinned, asked = self._pinned, self._asked
        return pinned is not None and (asked is None or asked.design_inputs == pinned.design_inputs)

    def take_typed(self, state: FormState, *, pinned: bool) -> None:
        """Put the form as it was before a crash."""
        own = self.form.state.standard.own
        self._pinned = self._pinned if pinned else None
        self.form.restore(replace(state, standard=state.standard._replace(own=own)))
        self._follow_form()

    def step(self, *, back: bool) -> None:
        """Undo or redo."""
        state, pinned = self.history.step(back=back)
        if pinned != self._pinned:
            self._pinned, self._last_answer = pinned, None
        self.form.restore(state)
        self._follow_form()
        self.loaded.emit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Keep Undo and Redo from the fields, whose own undo ignores the rest of the form."""
        keys = QKeySequence.StandardKey
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.ShortcutOverride:
            return False
        return any(map(event.matches, (keys.Undo, keys.Redo)))

    def wait_for_result(self) -> None:
        """Let a design that is under way finish, so that it can be saved."""
        if self.state is EditorState.WORKING and (request := self._asked) is not None:
            self.worker.cancel()
            if done := wait_for(self, tr("Working out the plan…"), lambda: answer(request)):
                self._last_answer = done.result
            self._follow_form()

    def count_instead(self, wanted: Requirement) -> None:
        """Change to an attributes plan for this requirement."""
        with QSignalBlocker(self.form):
            self.form.specification.set_by_attributes(True)
        self._design_exactly(
            Request(SINGLE, Specification(by_attributes=True), wanted, Origin(Method.EXACT))
        )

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
        grid.addWidget(
            stacked(QWidget(), self.characteristic_choice, side_scroller(self.form)), 0, 0
        )
        grid.addLayout(buttons, 1, 0)
        grid.addWidget(results, 0, 1, 2, 1)
        grid.setColumnStretch(1, 1)
        return results

    def _design_exactly(self, request: Request | None = None) -> None:
        self.form.ask_for_exact_plan(request)
        # An opened file may claim to be exact and yet miss a risk.
        self._pinned = self._last_answer = None
        self._follow_form()

    def _follow_pointer(self, name: str, quality: Decimal, risk: Decimal) -> None:
        if self._asked is not None and (wanted := self._asked.requirement) is not None:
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

    def _note_step(self) -> None:
        state, (before, _) = self.form.state, self.history.present
        pairs = enumerate(zip(before.texts, state.texts, strict=True))
        typed_into = [at for at, (old, new) in pairs if old != new]
        self.history.note(
            (state, self._pinned), "drag" if self.plots.oc.is_dragging else typed_into or None
        )

    def _follow_form(self) -> None:
        self._note_step()
        request = self.form.read()
        if request and self._pinned and request.design_inputs == self._pinned.design_inputs:
            request = replace(request, stages=self._pinned.stages)
        self._asked = request

        if request is None:
            self.worker.cancel()
            self._stop(tr("Correct the marked field to see the plan."))
        elif self._last_answer and self._last_answer.request.design_inputs == request.design_inputs:
            self.worker.cancel()
            self._show(self._last_answer.for_specification(request.specification), current=True)
        else:
            running = self._in_progress if self.worker.is_busy else None
            # During a drag each design runs to its end, or a moving pointer would never see one.
            dragging = self.plots.oc.is_dragging
            if running is None or not (dragging or running.design_inputs == request.design_inputs):
                self._in_progress = request
                self.status.begin(greys=not dragging)
                self.worker.submit(lambda: answer(request))
            elif not dragging:
                # The drag has ended before its design, so the plan on show is now a stale one.
                self.status.begin(restart=False)
            self._publish(EditorState.WORKING)

    def _take(self, result: Result) -> None:
        self._last_answer = result
        if self._asked and self._asked.design_inputs != result.request.design_inputs:
            self._show(result, current=False)
        self._follow_form()

    def _show(self, result: Result, *, current: bool) -> None:
        self.form.suggest_constants(result.summary.plan.stages)
        self.plots.show_result(result, self.form.header.part.text)
        self.statement.show_result(result)
        self.status.end()
        self._publish(EditorState.CURRENT if current else EditorState.WORKING, result)

    def _refuse(self, error: InputError) -> None:
        if (
            self._asked
            and self._in_progress
            and self._asked.design_inputs != self._in_progress.design_inputs
        ):
            self._follow_form()
        else:
            self._stop(
                tr("No plan: see the marked field.") if self.form.blame(error) else str(error)
            )

    def _cancel(self) -> None:
        self.worker.cancel()
        self.status.end(tr("Cancelled: the plan on show does not match the form."), resumable=True)
        self._publish(EditorState.CANCELLED)

    def _stop(self, reason: str) -> None:
        # Greying the plot would take the dragged point out of the user's hand.
        self.status.end("" if self.plots.oc.is_dragging else reason)
        self._publish(EditorState.NO_PLAN)

    def _publish(self, state: EditorState, result: Result | None = None) -> None:
        self.state, self.result = state, result if state is EditorState.CURRENT else None
        for each in (self.save_button, self.compare_button, self.inspect_button):
            each.setEnabled(self.result is not None)
        self.form.costs.follow(self.result)
        self.changed.emit()
