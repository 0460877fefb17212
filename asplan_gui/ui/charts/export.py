"""A figure as a picture or as numbers. Pictures are always in the light theme, for paper."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from asplan_gui.core.errors import InputError
from asplan_gui.files.disk import write_atomically
from asplan_gui.files.tables import save_table
from asplan_gui.text.language import tr
from asplan_gui.ui.charts.canvas import Canvas
from asplan_gui.ui.charts.figure import Figure
from asplan_gui.ui.common.theme import LIGHT

SIZE = QSize(760, 480)
_IMAGE_SCALE = 3


def _paint(figure: Figure, size: QSize, device: QPaintDevice, stroke: float = 1) -> None:
    # pyqtgraph's SVG exporter fails on recent Qt and it has none for PDF, so paint its scene.
    canvas = Canvas()
    canvas.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    canvas.resize(size)
    canvas.show()
    canvas.draw(figure, replace(LIGHT, stroke=stroke))
    # The axes learn their width from being painted once.
    for _ in range(2):
        canvas.grab()
        canvas.plotItem.layout.activate()
    painter = QPainter(device)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    target = QRectF(0, 0, size.width(), size.height())
    painter.fillRect(target, LIGHT.base)
    for item in canvas.scene().items():
        if hasattr(item, "setExportMode"):
            item.setExportMode(True, {"antialias": True})
    canvas.scene().render(painter, target, target)
    painter.end()
    canvas.draw(None, LIGHT)
    canvas.close()
    canvas.deleteLater()


def image_of(figure: Figure, size: QSize = SIZE) -> QImage:
    """The figure as a picture fine enough for print."""
    image = QImage(size * _IMAGE_SCALE, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_IMAGE_SCALE)
    _paint(figure, size, image, _IMAGE_SCALE)
    image.setDevicePixelRatio(1)
    return image


def save_figure(figure: Figure, path: Path) -> None:
    """Save as PNG, SVG, PDF or CSV, by the path's suffix."""
    kind = path.suffix.lower()
    if kind == ".csv":
        save_table(figure.rows(), path)
        return
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    if kind == ".png":
        image_of(figure).save(buffer, "PNG")  # type: ignore[call-overload]
    elif kind == ".svg":
        svg = QSvgGenerator()
        svg.setOutputDevice(buffer)
        svg.setSize(SIZE)
        svg.setViewBox(QRectF(0, 0, SIZE.width(), SIZE.height()))
        svg.setResolution(96)
        svg.setTitle(figure.title)
        _paint(figure, SIZE, svg)
    elif kind == ".pdf":
        pdf = QPdfWriter(buffer)
        pdf.setResolution(96)
        pdf.setTitle(figure.title)
        pdf.setPageSize(QPageSize(QSizeF(SIZE) / 96, QPageSize.Unit.Inch))
        pdf.setPageMargins(QMarginsF())
        _paint(figure, SIZE, pdf)
    else:
        raise InputError(tr("End the file's name with .png, .svg, .pdf or .csv."))
    write_atomically(path, bytes(buffer.data().data()))
