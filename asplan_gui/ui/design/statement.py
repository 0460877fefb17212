"""The plan as a table, beside the risks that it truly has."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout

from asplan_gui.core.model.receiving import SkipLot
from asplan_gui.core.model.shape import MOST_MULTIPLE_STAGES
from asplan_gui.services.design.result import Result
from asplan_gui.text.language import sentences, tr, trn
from asplan_gui.text.lot_rules import rule_lines
from asplan_gui.text.plans import fewer_stages, plan_note, plan_title
from asplan_gui.text.risks import (
    counting_advice,
    design_caution,
    outside_rule_cost,
    risk_headings,
    risk_rows,
    sample_size,
    strays_text,
    worst_case,
)
from asplan_gui.text.skipping import skip_lot_gain, skip_lot_risk
from asplan_gui.text.standards import claim_lines, lookup_line, stand_in_note
from asplan_gui.text.words import table_footnote
from asplan_gui.ui.common.rows_table import RowsTable, Shown
from asplan_gui.ui.common.widgets import Card, Message, OneLine, Prompt, Text, link

_MOST_LINES = 5
_INKS = {True: "good", False: "bad", None: "text"}


class Statement(Card):
    exact_requested = Signal()
    counting_requested = Signal()
    later_start_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.title = OneLine("heading", 1.1)
        self.stages, self.risks = RowsTable(tr("The plan's samples")), RowsTable(tr("True risks"))
        for table in (self.stages, self.risks):
            table.setSelectionMode(table.SelectionMode.NoSelection)
        self.risks.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.source, self.effort, self.caveats = Message(""), Text(), Message("muted")
        self.how_button = link(tr("How is it judged?"))
        self.how_button.setCheckable(True)
        self.caution = Prompt({tr("Use the exact plan"): self.exact_requested.emit}, wide=True)
        self.counting = Prompt({tr("Count instead"): self.counting_requested.emit}, wide=True)
        self.early = Prompt(
            {tr("Start with that many"): self.later_start_requested.emit}, wide=True
        )
        self.skipping, self.note = Message(""), Message("warning")
        self._stage_table: list[list[str]] = []
        self._lay_out()

    def _lay_out(self) -> None:
        top, tables, left, right = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(), QVBoxLayout()
        top.addWidget(self.title, 1)
        top.addWidget(self.how_button)
        for side, widgets in (
            (left, [self.stages, self.effort]),
            (right, [self.risks, self.caveats]),
        ):
            for widget in widgets:
                side.addWidget(widget)
            side.addStretch()
        tables.setSpacing(6)
        tables.addLayout(left, 1)
        tables.addLayout(right)
        # Whether the part has other characteristics than the one on show.
        self.has_others = False
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 4, 8, 8)
        column.setSpacing(4)
        column.addLayout(top)
        column.addWidget(self.source)
        column.addLayout(tables)
        for line in (self.skipping, self.caution, self.counting, self.early, self.note):
            column.addWidget(line)

    def show_result(self, result: Result, skip_lot: SkipLot | None) -> None:
        summary, plan = result.summary, result.summary.plan
        self.title.say(plan_title(plan))
        if result.stage_table != self._stage_table:
            self._stage_table = headings, *rows = result.stage_table
            self.stages.show_rows(headings, rows)
            self.stages.show_lines(len(rows) if len(rows) <= MOST_MULTIPLE_STAGES else _MOST_LINES)
        risks = risk_rows(summary, result.landmarks)
        cells: list[list[Shown]] = [
            [*row.cells[:-1], (row.cells[-1], _INKS[row.is_met])] for row in risks
        ]
        self.risks.show_rows(risk_headings(), cells)
        self.risks.fit_width()
        self.risks.show_lines(max(len(cells), 1))
        self.caveats.say(
            sentences(worst_case(plan), table_footnote(result.stage_table), plan_note(plan))
        )
        standard = plan.origin.standard
        source = rule_lines(plan.origin) or claim_lines(summary)[:1]
        self.source.say(lookup_line(standard) if standard else " ".join(source))
        strays = strays_text(summary, result.strays)
        self.effort.setText(sentences(sample_size(summary), strays * (not result.safer_first)))
        figures = result.under(skip_lot)
        gain = skip_lot_gain(figures, plan, has_others=self.has_others) if figures else ""
        self.skipping.say(sentences(gain, skip_lot_risk(figures)) if figures else "")
        self.early.say(_safer_start(result))
        self.counting.say(counting_advice(summary))
        self.caution.say(design_caution(summary))
        notes = [fewer_stages(plan, result.request.shape), outside_rule_cost(summary)]
        if result.request.origin.standard and not standard:
            notes.append(stand_in_note())
        if not plan.specification.can_judge:
            notes.append(tr("Give a limit before this plan is used to decide a lot."))
        self.note.say(sentences(*notes))


def _safer_start(result: Result) -> str:
    if not (result.safer_first and result.strays):
        return ""
    offer = trn(
        "A first sample of {n} reading holds that to {level:.0%}.",
        "A first sample of {n} readings holds that to {level:.0%}.",
        "n",
    ).format(n=result.safer_first, level=result.strays.level)
    return sentences(strays_text(result.summary, result.strays), offer)
