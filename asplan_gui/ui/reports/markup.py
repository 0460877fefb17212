"""The pieces of HTML that reports share. Arguments are plain text unless they are named `html`."""

from collections.abc import Container, Iterable, Sequence
from itertools import count, zip_longest
from typing import TYPE_CHECKING

from asplan_gui.text.language import sentences, tr
from asplan_gui.text.lot_rules import rule_lines
from asplan_gui.text.plans import going_on, outside_rule, plan_note, plan_title
from asplan_gui.text.risks import risk_headings, risk_rows, small_lots_caution, worst_case
from asplan_gui.text.standards import claim_lines, lookup_line
from asplan_gui.text.words import table_footnote, words_of
from asplan_gui.ui.reports.pages import text

if TYPE_CHECKING:
    from asplan_gui.core.plans.summary import Summary

GRID = '<table class="grid" width="100%" cellpadding="3" style="border-collapse: collapse">'
TIGHT_GRID = '<table class="grid" width="100%" cellpadding="2" style="border-collapse: collapse">'
# Qt drops the style sheet's border from a cell that has a style of its own.
BORDER = "border: 1px solid #999999"
_MOST_CELLS = 400
STYLE = "<style>.grid td, .grid th { border: 1px solid #999999 }</style>"


def title(words: str) -> str:
    """The document's title."""
    return f'<p style="font-size: 20px; margin: 0 0 4px 0"><b>{text(words)}</b></p>'


def heading(words: str, *, rule: bool = False, new_page: bool = False) -> str:
    """A section's heading. One with a `rule` begins a section that is kept on one page."""
    tag, style = "h3", "margin: 10px 0 3px 0"
    if rule:
        tag, style = "h2", "margin: 14px 0 3px 0; background-color: #e4e8ed; color: black"
    style += "; page-break-before: always" * new_page
    size = 15 if rule else 13
    return f'<{tag} style="{style}"><span style="font-size: {size}px">{text(words)}</span></{tag}>'


def paragraphs(lines: Iterable[str]) -> str:
    """A paragraph for each line that is not empty."""
    return "".join(f'<p style="margin: 0 0 2px 0">{text(line)}</p>' for line in lines if line)


def facts(pairs: Sequence[tuple[str, object]]) -> str:
    """Names and values, two pairs to a row."""
    cells = [
        f'<td width="21%"><b>{text(name)}</b></td><td width="29%">{text(value or "–")}</td>'
        for name, value in pairs
    ]
    rows = ("".join(cells[at : at + 2]) for at in range(0, len(cells), 2))
    return f'<table width="100%" cellpadding="1">{"".join(f"<tr>{r}</tr>" for r in rows)}</table>'


def grid(
    headings: Sequence[str], rows: Iterable[Sequence[object]], numbers: Container[int] = ()
) -> str:
    """A ruled table, whose headings repeat on each page. Columns of `numbers` are set right."""

    def line(tag: str, cells: Sequence[object]) -> str:
        sides = ("right" if at in numbers else "left" for at in count())
        each = (f'<{tag} align="{next(sides)}">{text(cell)}</{tag}>' for cell in cells)
        return f"<tr>{''.join(each)}</tr>"

    body = "".join(line("td", row) for row in rows)
    return f"{GRID}<thead>{line('th', headings)}</thead>{body}</table>"


def small_grid(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A ruled table of many narrow columns. A heading may have several lines."""

    def line(tag: str, cells: Sequence[str]) -> str:
        start = f'<{tag} align="right" style="{BORDER}; font-size: 8px; white-space: pre">'
        return f"<tr>{''.join(f'{start}{text(cell)}</{tag}>' for cell in cells)}</tr>"

    body = "".join(line("td", row) for row in rows)
    return f"{TIGHT_GRID}<thead>{line('th', headings)}</thead>{body}</table>"


def figures(headings: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """A grid or, for very many cells, columns of plain text, which Qt lays out far sooner."""
    if len(rows) * len(headings) <= _MOST_CELLS:
        return grid(headings, rows)
    lines = [[str(cell) for cell in row] for row in (headings, *rows)]
    widths = [max(map(len, column)) for column in zip_longest(*lines, fillvalue="")]
    padded = ("  ".join(map(str.rjust, line, widths)) for line in lines)
    return f'<pre style="font-size: 9px; white-space: pre-wrap">{text(chr(10).join(padded))}</pre>'


def signature_line() -> str:
    """Blanks for a name, a signature and a date."""
    blanks = (tr("Name"), tr("Signature"), tr("Date"))
    cell = '<td width="31%" style="border-top: 1px solid #555555">{}</td>'
    cells = '<td width="3%"></td>'.join(cell.format(text(name)) for name in blanks)
    style = "margin-top: 40px; border-collapse: collapse"
    return f'<table width="100%" style="{style}"><tr>{cells}</tr></table>'


def plan_section(
    summary: "Summary", numbers: Iterable[int] | None = None, *, is_shared: bool = False
) -> str:
    """The plan's stages, or those numbered, and its true risks, with what they rest on.

    A plan that `is_shared` by several characteristics is stated without their limits.
    """
    plan, words, standard = summary.plan, words_of(summary.plan), summary.plan.origin.standard
    headings, *stages = words.stage_table(plan, numbers)
    notes = [
        table_footnote(stages),
        worst_case(plan),
        *claim_lines(summary),
    ]
    return "".join(
        [
            heading(plan_title(plan)),
            paragraphs([lookup_line(standard)] if standard else rule_lines(plan.origin)),
            paragraphs([small_lots_caution(summary)]),
            grid(headings, stages) if stages else paragraphs(words.instruction(plan)),
            paragraphs(outside_rule(plan) * bool(stages)),
            paragraphs(
                [
                    sentences(
                        going_on(plan) * bool(stages), words.basis(plan, with_limits=not is_shared)
                    )
                ]
            ),
            risks_grid(summary),
            paragraphs([*notes, words.assumptions(plan), plan_note(plan)]),
        ]
    )


def risks_grid(summary: "Summary") -> str:
    """The plan's true risks, if it has a requirement, a claim or a standard."""
    rows = [row.cells for row in risk_rows(summary)]
    return grid(risk_headings(), rows) if rows else ""
