"""A lot's whole record as a document, for the Records place and for paper."""

from collections.abc import Iterator

from PySide6.QtCore import QSize

from asplan_gui.core.model.numbers import plain
from asplan_gui.core.oc.summary import summarise
from asplan_gui.records.events import Kind, Status, now
from asplan_gui.records.record import Record
from asplan_gui.services.history import (
    detail_names,
    follow_ups,
    history,
    history_summary,
    local_time,
    status_name,
    unsettled_text,
)
from asplan_gui.services.judging import lot_warnings, query_texts
from asplan_gui.services.logbook import Logbook
from asplan_gui.text import verdicts
from asplan_gui.text.language import tr
from asplan_gui.text.plans import stage_headings, stage_rows, subject_line
from asplan_gui.ui.charts.boundaries import path_figure
from asplan_gui.ui.charts.export import image_of
from asplan_gui.ui.charts.figure import Figure
from asplan_gui.ui.charts.lot import probability_figure, readings_figure, region_figure
from asplan_gui.ui.reports import markup
from asplan_gui.ui.reports.document import Document
from asplan_gui.ui.reports.pages import WIDTH, Pages, picture, text

# Readings to a row.
_ON_PAPER, _ON_SCREEN = 10, 5
_GREY = "#59626d", "white"
_COLOURS = {
    Status.ACCEPT: ("#136c34", "white"),
    Status.REJECT: ("#b3261e", "white"),
    Status.NEXT_SAMPLE: ("#ffc533", "black"),
}


