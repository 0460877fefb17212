"""The form's fields for the part, and for one of its characteristics."""

import dataclasses
from dataclasses import astuple
from decimal import Decimal
from typing import Any

from PySide6.QtWidgets import QCheckBox, QWidget

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.header import FIRST_REVISION, Header
from asplan_gui.core.model.specification import Distribution, Specification
from asplan_gui.text.figures import plain
from asplan_gui.text.language import tr, trc
from asplan_gui.ui.common.fields import Field, FieldRow, Picker, ProportionField
from asplan_gui.ui.common.widgets import Fold, stacked
from asplan_gui.ui.design.sections import Section

_ATTRIBUTES = "attributes"


class HeaderSection(Section):
    """The part's name, and the revision and approval of its plan."""

    def __init__(self) -> None:
        super().__init__()
        self.part = Field(tr("Part"))
        self.revision = Field(
            tr("Revision"), tr("It shows at the bench, and in every record"), FIRST_REVISION
        )
        self.approver = Field(tr("Approved by"), placeholder=tr("optional"))
        fields = {"part": self.part, "revision": self.revision, "approver": self.approver}
        self.lay_out(fields, FieldRow(*fields.values()))

    def read(self) -> Header | None:
        """The header, or None with the mistake explained."""
        try:
            return Header.typed(self.part.text, self.revision.text, self.approver.text)
        except InputError as error:
            self.blame(error)
            return None

    def write(self, header: Header) -> None:
        for field, text in zip(self.fields.values(), astuple(header), strict=True):
            field.set_text(text)


