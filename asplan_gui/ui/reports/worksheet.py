"""The blanks of a plan sheet: boxes for a lot's details, its readings and the working."""

import math
from collections.abc import Sequence
from itertools import pairwise

from asplan_gui.core.model.part import Part
from asplan_gui.core.model.plan import Plan
from asplan_gui.text.language import tr
from asplan_gui.text.plans import sample_name
from asplan_gui.text.words import words_of
from asplan_gui.ui.reports import markup
from asplan_gui.ui.reports.pages import text

_COLUMNS = 10
_MOST_ROWS, _MOST_ITEMS, _CHARACTERISTICS_ACROSS = 20, 80, 8
_UNUSED = f'<td style="{markup.BORDER}; font-size: 7px" bgcolor="#dddddd">&nbsp;</td>'
_LABEL = f'<td style="{markup.BORDER}; font-size: 8px" width="24%">{{}}</td>'
_BLANK = "\u00a0" * 15


def worksheet(part: Part) -> str:
    """All that the inspector fills in for one lot."""
    blanks = [tr("Lot number"), tr("Supplier"), *[tr("Lot size")] * part.needs_lot_size]
    details = _boxes([[text(name) for name in (*blanks, tr("Inspector"), tr("Verdict"))]], 30)
    heading = markup.heading(tr("The lot"), rule=part.has_several, new_page=part.has_several)
    readings = _blank_columns(part) if part.has_several else _blank_grids(part.characteristics[0])
    stages = (
        _stage_blanks(plan, name * part.has_several)
        for plan, name in zip(part.characteristics, part.names, strict=True)
    )
    return "".join([heading, details, readings, *stages, markup.signature_line()])


def _blank_columns(part: Part) -> str:
    """A row for each item, and a column for each characteristic."""
    # A sequential characteristic's readings go beside its constants.
    html, plans = "", [plan for plan in part.characteristics if not plan.is_sequential]
    for first in range(0, len(plans), _CHARACTERISTICS_ACROSS):
        across = plans[first : first + _CHARACTERISTICS_ACROSS]
        count = max(plan.cumulative_sizes[-1] for plan in across)
        head = "".join(
            f'<th align="left">{text(name)}</th>'
            for name in (tr("Item"), *(plan.specification.characteristic for plan in across))
        )
        rows = [
            (str(item), [_item_cell(plan, item) for plan in across])
            for item in range(1, min(count, _MOST_ITEMS) + 1)
        ]
        rows += _working_rows(across)
        body = "".join(
            f"<tr>{_LABEL.format(text(label))}{''.join(cells)}</tr>" for label, cells in rows
        )
        html += markup.heading(
            _further_copies(_MOST_ITEMS) if count > _MOST_ITEMS else tr("Readings")
        )
        html += markup.paragraphs([_sample_ends(plan) for plan in across if count > _MOST_ITEMS])
        html += f"{markup.TIGHT_GRID}<thead><tr>{head}</tr></thead>{body}</table>"
    return html


def _working_rows(plans: Sequence[Plan]) -> list[tuple[str, list[str]]]:
    """For each of up to two samples, a row for every figure that some characteristic needs."""
    rows = []
    for sample, label in enumerate((tr("1st sample: {figure}"), tr("Both samples: {figure}"))):
        needed = [
            [*words_of(plan).working(plan)[1:], tr("Result")]
            if sample < len(plan.stages) <= 2
            else []
            for plan in plans
        ]
        figures = dict.fromkeys(figure for each in needed for figure in each)
        for figure in sorted(figures, key=lambda figure: figure == tr("Result")):
            rows.append(
                (
                    label.format(figure=figure),
                    [_cell() if figure in each else _UNUSED for each in needed],
                )
            )
    return rows


def _cell(label: str = "", style: str = "") -> str:
    style = f"{markup.BORDER}; font-size: 7px; color: #555555; {style}"
    return f'<td style="{style}" align="right">{text(label)}&nbsp;</td>'


def _item_cell(plan: Plan, item: int) -> str:
    if item > plan.cumulative_sizes[-1]:
        return _UNUSED
    if item not in plan.cumulative_sizes:
        return _cell()
    return _cell(tr("judge"), "border-bottom: 3px solid black")


def _sample_ends(plan: Plan) -> str:
    ends = ", ".join(map(str, plan.cumulative_sizes))
    line = tr("Stop and judge after these items: {items}.").format(items=ends)
    return ": ".join(filter(None, [plan.specification.characteristic, line]))


def _stage_blanks(plan: Plan, name: str) -> str:
    """Beyond two stages: each one's constants, with blanks for the working."""
    if not plan.shape.is_multistage:
        return ""
    words = words_of(plan)
    (_, _, total, *headings), *stages = words.stage_table(plan)
    rows = [(n, constants) for _, _, n, *constants in stages]
    if plan.specification.has_two_limits:
        # On paper, the table of the largest s decides such a plan, and not its constants.
        headings, rows = [], [(n, []) for n, _ in rows]
    blanks = words.working(plan)[1:]
    if plan.is_sequential:
        total, blanks = tr("Item"), [tr("Reading"), *blanks]
        rows = [(str(n), ["–"] * len(headings)) for n in range(1, plan.stages[0].n)] + rows
    cells = ([n, *[_BLANK] * len(blanks), *constants] for n, constants in rows)
    title = tr("Working: {characteristic}").format(characteristic=name) if name else tr("Working")
    return markup.heading(title) + markup.grid([total, *blanks, *headings], cells)


def _working(plan: Plan) -> str:
    """Boxes for the figures of all the readings so far, in the order of working them out."""
    names = words_of(plan).working(plan)
    return '<p style="font-size: 3px; margin: 0">&nbsp;</p>' + _boxes(
        [[text(name) for name in (*names, tr("Result"))]], 24
    )


def _further_copies(count: int) -> str:
    return tr("Readings ({count} to a sheet: use further copies for the rest)").format(count=count)


def _blank_grids(plan: Plan) -> str:
    if plan.is_sequential:
        return ""
    wanted = [math.ceil(stage.n / _COLUMNS) for stage in plan.stages]
    fits = sum(wanted) <= _MOST_ROWS * (2 if plan.shape.is_multistage else 1)
    if not fits:
        return (
            markup.heading(_further_copies(_MOST_ROWS * _COLUMNS))
            + markup.paragraphs([_sample_ends(plan)])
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
    style = f"{markup.BORDER}; font-size: 8px; color: #555555; "
    style += f"padding: 1px 2px {height - 4}px 2px"
    cell = f'<td width="{100 // len(rows_html[0])}%" style="{style}">{{}}&nbsp;</td>'
    rows = ("".join(cell.format(label) for label in row) for row in rows_html)
    return markup.GRID + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"
