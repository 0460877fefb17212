"""The form: what is inspected, where its plan comes from, and the type of plan."""

from dataclasses import dataclass, replace
from enum import StrEnum, auto

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QVBoxLayout, QWidget

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.model.plan import Plan, PlanStage
from asplan_gui.core.model.shape import PlanType
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.family import checked_origin, family_of
from asplan_gui.services.design.request import Request
from asplan_gui.text.language import tr
from asplan_gui.ui.common.fields import Field, Picker
from asplan_gui.ui.common.widgets import Text
from asplan_gui.ui.design.constants import constants_sections
from asplan_gui.ui.design.options import DesignOptions
from asplan_gui.ui.design.requirement import ClaimSection, LotSizeSection, RequirementSection
from asplan_gui.ui.design.sections import Section
from asplan_gui.ui.design.specification import HeaderSection, SpecificationSection
from asplan_gui.ui.design.standard_section import StandardChoice, StandardSection
from asplan_gui.ui.design.type_choice import TypeChoice
from asplan_gui.ui.design.type_costs import TypeCosts


class Source(StrEnum):
    """Where a plan's constants come from."""

    RISKS = auto()
    CLAIM = auto()
    STANDARD = auto()
    ENTERED = auto()


@dataclass(frozen=True)
class FormState:
    """All that has been typed and chosen, right or wrong."""

    type: PlanType
    source: Source
    by_attributes: bool
    sigma_known: bool
    distribution: str
    checked: bool
    origin: Origin
    standard: StandardChoice
    texts: tuple[str, ...]


