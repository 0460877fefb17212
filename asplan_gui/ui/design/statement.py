"""The plan stated as an instruction, with the risks that it truly has."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QVBoxLayout

from asplan_gui.core import wording
from asplan_gui.core.language import tr
from asplan_gui.ui.design.request import Result
from asplan_gui.ui.widgets import Card, Message, Text


class Statement(Card):
    def __init__(self) -> None:
        super().__init__()
        self.title = Text(role="heading", scale=1.2)
        self.instruction = Text(scale=1.2)
        self.definition = Text(role="muted")
        self.risks = [Message("good"), Message("good")]
        self.effort = Text()
        self.note = Message("warning")
        # The combined rule takes more words.
        self._fonts = [self.instruction.font(), self.effort.font()]
        column = QVBoxLayout(self)
        column.setContentsMargins(14, 10, 14, 10)
        column.setSpacing(5)
        for label in (self.title, self.instruction, self.definition, *self.risks, self.effort):
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            column.addWidget(label)
        column.addWidget(self.note)

    def show_result(self, result: Result) -> None:
        summary, plan = result.summary, result.summary.plan
        self.title.setText(wording.plan_title(plan))
        self.instruction.setText("\n".join(wording.instruction(plan)))
        self.instruction.setFont(self._fonts[plan.specification.has_two_limits])
        self.definition.setText(wording.index_definition(plan.specification))
        self.effort.setText(summary.effort)
        if plan.requirement and summary.risks:
            statements = wording.risk_statements(plan.requirement, summary.risks)
            for label, (met, text) in zip(self.risks, statements, strict=True):
                label.say(f"{'✓' if met else '✗'} {text}", "good" if met else "error")
        else:
            self.risks[0].say(tr("Give an AQL and an RQL to see this plan's true risks."), "muted")
            self.risks[1].say("")

        notes = []
        if summary.risks and not summary.risks.met:
            notes.append(tr("This plan does not give the protection that the requirement asks."))
        if len(plan.stages) < result.request.stage_count:
            notes.append(wording.single_is_best(plan.stages[0].n))
        if not plan.specification.has_limit:
            notes.append(tr("Give a limit before this plan is used to decide a lot."))
        self.note.say(" ".join(notes))
