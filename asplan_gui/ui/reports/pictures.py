"""Pictures on a page. The text only keeps their places.

Qt compresses a picture while it holds Python's lock, so a page's pictures are drawn one by one,
and the window carries on between them.
"""

from collections.abc import Iterator, Sequence
from typing import cast

from PySide6.QtCore import QRectF, Qt, QUrl
from PySide6.QtGui import QImage, QTextDocument

_OBJECT = "\ufffc"


def picture(number: int, width: int, height: int) -> str:
    """The HTML that shows one of `Pages.images`."""
    return f'<img src="picture:{number}" width="{width}" height="{height}">'


def keep_places(document: QTextDocument, count: int) -> None:
    """Give the document a blank for each picture."""
    blank = QImage(1, 1, QImage.Format.Format_RGB32)
    blank.fill(Qt.GlobalColor.white)
    for number in range(count):
        kind = QTextDocument.ResourceType.ImageResource
        document.addResource(kind, QUrl(f"picture:{number}"), blank)


def places_in(document: QTextDocument, images: Sequence[QImage]) -> Iterator[tuple[QRectF, QImage]]:
    """Where each picture stands in a document that is laid out."""
    found = document.find(_OBJECT)
    while not found.isNull():
        form, block = found.charFormat().toImageFormat(), found.block()
        # A user's text may hold that character too.
        if form.isValid():
            at = found.selectionStart() - block.position()
            line = block.layout().lineForTextPosition(at)
            left, _ = cast(tuple[float, int], line.cursorToX(at))
            box = QRectF(
                left,
                line.y() + line.ascent() - form.height(),
                form.width(),
                form.height(),
            )
            corner = document.documentLayout().blockBoundingRect(block).topLeft()
            yield box.translated(corner), images[int(form.name().removeprefix("picture:"))]
        found = document.find(_OBJECT, found)
