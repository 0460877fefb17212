"""How a plan is designed: its method, its aim, and the figures that only some types have."""

from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import parse_count
from asplan_gui.core.model.origin import Criterion, Method, Origin
from asplan_gui.core.model.shape import (
    USUAL_FIRST,
    USUAL_MOST,
    USUAL_MULTIPLE,
    USUAL_SHAPES,
    PlanType,
    Shape,
    multiple,
)
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.family import family_of
from asplan_gui.text.language import tr
from asplan_gui.text.methods import criterion_label, method_label
from asplan_gui.ui.common.fields import Field, FieldRow, Picker
from asplan_gui.ui.design.sections import Section


class DesignOptions(Section):
    """Each plan type keeps its own method, so that looking at another type changes nothing."""

    def __init__(self) -> None:
        super().__init__()
        self._type, self._family = PlanType.SINGLE, ""
        self.methods = {kind: Picker(tr("Method")) for kind in PlanType}
        self.criterion = Picker(tr("Aim"))
        self.criterion.offer({each.value: criterion_label(each) for each in Criterion})
        self.criterion.box.setToolTip(tr("The ASN is the average number of items taken from a lot"))
        self.equal_sizes = QCheckBox(tr("Samples of the same size"))
        self.stages = Field(tr("Samples, 3 to 7"), placeholder=str(USUAL_MULTIPLE.stage_count))
        self.first = Field(tr("Least readings"), tr("No verdict comes sooner"), str(USUAL_FIRST))
        usual_most = tr("{factor} × single").format(factor=USUAL_MOST)
        self.most = Field(tr("Most readings"), tr("The verdict comes by then"), usual_most)
        self._method_rows = {kind: FieldRow(method) for kind, method in self.methods.items()}
        self._criterion_row = FieldRow(self.criterion)
        self._own_rows = {
            PlanType.MULTIPLE: FieldRow(self.stages),
            PlanType.SEQUENTIAL: FieldRow(self.first, self.most),
        }
        rows = (*self._own_rows.values(), *self._method_rows.values(), self._criterion_row)
        self.lay_out(
            {"stages": self.stages, "first": self.first, "most": self.most}, *rows, self.equal_sizes
        )
        for method in self.methods.values():
            method.box.setToolTip(tr("The approximations are the paper's. They often miss a risk."))
            method.changed.connect(self._rearrange)
        for signal in (*(each.changed for each in self.pickers), self.equal_sizes.toggled):
            signal.connect(self.changed)
        self.set_type(PlanType.SINGLE, Specification())

    @property
    def pickers(self) -> list[Picker]:
        return [*self.methods.values(), self.criterion]

    @property
    def method(self) -> Picker:
        """The choice of method for the type on show."""
        return self.methods[self._type]

    @property
    def is_unusual(self) -> bool:
        """Whether the type on show is designed in any but the usual way."""
        with suppress(InputError):
            return self.choice(self._type) != (USUAL_SHAPES[self._type], Origin(Method.EXACT))
        return True

    @property
    def has_error(self) -> bool:
        return super().has_error or bool(self.method.message.text())

    def set_type(self, kind: PlanType, given: Specification) -> None:
        """Show this type's options, with the methods of the family of `given`."""
        self._type = kind
        if given.family != self._family:
            self._family = given.family
            self.first.edit.setPlaceholderText(str(1 if given.by_attributes else USUAL_FIRST))
            for each, picker in self.methods.items():
                methods = family_of(given).methods(given.blank, USUAL_SHAPES[each])
                picker.offer({method.value: method_label(method) for method in methods})
        self._rearrange()

    def choice(self, kind: PlanType) -> tuple[Shape, Origin]:
        """The shape and origin that are chosen for a type. An error names its field."""
        shape, method = USUAL_SHAPES[kind], Method(self.methods[kind].value)
        origin = Origin(method, Criterion(self.criterion.value), self.equal_sizes.isChecked())
        if kind is PlanType.MULTIPLE and self.stages.text:
            shape = multiple(parse_count(self.stages.text, "stages"))
        if kind is PlanType.SEQUENTIAL:
            first, most = (
                parse_count(text, name) if (text := self.fields[name].text) else None
                for name in ("first", "most")
            )
            origin = replace(origin, first=first, most=most)
        return shape, origin.for_shape(shape)

    def write(self, shape: Shape, origin: Origin) -> None:
        """Show how a plan was designed. The other types get the exact method."""
        count = shape.stage_count if shape.type is PlanType.MULTIPLE else None
        own = Origin() if origin.method is Method.SOMMERS else origin
        with QSignalBlocker(self):
            for field, value in zip(
                self.fields.values(), (count, origin.first, origin.most), strict=True
            ):
                field.set_text("" if value is None else str(value))
            for kind, picker in self.methods.items():
                picker.choose(origin.method if kind is shape.type else Method.EXACT)
            self.criterion.choose(own.criterion)
            self.equal_sizes.setChecked(own.equal_sizes)

    def clear_errors(self) -> None:
        super().clear_errors()
        for method in self.methods.values():
            method.show_error("")

    def blame(self, error: InputError) -> bool:
        if error.field != "method":
            return super().blame(error)
        self.method.show_error(str(error))
        return True

    def _rearrange(self) -> None:
        for kind, row in self._method_rows.items():
            row.setVisible(kind is self._type and self.method.box.count() > 1)
        for kind, row in self._own_rows.items():
            row.setVisible(kind is self._type)
        # Sommers's plans have a criterion and equal sizes of their own.
        is_free = self._type is not PlanType.SINGLE and self.method.value != Method.SOMMERS
        self._criterion_row.setVisible(is_free)
        self.equal_sizes.setVisible(is_free and self._type is not PlanType.SEQUENTIAL)
