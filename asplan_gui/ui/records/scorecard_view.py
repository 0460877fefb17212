"""The supplier scorecard: the answer, its table, and the plots or the lot for the chosen row."""

from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QGridLayout, QMenu, QPushButton, QStackedWidget, QVBoxLayout, QWidget

from asplan_gui.files.tables import save_tables
from asplan_gui.records.listing import Filter
from asplan_gui.records.outcomes import Delivered
from asplan_gui.services.records import scorecard_text as words
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.next_inspection import next_inspections
from asplan_gui.services.records.scorecard import Score, Scorecard, scorecard
from asplan_gui.text.language import tr
from asplan_gui.ui.background.tasks import wait_for
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.charts.chart import Chart
from asplan_gui.ui.charts.figure import Figure
from asplan_gui.ui.charts.suppliers import month_figure, pareto_figures
from asplan_gui.ui.charts.tabbed import TabbedChart
from asplan_gui.ui.common import dialogs
from asplan_gui.ui.common.widgets import BUTTON_HEIGHT, OneLine, ReportView, Text, give_menu
from asplan_gui.ui.records.score_tree import ScoreTree

_Figures = tuple[Figure | None, Figure | None, Figure | None]


def _figures(score: Score) -> _Figures:
    return month_figure(score), *pareto_figures(score)


def _lot_html(logbook: Logbook, lot_id: str) -> str:
    from asplan_gui.ui.reports.lot_report import lot_html

    record = logbook.load(lot_id)
    assert record is not None, "records are never removed"
    return lot_html(record, logbook)


class ScorecardView(QWidget):
    """All of it is worked out on workers: first the table, and then the rest."""

    def __init__(self, logbook: Logbook) -> None:
        super().__init__()
        self._logbook = logbook
        self.card: Scorecard | None = None
        self.headline, self.tree = Text(role="heading", scale=1.25), ScoreTree()
        self.subject, self.months = OneLine("heading"), Chart()
        self.pareto, self.lot = TabbedChart(tr("The Pareto chart on show")), ReportView()
        self.lot.setAccessibleName(tr("The chosen lot"))
        self.export_button = QPushButton(tr("E&xport"))
        self.export_button.setMinimumHeight(BUTTON_HEIGHT)
        give_menu(self.export_button, menu := QMenu(self.export_button))
        menu.addAction(tr("&Save as PDF…"), partial(self.deliver, on_paper=False))
        menu.addAction(tr("&Print…"), partial(self.deliver, on_paper=True))
        for suffix in ("xlsx", "csv"):
            name = tr("Save as {kind}…").format(kind=suffix.upper())
            menu.addAction(name, partial(self.export, suffix))
        self._lay_out()

        self.adder, self.leveller, self.drawer = (Worker(self) for _ in range(3))
        self.adder.finished.connect(self._show_card)
        self.adder.progressed.connect(self._show_progress)
        self.leveller.finished.connect(self.tree.show_inspections)
        self.drawer.finished.connect(self._show_beside)
        for worker in (self.adder, self.leveller, self.drawer):
            worker.refused.connect(lambda error: self.headline.setText(str(error)))
        self.tree.currentItemChanged.connect(self._follow_choice)

    def add_up(self, wanted: Filter) -> None:
        """Work the scorecard out anew. The old one goes at once, since it is of other lots."""
        self.leveller.cancel()
        self._show_card(None)
        self.adder.submit(partial(scorecard, self._logbook, wanted))

    def deliver(self, *, on_paper: bool) -> None:
        """Print the scorecard, or save it as PDF."""
        from asplan_gui.ui.reports.output import deliver
        from asplan_gui.ui.reports.scorecard_report import scorecard_report

        if self.card is not None:
            deliver(self, scorecard_report(self.card, self._logbook), on_paper=on_paper)

    def export(self, suffix: str) -> None:
        """Ask for a file, and write the scorecard's tables to it."""
        card, suggestion = self.card, Path(tr("Suppliers") + f" {date.today()}.{suffix}")
        path = dialogs.file_to_save(
            self, tr("Export"), suggestion, f"{suffix.upper()} (*.{suffix})"
        )

        def save() -> None:
            assert card is not None, "the button is off without one"
            assert path is not None, "it is run only with one"
            save_tables(words.workbook(card, next_inspections(self._logbook, card)), path)

        if path and wait_for(self, tr("Exporting…"), save):
            dialogs.confirm_saved(self, path)

    def _lay_out(self) -> None:
        self._beside, plots = QStackedWidget(), QWidget()
        column = QVBoxLayout(plots)
        column.setContentsMargins(0, 0, 0, 0)
        for widget, stretch in ((self.subject, 0), (self.months, 10), (self.pareto, 10)):
            column.addWidget(widget, stretch)
        column.addStretch()
        self._beside.addWidget(plots)
        self._beside.addWidget(self.lot)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self.headline, 0, 0, 1, 3)
        grid.addWidget(self.tree, 1, 0, 1, 2)
        grid.addWidget(Text(words.method_text(), "muted"), 2, 0)
        grid.addWidget(self.export_button, 2, 1)
        grid.addWidget(self._beside, 1, 2, 2, 1)
        grid.setRowStretch(1, 1)
        grid.setColumnStretch(0, 3)
        grid.setColumnStretch(2, 2)

    def _show_progress(self, share: float) -> None:
        if share:
            text = tr("Adding up the lots of an earlier ASPlan, which is done once: {share}%")
            self.headline.setText(text.format(share=int(100 * share)))

    def _show_card(self, card: Scorecard | None) -> None:
        self.card = card
        self.headline.setText(words.headline(card) if card else tr("Adding up…"))
        self.tree.show_total(card.total if card else Score([]))
        self.export_button.setEnabled(bool(card and card.suppliers))
        self._follow_choice()
        if card is not None:
            self.leveller.submit(partial(next_inspections, self._logbook, card))

    def _follow_choice(self) -> None:
        self.drawer.cancel()
        if isinstance(chosen := self.tree.chosen, Delivered):
            self.drawer.submit(partial(_lot_html, self._logbook, chosen.id))
        elif chosen is not None:
            self.drawer.submit(partial(_figures, chosen))
        else:
            self._show_beside((None, None, None))

    def _show_beside(self, shown: _Figures | str) -> None:
        self._beside.setCurrentIndex(isinstance(shown, str))
        if isinstance(shown, str):
            self.lot.setHtml(shown)
            return
        (months, *paretos), score, name = shown, self.tree.chosen, ""
        if self.card and isinstance(score, Score):
            names = dict.fromkeys([words.supplier_name(score), words.score_name(score)])
            name = tr("All suppliers") if score is self.card.total else ": ".join(names)
        self.subject.say(name)
        self.months.about = self.pareto.about = name
        self.months.show_figure(months, soon=True)
        self.pareto.offer({each.title: each for each in paretos if each})
        self.months.setVisible(months is not None)
        self.pareto.setVisible(any(paretos))
