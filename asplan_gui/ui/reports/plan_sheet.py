"""A sheet for the bench: the plan, its curve, and all that is needed to judge a lot on paper."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from PySide6.QtCore import QSize
from PySide6.QtGui import QImage

from asplan_gui.core.analysis.whole_lot import whole_lot
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.specification import Specification
from asplan_gui.files.measurements.grid import column_letter
from asplan_gui.services.design.parts import shared_plans
from asplan_gui.services.design.result import Result
from asplan_gui.services.records.switching import distinct_plans, plans_by_lot_size
from asplan_gui.text.language import sentences, tr
from asplan_gui.text.lot_rules import other_sizes_note, samples_by_lot_size
from asplan_gui.text.parts import brief_plan, class_name, limits_text, whole_lot_text
from asplan_gui.text.plans import characteristic_line, part_line, revision_line
from asplan_gui.text.revisions import approval_line
from asplan_gui.text.skipping import (
    skip_lot_gain,
    skip_lot_risk,
    skip_lot_rule,
    weakest_under_skip_lot,
)
from asplan_gui.text.words import words_of
from asplan_gui.ui.charts.export import image_of
from asplan_gui.ui.charts.family import charts_of
from asplan_gui.ui.charts.figure import Figure
from asplan_gui.ui.charts.quality import QualityScale, plan_oc
from asplan_gui.ui.reports import markup
from asplan_gui.ui.reports.document import Document
from asplan_gui.ui.reports.pages import WIDTH, Pages, text
from asplan_gui.ui.reports.pictures import picture
from asplan_gui.ui.reports.worksheet import worksheet

_MOST_PLOTS, _PLOT_HEIGHT = 12, 165


def plan_sheet(part: Part, results: Sequence[Result]) -> Document:
    """The part's plan sheet. `results` has one result for each characteristic."""
    title = tr("Sampling plan {part}").format(part=part.name).strip()

    def pages() -> Pages:
        images: list[QImage] = []
        html = [markup.STYLE, markup.title(tr("Sampling plan")), markup.heading(part_line(part))]
        html += [
            markup.paragraphs(
                [
                    revision_line(part.header),
                    approval_line(part.header) * bool(part.header.approval),
                ]
            )
        ]
        groups = shared_plans(part)
        if part.has_several:
            html += [_overview(part, groups)]
        else:
            html += [markup.paragraphs([part.characteristics[0].specification.instruction])]
        for number, group in enumerate(groups):
            if part.has_several:
                name = tr("Plan {letter}: {characteristics}")
                names = ", ".join(part.names[at] for at in group)
                html += [
                    markup.heading(
                        name.format(letter=column_letter(number), characteristics=names), rule=True
                    )
                ]
            html += [_plan(results[group[0]], is_shared=len(group) > 1)]
        html += [_receiving(part, results)]
        html += [_plots(part, [(results[group[0]], len(group) > 1) for group in groups], images)]
        html += [_tables_of_plans(part), _by_hand(part), worksheet(part)]
        first = part.characteristics[0]
        is_long = part.has_several or part.needs_lot_size or first.shape.is_multistage
        return Pages(
            title, "".join(html), images, one_page=not (is_long or first.specification.has_band)
        )

    return Document(title, pages)


def _plan(result: Result, *, is_shared: bool) -> str:
    plan = result.summary.plan
    # Under one limit, a sequential plan's constants stand beside the blanks for its working.
    is_listed_later = plan.is_sequential and not plan.specification.has_two_limits
    return markup.plan_section(result.summary, [] if is_listed_later else None, is_shared=is_shared)


def _receiving(part: Part, results: Sequence[Result]) -> str:
    """The part's skip-lot and its defect codes, if it has any."""
    receiving, html = part.header.receiving, ""
    risks = [(x, each.summary.plan) for each in results if (x := each.under(receiving.skip_lot))]
    if risks:
        figures, plan = max(risks, key=lambda each: each[0].first_bad_passes)
        own = [skip_lot_gain(figures, plan), skip_lot_risk(figures)]
        own = [weakest_under_skip_lot(figures, plan)] if part.has_several else own
        on_paper = tr("Only ASPlan can make the draw. On paper, inspect every lot.")
        html += markup.paragraphs([sentences(skip_lot_rule(receiving.skip_lot), *own, on_paper)])
    if codes := "; ".join(map(str, receiving.defect_codes)):
        html += markup.paragraphs([tr("Defect codes: {codes}").format(codes=codes)])
    return html


