"""The choice of a plan's type, with the figures that only some types have."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QButtonGroup, QGridLayout, QRadioButton, QWidget

from asplan_gui.core.model.numbers import parse_count
from asplan_gui.core.model.origin import Origin
from asplan_gui.core.model.shape import (
    USUAL_FIRST,
    USUAL_MOST,
    USUAL_MULTIPLE,
    USUAL_SHAPES,
    PlanType,
    Shape,
    multiple,
)
from asplan_gui.text.language import tr
from asplan_gui.text.plans import short_type_name
from asplan_gui.ui.common.fields import Field, FieldRow
from asplan_gui.ui.design.sections import Section


class TypeChoice(Section):
    def __init__(self) -> None:
        super().__init__()
        self._designs = True
        self.buttons = {kind: QRadioButton(short_type_name(kind)) for kind in PlanType}
        self.buttons[PlanType.SINGLE].setChecked(True)
        meanings = (
            tr("One sample, and one verdict"),
            tr("A second sample, if the first is too close to call"),
            tr("Up to seven small samples"),
            tr("A decision after each reading: the fewest items"),
        )
        group, choices = QButtonGroup(self), QWidget()
        grid = QGridLayout(choices)
        grid.setContentsMargins(0, 0, 0, 0)
        for at, (choice, meaning) in enumerate(zip(self.buttons.values(), meanings, strict=True)):
            choice.setToolTip(meaning)
            group.addButton(choice)
            grid.addWidget(choice, 0, at)
        group.buttonToggled.connect(lambda _, on: self._follow() if on else None)

        self.stages = Field(tr("Samples, 3 to 7"), placeholder=str(USUAL_MULTIPLE.stage_count))
        self.first = Field(tr("Least readings"), tr("No verdict comes sooner"), str(USUAL_FIRST))
        usual_most = tr("{factor} × single").format(factor=USUAL_MOST)
        self.most = Field(tr("Most readings"), tr("The verdict comes by then"), usual_most)
        self._rows = {
            PlanType.MULTIPLE: FieldRow(self.stages),
            PlanType.SEQUENTIAL: FieldRow(self.first, self.most),
        }
        fields = {"count": self.stages, "first": self.first, "most": self.most}
        self.lay_out(fields, choices, *self._rows.values())
        self._follow()

    @property
    def type(self) -> PlanType:
        return next(kind for kind, choice in self.buttons.items() if choice.isChecked())

    def choose(self, kind: PlanType) -> None:
        """As if its button were pressed."""
        self.buttons[kind].setChecked(True)

    def offer(self, kinds: Sequence[PlanType]) -> None:
        """Show only these types. If the chosen one is not among them, choose the last."""
        for kind, choice in self.buttons.items():
            choice.setVisible(kind in kinds)
        if self.type not in kinds:
            self.choose(kinds[-1])

    def set_designing(self, designs: bool) -> None:
        """Show the stage and reading counts only when designing: an entered plan implies them."""
        self._designs = designs
        for kind, row in self._rows.items():
            row.setVisible(designs and kind is self.type)

    def read(self, origin: Origin) -> tuple[Shape, Origin] | None:
        """The shape, and the origin with any bounds on the readings. None after a mistake."""
        shape: Shape | None = USUAL_SHAPES[self.type]
        if self._designs and self.type is PlanType.MULTIPLE and self.stages.text:
            shape = self.stages.read(lambda text: multiple(parse_count(text)))
        if self._designs and self.type is PlanType.SEQUENTIAL:
            first, most = (f.read(parse_count) if f.text else None for f in (self.first, self.most))
            origin = replace(origin, first=first, most=most)
        return None if shape is None or self.has_error else (shape, origin)

    def write(self, shape: Shape, origin: Origin) -> None:
        """Show a plan's type."""
        count = shape.stage_count if shape.type is PlanType.MULTIPLE else None
        with QSignalBlocker(self):
            for field, value in zip(
                self.fields.values(), (count, origin.first, origin.most), strict=True
            ):
                field.set_text("" if value is None else str(value))
        self.choose(shape.type)

    def _follow(self) -> None:
        self.set_designing(self._designs)
        self.changed.emit()
