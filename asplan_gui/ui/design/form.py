"""The form: the part, the requirement and the type of plan."""

from dataclasses import dataclass, replace

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QButtonGroup, QRadioButton, QVBoxLayout, QWidget

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.model.plan import Plan, Stages
from asplan_gui.core.model.shape import PlanType, Shape
from asplan_gui.services.designing import Request
from asplan_gui.text.language import tr
from asplan_gui.ui.common.fields import Field
from asplan_gui.ui.common.widgets import Text
from asplan_gui.ui.design.constants import constants_section
from asplan_gui.ui.design.options import DesignOptions
from asplan_gui.ui.design.sections import RequirementSection, Section, SpecificationSection
from asplan_gui.ui.design.type_choice import TypeChoice
from asplan_gui.ui.design.type_costs import TypeCosts


@dataclass(frozen=True)
class FormState:
    """All that has been typed and chosen, right or wrong."""

    type: PlanType
    entered: bool
    sigma_known: bool
    origin: Origin
    texts: tuple[str, ...]


class PlanForm(QWidget):
    """Reads a `Request` from its sections, and writes a plan into them."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.specification = SpecificationSection()
        self.requirement = RequirementSection()
        self.constants = {kind: constants_section(kind) for kind in PlanType}
        self.types, self.costs = TypeChoice(), TypeCosts()
        self.design_mode = QRadioButton(tr("Design the best plan"))
        self.enter_mode = QRadioButton(tr("Enter an existing plan"))
        self.options = DesignOptions()
        self._suggested: Stages = ()

        self.types.changed.connect(self._rearrange)
        modes = QButtonGroup(self)
        modes.addButton(self.design_mode)
        modes.addButton(self.enter_mode)
        self.design_mode.setChecked(True)
        self.enter_mode.toggled.connect(self._rearrange)
        self.options.changed.connect(self.changed)
        for section in (self.specification, self.requirement, *self.constants.values()):
            section.changed.connect(self.changed)

        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 8, 0)
        for heading, widgets in (
            (tr("What is measured"), [self.specification]),
            (tr("Requirement"), [self.requirement]),
            (tr("Plan type"), [self.types, self.costs]),
            (
                tr("Constants"),
                [self.design_mode, self.enter_mode, self.options, *self.constants.values()],
            ),
        ):
            column.addWidget(Text(heading, "heading"))
            for widget in widgets:
                column.addWidget(widget)
            column.addSpacing(6)
        column.addStretch()
        self._rearrange()

    @property
    def fields(self) -> list[Field]:
        return [field for section in self._sections for field in section.fields.values()]

    @property
    def state(self) -> FormState:
        return FormState(
            self.types.type,
            self.enter_mode.isChecked(),
            self.specification.sigma_known.isChecked(),
            self.options.origin,
            tuple(field.edit.text() for field in self.fields),
        )

    def restore(self, state: FormState) -> None:
        """Put the form back as it was, without announcing a change."""
        with QSignalBlocker(self):
            self.types.choose(state.type)
            (self.enter_mode if state.entered else self.design_mode).setChecked(True)
            self.specification.sigma_known.setChecked(state.sigma_known)
            self.options.write(state.origin)
            for field, text in zip(self.fields, state.texts, strict=True):
                if field.edit.text() != text:
                    field.edit.setText(text)

    @property
    def _sections(self) -> list[Section]:
        return [self.specification, self.requirement, self.types, *self.constants.values()]

    @property
    def _origin(self) -> Origin:
        return Origin(Method.ENTERED) if self.enter_mode.isChecked() else self.options.origin

    @property
    def typed(self) -> object:
        """Everything that would go into a plan file, as it stands in the form."""
        sections = self._sections[:3]
        if self.enter_mode.isChecked():
            sections.append(self.constants[self.types.type])
        texts = [field.text for section in sections for field in section.fields.values()]
        return self.types.type, self.specification.sigma_known.isChecked(), self._origin, texts

    def suggest_constants(self, stages: Stages) -> None:
        """What blank fields start from when the user turns to entering a plan."""
        self._suggested = stages

    def read(self) -> Request | None:
        """The request, or None with each mistake explained beside its field."""
        for section in self._sections:
            section.clear_errors()
        self.options.show_error("")
        entered = self.enter_mode.isChecked()
        specification = self.specification.read()
        known = self.specification.sigma_known.isChecked()
        requirement = self.requirement.read(optional=entered)
        stages = self.constants[self.types.type].read(known) if entered else None
        chosen = self.types.read(self._origin)
        if (
            specification is None
            or chosen is None
            or any(each.has_error for each in self._sections)
        ):
            return None
        shape, origin = chosen
        if stages and shape.type is PlanType.MULTIPLE:
            shape = Shape(len(stages))
        try:
            origin = origin.checked_for(specification, shape)
        except InputError as error:
            self.options.show_error(str(error))
            return None
        return Request(shape, specification, requirement, origin, stages)

    def ask_for_exact_plan(self) -> None:
        """Change the form, without announcing it."""
        with QSignalBlocker(self):
            self.design_mode.setChecked(True)
            self.options.write(replace(self.options.origin, method=Method.EXACT))

    def write(self, plan: Plan) -> None:
        """Fill the form in, without announcing a change."""
        entered = plan.origin.method is Method.ENTERED or plan.requirement is None
        with QSignalBlocker(self):
            self._suggested = ()
            self.types.write(plan.shape, plan.origin)
            self.specification.write(plan.specification)
            self.requirement.write(plan.requirement)
            self.options.write(plan.origin)
            for section in self.constants.values():
                section.write(plan.stages if entered else ())
            (self.enter_mode if entered else self.design_mode).setChecked(True)

    def blame(self, error: InputError) -> bool:
        """Show the error beside its field. False if no field is its own."""
        return any(section.blame(error) for section in self._sections)

    def _rearrange(self) -> None:
        self.options.set_type(self.types.type)
        self.types.set_designing(self.design_mode.isChecked())
        self.options.setVisible(self.design_mode.isChecked())
        for kind, section in self.constants.items():
            in_use = self.enter_mode.isChecked() and kind is self.types.type
            section.setVisible(in_use)
            if in_use and section.is_blank:
                with QSignalBlocker(section):
                    section.write(self._suggested)
        self.changed.emit()
