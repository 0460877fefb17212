"""Design's main page, which keeps the plan on show in step with the form."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from enum import Enum, auto

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QStackedWidget, QVBoxLayout, QWidget

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.header import Header
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.model.shape import PlanType
from asplan_gui.services.design.request import Request
from asplan_gui.services.design.result import Result, answer
from asplan_gui.services.design.undo import UndoHistory
from asplan_gui.text.language import tr
from asplan_gui.text.risks import how_it_is_judged
from asplan_gui.text.skipping import (
    skip_lot_conditions,
    skip_lot_gain,
    skip_lot_risk,
    skip_lot_rule,
)
from asplan_gui.ui.background.tasks import wait_for
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common.margin_notes import MarginNotes
from asplan_gui.ui.common.widgets import Message, ReportView, button, side_scroller, stacked
from asplan_gui.ui.design.curve_plots import CurvePlots
from asplan_gui.ui.design.form import FormState, PlanForm
from asplan_gui.ui.design.statement import Statement
from asplan_gui.ui.design.work_status import WorkStatus
from asplan_gui.ui.reports import markup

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
        self._in_file: list[Request] = []

        self.form, self.plots, self.statement = form, CurvePlots(), Statement()
        self.explanation, self.refusal = ReportView(), Message("warning")
        self.explanation.setAccessibleName(tr("How the plan is judged"))
        # The screen puts its links to the other pages here.
        self.links = QHBoxLayout()
        self.history: UndoHistory[_Step] = UndoHistory((self.form.state, None))
        for field in self.form.fields:
            field.edit.editingFinished.connect(lambda: self.history.end_step())
            field.edit.installEventFilter(self)
        self.save_button = button(tr("Save plan"), self.save_requested.emit)
        self.inspect_button = button(tr("Inspect a lot"), self.inspect_requested.emit)
        results = self._results()
        caption = tr("Average items for a lot at the AQL")
        self.status = WorkStatus(tr("Working out the plan…"), results, caption)
        self._lay_out(results)

        self.worker = Worker(self)
        self.worker.progressed.connect(self.status.advance)
        self.worker.finished.connect(self._take)
        self.worker.refused.connect(self._refuse)
        self.worker.crashed.connect(lambda: self._stop(tr("The plan could not be worked out.")))
        self.status.offer_cancel(self._cancel, self._follow_form)
        self.form.changed.connect(self._follow_form)
        self.statement.exact_requested.connect(self._design_exactly)
        self.statement.counting_requested.connect(self._count_instead)
        self.statement.later_start_requested.connect(self._start_later)
        self.statement.how_button.toggled.connect(self._explain)
        self.plots.point_dragged.connect(self._follow_pointer)
        self.plots.oc.drag_ended.connect(self._follow_form)
        self.plots.oc.drag_ended.connect(lambda: self.history.end_step())

    @property
    def plan(self) -> Plan | None:
        return self.result.summary.plan if self.result else None

    def load(
        self, header: Header, plan: Plan, in_file: Sequence[Plan] = (), *, redesign: bool = False
    ) -> None:
        """Show a plan. Unless `redesign`, its constants are kept until the design inputs change.

        Those `in_file` come back whenever the form asks for such a plan again.
        """
        self._in_file = [replace(Request.like(each), stages=each.stages) for each in in_file]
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
            self.form.types.choose(PlanType.SINGLE)
        self._design_exactly(wanted)

    def _count_instead(self) -> None:
        if self.plan and self.plan.requirement:
            self.count_instead(self.plan.requirement)

    def _start_later(self) -> None:
        if self.result and self.result.safer_first:
            self.form.options.fields["first"].set_text(str(self.result.safer_first))
            self.form.more.unfold()

    def _results(self) -> QWidget:
        self._pages, results = QStackedWidget(), QWidget()
        self._pages.addWidget(self.plots)
        self._pages.addWidget(self.explanation)
        column = QVBoxLayout(results)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self._pages, 1)
        column.addWidget(self.statement)
        return results

    def _lay_out(self, results: QWidget) -> None:
        buttons, top, left, right = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(), QGridLayout()
        for each in (self.save_button, self.inspect_button):
            buttons.addWidget(each)
        left.addWidget(column := side_scroller(self.form), 1)
        left.addLayout(self.links)
        left.addLayout(buttons)
        # Qt stops the parent of a styled tab bar from following the theme, so it gets its own.
        top.addWidget(stacked(QWidget(), self.form.types))
        top.addWidget(self.status, 1)
        self.status.setFixedHeight(self.form.types.sizeHint().height())
        right.setVerticalSpacing(0)
        right.addLayout(top, 0, 0)
        right.addWidget(results, 1, 0)
        right.addWidget(self.refusal, 1, 0, Qt.AlignmentFlag.AlignCenter)
        self.refusal.setFixedWidth(column.width())
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addLayout(left)
        row.addLayout(right, 1)
        self.refusal.raise_()
        MarginNotes(self, column)

    def _explain(self) -> None:
        is_wanted = self.statement.how_button.isChecked()
        self.statement.how_button.setText(
            tr("Show the curves") if is_wanted else tr("How is it judged?")
        )
        self._pages.setCurrentIndex(is_wanted)
        if is_wanted and (result := self._last_answer) is not None:
            given = (self._asked or result.request).specification
            sections = how_it_is_judged(result.for_specification(given).summary, result.landmarks)
            if figures := result.under(skip_lot := self.form.header.typed_skip_lot):
                gain = skip_lot_gain(figures, result.summary.plan)
                lines = [skip_lot_rule(skip_lot), gain, skip_lot_risk(figures)]
                sections.append((tr("Skip-lot"), [*lines, skip_lot_conditions()]))
            self.explanation.setHtml(
                "".join(markup.heading(name) + markup.paragraphs(lines) for name, lines in sections)
            )

    def _design_exactly(self, wanted: Requirement | None = None) -> None:
        self.form.ask_for_exact_plan(wanted)
        # An opened file may claim to be exact and yet miss a risk.
        self._pinned, self._in_file, self._last_answer = None, [], None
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
        typed_into = self.form.typed_into(before, state)
        self.history.note(
            (state, self._pinned), "drag" if self.plots.oc.is_dragging else typed_into or None
        )

    def _follow_form(self) -> None:
        self._note_step()
        request = self.form.read()
        self._asked = request = request and self._with_pinned(request)
        self.refusal.say("")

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

    def _with_pinned(self, request: Request) -> Request:
        for kept in filter(None, (self._pinned, *self._in_file)):
            if request.design_inputs == kept.design_inputs:
                return replace(request, stages=kept.stages)
        return request

    def _take(self, result: Result) -> None:
        self._last_answer = result
        if self._asked and self._asked.design_inputs != result.request.design_inputs:
            self._show(result, current=False)
        self._follow_form()

    def _show(self, result: Result, *, current: bool) -> None:
        self.form.suggest_constants(result.summary.plan.stages)
        skip_lot = self.form.header.typed_skip_lot
        self.plots.show_result(result, self.form.header.part.text, skip_lot)
        self.statement.show_result(result, skip_lot)
        self._explain()
        self.status.end()
        self._publish(EditorState.CURRENT if current else EditorState.WORKING, result)

    def _refuse(self, error: InputError) -> None:
        if (
            self._asked
            and self._in_progress
            and self._asked.design_inputs != self._in_progress.design_inputs
        ):
            self._follow_form()
        elif self.form.blame(error):
            self._stop(tr("Correct the marked field to see the plan."))
        else:
            self.refusal.say("" if self.plots.oc.is_dragging else str(error))
            self._stop(tr("There is no such plan."))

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
        for each in (self.save_button, self.inspect_button):
            each.setEnabled(self.result is not None)
        self._fill_tabs()
        self.changed.emit()

    def _fill_tabs(self) -> None:
        asked = self.form.for_each_type(self._asked) if self._asked else {}
        tabs = self.form.types
        is_idle = self.state in (EditorState.CURRENT, EditorState.NO_PLAN)
        tabs.follow(
            {
                kind: each if isinstance(each, str) else self._with_pinned(each)
                for kind, each in asked.items()
            },
            self.result,
            may_run=is_idle and not self.plots.oc.is_dragging,
        )
