"""The shape and the spread of a characteristic's readings, over its latest lots."""

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtWidgets import QVBoxLayout, QWidget

from asplan_gui.core.arrays import floats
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
        if process.normal is None:
            return
        count = len(process.normal.scores)
        # Evenly along the axis, so that the tails keep every point.
        expected = normal_scores(count)
        shown = np.unique(
            np.searchsorted(expected, np.linspace(expected[0], expected[-1], _MOST_POINTS)).clip(
                max=count - 1
            )
        )
        ends, reach = floats([-1.1, 1.1]) * expected[-1], expected[-1] + 1.5
        marks: list[Mark] = [Line(tr("A perfect fit"), ends, ends, "muted", dashed=True)]
        for name, fit, ink, symbol in (
            (tr("As normal"), process.normal, "0", "o"),
            (tr("As lognormal"), process.lognormal, "1", "t1"),
        ):
            if fit is not None:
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
