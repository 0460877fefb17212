"""One page for the bench: the instruction, the OC curve and a blank grid for readings."""

import math

from PySide6.QtCore import QSize

from asplan_gui.core.model.plan import Plan
from asplan_gui.core.oc.curves import Curves
from asplan_gui.core.oc.summary import Summary
from asplan_gui.text.language import tr
from asplan_gui.text.plans import revision_line, subject_line
from asplan_gui.ui.charts.export import image_of
from asplan_gui.ui.charts.quality import QualityScale, plan_oc
from asplan_gui.ui.reports import markup
from asplan_gui.ui.reports.document import Document
from asplan_gui.ui.reports.pages import WIDTH, Pages, picture, text

_COLUMNS = 10
_MOST_ROWS = 20
_PLOT = QSize(WIDTH, 220)


def plan_sheet(summary: Summary, curves: Curves) -> Document:
    """Draws the plot, so it must be called on the UI thread."""
    plan = summary.plan
    title = tr("Sampling plan {part}").format(part=plan.specification.part).strip()
    figure = plan_oc(summary, curves, QualityScale.covering(curves.p, logarithmic=False))
    blanks = (tr("Lot number"), tr("Supplier"), tr("Inspector"), tr("Verdict"))
    html = "".join(
        [
            markup.STYLE,
            markup.title(tr("Sampling plan")),
            markup.heading(subject_line(plan.specification)),
            markup.paragraphs([revision_line(plan.specification)]),
            markup.plan_section(summary),
            f'<p style="margin-bottom: 8px">{picture(0, _PLOT.width(), _PLOT.height())}</p>',
            _boxes([[text(name) for name in blanks]], 30),
            _blank_grids(plan),
            markup.signature_line(),
        ]
    )
    pages = Pages(title, html, [image_of(figure, _PLOT * 1.3)], one_page=True)
    return Document(title, lambda: pages)


def _blank_grids(plan: Plan) -> str:
    wanted = [math.ceil(stage.n / _COLUMNS) for stage in plan.stages]
    fits = sum(wanted) <= _MOST_ROWS
    if not fits:
        count = _MOST_ROWS * _COLUMNS
        name = tr("Readings ({count} to a sheet: use further copies for the rest)")
        return markup.heading(name.format(count=count)) + _boxes([[""] * _COLUMNS] * _MOST_ROWS, 12)
    names = [tr("First sample"), tr("Second sample")] if plan.stages[1:] else [tr("Readings")]
    html, height = "", min(280 // sum(wanted), 36)
    for name, stage, end in zip(names, plan.stages, plan.cumulative_sizes, strict=True):
        numbers = [str(number) for number in range(end - stage.n + 1, end + 1)]
        rows = [numbers[at : at + _COLUMNS] for at in range(0, stage.n, _COLUMNS)]
        html += markup.heading(name) + _boxes(rows, height)
    return html


def _boxes(rows_html: list[list[str]], height: int) -> str:
    style = "border: 1px solid #999999; font-size: 8px; color: #555555; "
    style += f"padding: 1px 2px {height - 4}px 2px"
    cell = f'<td width="{100 // len(rows_html[0])}%" style="{style}">{{}}&nbsp;</td>'
    rows = ("".join(cell.format(label) for label in row) for row in rows_html)
    return markup.GRID + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"
