"""The preview of a file or a paste, in which its queries are answered."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QTableView,
    QWidget,
)

from asplan_gui.files.measurements.grid import Choice, Range
from asplan_gui.files.measurements.sources import Source
from asplan_gui.records.record import Record
from asplan_gui.services.inspection.importing import Preview, preview_of
from asplan_gui.text.language import tr
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common.theme import set_role
from asplan_gui.ui.common.widgets import Text, button, fit_to_screen, keep_room, scroller
from asplan_gui.ui.inspect.preview_model import PreviewModel


class ImportDialog(QDialog):
    """`preview` is what is on show. With `whole_sample`, its readings must fit the lot."""

    def __init__(
        self,
        parent: QWidget,
        name: str,
        source: Source,
        first: Preview,
        record: Record,
        whole_sample: bool,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Check the readings in {name}").format(name=name))
        fit_to_screen(self, 900, 600)
        self._source, self._record, self._whole_sample = source, record, whole_sample
        self.preview, self._choice = first, first.choice
        self._suggested: frozenset[int] = frozenset()

        self.sheet, self.column, self.characteristic, self.mark = (QComboBox() for _ in range(4))
        self.view = QTableView()
        self.view.setAccessibleName(tr("The file's cells"))
        self.view.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        self.view.setTabKeyNavigation(False)
        self.convert = QCheckBox(
            tr("Con&vert to {unit}").format(unit=record.plan.specification.unit)
        )
        self.range_button = _small_button(tr("&Take the selected cells"), self._take_range)
        self.drop_button = _small_button(
            tr("&Drop the selected rows"), partial(self._set_rows, dropped=True)
        )
        self.keep_button = _small_button(tr("&Keep them"), partial(self._set_rows, dropped=False))
        self.queries, self.outcome = Text(role="warning"), Text()
        self.queries.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.outcome.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.outcome.setFixedHeight(3 * self.fontMetrics().lineSpacing())
        # A standard button would stall us while Qt searches the system's icons.
        buttons = QDialogButtonBox()
        buttons.addButton(tr("Cancel"), buttons.ButtonRole.RejectRole)
        self.take = buttons.addButton(tr("Take these readings"), buttons.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._lay_out(buttons)
        # Only once it is in the dialog, or Qt makes Cancel the default.
        self.take.setDefault(True)

        self.worker = Worker(self)
        self.worker.finished.connect(self._show)
        for box in (self.sheet, self.column, self.characteristic, self.mark):
            box.currentIndexChanged.connect(self._choose)
        self.convert.toggled.connect(lambda on: self._look(replace(self._choice, convert=on)))
        self._show(first)

    def done(self, result: int) -> None:
        self.worker.abandon()
        super().done(result)

    def _lay_out(self, buttons: QWidget) -> None:
        grid = QGridLayout(self)
        boxes = {
            tr("&Sheet"): self.sheet,
            tr("C&olumn"): self.column,
            tr("C&haracteristic"): self.characteristic,
            tr("Decimal &mark"): self.mark,
        }
        for at, (name, box) in enumerate(boxes.items()):
            label = QLabel(name)
            label.setBuddy(box)
            grid.addWidget(label, 0, at)
            grid.addWidget(box, 1, at)
            grid.setColumnStretch(at, 1)
            box.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
        tools = QHBoxLayout()
        for each in (self.range_button, self.drop_button, self.keep_button):
            tools.addWidget(each)
        tools.addStretch()
        tools.addWidget(self.convert)
        keep_room(self.convert)
        asked = scroller(self.queries)
        asked.setFixedHeight(4 * self.fontMetrics().lineSpacing() + 8)
        grid.addWidget(self.view, 2, 0, 1, 4)
        grid.addLayout(tools, 3, 0, 1, 4)
        for at, widget in enumerate((asked, self.outcome, buttons), 4):
            grid.addWidget(widget, at, 0, 1, 4)
        self.view.setFocus()

    def _choose(self) -> None:
        """Preview the new choice, dropping earlier answers: other cells raise other queries."""
        picked = self.column.currentData()
        column, block = (None, picked) if picked in ("rows", "columns") else (picked, None)
        self._suggested = frozenset()
        self._look(
            Choice(
                self.sheet.currentData(),
                column,
                block,
                decimal_mark=self.mark.currentData(),
                characteristic=self.characteristic.currentData(),
                cells=self._choice.cells if self.sender() is self.mark else None,
                convert=self.convert.isChecked(),
            ).for_part(self._record.part)
        )

    def _selected(self) -> tuple[list[int], int, int] | None:
        """The numbers of the selected rows, and the first and the last selected column."""
        selection = self.view.selectionModel().selection()
        if not (parts := [selection.at(at) for at in range(selection.count())]):
            return None
        top, bottom = min(part.top() for part in parts), max(part.bottom() for part in parts)
        rows = [row.number for row in self.preview.sheet.rows[top : bottom + 1]]
        return rows, min(part.left() for part in parts), max(part.right() for part in parts)

    def _take_range(self) -> None:
        if selected := self._selected():
            rows, left, right = selected
            cells = Range(rows[0], left, rows[-1], right)
            self._look(
                replace(self._choice, column=None, cells=cells, dropped=frozenset(), answers={})
            )

    def _set_rows(self, dropped: bool) -> None:
        if (selected := self._selected()) and (examined := self.preview.examined):
            out = {row.number for row in examined.found.rows} - {
                row.number for row in examined.kept.rows
            }
            out = out | set(selected[0]) if dropped else out - set(selected[0])
            kept = {key: True for key, keeps in self._choice.answers.items() if keeps}
            self._look(replace(self._choice, dropped=frozenset(out), answers=kept))

    def _look(self, choice: Choice) -> None:
        self._choice, record = choice, self._record
        self.take.setEnabled(False)
        self.worker.submit(
            partial(preview_of, self._source, choice, record.plan.specification, record.details.lot)
        )

    def _show(self, preview: Preview) -> None:
        old, self.preview, choice = self.preview, preview, preview.choice
        blocks = {"rows": tr("All, row by row"), "columns": tr("All, column by column")}
        marks = {
            ".": tr("Point: {example}").format(example="1,234.5"),
            ",": tr("Comma: {example}").format(example="1.234,5"),
        }
        _refill(self.sheet, {name: name for name in preview.sheet_names}, choice.sheet)
        _refill(
            self.column,
            {**preview.columns, **(blocks if len(preview.columns) > 1 else {})},
            choice.block or choice.column,
        )
        _refill(
            self.characteristic,
            {name: name for name in preview.characteristics},
            choice.characteristic,
        )
        _refill(self.mark, marks, choice.decimal_mark)
        with QSignalBlocker(self.convert):
            self.convert.setChecked(choice.convert)
        self.convert.setVisible(choice.convert or preview.needs == "convert")
        model = self.view.model()
        if (
            isinstance(model, PreviewModel)
            and len(old.sheet.rows) == len(preview.sheet.rows)
            and old.choice.sheet == choice.sheet
        ):
            model.show_preview(preview)
        else:
            self.view.setModel(PreviewModel(self.view, preview))
            # Once the view has its size.
            QTimer.singleShot(0, self.view, partial(self._scroll_to, preview.marks.in_question))
        self.queries.setText("\n".join(f"? {text}" for text in preview.file_query_texts))
        self.queries.setVisible(bool(self.queries.text()))
        text, takeable = preview.outcome(self._record.lot if self._whole_sample else None)
        self.outcome.setText(text)
        set_role(self.outcome, "good" if takeable else "error")
        self.take.setEnabled(takeable)
        for each in (self.drop_button, self.keep_button):
            each.setEnabled(preview.examined is not None)
        # Each row is suggested only once, so that the user can put it back.
        if drops := preview.suggested_drops - self._suggested:
            self._suggested |= drops
            self._look(replace(choice, dropped=choice.dropped | drops))

    def _scroll_to(self, numbers: frozenset[int]) -> None:
        """Bring the first of these rows into view."""
        rows = enumerate(self.preview.sheet.rows if numbers else ())
        if (at := next((at for at, row in rows if row.number in numbers), None)) is not None:
            self.view.scrollTo(
                self.view.model().index(at, 0), QTableView.ScrollHint.PositionAtCenter
            )


def _small_button(label: str, clicked: Callable[[], None]) -> QPushButton:
    made = button(label, clicked)
    made.setAutoDefault(False)
    return made


def _refill(box: QComboBox, options: dict[Any, str], chosen: object) -> None:
    """A choice that is no longer on offer stays, so that the box shows what was asked for."""
    with QSignalBlocker(box):
        box.clear()
        box.addItem(tr("Automatic"), None)
        for value, name in (
            options | ({} if chosen is None or chosen in options else {chosen: str(chosen)})
        ).items():
            box.addItem(name, value)
        box.setCurrentIndex(max(box.findData(chosen), 0) if chosen is not None else 0)
        box.setEnabled(box.count() > 1)