def _plots(part: Part, plans: Sequence[tuple[Result, bool]], images: list[QImage]) -> str:
    """Each plan's curve and any region, two to a row. The pictures are added to `images`."""
    figures: list[tuple[str, Figure]] = []
    for number, (result, is_shared) in enumerate(plans[:_MOST_PLOTS]):
        plan = result.summary.plan
        scale = QualityScale.covering(plan, result.curves.p, logarithmic=False)
        region = charts_of(plan).region(_in_percent_of_tolerance(plan) if is_shared else plan)
        for figure in filter(None, [plan_oc(result.summary, result.curves, scale), region]):
            name = tr("Plan {letter}: {title}").format(
                letter=column_letter(number), title=figure.title
            )
            figures.append((name if part.has_several else figure.title, figure))
    size, cells = QSize((WIDTH - 20) // min(len(figures), 2), _PLOT_HEIGHT), []
    for name, figure in figures:
        cells.append(
            f"<td><b>{text(name)}</b><br>{picture(len(images), size.width(), size.height())}</td>"
        )
        images.append(image_of(figure, size * 1.3))
    rows = ("".join(cells[at : at + 2]) for at in range(0, len(cells), 2))
    heading = markup.heading(tr("Curves"), rule=True) * part.has_several
    return heading + "".join(
        f'<table style="margin-top: 6px"><tr>{row}</tr></table>' for row in rows
    )


def _in_percent_of_tolerance(plan: Plan) -> Plan:
    """The plan with limits of 0 and 100, so that one region serves several characteristics."""
    if not plan.specification.has_band:
        return plan
    unit = (
        tr("% of tolerance, in logarithms")
        if plan.specification.is_lognormal
        else tr("% of tolerance")
    )
    return replace(plan, specification=Specification(Decimal(0), Decimal(100), unit=unit))


def _by_hand(part: Part) -> str:
    """The table that decides each characteristic with two limits, under the rule for using it."""
    tables: dict[str, str] = {}
    for plan in part.characteristics:
        rule, table = _hand_table(plan)
        if table:
            name = markup.heading(characteristic_line(plan.specification)) * part.has_several
            tables[rule] = tables.get(rule, "") + name + markup.small_grid(table[0], table[1:])
    heading = markup.heading(tr("Judging two limits by hand"), rule=part.has_several)
    return heading * bool(tables) + "".join(
        markup.paragraphs([rule]) + html for rule, html in tables.items()
    )


def _overview(part: Part, groups: Sequence[Sequence[int]]) -> str:
    letters = {at: column_letter(number) for number, group in enumerate(groups) for at in group}
    headings = [tr("No."), tr("Characteristic"), tr("Limits"), tr("Plan"), tr("Instruction")]
    rows = [
        (
            at + 1,
            part.names[at],
            limits_text(plan)
            + (f" ({class_name(x)})" if (x := plan.specification.defect_class) else ""),
            f"{letters[at]}: {brief_plan(plan)}",
            plan.specification.instruction,
        )
        for at, plan in enumerate(part.characteristics)
    ]
    rule = tr("Accept the lot if every characteristic passes. Reject it as soon as one fails.")
    return markup.grid(headings, rows) + markup.paragraphs([rule, whole_lot_text(whole_lot(part))])


def _hand_table(plan: Plan) -> tuple[str, list[list[str]]]:
    """For a standard, it has a row for each of the plans that a lot could get."""
    if (standard := plan.origin.standard) is None or not plan.specification.has_two_limits:
        return words_of(plan).by_hand(plan)
    rule, table = "", list[list[str]]()
    for name, each in distinct_plans(standard, plan.specification).items():
        rule, (headings, row) = words_of(each).by_hand(each)
        table = [*(table or [headings]), [f"{name}:{row[0].partition(':')[2]}", *row[1:]]]
    return sentences(
        tr("Find the lot's plan under Plans by lot size, and use that plan's row."), rule
    ), table


def _tables_of_plans(part: Part) -> str:
    """The plans by lot size, once for all the characteristics that share them."""
    users: dict[str, list[str]] = {}
    for plan, name in zip(part.characteristics, part.names, strict=True):
        if standard := plan.origin.standard:
            headings, *rows = plans_by_lot_size(standard, plan.specification)
            users.setdefault(markup.grid(headings, rows), []).append(name)
        elif plan.origin.per_lot:
            headings, *rows = samples_by_lot_size(plan)
            note = markup.paragraphs([other_sizes_note(plan.origin)])
            users.setdefault(markup.grid(headings, rows) + note, []).append(name)
    name = (
        tr("Plans by lot size: {characteristics}") if part.has_several else tr("Plans by lot size")
    )
    return "".join(
        markup.heading(name.format(characteristics=", ".join(names)), rule=part.has_several) + table
        for table, names in users.items()
    )
