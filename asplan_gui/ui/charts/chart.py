"""A figure on screen, with its title, its read-out, its export menu and its draggable points."""

import threading
from dataclasses import replace
from functools import cache, cached_property, partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent
from PySide6.QtWidgets import QApplication, QGridLayout, QMenu, QTabBar, QToolButton, QWidget

from asplan_gui.core.errors import ASPlanError
from asplan_gui.system.disk import safe_name
from asplan_gui.text.language import tr, trc
from asplan_gui.ui.background.qt_types import make_qt_types
from asplan_gui.ui.background.turns import in_turn
from asplan_gui.ui.charts.figure import Figure, Line, Points
from asplan_gui.ui.common import dialogs, theme
from asplan_gui.ui.common.widgets import Text, stacked

if TYPE_CHECKING:
    from asplan_gui.ui.charts.canvas import Canvas

_GRAB_PIXELS = 14


@cache
def _loading_of_canvas() -> threading.Thread:
    """Import pyqtgraph on a thread: it takes a fifth of a second, and creates no widget."""
    make_qt_types(at_once=True)
    thread = threading.Thread(target=import_module, args=["asplan_gui.ui.charts.canvas"])
    thread.start()
    return thread


def count_pixels(widget: QWidget, colour: str) -> int:
    """How much of a colour the widget really paints. Some Qt releases draw no curves at all."""
    for chart in widget.window().findChildren(Chart):
        chart.draw()
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    pixels = np.frombuffer(image.constBits(), np.uint32)
    return int(np.count_nonzero(pixels == QColor(colour).rgb()))