class PlanForm(QWidget):
    """Reads a `Request` from the sections that are in use, and writes a plan into them."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.specification, self.requirement = SpecificationSection(), RequirementSection()
        self.header = HeaderSection()
        self.claim, self.standard, self.finite = ClaimSection(), StandardSection(), LotSizeSection()
        self.types, self.costs, self.options = TypeChoice(), TypeCosts(), DesignOptions()
        self.constants, self.source = constants_sections(), Picker(tr("The plan comes from"))
        sources = (
            tr("Two risks: AQL and RQL"),
            tr("Confidence and reliability"),
            tr("A standard"),
            tr("Constants that I enter"),
        )
        self.source.offer({key.value: text for key, text in zip(Source, sources, strict=True)})
        self.checked = QCheckBox(tr("Check it against a requirement"))
        self._suggested: tuple[PlanStage, ...] = ()
        self._type_heading = Text(tr("Plan type"), "heading")

        for signal in (
            self.types.changed,
            self.source.changed,
            self.checked.toggled,
            self.specification.kind.changed,
        ):
            signal.connect(self._rearrange)
        self.options.changed.connect(self.changed)
        for section in self._sections:
            if section is not self.types:
                section.changed.connect(self._announce)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 8, 0)
        column.addWidget(self.header)
        column.addLayout(_headed(tr("Inspection"), self.specification.kind))
        column.addWidget(self.specification)
        column.addSpacing(6)
        column.addLayout(_headed(tr("Plan from"), self.source))
        for widget in (self.checked, self.requirement, self.claim, self.standard, self.finite):
            column.addWidget(widget)
        column.addSpacing(6)
        for each in (
            self._type_heading,
            self.types,
            *self.constants.values(),
            self.options,
            self.costs,
        ):
            column.addWidget(each)
        column.addStretch()
        self._laid_out_for: object = None
        self._rearrange()

    @property
    def fields(self) -> list[Field]:
        return [field for section in self._sections for field in section.fields.values()]

    @property
    def state(self) -> FormState:
        return FormState(
            self.types.type,
            Source(self.source.value),
            self.specification.by_attributes,
            self.specification.sigma_known.isChecked(),
            self.specification.distribution.value,
            self.checked.isChecked(),
            self.options.origin,
            self.standard.choice,
            tuple(field.edit.text() for field in self.fields),
        )

    @property
    def typed(self) -> object:
        """Everything that would go into a plan file, as it stands in the form."""
        texts = tuple(field.text for section in self._in_use for field in section.fields.values())
        return replace(self.state, texts=texts)

    def restore(self, state: FormState) -> None:
        """Put the form back as it was, without announcing a change."""
        with QSignalBlocker(self):
            self.specification.set_by_attributes(state.by_attributes)
            self.types.choose(state.type)
            self.source.choose(state.source)
            self.checked.setChecked(state.checked)
            self.specification.sigma_known.setChecked(state.sigma_known)
            self.specification.distribution.choose(state.distribution)
            self.standard.choice = state.standard
            self._rearrange()
            self.options.write(state.origin)
            for field, text in zip(self.fields, state.texts, strict=True):
                if field.edit.text() != text:
                    field.edit.setText(text)

    def suggest_constants(self, stages: tuple[PlanStage, ...]) -> None:
        """Set the constants that fill blank fields when the user switches to entering a plan."""
        self._suggested = stages

    def read(self) -> Request | None:
        """The request, or None with each mistake explained beside its field."""
        for section in self._sections:
            section.clear_errors()
        self.options.show_error("")
        self.header.read()
        given = self.specification.read()
        request = self._request(given or self.specification.blank)
        if given is None or request is None or any(each.has_error for each in self._in_use):
            return None
        try:
            return replace(request, origin=checked_origin(request.origin, given, request.shape))
        except InputError as error:
            self.options.show_error(str(error))
            return None

    def ask_for_exact_plan(self, request: Request | None = None) -> None:
        """Choose the exact method, for `request` or the form's requirement. Emits no signal."""
        with QSignalBlocker(self):
            self.source.choose(Source.RISKS)
            if request is not None:
                self.requirement.write(request.requirement)
                self.types.write(request.shape, request.origin)
            self.options.write(replace(self.options.origin, method=Method.EXACT))

    def write(self, plan: Plan) -> None:
        """Fill the form in, without announcing a change."""
        origin = plan.origin
        source = (
            Source.CLAIM if origin.claim else Source.STANDARD if origin.standard else Source.RISKS
        )
        if source is Source.RISKS and (origin.method is Method.ENTERED or plan.requirement is None):
            source = Source.ENTERED
        with QSignalBlocker(self):
            self._suggested = ()
            self.specification.write(plan.specification)
            self.types.write(plan.shape, origin)
            self.requirement.write(plan.requirement)
            self.claim.write(Request.like(plan))
            self.standard.write(origin.standard)
            self.finite.lot_size.set_text(str(origin.lot_size or ""))
            for section in self.constants.values():
                section.write(plan.stages if source is Source.ENTERED else ())
            self.checked.setChecked(source is Source.ENTERED and plan.requirement is not None)
            self.source.choose(source)
            self._rearrange()
            self.options.write(origin)

    def blame(self, error: InputError) -> bool:
        """Show the error beside its field. False if it belongs to no field in use."""
        return any(section.blame(error) for section in self._in_use)

    @property
    def _sections(self) -> list[Section]:
        asked = [self.requirement, self.claim, self.standard, self.finite, self.types]
        return [self.header, self.specification, *asked, *self.constants.values()]

    @property
    def _in_use(self) -> list[Section]:
        source, by_attributes = Source(self.source.value), self.specification.by_attributes
        sections: dict[Source, list[Section]] = {
            Source.RISKS: [self.requirement, self.types],
            Source.CLAIM: [self.claim],
            Source.STANDARD: [self.standard],
            Source.ENTERED: [
                self.types,
                self.constants[by_attributes, self.types.type],
                *[self.requirement] * self.checked.isChecked(),
            ],
        }
        return [
            self.header,
            self.specification,
            *sections[source],
            *[self.finite] * (by_attributes and source is not Source.STANDARD),
        ]

    def _request(self, given: Specification) -> Request | None:
        source, in_use = Source(self.source.value), self._in_use
        size = self.finite.read() if self.finite in in_use else None
        if source is Source.STANDARD:
            standard = self.standard.read()
            return Request.by_standard(given, standard) if standard else None
        if source is Source.CLAIM:
            claimed = self.claim.read(given.by_attributes)
            return Request.by_claim(given, *claimed, size) if claimed else None
        wanted = self.requirement.read() if self.requirement in in_use else None
        if source is Source.ENTERED:
            stages = self.constants[given.by_attributes, self.types.type].read(given.sigma_known)
            is_sequential = self.types.type is PlanType.SEQUENTIAL
            if stages is None:
                return None
            return Request.by_constants(given, stages, wanted, size, is_sequential=is_sequential)
        if (chosen := self.types.read(self.options.origin)) is None:
            return None
        return Request(chosen[0], given, wanted, replace(chosen[1], lot_size=size))

    def _announce(self) -> None:
        # A switch between variables and attributes is signalled only after `_rearrange`.
        if self._laid_out_for == self.specification.by_attributes:
            self.changed.emit()

    def _rearrange(self) -> None:
        source, by_attributes = Source(self.source.value), self.specification.by_attributes
        self._laid_out_for = by_attributes
        with QSignalBlocker(self.types):
            self.types.offer(family_of(self.specification.blank).plan_types)
        self.types.set_designing(source is Source.RISKS)
        self.options.set_type(self.types.type, self.specification.blank)
        self.claim.set_by_attributes(by_attributes)
        if source is Source.STANDARD:
            self.standard.show_choice(self.standard.choice, by_attributes)
        in_use = self._in_use
        for section in self._sections:
            section.setVisible(section in in_use)
        for widget, shown in (
            (self._type_heading, self.types in in_use),
            (self.options, source is Source.RISKS),
            (self.checked, source is Source.ENTERED),
        ):
            widget.setVisible(shown)
        if (
            constants := self.constants[by_attributes, self.types.type]
        ) in in_use and constants.is_blank:
            with QSignalBlocker(constants):
                constants.write(self._suggested)
        self.costs.offer(
            is_standard=source is Source.STANDARD,
            shown=self.requirement in in_use or source is Source.STANDARD,
        )
        self.changed.emit()


def _headed(heading: str, choice: Picker) -> QHBoxLayout:
    row = QHBoxLayout()
    row.addWidget(label := Text(heading, "heading"), 2)
    label.setWordWrap(False)
    row.addWidget(choice, 3)
    return row
