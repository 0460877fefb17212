"""The form: what is inspected, where its plan comes from, and the type of plan."""

from dataclasses import dataclass, replace
from enum import StrEnum, auto

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QVBoxLayout, QWidget

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.model.plan import Plan, PlanStage
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.model.shape import USUAL_SHAPES, PlanType
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.family import family_of
from asplan_gui.services.design.request import Request
from asplan_gui.text.language import tr
from asplan_gui.ui.common.fields import Field, Picker
from asplan_gui.ui.common.widgets import Fold, Text, stacked
from asplan_gui.ui.design.constants import ConstantsSection, constants_sections
from asplan_gui.ui.design.header import HeaderSection
from asplan_gui.ui.design.options import DesignOptions
from asplan_gui.ui.design.requirement import (
    ClaimSection,
    LotRuleSection,
    LotSizeSection,
    RequirementSection,
)
from asplan_gui.ui.design.sections import Section
from asplan_gui.ui.design.specification import SpecificationSection
from asplan_gui.ui.design.standard_section import StandardChoice, StandardSection
from asplan_gui.ui.design.type_tabs import TypeTabs


class Source(StrEnum):
    """Where a plan's constants come from."""

    RISKS = auto()
    CLAIM = auto()
    STANDARD = auto()
    ENTERED = auto()
    PER_LOT = auto()


# These need no requirement, and may be checked against one.
_MAY_BE_CHECKED = (Source.ENTERED, Source.PER_LOT)


@dataclass(frozen=True)
class FormState:
    """All that has been typed and chosen, right or wrong."""

    type: PlanType
    choices: tuple[str, ...]
    ticks: tuple[bool, ...]
    standard: StandardChoice
    texts: tuple[str, ...]


