"""The Tables page: a plan for each of several values of the RQL, filled row by row."""

from contextlib import ExitStack
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.requirement import (
    DEFAULT_ALPHA,
    DEFAULT_BETA,
    Requirement,
    requirement_of,
)
from asplan_gui.core.model.shape import PlanType
from asplan_gui.core.plans.family import checked_origin, family_of
from asplan_gui.services.design.series import parse_percentages
from asplan_gui.services.design.tabulating import TableOrder, TableRow
from asplan_gui.text.figures import proportion
from asplan_gui.text.language import tr
from asplan_gui.text.plans import subject_line, type_name
from asplan_gui.text.tables import shown_headings, shown_row
from asplan_gui.text.words import words_of
from asplan_gui.ui.background.tasks import wait_for
from asplan_gui.ui.background.turns import in_turn
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.charts.chart import Chart
from asplan_gui.ui.charts.comparison import table_figures
from asplan_gui.ui.common import dialogs
from asplan_gui.ui.common.fields import Field, FieldRow, Picker
from asplan_gui.ui.common.margin_notes import MarginNotes
from asplan_gui.ui.common.rows_table import RowsTable
from asplan_gui.ui.common.widgets import Card, Fold, Message, Text, button, side_scroller
from asplan_gui.ui.design.form import PlanForm
from asplan_gui.ui.design.options import DesignOptions
from asplan_gui.ui.design.requirement import quality_field, risk_fields
from asplan_gui.ui.design.work_status import WorkStatus


