"""A sheet for the bench: the instruction, the OC curve and a blank grid for readings."""

import math
from collections.abc import Sequence
from itertools import pairwise

from PySide6.QtCore import QSize

from asplan_gui.core.analysis.whole_lot import whole_lot
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.plans.summary import Summary
from asplan_gui.services.design.result import Result
from asplan_gui.services.records.switching import plans_by_lot_size
from asplan_gui.text.language import tr
from asplan_gui.text.parts import brief_plan, limits_text, whole_lot_text
from asplan_gui.text.plans import characteristic_line, part_line, revision_line, sample_name
from asplan_gui.text.words import words_of
from asplan_gui.ui.charts.export import image_of
from asplan_gui.ui.charts.quality import QualityScale, plan_oc
from asplan_gui.ui.reports import markup
from asplan_gui.ui.reports.document import Document
from asplan_gui.ui.reports.pages import WIDTH, Pages, text
from asplan_gui.ui.reports.pictures import picture

_COLUMNS = 10
_MOST_ROWS, _MOST_ITEMS, _CHARACTERISTICS_ACROSS, _MOST_PLOTS = 20, 80, 8, 12
_PLOT = QSize(WIDTH, 220)


def plan_sheet(part: Part, results: Sequence[Result]) -> Document:
    """The part's plan sheet. `results` has one result for each characteristic."""
    title = tr("Sampling plan {part}").format(part=part.name).strip()
    size = _PLOT / (1.4 if part.has_several else 1)
    scales = [
        QualityScale.covering(each.curves.p, logarithmic=False) for each in results[:_MOST_PLOTS]
    ]
    blanks = [
        tr("Lot number"),
        tr("Supplier"),
        *[tr("Lot size")] * part.follows_standard,
        tr("Inspector"),
        tr("Verdict"),
    ]

    def characteristic_html(at: int, summary: Summary) -> str:
        plan, plot = summary.plan, picture(at, size.width(), size.height())
        name = markup.heading(f"{at + 1}. {characteristic_line(plan.specification)}", rule=True)
        html = name * part.has_several + markup.paragraphs([plan.specification.instruction])
        html += markup.plan_section(summary) + f'<p style="margin-bottom: 8px">{plot}</p>' * (
            at < len(scales)
        )
        return html + _stage_table(plan)

    def pages() -> Pages:
        images = [
            image_of(plan_oc(each.summary, each.curves, scale), size * 1.3)
            for each, scale in zip(results, scales, strict=False)
        ]
        html = [markup.STYLE, markup.title(tr("Sampling plan")), markup.heading(part_line(part))]
        html += [markup.paragraphs([revision_line(part.header)]), _overview(part)]
        html += [characteristic_html(at, each.summary) for at, each in enumerate(results)]
        html += [_tables_of_plans(part)]
        html += [
            markup.heading(tr("The lot"), rule=part.has_several, new_page=part.has_several),
            _boxes([[text(name) for name in blanks]], 30),
        ]
        html += [
            _blank_columns(part) if part.has_several else _blank_grids(part.characteristics[0]),
            markup.signature_line(),
        ]
        brief = not (
            part.has_several or part.follows_standard or part.characteristics[0].shape.is_multistage
        )
        return Pages(title, "".join(html), images, one_page=brief)

    return Document(title, pages)


def _overview(part: Part) -> str:
    if not part.has_several:
        return ""
    rows = [
        (at, name, limits_text(characteristic), brief_plan(characteristic))
        for at, (name, characteristic) in enumerate(
            zip(part.names, part.characteristics, strict=True), 1
        )
    ]
    rule = tr("The lot is accepted when every characteristic is, and rejected as soon as one is.")
    table = markup.grid([tr("No."), tr("Characteristic"), tr("Limits"), tr("Plan")], rows)
    return table + markup.paragraphs([rule, whole_lot_text(whole_lot(part))])


def _tables_of_plans(part: Part) -> str:
    """Each standard's plans by lot size, once for all the characteristics that share them."""
    users: dict[str, list[str]] = {}
    for at, standard in part.standards.items():
        headings, *rows = plans_by_lot_size(standard, part.characteristics[at].specification)
        users.setdefault(markup.grid(headings, rows), []).append(part.names[at])
    name = (
        tr("Plans by lot size: {characteristics}") if part.has_several else tr("Plans by lot size")
    )
    return "".join(
        markup.heading(name.format(characteristics=", ".join(names)), rule=part.has_several) + table
        for table, names in users.items()
    )


