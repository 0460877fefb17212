"""A lot's whole record as a document, for the Records screen and for paper."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from PySide6.QtCore import QSize
from PySide6.QtGui import QImage

from asplan_gui.core import progress
from asplan_gui.core.model.lot import Lot
from asplan_gui.core.plans.summary import summarise
from asplan_gui.records.details import detail_name
from asplan_gui.records.events import Kind, Status, now
from asplan_gui.records.record import Record
from asplan_gui.services.records.history import (
    defects_text,
    follow_ups,
    history,
    history_summary,
    local_time,
    lot_headline,
    lot_reason,
    progress_text,
    status_name,
    unsettled_text,
)
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.lot_warnings import lot_warnings, query_texts
from asplan_gui.text import verdicts
from asplan_gui.text.language import tr, trc
from asplan_gui.text.plans import characteristic_line, part_line
from asplan_gui.text.skipping import skip_lot_rule
from asplan_gui.text.standards import switch_lines
from asplan_gui.ui.charts.export import image_of
from asplan_gui.ui.charts.family import charts_of
from asplan_gui.ui.reports import markup
from asplan_gui.ui.reports.document import Document
from asplan_gui.ui.reports.letterhead import headed
from asplan_gui.ui.reports.pages import WIDTH, Pages, text
from asplan_gui.ui.reports.pictures import picture
from asplan_gui.ui.reports.readings import readings_html
from asplan_gui.ui.reports.results_table import results_html

_MOST_PLOTTED = 12
_GREY = "#59626d", "white"
_COLOURS = {
    Status.ACCEPT: ("#136c34", "white"),
    Status.REJECT: ("#b3261e", "white"),
    Status.NEXT_SAMPLE: ("#ffc533", "black"),
    Status.SKIPPED: ("#0b5cad", "white"),
}


def lot_report(record: Record, logbook: Logbook) -> Document:
    """The whole record, with its plots."""
    title = tr("Lot report {lot}").format(lot=record.details.lot).strip()

    def pages() -> Pages:
        printed = tr("Printed {time}. Record {id}.").format(
            time=local_time(now(), "%Y-%m-%d %H:%M %z"), id=record.id
        )
        plots, images = _plots(record)
        html = lot_html(record, logbook, markup.title(title), plots)
        html += f"<p>{text(printed)}</p>{markup.signature_line()}"
        return headed(Pages(title, html, images), logbook)

    return Document(title, pages)


def _plots(record: Record) -> tuple[dict[int, str], list[QImage]]:
    """The HTML of each characteristic's plots, and the pictures that it shows."""
    images, plots = list[QImage](), {}
    # Of very many characteristics, those that are not accepted get their plots first.
    numbers = sorted(
        range(len(record.characteristics)),
        key=lambda at: record.characteristics[at].status is Status.ACCEPT,
    )
    for at in numbers[:_MOST_PLOTTED]:
        figures = charts_of(record.on(at).lot.plan).on_paper(record.on(at).lot)[
            : 2 if record.part.has_several else None
        ]
        # The first of three gets a row to itself.
        widths = [WIDTH] * (len(figures) % 2) + [WIDTH // 2 - 4] * (len(figures) // 2 * 2)
        sizes = [
            QSize(width, 170 if width == WIDTH or record.part.has_several else 220)
            for width in widths
        ]
        plots[at] = " ".join(
            picture(number, size.width(), size.height())
            for number, size in enumerate(sizes, len(images))
        )
        images += [
            image_of(figure, size * 1.3) for figure, size in zip(figures, sizes, strict=True)
        ]
    return plots, images


def lot_html(
    record: Record,
    logbook: Logbook,
    title_html: str = "",
    plots_html: Mapping[int, str] | None = None,
) -> str:
    """The record as HTML. Slow, since it recomputes the risks.

    `plots_html` is keyed by characteristic number.
    """
    details, part, on_paper = record.details, record.part, bool(title_html)
    warnings, shared = lot_warnings(record, logbook), bool(logbook.stations())
    shared &= not record.is_practice
    defects = tr("Defect codes: {codes}").format(codes=defects_text(part, record.defects))
    defects *= bool(record.defects)
    pulled = tr("Items drawn at random, in order: {numbers}.").format(
        numbers=", ".join(map(str, record.drawn))
    )
    return "".join(
        [
            markup.STYLE,
            title_html,
            markup.heading(part_line(part)),
            _verdict(record),
            markup.facts(_facts(record, with_stations=shared)),
            markup.paragraphs([details.note and f"{detail_name('note')}: {details.note}"]),
            results_html(record, on_paper=on_paper),
            markup.paragraphs([*switch_lines(part, record.switches), *follow_ups(record)]),
            markup.paragraphs([skip_lot_rule(part.header.receiving.skip_lot), defects]),
            markup.heading(tr("Warnings")) + markup.paragraphs(warnings) if warnings else "",
            markup.heading(tr("Readings"), rule=part.has_several) * record.has_readings,
            readings_html(record, on_paper=on_paper),
            markup.paragraphs([pulled] * bool(record.drawn)),
            *(
                _characteristic_section(view, (plots_html or {}).get(view.at, ""))
                for view in record.views
            ),
            markup.heading(tr("History"), rule=part.has_several),
            _history(record, shared),
            *_other_histories(record),
        ]
    )


def _facts(record: Record, *, with_stations: bool) -> list[tuple[str, object]]:
    header, verdict, stored = record.part.header, record.lot_verdict, record.details.stored
    approval = header.approver or ""
    if header.approver and header.approval:
        with suppress(ValueError):
            approval = f"{header.approver}, {local_time(header.approval.at, '%Y-%m-%d')}"
    return [
        *((detail_name(key), value) for key, value in stored.items() if key != "note"),
        (tr("Plan revision"), header.revision),
        (tr("Approved by"), approval),
        (tr("Began"), local_time(record.events[0].at)),
        (
            trc("time of a verdict", "Judged"),
            verdict and not record.status.is_open and local_time(verdict.at),
        ),
        *[(tr("Station"), ", ".join(filter(None, record.stations)))] * with_stations,
    ]


def _characteristic_section(view: Record, plots_html: str) -> str:
    progress.checkpoint()
    given, own = view.plan.specification, ""
    if view.part.has_several:
        own = markup.heading(
            f"{characteristic_line(given)}: {status_name(view.characteristic.status)}",
            rule=True,
        )
        figures = verdicts.figures_of(view.lot, of_characteristic=True)
        own += markup.paragraphs([verdicts.characteristic_reason(view.lot), *figures])
    plan = markup.paragraphs([given.instruction]) + markup.plan_section(
        summarise(view.plan), _stages_shown(view.lot)
    )
    return own + plan + f"<p>{plots_html}</p>" * bool(plots_html)


def _stages_shown(lot: Lot) -> list[int] | None:
    """Every stage, except that a sequential plan shows only the one that decided."""
    if not lot.plan.is_sequential:
        return None
    return [lot.decision.stage] if lot.decision and lot.is_decided else []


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
            yield readings_html(other, on_paper=False) + _history(other, with_stations=True)
    if after_gap := [event.typed for event in record.branches.loose if event.typed]:
        yield markup.heading(tr("Entries after the gap")) + markup.paragraphs(
            ["; ".join(after_gap)]
        )


def _verdict(record: Record) -> str:
    lot, status = record.lot, record.status
    word, lines = (
        lot_headline(record),
        [lot_reason(record)] * (not status.is_open and not status.is_unsettled),
    )
    if status is Status.HELD:
        word, lines = tr("NO VERDICT: on hold"), query_texts(record)
    elif not record.part.has_several and status is not Status.SKIPPED:
        word = tr("NO VERDICT: {progress}").format(progress=progress_text(lot, in_words=True))
        if lot.decision is not None and not lot.keeps_measuring:
            word = verdicts.headline(lot.plan, lot.decision, lot.needed - len(lot.readings))
            lines = [verdicts.characteristic_reason(lot), *verdicts.figures_of(lot)]
    if status is Status.VOID:
        void = record.latest(Kind.VOID) or record.events[-1]
        word = tr("VOID")
        lines = [tr("Voided by {person}: {reason}").format(person=void.person, reason=void.reason)]
    if status.is_unsettled:
        word = tr("NO VERDICT: {status}").format(status=status_name(status))
        lines = [unsettled_text(status), *map(history_summary, record.histories)]
    if record.is_practice:
        word = tr("PRACTICE, not a record: {verdict}").format(verdict=word)
    ground, ink = _COLOURS.get(status, _GREY) if not record.is_practice else _GREY
    return (
        f'<table width="100%" cellpadding="7" bgcolor="{ground}" style="margin: 8px 0 4px 0"><tr>'
        f'<td style="font-size: 20px; color: {ink}"><b>{text(word)}</b></td></tr></table>'
    ) + markup.paragraphs(lines)
