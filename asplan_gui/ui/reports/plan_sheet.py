"""A sheet for the bench: the instruction, the OC curve and a blank grid for readings."""

import math
from collections.abc import Sequence
from itertools import pairwise

from PySide6.QtCore import QSize

from asplan_gui.core.analysis.whole_lot import whole_lot
from asplan_gui.core.model.counting import AnyPlan
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.oc.summary import Summary
from asplan_gui.services.designing import Result
from asplan_gui.services.switching import plans_by_lot_size
from asplan_gui.text.language import tr
from asplan_gui.text.parts import brief_plan, limits_text, whole_lot_text
from asplan_gui.text.plans import (
    check_line,
    part_line,
    revision_line,
    sample_name,
    stage_headings,
    stage_rows,
)
from asplan_gui.ui.charts.export import image_of
from asplan_gui.ui.charts.quality import QualityScale, plan_oc
from asplan_gui.ui.reports import markup
from asplan_gui.ui.reports.document import Document
from asplan_gui.ui.reports.pages import WIDTH, Pages, picture, text

_COLUMNS = 10
_MOST_ROWS, _MOST_ITEMS, _CHECKS_ACROSS, _MOST_PLOTS = 20, 40, 8, 12
_PLOT = QSize(WIDTH, 220)


def plan_sheet(part: Part, results: Sequence[Result]) -> Document:
    """`results` are those of the part's checks. It draws plots, so call it on the UI thread."""
    title = tr("Sampling plan {part}").format(part=part.name).strip()
    size = _PLOT / (1.4 if part.has_several else 1)
    scales = [
        QualityScale.covering(each.curves.p, logarithmic=False) for each in results[:_MOST_PLOTS]
    ]
    images = [
        image_of(plan_oc(each.summary, each.curves, scale), size * 1.3)
        for each, scale in zip(results, scales, strict=False)
    ]
    blanks = [
        tr("Lot number"),
        tr("Supplier"),
        *[tr("Lot size")] * part.follows_standard,
        tr("Inspector"),
        tr("Verdict"),
    ]

    def check_html(at: int, summary: Summary) -> str:
        plan, plot = summary.plan, picture(at, size.width(), size.height())
        name = markup.heading(f"{at + 1}. {check_line(plan.specification)}", rule=True)
        html = name * part.has_several + markup.paragraphs([plan.specification.instruction])
        html += markup.plan_section(summary) + f'<p style="margin-bottom: 8px">{plot}</p>' * (
            at < len(images)
        )
        return html + _table_of_plans(plan) + (_stage_table(plan) if isinstance(plan, Plan) else "")

    def pages() -> Pages:
        html = [markup.STYLE, markup.title(tr("Sampling plan")), markup.heading(part_line(part))]
        html += [markup.paragraphs([revision_line(part.issue)]), _overview(part)]
        html += [check_html(at, each.summary) for at, each in enumerate(results)]
        html += [markup.heading(tr("The lot")), _boxes([[text(name) for name in blanks]], 30)]
        html += [
            _blank_columns(part) if part.has_several else _blank_grids(part.checks[0]),
            markup.signature_line(),
        ]
        brief = not (
            part.has_several or part.follows_standard or part.checks[0].shape.is_multistage
        )
        return Pages(title, "".join(html), images, one_page=brief)

    return Document(title, pages)


def _overview(part: Part) -> str:
    if not part.has_several:
        return ""
    rows = [
        (at, name, limits_text(check), brief_plan(check))
        for at, (name, check) in enumerate(zip(part.names, part.checks, strict=True), 1)
    ]
    rule = tr("The lot is accepted when every check is, and rejected as soon as one is.")
    table = markup.grid([tr("No."), tr("Check"), tr("Limits"), tr("Plan")], rows)
    return table + markup.paragraphs([rule, whole_lot_text(whole_lot(part))])


def _table_of_plans(plan: AnyPlan) -> str:
    if plan.origin.standard is None:
        return ""
    headings, *rows = plans_by_lot_size(plan.origin.standard, plan.specification)
    return markup.grid(headings, rows)


def _blank_columns(part: Part) -> str:
    """A row for each item, and a column for each check."""
    html, count = "", min(max(check.stages[0].n for check in part.checks), _MOST_ITEMS)
    for first in range(0, len(part.checks), _CHECKS_ACROSS):
        names = part.names[first : first + _CHECKS_ACROSS]
        rows = ([item, *["\u00a0" * 16] * len(names)] for item in range(1, count + 1))
        html += markup.heading(tr("Readings")) + markup.grid([tr("Item"), *names], rows)
    return html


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


def _blank_grids(plan: AnyPlan) -> str:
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
    for name, (start, end) in zip(names, pairwise((0, *plan.cumulative_sizes)), strict=True):
        numbers = [str(number) for number in range(start + 1, end + 1)]
        rows = [numbers[at : at + _COLUMNS] for at in range(0, len(numbers), _COLUMNS)]
        html += markup.heading(name) + _boxes(rows, height)
    return html


def _boxes(rows_html: list[list[str]], height: int) -> str:
    style = "border: 1px solid #999999; font-size: 8px; color: #555555; "
    style += f"padding: 1px 2px {height - 4}px 2px"
    cell = f'<td width="{100 // len(rows_html[0])}%" style="{style}">{{}}&nbsp;</td>'
    rows = ("".join(cell.format(label) for label in row) for row in rows_html)
    return markup.GRID + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"
