"""The plan stated as an instruction, with the risks that it truly has."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QVBoxLayout

from asplan_gui.services.design.result import Result
from asplan_gui.text.language import tr
from asplan_gui.text.plans import fewer_stages, plan_note, plan_title
from asplan_gui.text.risks import effort, risk_lines, risk_statements
from asplan_gui.text.standards import lookup_line
from asplan_gui.text.words import words_of
from asplan_gui.ui.common.widgets import Card, Message, Prompt, Text


class Statement(Card):
    exact_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.title = Text(role="heading", scale=1.2)
        self.instruction = Text(scale=1.2)
        self.definition, self.source = Text(role="muted"), Message("")
        self.risks = [Message("good"), Message("good")]
        self.effort, self.landmarks = Text(), Text(role="muted")
        self.caution = Prompt({tr("Use the exact plan"): self.exact_requested.emit}, wide=True)
        self.note = Message("warning")
        # The combined rule takes more words.
        self._fonts = [self.instruction.font(), self.effort.font()]
        column = QVBoxLayout(self)
        column.setContentsMargins(14, 8, 14, 8)
        column.setSpacing(4)
        for label in (
            self.title,
            self.source,
            self.instruction,
            self.definition,
            *self.risks,
            self.effort,
            self.landmarks,
        ):
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            column.addWidget(label)
        column.addWidget(self.caution)
        column.addWidget(self.note)

    def show_result(self, result: Result) -> None:
        summary, plan = result.summary, result.summary.plan
        self.title.setText(plan_title(plan))
        self.instruction.setText("\n".join(words_of(plan).instruction(plan)))
        self.instruction.setFont(
            self._fonts[plan.specification.has_two_limits and not plan.shape.is_multistage]
        )
        self.definition.setText(words_of(plan).basis(plan))
        self.source.say(lookup_line(plan.origin.standard) if plan.origin.standard else "")
        self.effort.setText(effort(summary))
        self.landmarks.setText(result.landmarks)
        if plan.requirement and summary.risks:
            statements = risk_statements(plan.requirement, summary.risks)
            for label, (met, text) in zip(self.risks, statements, strict=True):
                label.say(f"{'✓' if met else '✗'} {text}", "good" if met else "error")
        else:
            first, second = [*risk_lines(summary), "", ""][:2]
            self.risks[0].say(
                first, "error" if summary.misses_a_risk else "good" if summary.claim else ""
            )
            # The landmarks below give a table's two points.
            self.risks[1].say("" if summary.tabled else second, "")

        caution = ""
        if summary.risks and not summary.risks.met:
            caution = tr("This plan does not give the protection that the requirement asks.")
        elif plan.origin.is_approximate:
            caution = tr(
                "This plan comes from an approximation. The risks above are its true ones."
            )
        self.caution.say(caution)
        notes = [fewer_stages(plan, result.request.shape), plan_note(plan)]
        if not plan.specification.can_judge:
            notes.append(tr("Give a limit before this plan is used to decide a lot."))
        self.note.say(" ".join(filter(None, notes)))
