"""The entries that are in no lot, until a person deals with them."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeySequence, QResizeEvent, QShortcut
from PySide6.QtWidgets import QGridLayout, QListView, QListWidget

from asplan_gui.files.bench_file import Waiting
from asplan_gui.records.record import Record
from asplan_gui.services.inspection.gauge import reading_in
from asplan_gui.services.inspection.labels import latest_run, may_be_name, name_use, waiting_reason
from asplan_gui.text.language import tr
from asplan_gui.ui.common.widgets import Card, OneLine, enlarge
from asplan_gui.ui.inspect.key_button import KeyButton

_LONGEST_SHOWN = 40
_MOST_LINES = 5


class WaitingPanel(Card):
    """Its buttons act on the selected entries, which at first are the latest of one kind."""

    take_requested = Signal(list)
    name_requested = Signal(str)
    discard_requested = Signal(list)

    def __init__(self) -> None:
        super().__init__("waiting")
        self._entries: Sequence[Waiting] = ()
        self._record: Record | None = None
        self.why, self.list = OneLine("heading"), QListWidget()
        self.list.setAccessibleName(tr("Waiting entries"))
        self.list.setToolTip(tr("Click an entry, or step to it with Alt+W, to act on it alone"))
        self.list.setFlow(QListView.Flow.LeftToRight)
        self.list.setWrapping(True)
        self.list.setResizeMode(QListView.ResizeMode.Adjust)
        self.list.setSpacing(4)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setSelectionMode(QListView.SelectionMode.ExtendedSelection)
        enlarge(self.list, 1.2)
        self.take = KeyButton("", lambda: self.take_requested.emit(self._ids()), "F8")
        self.name = KeyButton("", self._name, "F9")
        self.discard = KeyButton("", lambda: self.discard_requested.emit(self._ids()), "Shift+F8")
        QShortcut(QKeySequence("Alt+W"), self, self._step)
        grid = QGridLayout(self)
        grid.setContentsMargins(10, 6, 10, 8)
        grid.addWidget(self.why, 0, 0, 1, 3)
        grid.addWidget(self.list, 1, 0, 1, 3)
        for column, each in enumerate((self.take, self.name, self.discard)):
            grid.addWidget(each, 2, column)
            grid.setColumnStretch(column, 1)
        self.list.itemSelectionChanged.connect(self._follow_choice)
        self.hide()

    def show_entries(self, entries: Sequence[Waiting], record: Record | None) -> None:
        """All of them, in the order of their coming. `record` is the lot that could take them."""
        self._record = record
        if entries == self._entries:
            self._follow_choice()
            return
        self._entries = ()
        self.list.clear()
        self._entries = entries
        shown = (e.text[:_LONGEST_SHOWN] + "…" * (len(e.text) > _LONGEST_SHOWN) for e in entries)
        self.list.addItems([f" {text.expandtabs(1)} " for text in shown])
        with QSignalBlocker(self.list):
            for row in range(
                len(entries) - len(latest_run(entries)) if entries else 0, len(entries)
            ):
                self.list.item(row).setSelected(True)
        self.list.scrollToBottom()
        self.setVisible(bool(entries))
        self._follow_choice()
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        """As many lines as the entries need, up to a few. Beyond that the list scrolls."""
        metrics, count = self.list.fontMetrics(), self.list.count()
        widths = [
            metrics.horizontalAdvance(self.list.item(at).text()) + 16
            for at in range(min(count, 200))
        ]
        lines = sum(widths) // max(self.width() - 40 - max(widths, default=0), 100) + 1
        self.list.setFixedHeight(min(lines, _MOST_LINES) * (metrics.height() + 10) + 10)

    def _chosen(self) -> list[Waiting]:
        rows = sorted(index.row() for index in self.list.selectedIndexes())
        return [self._entries[row] for row in rows]

    def _ids(self) -> list[str]:
        return [entry.id for entry in self._chosen()]

    def _name(self) -> None:
        if entry := may_be_name(self._chosen(), self._record):
            self.name_requested.emit(entry.id)

    def _step(self) -> None:
        rows = [index.row() for index in self.list.selectedIndexes()]
        self.list.clearSelection()
        if item := self.list.item((rows[0] + 1) % self.list.count() if len(rows) == 1 else 0):
            item.setSelected(True)
            self.list.scrollToItem(item)

    def _follow_choice(self) -> None:
        if not self._entries:
            return
        chosen = self._chosen()
        named = may_be_name(chosen, self._record)
        count = sum(reading_in(entry.text, self._record) is not None for entry in chosen)
        text = tr("Waiting, in no lot ({count}). {why}")
        why = waiting_reason((chosen or self._entries)[-1], self._record)
        self.why.say(text.format(count=len(self._entries), why=why))
        self.take.setEnabled(count > 0)
        self.take.set_label(
            tr("Add {count} to this lot").format(count=count) if count else tr("Add to this lot")
        )
        self.name.setEnabled(named is not None)
        self.name.set_label(name_use(named or self._entries[-1]))
        self.discard.setEnabled(bool(chosen))
        self.discard.set_label(tr("Discard {count}").format(count=len(chosen)))
