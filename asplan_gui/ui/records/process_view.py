"""The shape and the spread of a characteristic's readings, over its latest lots."""

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtWidgets import QVBoxLayout, QWidget

from asplan_gui.core.arrays import floats
from asplan_gui.core.model.specification import Distribution
from asplan_gui.text.language import tr
from asplan_gui.ui.charts.chart import Chart
from asplan_gui.ui.charts.figure import Axis, Figure, Line, Mark, Points
from asplan_gui.ui.common.widgets import Message, Text

if TYPE_CHECKING:
    from asplan_gui.services.records.process_history import Process

_MOST_POINTS = 300


class ProcessView(QWidget):
    """Two findings in words, over a probability plot of all the readings."""

    def __init__(self) -> None:
        super().__init__()
        self.caption, self.chart = Text(role="muted"), Chart()
        self.shape, self.sigma = Message(""), Message("")
        column = QVBoxLayout(self)
        for widget in (self.caption, self.shape, self.sigma):
            column.addWidget(widget)
        column.addWidget(self.chart, 1)
        column.addStretch()

    def say(self, text: str) -> None:
        """Show this text in place of the findings and the plot."""
        self.caption.setText(text)
        for widget in (self.shape, self.sigma, self.chart):
            widget.hide()

    def show_process(self, process: "Process | None") -> None:
        """Show the findings and the plot. `process` is None if no lot has decided readings."""
        from asplan_gui.core.inspection.normality import normal_scores
        from asplan_gui.services.records.process_text import pooled_text, shape_text, sigma_text

        self.say(
            pooled_text(process)
            if process
            else tr("No matching lot has decided readings of this characteristic.")
        )
        if process is None:
            return
        for label, (text, warns) in (
            (self.shape, shape_text(process)),
            (self.sigma, sigma_text(process)),
        ):
            label.say(text, "warning" if warns else "")
        if not process.fits:
            return
        last = normal_scores(max(len(fit.scores) for fit in process.fits.values()))[-1]
        ends, reach = floats([-1.1, 1.1]) * last, last + 1.5
        marks: list[Mark] = [Line(tr("A perfect fit"), ends, ends, "muted", dashed=True)]
        for name, distribution, ink, symbol in (
            (tr("As normal"), Distribution.NORMAL, "0", "o"),
            (tr("As lognormal"), Distribution.LOGNORMAL, "1", "t1"),
            (tr("As zero-bounded"), Distribution.ZERO_BOUNDED, "2", "s"),
        ):
            if fit := process.fits.get(distribution):
                expected = normal_scores(len(fit.scores))
                # Evenly along the axis, so that the tails keep every point.
                evenly = np.linspace(expected[0], expected[-1], _MOST_POINTS)
                shown = np.unique(expected.searchsorted(evenly).clip(max=len(expected) - 1))
                marks.append(
                    Points(
                        name, expected[shown], fit.scores[shown].clip(-reach, reach), ink, symbol, 6
                    )
                )
        across, up = (
            Axis(tr("Expected"), "σ", *ends),
            Axis(tr("Found"), "σ", -1.05 * reach, 1.05 * reach),
        )
        self.chart.about = self.caption.text()
        self.chart.show()
        self.chart.show_figure(
            Figure(tr("All readings, each against its own lot"), across, up, marks)
        )