class Chart(QWidget):
    dragged = Signal(str, float, float)
    drag_ended = Signal()

    figure: Figure | None = None
    # The part and the plan, for exports.
    about = ""
    _drawn: tuple[Figure | None, theme.Colours] | None = None

    def __init__(self, *, bare: bool = False) -> None:
        """A `bare` chart is a scale that speaks for itself, with no title, read-out or menu."""
        super().__init__()
        self.title, self.read_out = Text(role="heading"), Text(role="muted")
        # Its place is kept until the first drawing, since a canvas is slow to make.
        self._place = stacked(QWidget())
        for label in (self.title, self.read_out):
            label.setWordWrap(False)
        self.menu = QMenu(self)
        self.menu.addAction(tr("&Copy picture"), self.copy)
        for suffix in ("png", "svg", "pdf"):
            name = tr("Save as {kind}…").format(kind=suffix.upper())
            self.menu.addAction(name, partial(self.save, suffix))
        self.menu.addAction(tr("Save the &data as CSV…"), lambda: self.save("csv"))
        self.setAccessibleName(tr("Empty plot"))
        export = QToolButton(autoRaise=True)
        export.setText(trc("button", "Export") + "  ")
        export.setAccessibleName(tr("Export the plot"))
        export.setMenu(self.menu)
        export.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)

        self._grid = grid = QGridLayout(self)
        grid.setContentsMargins(6, 0, 6, 0)
        grid.setSpacing(0)
        grid.addWidget(self.title, 0, 0)
        grid.addWidget(export, 0, 1)
        grid.addWidget(self._place, 1, 0, 1, 2)
        self._place.setMinimumSize(160, 0 if bare else 150)
        grid.addWidget(self.read_out, 2, 0, 1, 2)
        grid.setRowStretch(1, 1)
        grid.setColumnStretch(0, 1)
        for widget in (self.title, export, self.read_out) if bare else ():
            widget.hide()
        self._held = ""

    @cached_property
    def canvas(self) -> "Canvas":
        _loading_of_canvas().join()
        from asplan_gui.ui.charts.canvas import Canvas

        made, layout = Canvas(), self._place.layout()
        assert layout is not None, "the place is made with one"
        layout.addWidget(made)
        made.viewport().installEventFilter(self)
        made.show()
        layout.activate()
        return made

    @property
    def is_dragging(self) -> bool:
        return bool(self._held)

    def put_in_place_of_title(self, tabs: QTabBar) -> None:
        """For a chart that shows one of several figures."""
        tabs.setExpanding(False)
        tabs.setDrawBase(False)
        self._grid.replaceWidget(self.title, tabs)
        self.title.hide()

    def keep_in_place_of_plot(self, widget: QWidget) -> None:
        """For a chart that sometimes shows a table. `show_plot` switches between the two."""
        self._other = widget
        self._grid.addWidget(widget, 1, 0, 1, 2)
        widget.hide()

    def show_plot(self, shown: bool) -> None:
        """Show the plot, or else the widget given to `keep_in_place_of_plot`."""
        self._place.setVisible(shown)
        self._other.setVisible(not shown)

    def show_figure(self, figure: Figure | None, *, soon: bool = False) -> None:
        """Show the figure. With `soon`, drawing is queued so that input is handled first."""
        self.figure = figure
        self.title.setText(figure.title if figure else "")
        self.setAccessibleName(self.title.text() or tr("Empty plot"))
        self.read_out.clear()
        if not soon and self._drawn is not None:
            self.draw()
        else:
            self._draw_in_turn()

    def copy(self) -> None:
        """Put the figure on the clipboard as a picture."""
        from asplan_gui.ui.charts.export import image_of

        if self.figure is not None:
            QApplication.clipboard().setImage(
                image_of(replace(self.figure, about=self.about), headed=True)
            )

    def save(self, suffix: str) -> None:
        """Ask for a file of this kind, and write the figure or its data to it."""
        from asplan_gui.ui.charts.export import save_figure

        if (figure := self.figure) is None:
            return
        suggestion = Path(f"{safe_name(figure.title)}.{suffix}")
        kinds = f"{suffix.upper()} (*.{suffix})"
        if path := dialogs.file_to_save(self, tr("Save the plot"), suggestion, kinds):
            try:
                save_figure(replace(figure, about=self.about), path)
            except ASPlanError as error:
                dialogs.tell(self, str(error))

    def event(self, event: QEvent) -> bool:
        kinds = QEvent.Type
        if event.type() in (
            kinds.Show,
            kinds.PaletteChange,
            kinds.StyleChange,
            kinds.EnabledChange,
        ):
            self._draw_in_turn()
        return super().event(event)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.Leave:
            self.read_out.clear()
        if not isinstance(event, QMouseEvent) or self.figure is None or not self.canvas.figure:
            return False
        place = event.position()
        if kind == QEvent.Type.MouseButtonRelease and self._held:
            self._held = ""
            self.drag_ended.emit()
        elif kind == QEvent.Type.MouseMove and self._held:
            self.dragged.emit(self._held, *self.canvas.values_at(place))
        elif not self.isEnabled():
            return False
        elif kind == QEvent.Type.MouseMove:
            shape = Qt.CursorShape.SizeAllCursor if self._handle_at(place) else None
            self.canvas.viewport().setCursor(shape or Qt.CursorShape.ArrowCursor)
            self.read_out.setText(_read_out(self.figure, *self.canvas.values_at(place)))
        elif kind == QEvent.Type.MouseButtonPress:
            if event.button() == Qt.MouseButton.RightButton:
                self.menu.popup(event.globalPosition().toPoint())
            elif handle := self._handle_at(place):
                self._held = handle
        # pyqtgraph's own hover search would only cost time.
        return True

    def draw(self) -> None:
        """A hidden chart waits until it is shown."""
        if self.isVisible():
            colours = theme.colours() if self.isEnabled() else theme.colours().greyed()
            colours = replace(colours, stroke=self.devicePixelRatio())
            drawn = self._drawn
            if drawn is None or drawn[0] is not self.figure or drawn[1] != colours:
                self._drawn = self.figure, colours
                self.canvas.draw(self.figure, colours)

    def _draw_in_turn(self) -> None:
        if self.isVisible():
            in_turn(self, self._take_turn)

    def _take_turn(self) -> None:
        if "canvas" in vars(self):
            self.draw()
        elif not make_qt_types() or _loading_of_canvas().is_alive():
            # An empty chart loads pyqtgraph too, while its figure is being worked out.
            self._draw_in_turn()
        elif self.figure is not None:
            self.canvas.draw(None, theme.colours())
            self._draw_in_turn()

    def _handle_at(self, place: QPointF) -> str:
        for mark in self.figure.marks if self.figure else ():
            if isinstance(mark, Points) and mark.handle:
                away = self.canvas.place_of(mark.x[0], mark.y[0]) - place
                if away.manhattanLength() <= _GRAB_PIXELS:
                    return mark.handle
        return ""


def _read_out(figure: Figure, x: float, y: float) -> str:
    """The read-out for the computed point nearest (x, y). It never interpolates."""
    if figure.y is None:
        return ""
    marks = [m for m in figure.marks if isinstance(m, Line | Points) and m.name and len(m.x)]
    lines = [mark for mark in marks if isinstance(mark, Line)]
    if not marks:
        return ""
    width, height = figure.x.high - figure.x.low, figure.y.high - figure.y.low
    options = []
    for mark in lines if all(len(m.x) == 1 for m in marks if m not in lines) and lines else marks:
        across, up = np.abs(mark.x - x) / width, np.abs(mark.y - y) / height
        at = int((across if isinstance(mark, Line) else np.hypot(across, up)).argmin())
        options.append((float(np.hypot(across[at], up[at])), at, mark))
    _, at, mark = min(options, key=lambda option: option[0])
    value = figure.y.text(mark.y[at])
    if isinstance(mark, Line) and mark.upper is not None:
        value = tr("{low} to {high}").format(low=value, high=figure.y.text(mark.upper[at]))
    return tr("{name}: {y} at {x}").format(name=mark.name, y=value, x=figure.x.text(mark.x[at]))