class PlanForm(QWidget):
    """Reads a `Request` from the sections that are in use, and writes a plan into them."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.header, self.specification = HeaderSection(), SpecificationSection()
        self.requirement, self.claim = RequirementSection(), ClaimSection()
        self.standard, self.finite = StandardSection(), LotSizeSection()
        self.per_lot = LotRuleSection()
        self.options, self.constants = DesignOptions(), constants_sections()
        # The editor lays these out, above the plots.
        self.types, self.source = TypeTabs(), Picker(tr("The plan comes from"))
        sources = (
            tr("Two risks: AQL and RQL"),
            tr("Confidence and reliability"),
            tr("A standard: Z1.4, 105E, 414"),
            tr("Constants that I enter"),
            tr("Each lot's size (c = 0)"),
        )
        self.source.offer({key.value: text for key, text in zip(Source, sources, strict=True)})
        self.checked = QCheckBox(tr("Check the plan against a requirement"))
        self._suggested: tuple[PlanStage, ...] = ()
        self._laid_out_for: object = None
        self.source.changed.connect(self._follow_source)
        self.specification.kind.changed.connect(self._follow_kind)
        self.specification.distribution.changed.connect(self._follow_kind)
        self.standard.kind_chosen.connect(self.specification.set_by_attributes)
        for signal in (self.types.changed, self.checked.toggled):
            signal.connect(self._rearrange)
        for section in self._sections:
            section.changed.connect(self._announce)
        self._lay_out()
        self._rearrange()

    def _lay_out(self) -> None:
        rarer = [section.more for section in reversed(self._sections) if section.more]
        self._rare = stacked(QWidget(), self.options, *rarer)
        self.more = Fold(tr("More options"), self._rare)
        self._column = column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 8, 0)
        column.addWidget(self.header)
        column.addWidget(self.specification)
        column.addSpacing(6)
        column.addLayout(_headed(tr("Plan from"), self.source))
        sources = (self.checked, self.requirement, self.claim, self.standard, self.finite)
        for widget in (*self.constants.values(), self.per_lot, *sources, self.more):
            column.addWidget(widget)
        column.addStretch()

    def put_under_header(self, widget: QWidget) -> None:
        """Make room for the list of the part's characteristics."""
        self._column.insertWidget(1, widget)
        before: QWidget = self.header.revision.edit
        for each in widget.findChildren(QWidget):
            if each.focusPolicy() & Qt.FocusPolicy.TabFocus:
                self.setTabOrder(before, each)
                before = each

    @property
    def fields(self) -> list[Field]:
        return [field for section in self._sections for field in section.fields.values()]

    @property
    def state(self) -> FormState:
        return FormState(
            self.types.type,
            tuple(picker.value for picker in self._pickers),
            tuple(box.isChecked() for box in self._boxes),
            self.standard.choice,
            tuple(field.edit.text() for field in self.fields),
        )

    @property
    def _pickers(self) -> list[Picker]:
        """The kind comes first, since it decides which methods are on offer."""
        given = self.specification
        return [
            given.kind,
            given.distribution,
            given.defect_class,
            self.source,
            self.per_lot.rule,
            *self.options.pickers,
        ]

    @property
    def _boxes(self) -> list[QCheckBox]:
        given = self.specification
        return [given.sigma_known, given.rejects_outside, self.checked, self.options.equal_sizes]

    @property
    def typed(self) -> object:
        """Everything that would go into a plan file, as it stands in the form."""
        fields = (field for section in self._in_use for field in section.fields.values())
        texts = tuple(field.text for field in fields if field is not self.specification.drawn)
        return replace(self.state, texts=texts)

    def typed_into(self, before: FormState, after: FormState) -> list[int]:
        """The numbers of the fields that differ. The limits fill each other, so count as one."""
        fields, given = self.fields, self.specification
        limits = {fields.index(each) for each in (given.drawn, given.lsl, given.usl)}
        pairs = enumerate(zip(before.texts, after.texts, strict=True))
        differing = {at for at, (old, new) in pairs if old != new}
        return sorted(limits if differing & limits else differing)

    def restore(self, state: FormState) -> None:
        """Put the form back as it was, without announcing a change."""
        with QSignalBlocker(self):
            for picker, key in zip(self._pickers, state.choices, strict=True):
                picker.choose(key)
            for box, is_ticked in zip(self._boxes, state.ticks, strict=True):
                box.setChecked(is_ticked)
            self.types.choose(state.type)
            self.standard.choice = state.standard
            self._rearrange()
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
        self.header.read()
        given, request = self.specification.read(), None
        try:
            request = self._request(given or self.specification.blank)
        except InputError as error:
            self.options.blame(error)
        self._unfold_errors()
        return None if given is None or any(each.has_error for each in self._in_use) else request

    def for_each_type(self, request: Request) -> dict[PlanType, Request | str]:
        """What each tab would ask for, or why it could not, given the request that is on show."""
        asked: dict[PlanType, Request | str] = {}
        source = Source(self.source.value)
        for kind in PlanType:
            try:
                if kind is self.types.type:
                    asked[kind] = request
                elif source is Source.RISKS:
                    asked[kind] = self._designed(kind, request)
                elif source is not Source.ENTERED:
                    asked[kind] = replace(request, shape=USUAL_SHAPES[kind])
            except InputError as error:
                asked[kind] = str(error)
        return asked

    def ask_for_exact_plan(self, wanted: Requirement | None = None) -> None:
        """Choose the exact method, for `wanted` or the form's requirement. Emits no signal."""
        with QSignalBlocker(self):
            self.source.choose(Source.RISKS)
            if wanted is not None:
                self.requirement.write(wanted)
            self.options.method.choose(Method.EXACT)

    def write(self, plan: Plan) -> None:
        """Fill the form in, without announcing a change."""
        origin = plan.origin
        source = (
            Source.CLAIM if origin.claim else Source.STANDARD if origin.standard else Source.RISKS
        )
        if origin.per_lot is not None:
            source = Source.PER_LOT
        if source is Source.RISKS and (origin.method is Method.ENTERED or plan.requirement is None):
            source = Source.ENTERED
        with QSignalBlocker(self):
            self._suggested = ()
            self.specification.write(plan.specification)
            self.requirement.write(plan.requirement)
            self.claim.write(Request.like(plan))
            self.per_lot.write(plan)
            self.standard.write(origin.standard)
            self.finite.lot_size.set_text(str(origin.lot_size or ""))
            for section in self.constants.values():
                section.write(plan.stages if source is Source.ENTERED else ())
            self.checked.setChecked(source in _MAY_BE_CHECKED and plan.requirement is not None)
            self.source.choose(source)
            self.types.choose(plan.shape.type)
            self._rearrange()
            self.options.write(plan.shape, origin)
            self.unfold_if_unusual()

    def unfold_if_unusual(self) -> None:
        """Bring into sight any of the rarer options that changes the plan."""
        if (
            self.header.skip_lot.text
            or self.specification.is_unusual
            or (self.options in self._in_use and self.options.is_unusual)
        ):
            self.more.unfold()

    def blame(self, error: InputError) -> bool:
        """Show the error beside its field. False if it belongs to no field in use."""
        is_shown = any(section.blame(error) for section in self._in_use)
        self._unfold_errors()
        return is_shown

    def _unfold_errors(self) -> None:
        wrong = (field for field in self.fields if field.has_error)
        if self.options.has_error or any(map(self._rare.isAncestorOf, wrong)):
            self.more.unfold()

    @property
    def _sections(self) -> list[Section]:
        asked = [
            self.requirement,
            self.claim,
            self.standard,
            self.per_lot,
            self.finite,
            self.options,
        ]
        return [self.header, self.specification, *asked, *self.constants.values()]

    @property
    def _in_use(self) -> list[Section]:
        source, by_attributes = Source(self.source.value), self.specification.by_attributes
        sections: dict[Source, list[Section]] = {
            Source.RISKS: [self.requirement, self.options],
            Source.CLAIM: [self.claim],
            Source.STANDARD: [self.standard],
            Source.ENTERED: [self.constants[by_attributes, self.types.type]],
            Source.PER_LOT: [self.per_lot],
        }
        is_of_items = self.specification.blank.is_pass_or_fail
        return [
            self.header,
            self.specification,
            *sections[source],
            *[self.requirement] * (source in _MAY_BE_CHECKED and self.checked.isChecked()),
            *[self.finite] * (is_of_items and source is not Source.STANDARD),
        ]

    def _request(self, given: Specification) -> Request | None:
        source, in_use, kind = Source(self.source.value), self._in_use, self.types.type
        size = self.finite.read() if self.finite in in_use else None
        wanted = self.requirement.read(given) if self.requirement in in_use else None
        blank = Request(USUAL_SHAPES[kind], given, wanted, Origin(lot_size=size))
        if source is Source.RISKS:
            return self._designed(kind, blank)
        if source is Source.STANDARD:
            standard = self.standard.read()
            if standard is None:
                return None
            return replace(Request.by_standard(given, standard), shape=blank.shape)
        if source is Source.CLAIM:
            claimed = self.claim.read(given.by_attributes)
            return claimed and replace(Request.by_claim(given, *claimed, size), shape=blank.shape)
        if source is Source.PER_LOT:
            rule = self.per_lot.read()
            asked = rule and Request.by_rule(given, *rule, size)
            return asked and replace(asked, shape=blank.shape, requirement=wanted)
        if (stages := self.constants[given.by_attributes, kind].read(given)) is None:
            return None
        return Request.by_constants(
            given, stages, wanted, size, is_sequential=kind is PlanType.SEQUENTIAL
        )

    def _designed(self, kind: PlanType, like: Request) -> Request:
        shape, origin = self.options.choice(kind)
        origin = replace(origin, lot_size=like.origin.lot_size)
        return Request(shape, like.specification, like.requirement, origin)

    def _follow_source(self) -> None:
        # A standard's plan and a claim's are single, and must not be mistaken for another.
        if self.source.value in (Source.STANDARD, Source.CLAIM, Source.PER_LOT):
            with QSignalBlocker(self.types):
                self.types.choose(PlanType.SINGLE)
        if self.source.value == Source.PER_LOT:
            self.specification.set_by_attributes(True)
        self._rearrange()

    def _follow_kind(self) -> None:
        blank = self.specification.blank
        if self.types.type not in (offered := family_of(blank).plan_types(blank)):
            with QSignalBlocker(self.types):
                self.types.choose(offered[-1])
        self._rearrange()

    def _announce(self) -> None:
        # A change of family is signalled only after `_rearrange`.
        if self._laid_out_for == self.specification.blank.family:
            self.changed.emit()

    def _rearrange(self) -> None:
        source, by_attributes = Source(self.source.value), self.specification.by_attributes
        self._laid_out_for = self.specification.blank.family
        self.options.set_type(self.types.type, self.specification.blank)
        self.claim.set_by_attributes(by_attributes)
        if source is Source.STANDARD:
            self.standard.show_choice(self.standard.choice, self.specification.blank)
        in_use = self._in_use
        for section in self._sections:
            section.set_in_use(section in in_use)
        self.checked.setVisible(source in _MAY_BE_CHECKED)
        for section in self.constants.values():
            if isinstance(section, ConstantsSection):
                section.correction.setVisible(self.specification.blank.is_zero_bounded)
        constants = self.constants[by_attributes, self.types.type]
        if constants in in_use and constants.is_blank:
            with QSignalBlocker(constants):
                constants.write(self._suggested)
        self.changed.emit()


def _headed(heading: str, choice: Picker) -> QHBoxLayout:
    row = QHBoxLayout()
    row.addWidget(label := Text(heading, "heading"), 2)
    label.setWordWrap(False)
    row.addWidget(choice, 3)
    return row
