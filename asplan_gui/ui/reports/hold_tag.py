"""A sheet to fix to a rejected lot, which reads from across the room."""

from asplan_gui.records.events import Disposition
from asplan_gui.records.record import Record
from asplan_gui.services.history import disposition_name, local_time
from asplan_gui.text import verdicts
from asplan_gui.text.language import tr
from asplan_gui.text.plans import subject_line
from asplan_gui.ui.reports import markup
from asplan_gui.ui.reports.document import Document
from asplan_gui.ui.reports.pages import Pages, text


def hold_tag(record: Record) -> Document:
    """Black on white, since shop-floor printers seldom have colour."""
    details, given, decision = record.details, record.plan.specification, record.lot.decision
    assert record.verdict is not None, "only a rejected lot is tagged"
    assert decision is not None, "a verdict has its decision"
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
        (tr("Rejected"), local_time(record.verdict.at)),
        (tr("Plan revision"), given.revision),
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
            _large(subject_line(given), 24),
            f'<p style="font-size: 18px">{text(verdicts.plain_reason(record.plan, decision))}</p>',
            markup.facts(facts),
            markup.heading(tr("Disposition, by the supervisor")),
            f'<p style="font-size: 16px">{boxes}</p>',
            markup.signature_line(),
        ]
    )
    return Document(title, lambda: Pages(title, html, [], one_page=True))


def _large(words: str, pixels: int) -> str:
    return f'<p style="font-size: {pixels}px; margin: 10px 0 0 0"><b>{text(words)}</b></p>'