class TablesTab(QWidget):
    plan_chosen = Signal(object)

    def __init__(self, plan_form: PlanForm) -> None:
        super().__init__()
        self._plan_form = plan_form
        self._order: TableOrder | None = None
        self.rows: list[TableRow] = []

        self.types = Picker(tr("Plan type"))
        self.aql, (self.alpha, self.beta) = quality_field("aql"), risk_fields()
        self.rqls = Field(
            tr("Bad lots (RQL), in %"), tr("A list, a range, or both: 3 4 5 to 20 by 5")
        )
        self.options, self.basis, self.problem = DesignOptions(), Text(role="muted"), Message()
        self.more = Fold(tr("More options"), self.options)
        self.table, self.charts = RowsTable(tr("Plans")), (Chart(), Chart())
        self.status = WorkStatus(tr("Filling the table…"))
        self.stop_button = button(tr("Cancel"), self._stop_or_resume)
        self.open_button = button(tr("Open this row as a plan"), self._open_row)
        self.export_buttons = [
            button(tr("Export {kind}…").format(kind=suffix.upper()), partial(self._export, suffix))
            for suffix in ("xlsx", "csv")
        ]
        self._lay_out()
        self._is_new = True

        self.worker = Worker(self)
        self.worker.progressed.connect(self._advance)
        self.worker.finished.connect(self._add_row)
        self.worker.crashed.connect(self._show_state)
        for field in (self.aql, self.rqls, self.alpha, self.beta):
            field.changed.connect(self._follow_form)
        self.types.changed.connect(self._follow_form)
        self.options.changed.connect(self._follow_form)
        self.table.activated.connect(self._open_row)
        self.table.row_chosen.connect(self._show_state)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._is_new:
            self._is_new = False
            with ExitStack() as quiet:
                for each in (self.types, self.aql, self.rqls, self.alpha, self.beta):
                    quiet.enter_context(QSignalBlocker(each))
                given = self._plan_form.specification.blank
                self._begin_from(self._plan_form.requirement.read(given, optional=True))
        # In turn, so that the worker does not slow the painting of the tab.
        in_turn(self, self._follow_form)

    def _begin_from(self, wanted: Requirement | None) -> None:
        self.alpha.set_proportion(wanted.alpha if wanted else DEFAULT_ALPHA)
        self.beta.set_proportion(wanted.beta if wanted else DEFAULT_BETA)
        if wanted is None or wanted.aql * 10 >= 1:
            self.aql.set_text("2")
            self.rqls.set_text("4 to 20 by 2")
            return
        self.aql.set_proportion(wanted.aql)
        first, last = (proportion(wanted.aql * times).removesuffix("%") for times in (2, 10))
        self.rqls.set_text(f"{first} to {last} by {self.aql.text}")

    def _lay_out(self) -> None:
        form = QWidget()
        column = QVBoxLayout(form)
        column.setContentsMargins(0, 0, 8, 0)
        rows = (FieldRow(self.aql), FieldRow(self.rqls), FieldRow(self.alpha, self.beta))
        for widget in (
            FieldRow(self.types),
            *rows,
            self.more,
            self.basis,
            self.problem,
        ):
            column.addWidget(widget)
        column.addStretch()
        plots = Card()
        pair = QHBoxLayout(plots)
        pair.setContentsMargins(8, 6, 4, 2)
        for chart in self.charts:
            pair.addWidget(chart)
        buttons = QHBoxLayout()
        buttons.addWidget(self.stop_button)
        buttons.addStretch()
        for each in (self.open_button, *self.export_buttons):
            buttons.addWidget(each)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(side := side_scroller(form), 0, 0, 3, 1)
        grid.addWidget(self.table, 0, 1)
        grid.addWidget(plots, 1, 1)
        grid.addLayout(buttons, 2, 1)
        grid.setRowStretch(0, 1)
        grid.setRowStretch(1, 1)
        MarginNotes(self, side)

    def _read(self) -> TableOrder | None:
        fields = {"aql": self.aql, "rql": self.rqls, "alpha": self.alpha, "beta": self.beta}
        self.options.clear_errors()
        for field in fields.values():
            field.show_error("")
        blank = self._plan_form.specification.blank
        names = {each.value: type_name(each) for each in family_of(blank).plan_types(blank)}
        self.types.offer(names, self.types.value, PlanType.DOUBLE)
        self.options.set_type(kind := PlanType(self.types.value), blank)
        specification = self._plan_form.specification.read()
        self.problem.say(
            "" if specification else tr("Go back to the plan, and correct its limits or σ.")
        )
        aql, alpha, beta = (field.proportion() for field in (self.aql, self.alpha, self.beta))
        rqls = self.rqls.read(parse_percentages)
        if specification is None or aql is None or alpha is None or beta is None or rqls is None:
            return None
        text = tr("As in the plan's form: {basis}.")
        text = text.format(basis=words_of(specification).table_basis(specification))
        if specification.has_two_limits:
            text += " " + tr(
                "Do not apply k to each limit in turn, which would accept too much. Open a row as "
                "a plan to see its bound M for both limits together."
            )
        self.basis.setText(text)
        try:
            shape, origin = self.options.choice(kind)
            origin = checked_origin(origin, specification, shape)
            of_defects = specification.counts_defects
            return TableOrder(
                [requirement_of(aql, rql, alpha, beta, of_defects=of_defects) for rql in rqls],
                specification,
                shape,
                origin,
            )
        except InputError as error:
            if self.options.blame(error):
                self.more.unfold()
            else:
                fields.get(error.field or "", self.rqls).show_error(str(error))
            return None

    def _follow_form(self) -> None:
        if (order := self._read()) == self._order and order is not None:
            return
        self._order = order
        self.worker.cancel()
        for widget in (self.table, *self.charts):
            widget.setEnabled(order is not None)
        if order is not None:
            self.rows = []
            self.table.show_rows(shown_headings(order.shape, words_of(order.specification)), [])
            self.status.begin()
        self._carry_on()

    def _carry_on(self) -> None:
        if (order := self._order) is not None and len(self.rows) < len(order.requirements):
            self.worker.submit(partial(order.design_row, len(self.rows)))
            self._advance(0)
        self._show_state()

    def _advance(self, share: float) -> None:
        if self._order is not None:
            self.status.advance((len(self.rows) + share) / len(self._order.requirements))

    def _add_row(self, row: TableRow) -> None:
        assert self._order is not None, "an invalid form cancels the work"
        *cells, verdict = shown_row(
            row.requirement, row.summary, self._order.shape, words_of(self._order.specification)
        )
        met = row.summary is not None and not row.summary.misses_a_risk
        if row.refusal:
            self.problem.say(row.refusal)
        self.rows.append(row)
        self.table.add_row([*cells, (verdict, "good" if met else "bad")])
        self._carry_on()

    def _stop_or_resume(self) -> None:
        if self.worker.is_busy:
            self.worker.cancel()
            self._show_state()
        else:
            self.status.begin()
            self._carry_on()

    def _show_state(self) -> None:
        order, busy, row = self._order, self.worker.is_busy, self.table.chosen
        plans = [each.summary for each in self.rows if each.summary] if order else []
        unfinished = order is not None and len(self.rows) < len(order.requirements)
        self.stop_button.setVisible(unfinished)
        self.stop_button.setText(tr("Cancel") if busy else tr("Carry on"))
        self.open_button.setEnabled(bool(order and row is not None and self.rows[row].summary))
        for each in self.export_buttons:
            each.setEnabled(bool(plans) and not unfinished)
        if not busy:
            self.status.end("" if order else tr("Correct the marked field to see the table."))
        # A plot that is painted while the worker designs stalls the window.
        if order and not (busy and self.rows):
            figures = table_figures(plans, order.shape) if plans else (None, None)
            for chart, figure in zip(self.charts, figures, strict=True):
                given = order.specification
                chart.about = ", ".join(
                    filter(
                        None,
                        [
                            subject_line(self._plan_form.header.part.text, given),
                            type_name(order.shape.type),
                            words_of(given).label(given),
                        ],
                    )
                )
                chart.show_figure(figure, soon=True)

    def _open_row(self) -> None:
        if (row := self.table.chosen) is not None and (
            summary := self.rows[row].summary
        ) is not None:
            self.plan_chosen.emit(summary.plan)

    def _export(self, suffix: str) -> None:
        assert self._order is not None, "the buttons are off without a table"
        kinds = f"{suffix.upper()} (*.{suffix})"
        path = dialogs.file_to_save(self, tr("Export"), Path(tr("Plans") + f".{suffix}"), kinds)
        if path and wait_for(self, tr("Exporting…"), partial(self._order.export, self.rows, path)):
            dialogs.confirm_saved(self, path)
