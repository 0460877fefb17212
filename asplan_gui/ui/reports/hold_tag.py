"""A sheet to fix to a rejected lot, which reads from across the room."""

from asplan_gui.records.events import Disposition
from asplan_gui.records.record import Record
from asplan_gui.services.records.history import disposition_name, local_time, lot_reason
from asplan_gui.text.language import tr, trc
from asplan_gui.text.plans import part_line
from asplan_gui.ui.reports import markup
from asplan_gui.ui.reports.document import Document
from asplan_gui.ui.reports.pages import Pages, text


def hold_tag(record: Record) -> Document:
    """The lot's hold tag, in black on white, since shop-floor printers seldom have colour."""
    details, verdict = record.details, record.lot_verdict
    assert verdict is not None, "only a rejected lot is tagged"
    title = tr("Hold tag {lot}").format(lot=details.lot)
    ticks = {
        disposition_name(each): "X" if each is record.disposition else "  " for each in Disposition
    }
    boxes = text("    ".join(f"[{tick}] {name}" for name, tick in ticks.items())).replace(
        " ", "&nbsp;"
    )
    facts = [
        (tr("Supplier"), details.supplier),
        (tr("Lot size"), details.size),
        (tr("Inspector"), details.inspector),
        (trc("time of a verdict", "Rejected"), local_time(verdict.at)),
        (tr("Plan revision"), record.part.header.revision),
        (tr("Record"), record.id),
    ]
    html = "".join(
        [
            '<table width="100%" cellpadding="18" border="5" style="border-collapse: collapse; '
            'border-color: black; border-style: solid"><tr><td align="center">',
            _large(tr("HOLD"), 130),
            _large(tr("Rejected. Do not use or ship."), 34),
            "</td></tr></table>",
            _large(tr("Lot {lot}").format(lot=details.lot), 52),
            _large(part_line(record.part), 24),
            f'<p style="font-size: 18px">{text(lot_reason(record))}</p>',
            markup.facts(facts),
            markup.heading(tr("Disposition, by the supervisor")),
            f'<p style="font-size: 16px">{boxes}</p>',
            markup.signature_line(),
        ]
    )
    return Document(title, lambda: Pages(title, html, [], one_page=True))


def _large(words: str, pixels: int) -> str:
    return f'<p style="font-size: {pixels}px; margin: 10px 0 0 0"><b>{text(words)}</b></p>'
