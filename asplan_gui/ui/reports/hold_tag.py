"""A sheet or a label to fix to a rejected lot, which reads from across the room."""

from barcode import Code128
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage

from asplan_gui.core.analysis.sample_figures import sample_figures
from asplan_gui.core.errors import InputError
from asplan_gui.records.dispositions import Disposition
from asplan_gui.records.events import Status
from asplan_gui.records.listing import tag_code
from asplan_gui.records.record import Record
from asplan_gui.services.records.history import disposal_text, disposition_name, local_time
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.text.language import tr, trc
from asplan_gui.text.verdicts import characteristic_reason
from asplan_gui.text.words import words_of
from asplan_gui.ui.reports.document import Document
from asplan_gui.ui.reports.letterhead import company_in
from asplan_gui.ui.reports.pages import WIDTH, Pages, text
from asplan_gui.ui.reports.pictures import picture

_MOST_NAMED = 4
# On a label a unit is 0.13 mm, so this is type of 8 points.
_SMALL = 21
_QUIET_ZONE, _PIXELS_A_BAR = "0" * 10, 12


def hold_tag(record: Record, logbook: Logbook) -> Document:
    """The lot's hold tag, in black on white, since shop-floor printers seldom have colour.

    One layout is scaled to any paper. Long texts are cut, or the bar code would shrink with them.
    """
    if record.status is not Status.REJECT:
        raise InputError(tr("Only a rejected lot has a hold tag."))
    title, code = tr("Hold tag {lot}").format(lot=record.details.lot), tag_code(record.id)

    def pages() -> Pages:
        lot = tr("Lot {lot}").format(lot=_cut(record.details.lot, 60))
        html = [
            _line(_cut(company_in(logbook).name, 45), _SMALL),
            '<table width="100%" cellpadding="2" border="5" style="border-collapse: collapse; '
            'border-color: black; border-style: solid"><tr><td align="center">',
            _line(tr("HOLD"), 100, bold=True),
            _line(tr("Rejected. Do not use or ship."), 30, bold=True),
            "</td></tr></table>",
            _line(lot, 48 if len(lot) < 21 else 28, bold=True),
            _line(_cut(record.part.name, 70), 28, bold=True),
            *_failures(record),
            _facts(record),
            f'<p style="margin: 8px 0 0 0">{picture(0, WIDTH, 90)}</p>',
            f'<p align="center" style="font-size: {_SMALL}px; margin: 0">{code}</p>',
            _disposition(record),
        ]
        return Pages(title, "".join(html), [_bar_code(code)], one_page=True, is_tag=True)

    return Document(title, pages)


def _failures(record: Record) -> list[str]:
    """Each characteristic that rejected the lot, and how many of its items were outside."""
    failed = [view for view in record.views if view.characteristic.status is Status.REJECT]
    lines = []
    for view in failed[:_MOST_NAMED]:
        figures, name = sample_figures(view.lot), _cut(record.part.names[view.at], 24)
        found = words_of(view.plan).outside(figures.outside, figures.n)
        lines.append(_line(f"{name}: {found}" if name else found, 24, bold=True))
    # A measured lot can be rejected with no item outside, which needs saying.
    if len(failed) == 1 and not failed[0].plan.specification.by_attributes:
        lines.append(_line(characteristic_reason(failed[0].lot), _SMALL))
    if more := len(failed[_MOST_NAMED:]):
        lines.append(
            _line(tr("Further characteristics failed: {count}").format(count=more), _SMALL)
        )
    return lines


def _facts(record: Record) -> str:
    details, verdict = record.details, record.lot_verdict
    facts = {
        tr("Supplier"): details.supplier,
        tr("Purchase order"): details.purchase_order,
        tr("Lot size"): details.size,
        tr("Inspector"): details.inspector,
        trc("time of a verdict", "Rejected"): verdict and local_time(verdict.at),
        tr("Plan revision"): record.part.header.revision,
    }
    rows = "".join(
        f"<tr><td><b>{text(name)}&nbsp;&nbsp;</b></td><td>{text(_cut(str(value), 34))}</td></tr>"
        for name, value in facts.items()
        if value
    )
    return f'<table cellspacing="0" style="font-size: {_SMALL}px; margin-top: 8px">{rows}</table>'


def _disposition(record: Record) -> str:
    ticks = (
        f"[{'X' if each is record.disposition else '  '}] {disposition_name(each)}"
        for each in Disposition
    )
    boxes = "&nbsp;&nbsp; ".join(text(each).replace(" ", "&nbsp;") for each in ticks)
    html = _line(tr("Disposition, by the supervisor"), _SMALL, bold=True)
    html += f'<p style="font-size: {_SMALL}px; margin: 0">{boxes}</p>'
    if record.disposal and record.disposal.data:
        html += _line(_cut(disposal_text(record.disposal), 110), _SMALL)
    signed, blank = (
        tr("Name, signature and date"),
        f"border-top: 2px solid black; font-size: {_SMALL}px",
    )
    return (
        f'{html}<table width="100%" style="margin-top: 44px; border-collapse: collapse"><tr>'
        f'<td style="{blank}">{text(signed)}</td></tr></table>'
    )


def _bar_code(code: str) -> QImage:
    """Code 128, which every scanner reads."""
    bars = _QUIET_ZONE + Code128(code).build()[0] + _QUIET_ZONE
    image = QImage(len(bars), 1, QImage.Format.Format_RGB32)
    for at, bar in enumerate(bars):
        image.setPixelColor(at, 0, Qt.GlobalColor.black if bar == "1" else Qt.GlobalColor.white)
    # Enlarged here, since a viewer or a printer would blur the edges.
    return image.scaled(len(bars) * _PIXELS_A_BAR, 8 * _PIXELS_A_BAR)


def _cut(words: str, most: int) -> str:
    return words if len(words) <= most else words[: most - 1] + "…"


def _line(words: str, pixels: int, *, bold: bool = False) -> str:
    style = f"font-size: {pixels}px; margin: 4px 0 0 0" + "; font-weight: bold" * bold
    return f'<p style="{style}">{text(words)}</p>' if words else ""