def _working(plan: Plan) -> str:
    """Boxes for the figures of all the readings so far, in the order of working them out."""
    names = words_of(plan).working(plan)
    return '<p style="font-size: 3px; margin: 0">&nbsp;</p>' + _boxes(
        [[text(name) for name in (*names, tr("Result"))]], 24
    )


def _blank_columns(part: Part) -> str:
    """A row for each item, and a column for each characteristic."""
    # A sequential characteristic's readings go beside its constants.
    html, characteristics = (
        "",
        [
            characteristic
            for characteristic in part.characteristics
            if not characteristic.is_sequential
        ],
    )
    for first in range(0, len(characteristics), _CHARACTERISTICS_ACROSS):
        across = characteristics[first : first + _CHARACTERISTICS_ACROSS]
        names = [characteristic.specification.characteristic for characteristic in across]
        count = max(characteristic.cumulative_sizes[-1] for characteristic in across)
        estimate = [tr("Estimate")] * any(
            characteristic.specification.has_two_limits for characteristic in across
        )
        working = [tr("Mean"), "s", tr("Q or count"), *estimate, tr("Result")]
        labels = [*range(1, min(count, _MOST_ITEMS) + 1), *working]
        rows = ([label, *["\u00a0" * 16] * len(names)] for label in labels)
        name = _further_copies(_MOST_ITEMS) if count > _MOST_ITEMS else tr("Readings")
        html += markup.heading(name) + markup.grid([tr("Item"), *names], rows)
    return html


def _further_copies(count: int) -> str:
    return tr("Readings ({count} to a sheet: use further copies for the rest)").format(count=count)


def _stage_table(plan: Plan) -> str:
    """Each stage's constants, with blanks for the working and a sequential plan's readings."""
    if not (table := words_of(plan).stage_table(plan)):
        return ""
    (count, *headings), *rows = table
    blanks = [tr("Mean"), *([] if plan.specification.sigma_known else ["s"]), "Q"]
    blanks += [tr("Estimate")] * plan.specification.has_two_limits
    if plan.is_sequential:
        count, blanks = tr("Item"), [tr("Reading"), *blanks]
        rows = [[str(n), *["–"] * len(headings)] for n in range(1, plan.stages[0].n)] + rows
    # Spaces that do not break keep the blanks wide enough to write in.
    cells = ([n, *["\u00a0" * 15] * len(blanks), *constants] for n, *constants in rows)
    return markup.heading(tr("Stages")) + markup.grid([count, *blanks, *headings], cells)


def _blank_grids(plan: Plan) -> str:
    if plan.is_sequential:
        return ""
    wanted = [math.ceil(stage.n / _COLUMNS) for stage in plan.stages]
    fits = sum(wanted) <= _MOST_ROWS * (2 if plan.shape.is_multistage else 1)
    if not fits:
        return (
            markup.heading(_further_copies(_MOST_ROWS * _COLUMNS))
            + _boxes([[""] * _COLUMNS] * _MOST_ROWS, 12)
            + _working(plan)
        )
    names = [tr("First sample"), tr("Second sample")] if plan.stages[1:] else [tr("Readings")]
    html, height = "", min(230 // sum(wanted), 34)
    if plan.shape.is_multistage:
        names, height = [sample_name(at) for at in range(len(plan.stages))], 14
    for name, (start, end) in zip(names, pairwise((0, *plan.cumulative_sizes)), strict=True):
        numbers = [str(number) for number in range(start + 1, end + 1)]
        rows = [numbers[at : at + _COLUMNS] for at in range(0, len(numbers), _COLUMNS)]
        html += markup.heading(name) + _boxes(rows, height)
        html += "" if plan.shape.is_multistage else _working(plan)
    return html


def _boxes(rows_html: list[list[str]], height: int) -> str:
    style = "border: 1px solid #999999; font-size: 8px; color: #555555; "
    style += f"padding: 1px 2px {height - 4}px 2px"
    cell = f'<td width="{100 // len(rows_html[0])}%" style="{style}">{{}}&nbsp;</td>'
    rows = ("".join(cell.format(label) for label in row) for row in rows_html)
    return markup.GRID + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"
