"""Write each kind of PDF about the recorded lots, and read a logo for their heads."""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage

from asplan_gui.records.events import Status
from asplan_gui.records.listing import Filter
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.scorecard import scorecard
from asplan_gui.ui.reports.hold_tag import hold_tag
from asplan_gui.ui.reports.lot_report import lot_report
from asplan_gui.ui.reports.pages import Pages, save_pdf
from asplan_gui.ui.reports.scorecard_report import scorecard_report
from asplan_gui.ui.window.lists_dialog import logo_from
from asplan_gui.ui.window.self_checks.check import Check

# The widths of the bars and gaps that end every Code 128.
_STOP = [2, 3, 3, 1, 1, 1, 2]
_RED_SVG = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8">'
    '<rect width="8" height="8" fill="red"/></svg>'
)


def document_checks(logbook: Logbook, folder: Path) -> Iterator[Check]:
    """The `logbook` must have three lots, of which one is rejected."""
    [(_, rejected)] = logbook.matching(Filter(status=Status.REJECT))
    report = lot_report(rejected, logbook).pages()
    yield Check("a lot report is written", _is_written(report, folder / "report.pdf"))
    tag = hold_tag(rejected, logbook).pages()
    yield Check(
        "a hold tag is written, with its bar code",
        _is_written(tag, folder / "tag.pdf") and _is_code_128(tag.images[0]),
    )
    card = scorecard(logbook, Filter())
    yield Check(
        "the scorecard counts the lots, and is written",
        (card.total.judged, card.total.rejected) == (3, 1)
        and _is_written(scorecard_report(card, logbook).pages(), folder / "scorecard.pdf"),
    )
    red = QImage(8, 8, QImage.Format.Format_RGB32)
    red.fill(Qt.GlobalColor.red)
    jpeg, svg = folder / "logo.jpg", folder / "logo.svg"
    yield Check("a JPEG logo is read", red.save(str(jpeg)) and _is_red_logo(jpeg))
    svg.write_text(_RED_SVG, "ascii")
    yield Check("an SVG logo is read", _is_red_logo(svg))


def _is_written(pages: Pages, path: Path) -> bool:
    save_pdf(pages, path)
    written = path.read_bytes()
    return b"/Font" in written and b"/Subtype /Image" in written


def _is_code_128(image: QImage) -> bool:
    row = (image.pixel(x, 0) for x in range(image.width()))
    widths = [len(list(run)) for _, run in groupby(row)][1:-1]
    return [width / min(widths) for width in widths[-len(_STOP) :]] == _STOP


def _is_red_logo(path: Path) -> bool:
    logo = QImage.fromData(logo_from(path))
    middle = logo.pixelColor(logo.rect().center())
    return middle.red() > 200 and middle.green() < 50