class SpecificationSection(Section):
    def __init__(self) -> None:
        super().__init__()
        self.characteristic = Field(tr("Characteristic"), tr("What is measured"))
        self.unit = Field(tr("Unit"))
        self.lsl = Field(
            tr("Lower limit"), tr("An item below this is nonconforming"), trc("no limit", "none")
        )
        self.usl = Field(
            tr("Upper limit"), tr("An item above this is nonconforming"), trc("no limit", "none")
        )
        self.sigma = Field(tr("Known standard deviation (σ)"))
        self.sigma_known = QCheckBox(tr("The process's standard deviation is known"))
        self.sigma_known.setToolTip(
            tr("A known σ needs fewer items. Use it only with evidence, such as a control chart.")
        )
        self._sigma_row = FieldRow(self.sigma)
        self._sigma_row.hide()
        self.sigma_known.toggled.connect(self._sigma_row.setVisible)
        self.sigma_known.toggled.connect(self.changed)
        why = tr("No true reading, good or bad, lies outside this range. One that does is queried.")
        self.plausible_min = Field(tr("Plausible from"), why, tr("optional"))
        self.plausible_max = Field(tr("Plausible up to"), why, tr("optional"))
        self.instruction = Field(tr("Instruction"), tr("Shown to the inspector"), tr("optional"))
        limits, plausible = (
            FieldRow(self.lsl, self.usl, self.unit),
            FieldRow(self.plausible_min, self.plausible_max),
        )
        self.distribution = Picker(tr("The lot is"))
        self.distribution.offer(
            {
                Distribution.NORMAL.value: trc("distribution", "Normal"),
                Distribution.LOGNORMAL.value: tr("Lognormal"),
            }
        )
        self.distribution.box.setToolTip(
            tr("Lognormal suits skewed values above zero, such as runout, flatness or impurities")
        )
        self.distribution.changed.connect(self._follow_distribution)
        self.gauge_ratio = ProportionField(
            tr("Gauge's σ, at most"),
            tr(
                "As a share of the lot's σ. Both risks then hold for any gauge this good or better."
            ),
        )
        self.gauge_ratio.edit.setPlaceholderText("0")
        self.assumptions = Fold(
            tr("Skewed lots and gauge error"), FieldRow(self.distribution, self.gauge_ratio)
        )
        self._of_measuring = [
            stacked(QWidget(), limits, self.sigma_known, self._sigma_row, self.assumptions),
            plausible,
        ]
        more = stacked(QWidget(), FieldRow(self.instruction), plausible)
        self.more = Fold(tr("Instruction and plausible range"), more)
        self.kind = Picker(tr("Kind of characteristic"))
        self.kind.offer({"": tr("Measured"), _ATTRIBUTES: tr("Pass or fail")})
        self.kind.changed.connect(self._follow_kind)
        names = [
            each.name
            for each in dataclasses.fields(Specification)
            if each.name not in ("by_attributes", "distribution")
        ]
        self.lay_out(
            {name: getattr(self, name) for name in names},
            FieldRow(self.characteristic),
            self._of_measuring[0],
            self.more,
        )

    @property
    def by_attributes(self) -> bool:
        return self.kind.value == _ATTRIBUTES

    @property
    def blank(self) -> Specification:
        """An empty specification of the chosen family."""
        return Specification(by_attributes=self.by_attributes)

    def set_by_attributes(self, by_attributes: bool) -> None:
        """Choose the kind of characteristic."""
        self.kind.choose(_ATTRIBUTES * by_attributes)

    def assume(self, *, lognormal: bool = False, gauge_ratio: Decimal | None = None) -> None:
        """Set the lognormal or the gauge assumption, and unfold those fields."""
        self.assumptions.unfold()
        if lognormal:
            self.distribution.choose(Distribution.LOGNORMAL)
        if gauge_ratio is not None:
            self.gauge_ratio.set_proportion(gauge_ratio)

    def _follow_distribution(self) -> None:
        of_logs = self.distribution.value == Distribution.LOGNORMAL
        name = (
            tr("Known σ of the natural logarithms")
            if of_logs
            else tr("Known standard deviation (σ)")
        )
        self.sigma.label.setText(name)
        self.sigma.edit.setAccessibleName(name)
        # A σ of the readings says nothing about the σ of their logarithms, or the reverse.
        self.sigma.set_text("")
        self.changed.emit()

    def _follow_kind(self) -> None:
        for widget in self._of_measuring:
            widget.setVisible(not self.by_attributes)
        self.changed.emit()

    def read(self) -> Specification | None:
        """The specification, or None with each mistake explained."""
        specification = self._read()
        if any(field.has_error for field in self.more.findChildren(Field)):
            self.more.unfold()
        if self.gauge_ratio.has_error:
            self.assumptions.unfold()
        return specification

    def _read(self) -> Specification | None:
        texts = ("characteristic", "instruction")
        given: dict[str, Any] = {name: text for name in texts if (text := self.fields[name].text)}
        if not self.by_attributes:
            numbers = ("lsl", "usl", "plausible_min", "plausible_max")
            given |= {
                name: self.fields[name].number() for name in numbers if self.fields[name].text
            }
            given |= {
                "unit": self.unit.text,
                "distribution": Distribution(self.distribution.value),
                "gauge_ratio": (self.gauge_ratio.proportion() or None)
                if self.gauge_ratio.text
                else None,
                "sigma": self.sigma.number() if self.sigma_known.isChecked() else None,
            }
        if self.has_error:
            return None
        try:
            return Specification(**given, by_attributes=self.by_attributes)
        except InputError as error:
            self.blame(error)
            return None

    def write(self, specification: Specification) -> None:
        self.distribution.choose(specification.distribution)
        if specification.is_lognormal or specification.gauge_ratio:
            self.assumptions.unfold()
        for name, field in self.fields.items():
            value = getattr(specification, name)
            if isinstance(field, ProportionField):
                field.set_proportion(value)
            elif isinstance(value, Decimal):
                field.set_number(plain(value))
            else:
                field.set_text(value or "")
        self.sigma_known.setChecked(specification.sigma_known)
        self.set_by_attributes(specification.by_attributes)
        if specification.has_plausible_range or specification.instruction:
            self.more.unfold()
