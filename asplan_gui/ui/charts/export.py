"""A figure as a picture or as numbers. Pictures are always in the light theme, for paper."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QImage,
    QPageSize,
    QPaintDevice,
    QPainter,
    QPdfWriter,
    QPicture,
)
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QWidget

from asplan_gui.core.errors import InputError
from asplan_gui.files.tables import save_table
from asplan_gui.system.disk import write_atomically
from asplan_gui.text.language import tr
from asplan_gui.ui.background.turns import on_ui_thread
from asplan_gui.ui.charts.canvas import Canvas
from asplan_gui.ui.charts.figure import Figure
from asplan_gui.ui.common.theme import LIGHT

SIZE = QSize(760, 480)
# A report shows its plots smaller than they are drawn, so they come to about 250 dots an inch.
_EXPORT_SCALE, _REPORT_SCALE = 3, 2
# Room for a title, and two lines about the part and the plan.
_HEAD = 58
_holder = cache(QWidget)


def image_of(figure: Figure, size: QSize = SIZE, *, headed: bool = False) -> QImage:
    """The figure as a picture fine enough for print. A worker may call this."""
    room = QSize(size.width(), size.height() - _HEAD * headed)
    scale = _EXPORT_SCALE if headed else _REPORT_SCALE
    canvas = on_ui_thread(_new_canvas)
    for step in _steps(canvas, figure, room, scale):
        on_ui_thread(step)
    # Recording the strokes on the UI thread is quick, and replaying them needs no widget.
    picture = QPicture()
    on_ui_thread(partial(_paint, canvas, figure, size, picture))
    image = QImage(size * scale, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        picture.play(painter)
    return image


def save_figure(figure: Figure, path: Path) -> None:
    """Save as PNG, SVG, PDF or CSV, by the path's suffix, with the figure's title and its part."""
    kind = path.suffix.lower()
    if kind == ".csv":
        save_table(figure.rows(), path)
        return
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    if kind == ".png":
        image_of(figure, headed=True).save(buffer, "PNG")  # type: ignore[call-overload]
    elif kind == ".svg":
        svg = QSvgGenerator()
        svg.setOutputDevice(buffer)
        svg.setSize(SIZE)
        svg.setViewBox(QRectF(0, 0, SIZE.width(), SIZE.height()))
        svg.setResolution(96)
        svg.setTitle(figure.title)
        _paint_whole(figure, svg)
    elif kind == ".pdf":
        pdf = QPdfWriter(buffer)
        pdf.setResolution(96)
        pdf.setTitle(figure.title)
        pdf.setPageSize(QPageSize(QSizeF(SIZE) / 96, QPageSize.Unit.Inch))
        pdf.setPageMargins(QMarginsF())
        _paint_whole(figure, pdf)
    else:
        raise InputError(tr("End the file's name with .png, .svg, .pdf or .csv."))
    write_atomically(path, bytes(buffer.data().data()))


def _new_canvas() -> Canvas:
    """A canvas with a parent, so that a worker dropping the last reference destroys no widget."""
    canvas = Canvas()
    canvas.setParent(_holder(), Qt.WindowType.Window)
    return canvas


def _paint_whole(figure: Figure, device: QPaintDevice) -> None:
    canvas = _new_canvas()
    for step in _steps(canvas, figure, SIZE - QSize(0, _HEAD), 1):
        step()
    _paint(canvas, figure, SIZE, device)


def _steps(
    canvas: Canvas, figure: Figure, size: QSize, stroke: float
) -> list[Callable[[], object]]:
    def draw() -> None:
        canvas.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        canvas.resize(size)
        canvas.show()
        canvas.draw(figure, replace(LIGHT, stroke=stroke))

    def settle() -> None:
        canvas.grab()
        canvas.grid.activate()

    # The axes learn their width from being painted.
    return [draw, settle, settle]


def _paint(canvas: Canvas, figure: Figure, size: QSize, device: QPaintDevice) -> None:
    # pyqtgraph's SVG exporter fails on recent Qt and it has none for PDF, so paint its scene.
    source, head = QRectF(canvas.rect()), size.height() - canvas.height()
    with QPainter(device) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(QRectF(0, 0, size.width(), size.height()), LIGHT.base)
        if head:
            _paint_head(painter, figure, QRectF(12, 6, size.width() - 24, head - 6))
        for item in canvas.scene().items():
            if hasattr(item, "setExportMode"):
                item.setExportMode(True, {"antialias": True})
        canvas.scene().render(painter, source.translated(0, head), source)
    canvas.draw(None, LIGHT)
    canvas.close()
    canvas.deleteLater()


def _paint_head(painter: QPainter, figure: Figure, box: QRectF) -> None:
    font = QFont()
    for text, pixels, ink, top in (
        (figure.title, 15, LIGHT.text, 0),
        (figure.about, 12, LIGHT.muted, 21),
    ):
        font.setPixelSize(pixels)
        font.setBold(not top)
        painter.setFont(font)
        painter.setPen(QColor(ink))
        painter.drawText(box.adjusted(0, top, 0, 0), Qt.TextFlag.TextWordWrap, text)
