"""A sheet for the bench: the instruction, the OC curve and a blank grid for readings."""

import math

from PySide6.QtCore import QSize

from asplan_gui.core.model.plan import Plan
from asplan_gui.core.oc.curves import Curves
from asplan_gui.core.oc.summary import Summary
from asplan_gui.text.language import tr
from asplan_gui.text.plans import (
    revision_line,
    sample_name,
    stage_headings,
    stage_rows,
    subject_line,
)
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
            _stage_table(plan),
            _blank_grids(plan),
            markup.signature_line(),
        ]
    )
    pages = Pages(
        title, html, [image_of(figure, _PLOT * 1.3)], one_page=not plan.shape.is_multistage
    )
    return Document(title, lambda: pages)


def _stage_table(plan: Plan) -> str:
    """Each stage's constants, with blanks to work in. A sequential plan's hold its readings too."""
    if not plan.shape.is_multistage:
        return ""
    (count, *headings), rows = stage_headings(plan), stage_rows(plan)
    blanks = [tr("Mean"), *([] if plan.specification.sigma_known else ["s"]), "Q"]
    if plan.is_sequential:
        blanks.insert(0, tr("Reading"))
        rows = [[str(n), *["–"] * len(headings)] for n in range(1, plan.stages[0].n)] + rows
    # Spaces that do not break keep the blanks wide enough to write in.
    cells = ([n, *["\u00a0" * 16] * len(blanks), *constants] for n, *constants in rows)
    return markup.heading(tr("Stages")) + markup.grid([count, *blanks, *headings], cells)


def _blank_grids(plan: Plan) -> str:
    if plan.is_sequential:
        return ""
    wanted = [math.ceil(stage.n / _COLUMNS) for stage in plan.stages]
    fits = sum(wanted) <= _MOST_ROWS * (2 if plan.shape.is_multistage else 1)
    if not fits:
        count = _MOST_ROWS * _COLUMNS
        name = tr("Readings ({count} to a sheet: use further copies for the rest)")
        return markup.heading(name.format(count=count)) + _boxes([[""] * _COLUMNS] * _MOST_ROWS, 12)
    names = [tr("First sample"), tr("Second sample")] if plan.stages[1:] else [tr("Readings")]
    html, height = "", min(280 // sum(wanted), 36)
    if plan.shape.is_multistage:
        names, height = [sample_name(at) for at in range(len(plan.stages))], 14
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
