"""The What if? page: the plan in the form, on lots and gauges that are not as it assumes."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QGridLayout, QVBoxLayout, QWidget

from asplan_gui.core.plans.variables.scenarios import Departure
from asplan_gui.services.design.result import Result
from asplan_gui.services.design.what_if import (
    OF_THE_GAUGE,
    SIZES,
    Outcome,
    WhatIf,
    scenario_in,
    usual_scenario,
    what_if,
)
from asplan_gui.text.departures import departure_name, method_note, size_name
from asplan_gui.text.figures import proportion, share
from asplan_gui.text.language import local, tr
from asplan_gui.text.plans import exported_title
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.charts.chart import Chart
from asplan_gui.ui.charts.figure import Line, Mark
from asplan_gui.ui.charts.quality import QualityScale
from asplan_gui.ui.common.fields import Field
from asplan_gui.ui.common.margin_notes import MarginNotes
from asplan_gui.ui.common.rows_table import RowsTable, Shown
from asplan_gui.ui.common.widgets import Card, Prompt, Text, side_scroller, stacked
from asplan_gui.ui.design.editor import PlanEditor
from asplan_gui.ui.design.work_status import WorkStatus


class WhatIfTab(QWidget):
    """`plan_changed` is emitted when the user adopts a suggested safer plan."""

    plan_changed = Signal()

    def __init__(self, editor: PlanEditor) -> None:
        super().__init__()
        self._editor, self._result = editor, editor.result
        self.found: WhatIf | None = None
        self.shown = {each: QCheckBox(departure_name(each)) for each in Departure}
        self.sizes = {each: Field(size_name(each)) for each in SIZES}
        self.chart, self.table, self.note = Chart(), RowsTable(tr("True risks")), Text(role="muted")
        self.zero_bounded = Prompt({tr("Make the plan zero-bounded"): self._bound_at_zero})
        self.pass_or_fail = Prompt({tr("Make it pass or fail"): self._make_pass_or_fail})
        self.gauge = Prompt({tr("Allow for this gauge"): self._allow_for_gauge})
        self.status = WorkStatus(tr("Simulating…"), self._lay_out())
        self.worker = Worker(self)
        self.worker.progressed.connect(self.status.advance)
        self.worker.finished.connect(self._show)
        self.worker.refused.connect(lambda error: self._clear(str(error)))
        for box in self.shown.values():
            box.setChecked(True)
            box.toggled.connect(self._follow)
        for departure, field in self.sizes.items():
            field.set_number(f"{SIZES[departure][1] * (100 if departure in OF_THE_GAUGE else 1):g}")
            field.changed.connect(self._follow)
        editor.changed.connect(self._follow)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._follow()

    def _lay_out(self) -> QWidget:
        form, card = QWidget(), Card()
        choices, side = QGridLayout(), QVBoxLayout(form)
        for row, (departure, box) in enumerate(self.shown.items()):
            choices.addWidget(box, 2 * row, 0)
            if field := self.sizes.get(departure):
                field.setFixedWidth(56)
                choices.addWidget(field.label, 2 * row, 1)
                choices.addWidget(field, 2 * row, 2)
                choices.addWidget(field.message, 2 * row + 1, 0, 1, 3)
        side.setContentsMargins(0, 0, 8, 0)
        side.addLayout(choices)
        for prompt in (self.zero_bounded, self.pass_or_fail, self.gauge):
            side.addWidget(prompt)
        side.addStretch()
        QVBoxLayout(card).addWidget(self.chart)
        results = stacked(QWidget(), card, self.table, self.note)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(scrolling := side_scroller(form), 0, 0)
        grid.addWidget(results, 0, 1)
        MarginNotes(self, scrolling)
        return results

    def _follow(self) -> None:
        self.worker.cancel()
        if not self.isVisible():
            return
        self._result = result = self._editor.result
        for field in self.sizes.values():
            field.show_error("")
        scenarios = [
            self.sizes[each].read(partial(scenario_in, each))
            if each in SIZES
            else usual_scenario(each)
            for each in Departure
            if self.shown[each].isChecked()
        ]
        if result is None:
            self._clear(tr("The form has no plan yet. Go back and finish it."))
        else:
            self.status.begin()
            drawn = float(result.curves.p[0]), float(result.curves.p[-1])
            self.worker.submit(
                partial(what_if, result.summary.plan, list(filter(None, scenarios)), drawn)
            )

    def _clear(self, why: str) -> None:
        self.found = None
        self.status.end()
        self.chart.show_figure(None)
        self.table.show_rows([], [])
        self.note.setText(why)
        for prompt in (self.zero_bounded, self.pass_or_fail, self.gauge):
            prompt.say("")

    def _show(self, found: WhatIf) -> None:
        self._clear("")
        self.found, result = found, self._result
        assert result is not None, "a change of plan cancels its simulation"
        self._draw(found, result)
        headings = [
            "",
            tr("Rejects at {p} nonconforming").format(p=proportion(found.points.aql)),
            tr("Accepts at {p} nonconforming").format(p=proportion(found.points.rql)),
        ]
        printed: list[Shown] = [tr("As printed"), *(share(risk) for risk in found.printed)]
        self.table.show_rows(headings, [printed, *map(_row, found.outcomes)], widest=32)
        self.table.show_lines(len(Departure) + 1)
        notes = [method_note(each.curve.lots) for each in found.outcomes[:1]]
        if result.summary.plan.specification.is_lognormal:
            notes.append(
                tr(
                    "This plan is lognormal, so each departure but the zero-bounded lot applies "
                    "to the logarithms."
                )
            )
        self.note.setText(" ".join(notes))
        self.zero_bounded.say(
            found.zero_bounded
            * tr(
                "If the readings are sizes that rise from zero, as flatness, runout and position "
                "do, a zero-bounded plan keeps both risks."
            )
        )
        if found.by_attributes:
            text = tr(
                "A pass-or-fail plan keeps both risks whatever the lot's shape. It takes {0:,} "
                "items, and accepts up to {1:,} that fail."
            )
            self.pass_or_fail.say(text.format(*found.by_attributes))
        self.gauge.say(
            bool(found.gauge_ratio)
            * tr(
                "More items can keep both risks for any gauge this good or better. The plan "
                "then says how many."
            )
        )

    def _draw(self, found: WhatIf, result: Result) -> None:
        scale = QualityScale.covering(result.summary.plan, result.curves.p, logarithmic=False)
        marks: list[Mark] = [replace(scale.oc_line(tr("As printed"), result.curves), ink="text")]
        for each in (each for each in found.outcomes if not math.isnan(each.beta)):
            curve, departure = each.curve, each.scenario.departure
            real = ~np.isnan(curve.pa_min)
            upper = (
                None
                if np.array_equal(curve.pa_min[real], curve.pa_max[real])
                else 100 * curve.pa_max[real]
            )
            marks.append(
                Line(
                    departure_name(departure),
                    curve.p[real] * scale.factor,
                    100 * curve.pa_min[real],
                    _ink(departure),
                    True,
                    upper,
                )
            )
        figure = scale.oc_figure([*marks, *scale.required_points(found.points)])
        self.chart.about = exported_title(self._editor.form.header.part.text, result.summary.plan)
        self.chart.show_figure(figure)

    def _bound_at_zero(self) -> None:
        self._editor.form.specification.bound_at_zero()
        self._editor.form.unfold_if_unusual()
        self.plan_changed.emit()

    def _make_pass_or_fail(self) -> None:
        if self.found is not None:
            self._editor.count_instead(self.found.points)
            self.plan_changed.emit()

    def _allow_for_gauge(self) -> None:
        if self.found is not None and self.found.gauge_ratio:
            self._editor.form.specification.allow_for_gauge(self.found.gauge_ratio)
            self._editor.form.unfold_if_unusual()
            self.plan_changed.emit()


def _ink(departure: Departure) -> str:
    return str(list(Departure).index(departure))


def _row(outcome: Outcome) -> list[Shown]:
    departure = outcome.scenario.departure
    row: list[Shown] = [(f"■ {departure_name(departure)}", _ink(departure))]
    for risk, worse in zip((outcome.alpha, outcome.beta), outcome.worse, strict=True):
        text = (
            tr("no such lot")
            if math.isnan(risk)
            else local(f"{risk:.1%} ± {max(outcome.curve.error(risk), 0.001):.1%}")
        )
        row.append((f"✗ {text}", "bad") if worse else text)
    return row
