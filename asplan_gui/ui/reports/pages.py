"""From HTML and pictures to numbered pages. Nothing here needs the UI thread."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from html import escape
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QLocale, QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QFont,
    QFontMetricsF,
    QImage,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
)

from asplan_gui import __version__
from asplan_gui.core import progress
from asplan_gui.core.errors import ASPlanError
from asplan_gui.system.disk import write_atomically
from asplan_gui.text.language import tr
from asplan_gui.ui.reports.pictures import keep_places, places_in

# Pages are laid out this many units wide, whatever the paper and the printer.
WIDTH = 690
_FOOTER, _WIDEST_LABEL = 26, 120
_MOST_SHRINK, _FEW_PAGES = 0.85, 10
_LEAST_UNDER_A_HEADING, _ROOM_ABOVE_A_HEADING = 110.0, 14


@dataclass(frozen=True)
class Pages:
    """`html` shows picture number i with `picture(i, ...)`. A tag has no footer."""

    title: str
    html: str
    images: list[QImage]
    one_page: bool = False
    is_tag: bool = False


class Paper(StrEnum):
    """The size of a PDF's pages. A label is 100 × 150 mm."""

    A4 = "a4"
    LETTER = "letter"
    LABEL = "label"

    @classmethod
    def usual(cls) -> "Paper":
        """That of this computer's country."""
        country = QLocale.territoryToCode(QLocale.system().territory())
        return cls.LETTER if country in ("US", "CA", "MX") else cls.A4

    @property
    def size(self) -> QPageSize:
        if self is Paper.LABEL:
            exactly = QPageSize.SizeMatchPolicy.ExactMatch
            return QPageSize(QSizeF(100, 150), QPageSize.Unit.Millimeter, "", exactly)
        sizes = QPageSize.PageSizeId
        return QPageSize(sizes.A4 if self is Paper.A4 else sizes.Letter)


def text(value: object) -> str:
    """Escape a value for HTML. Anything that a user typed must pass through here."""
    return escape(str(value))


def save_pdf(pages: Pages, path: Path, paper: Paper | None = None) -> None:
    """Write the pages, by default on the paper of this computer's country."""
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(pages.title)
    writer.setCreator(f"ASPlan {__version__}")
    writer.setPageSize((paper or Paper.usual()).size)
    paint(pages, writer)
    write_atomically(path, bytes(buffer.data().data()))


def paint(pages: Pages, device: QPagedPaintDevice) -> None:
    """Lay the pages out for a printer or a PDF, and draw them."""
    millimetres = QPageLayout.Unit.Millimeter
    is_label = device.pageLayout().fullRect(millimetres).width() < _WIDEST_LABEL
    device.setPageMargins(QMarginsF(*((4,) * 4 if is_label else (16, 14, 14, 12))), millimetres)
    scale = device.width() / WIDTH
    height = device.height() / scale - _FOOTER * (not pages.is_tag)
    document = _document(pages)
    document.setTextWidth(WIDTH)
    shrink, count = min(height / document.size().height(), 1.0), 1
    # A slightly smaller page is better than a second one with only the signature on it.
    if shrink < _MOST_SHRINK and not pages.one_page:
        document, shrink = _in_pages(pages, height)
        count = document.pageCount()

    pictures = list(places_in(document, pages.images))
    context = QAbstractTextDocumentLayout.PaintContext()
    context.palette.setColor(QPalette.ColorRole.Text, Qt.GlobalColor.black)
    painter = QPainter()
    if not painter.begin(device):
        raise ASPlanError(tr("The printer did not take the job."))
    try:
        painter.scale(scale, scale)
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        for page in range(count):
            progress.report(page / count)
            if page:
                device.newPage()
            painter.save()
            painter.scale(shrink, shrink)
            painter.translate(0, -page * height / shrink)
            context.clip = QRectF(0, page * height / shrink, WIDTH + 2, height / shrink - 0.1)
            painter.setClipRect(context.clip)
            document.documentLayout().draw(painter, context)
            for box, image in pictures:
                if context.clip.contains(box.center()):
                    painter.drawImage(box, image)
            painter.restore()
            number = tr("ASPlan {version}, page {page} of {count}")
            number = number.format(version=__version__, page=page + 1, count=count)
            if not pages.is_tag:
                _paint_footer(painter, QRectF(0, height, WIDTH, _FOOTER), pages.title, number)
    finally:
        painter.end()


def _in_pages(pages: Pages, height: float) -> tuple[QTextDocument, float]:
    """The paginated document, and a scale at which its last page is not nearly empty."""
    for shrink in (1.0, 0.96, 0.92):
        document = _document(pages, _breaks(pages, height / shrink))
        document.setPageSize(QSizeF(WIDTH, height / shrink))
        end = document.documentLayout().blockBoundingRect(document.lastBlock()).top()
        if end % (height / shrink) > _LEAST_UNDER_A_HEADING or document.pageCount() > _FEW_PAGES:
            break
    return document, shrink


def _breaks(pages: Pages, height: float) -> list[int]:
    """The blocks that begin a page, since Qt would part a heading from what it heads."""
    document = _document(pages)
    document.setPageSize(QSizeF(WIDTH, height))
    blocks = map(document.findBlockByNumber, range(document.blockCount()))
    headings = [each for each in blocks if each.blockFormat().headingLevel()]
    mains = [each for each in headings if each.blockFormat().headingLevel() == 2]
    place, breaks = document.documentLayout().blockBoundingRect, []
    kept = False
    for each in headings:
        progress.checkpoint()
        if kept and each not in mains:
            continue
        kept = False
        top, needed = place(each).top(), _LEAST_UNDER_A_HEADING
        if each in mains[:-1]:
            length = place(mains[mains.index(each) + 1]).top() - top
            kept = length < height * 0.7
            needed = length - _ROOM_ABOVE_A_HEADING if kept else needed
        if top % height + needed > height:
            breaks.append(each.blockNumber())
            _break_before(each)
            # Qt's own update after such a change leaves some of the later text out.
            document.markContentsDirty(each.position(), document.characterCount() - each.position())
    return breaks


def _break_before(block: QTextBlock) -> None:
    form = block.blockFormat()
    form.setPageBreakPolicy(QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore)
    QTextCursor(block).setBlockFormat(form)


def _font(pixels: int) -> QFont:
    font = QFont()
    font.setPixelSize(pixels)
    # Hinting fits letters to screen pixels, which spaces them unevenly once scaled.
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


def _document(pages: Pages, breaks: Sequence[int] = ()) -> QTextDocument:
    document = QTextDocument()
    document.setDefaultFont(_font(11))
    document.setUseDesignMetrics(True)
    document.setDocumentMargin(0)
    keep_places(document, len(pages.images))
    document.setHtml(pages.html)
    for number in breaks:
        _break_before(document.findBlockByNumber(number))
    return document


def _paint_footer(painter: QPainter, box: QRectF, title: str, number: str) -> None:
    painter.setFont(_font(9))
    painter.setPen(Qt.GlobalColor.darkGray)
    title = QFontMetricsF(_font(9)).elidedText(title, Qt.TextElideMode.ElideRight, 0.65 * WIDTH)
    painter.drawText(box, Qt.AlignmentFlag.AlignBottom, title)
    painter.drawText(box, Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignRight, number)