def lot_report(record: Record, logbook: Logbook) -> Document:
    """Draws the plots, so it must be called on the UI thread."""
    lot, title = record.lot, tr("Lot report {lot}").format(lot=record.details.lot).strip()
    figures: list[Figure] = [readings_figure(lot)]
    if lot.decision is not None and not lot.keeps_measuring:
        figures += [path_figure(lot)] if lot.plan.shape.is_multistage and lot.is_decided else []
        figures += [region_figure(lot)] if lot.plan.specification.has_two_limits else []
        figures.append(probability_figure(lot))
    # The first of three gets a row to itself.
    widths = [WIDTH] * (len(figures) % 2) + [WIDTH // 2 - 4] * (len(figures) // 2 * 2)
    sizes = [QSize(width, 170 if width == WIDTH else 220) for width in widths]
    images = [image_of(figure, size * 1.3) for figure, size in zip(figures, sizes, strict=True)]
    plots = " ".join(picture(at, size.width(), size.height()) for at, size in enumerate(sizes))

    def pages() -> Pages:
        printed = tr("Printed {time}. Record {id}.").format(
            time=local_time(now(), "%Y-%m-%d %H:%M %z"), id=record.id
        )
        html = lot_html(record, logbook, markup.title(title), f"<p>{plots}</p>")
        return Pages(title, f"{html}<p>{text(printed)}</p>{markup.signature_line()}", images)

    return Document(title, pages)


def lot_html(record: Record, logbook: Logbook, title_html: str = "", plots_html: str = "") -> str:
    """Slow, since it recomputes the plan's risks."""
    details, summary = record.details, summarise(record.plan)
    warnings = lot_warnings(record, logbook)
    names = detail_names()
    verdict = record.verdict
    facts = [
        *((names[key], getattr(details, key)) for key in ("lot", "inspector", "supplier", "size")),
        (tr("Plan revision"), record.plan.specification.revision),
        (tr("Approved by"), record.plan.specification.approver),
        (tr("Began"), local_time(record.events[0].at)),
        (tr("Judged"), verdict and local_time(verdict.at)),
    ]
    if shared := bool(logbook.stations()) and not record.is_practice:
        stations = dict.fromkeys(event.station for event in record.events)
        facts.append((tr("Station"), ", ".join(filter(None, stations))))
    return "".join(
        [
            markup.STYLE,
            title_html,
            markup.heading(subject_line(record.plan.specification)),
            markup.facts(facts),
            markup.paragraphs([details.note and f"{names['note']}: {details.note}"]),
            _verdict(record),
            markup.paragraphs(follow_ups(record)),
            markup.heading(tr("Warnings")) + markup.paragraphs(warnings) if warnings else "",
            markup.plan_section(summary),
            _stages_passed(record),
            plots_html,
            markup.heading(tr("Readings")),
            _readings(record, _ON_PAPER if title_html else _ON_SCREEN),
            markup.heading(tr("History")),
            _history(record, shared),
            *_other_histories(record),
        ]
    )


def _stages_passed(record: Record) -> str:
    """A multiple plan's constants. Of a sequential plan's, those that decided."""
    plan, decision = record.plan, record.lot.decision
    if not plan.shape.is_multistage or (plan.is_sequential and not record.lot.is_decided):
        return ""
    numbers = [decision.stage] if plan.is_sequential and decision else None
    return markup.grid(stage_headings(plan), stage_rows(plan, numbers))


def _history(record: Record, with_stations: bool) -> str:
    steps = [
        (
            local_time(s.at),
            f"{s.person}, {s.station}" if with_stations and s.station else s.person,
            s.what,
            s.reason,
        )
        for s in history(record)
    ]
    return markup.grid([tr("When"), tr("Who"), tr("What"), tr("Reason")], steps)


def _other_histories(record: Record) -> Iterator[str]:
    for heading, others in (
        (tr("The other history"), record.histories[1:]),
        (tr("A history that was set aside"), record.set_aside),
    ):
        for other in others:
            yield markup.heading(heading) + markup.paragraphs([history_summary(other)])
            yield _readings(other, _ON_SCREEN) + _history(other, with_stations=True)
    if after_gap := [event.typed for event in record.branches.loose if event.typed]:
        yield markup.heading(tr("Entries after the gap")) + markup.paragraphs(
            ["; ".join(after_gap)]
        )


def _verdict(record: Record) -> str:
    lot, status = record.lot, record.status
    lines = []
    if (decision := lot.decision) is None or lot.keeps_measuring:
        word = tr("NO VERDICT: {taken} of {needed} readings")
        if lot.keeps_measuring:
            word = tr("NO VERDICT YET: {taken} readings")
        word = word.format(taken=len(lot.readings), needed=lot.needed)
        if record.queries:
            word, lines = tr("NO VERDICT: a query is open"), query_texts(record)
    else:
        word = verdicts.headline(lot.plan, decision, lot.needed - len(lot.readings))
        lines = [verdicts.plain_reason(lot.plan, decision), *verdicts.figures_of(lot)]
    if status is Status.VOID:
        void = record.latest(Kind.VOID) or record.events[-1]
        word = tr("VOID")
        lines = [tr("Voided by {person}: {reason}").format(person=void.person, reason=void.reason)]
    if status.is_unsettled:
        word = tr("NO VERDICT: {status}").format(status=status_name(status).lower())
        lines = [unsettled_text(status), *map(history_summary, record.histories)]
    if record.is_practice:
        word = tr("PRACTICE, not a record: {verdict}").format(verdict=word)
    ground, ink = _COLOURS.get(status, _GREY) if not record.is_practice else _GREY
    return (
        f'<table width="100%" cellpadding="7" bgcolor="{ground}" style="margin: 8px 0 4px 0"><tr>'
        f'<td style="font-size: 20px; color: {ink}"><b>{text(word)}</b></td></tr></table>'
    ) + markup.paragraphs(lines)


def _readings(record: Record, across: int) -> str:
    lot, specification = record.lot, record.plan.specification
    marks = {"*": tr("outside the limits"), "†": tr("corrected"), "‡": tr("not used")}
    cells = [
        plain(value)
        + "*" * (not specification.contains(value))
        + "†" * (entry.kind is Kind.CORRECTION)
        + "‡" * (at >= lot.needed)
        for at, (value, entry) in enumerate(zip(lot.readings, record.entries, strict=True))
    ]
    rows = [
        [f"{at + 1}–{min(at + across, len(cells))}", *cells[at : at + across]]
        for at in range(0, len(cells), across)
    ]
    used = "".join(cells)
    key = ", ".join(f"{mark} {meaning}" for mark, meaning in marks.items() if mark in used)
    columns = [tr("No."), *(str(at + 1) for at in range(min(len(cells), across)))]
    return markup.grid(columns, rows) + markup.paragraphs([key, _as_measured(record)])


def _as_measured(record: Record) -> str:
    numbered = enumerate(record.entries, 1)
    converted = [
        f"{number}: {entry.typed}" for number, entry in numbered if "converted" in entry.data
    ]
    return tr("Converted from: {values}").format(values="; ".join(converted)) if converted else ""
