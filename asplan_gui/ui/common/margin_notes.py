"""A form's messages, shown beside it so that no control moves when one appears."""

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, QTimer
from PySide6.QtWidgets import QScrollArea, QVBoxLayout, QWidget

from asplan_gui.ui.common.fields import Field, Picker
from asplan_gui.ui.common.widgets import Card

_WIDTH, _GAP = 52, 4  # in digits, and in pixels


class MarginNotes(QObject):
    """Floats each field's message over the page, to the right of its row in the form."""

    def __init__(self, page: QWidget, column: QScrollArea) -> None:
        super().__init__(page)
        form = column.widget()
        assert form is not None, "the column holds the form"
        self._page, self._column = page, column
        self._cards: dict[Field | Picker, Card] = {}
        fields: list[Field | Picker] = [*form.findChildren(Field), *form.findChildren(Picker)]
        for field in fields:
            self._cards[field] = card = Card("note")
            card.setParent(page)
            card.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            card.hide()
            inside = QVBoxLayout(card)
            inside.setContentsMargins(8, 4, 8, 4)
            inside.addWidget(field.message)
            field.message.said.connect(self._place)
        column.verticalScrollBar().valueChanged.connect(self._place)
        form.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Follow the fields when the form is laid out anew."""
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize, QEvent.Type.Show):
            QTimer.singleShot(0, self, self._place)
        return False

    def _place(self) -> None:
        page, column = self._page, self._column
        width, tops = page.fontMetrics().horizontalAdvance("0") * _WIDTH, {}
        for field, card in self._cards.items():
            if field.message.text():
                tops[card] = field.mapTo(page, QPoint()).y()
            else:
                card.hide()
        left, free = column.mapTo(page, QPoint(column.width(), 0)).x(), column.y()
        for card in sorted(tops, key=tops.__getitem__):
            height = card.heightForWidth(width)
            # A field that is scrolled out of sight still has its message on the page.
            top = max(min(tops[card], page.height() - height), free)
            card.setGeometry(left, top, width, height)
            card.show()
            card.raise_()
            free = top + height + _GAP
