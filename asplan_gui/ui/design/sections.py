"""Sections of the plan form. Each reads its value or marks what is wrong."""

import dataclasses
from dataclasses import astuple
from decimal import Decimal
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.header import FIRST_REVISION, Header
from asplan_gui.core.model.numbers import parse_count, parse_lot_size, plain
from asplan_gui.core.model.requirement import DEFAULT_ALPHA, DEFAULT_BETA, Claim, Requirement
from asplan_gui.core.model.specification import Distribution, Specification
from asplan_gui.services.design.request import Request
from asplan_gui.text.language import tr, trc
from asplan_gui.ui.common.fields import Field, FieldRow, Picker, ProportionField
from asplan_gui.ui.common.widgets import Fold, stacked

_ATTRIBUTES = "attributes"


def quality_field(name: str) -> ProportionField:
    """The field for "aql" or "rql"."""
    label, meaning = {
        "aql": (tr("Good lots (AQL)"), tr("Acceptable quality level: lots this good should pass.")),
        "rql": (tr("Bad lots (RQL)"), tr("Rejectable quality level: lots this bad should fail.")),
    }[name]
    units = tr("In percent nonconforming, or with its unit, as in 500 ppm.")
    return ProportionField(label, f"{meaning}\n{units}")


def risk_fields() -> tuple[ProportionField, ProportionField]:
    """The fields for α and β."""
    return (
        ProportionField(
            tr("Producer's risk (α)"), tr("The largest chance of rejecting a lot at the AQL")
        ),
        ProportionField(
            tr("Consumer's risk (β)"), tr("The largest chance of accepting a lot at the RQL")
        ),
    )


class Section(QWidget):
    changed = Signal()

    def lay_out(self, fields: dict[str, Field], *rows: QWidget) -> None:
        """`fields` are keyed by the names that the core's errors use."""
        self.fields = fields
        for field in fields.values():
            field.changed.connect(self.changed)
        stacked(self, *rows)

    @property
    def has_error(self) -> bool:
        return any(field.has_error for field in self.fields.values())

    def clear_errors(self) -> None:
        for field in self.fields.values():
            field.show_error("")

    def blame(self, error: InputError) -> bool:
        """Show the error beside its field, if that is in this section."""
        if field := self.fields.get(error.field or ""):
            field.show_error(str(error))
        return field is not None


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


class RequirementSection(Section):
    def __init__(self) -> None:
        super().__init__()
        self.aql, self.rql = quality_field("aql"), quality_field("rql")
        self.alpha, self.beta = risk_fields()
        self.lay_out(
            {name: getattr(self, name) for name in ("aql", "rql", "alpha", "beta")},
            FieldRow(self.aql, self.alpha),
            FieldRow(self.rql, self.beta),
        )

    def read(self, *, optional: bool = False) -> Requirement | None:
        """None if a field is wrong or, where it is `optional`, if both qualities are blank."""
        if optional and not self.aql.text and not self.rql.text:
            return None
        values = [field.proportion() for field in (self.aql, self.rql, self.alpha, self.beta)]
        if self.has_error:
            return None
        try:
            return Requirement(*(value for value in values if value is not None))
        except InputError as error:
            self.blame(error)
            return None

    def write(self, requirement: Requirement | None) -> None:
        self.aql.set_proportion(requirement.aql if requirement else None)
        self.rql.set_proportion(requirement.rql if requirement else None)
        self.alpha.set_proportion(requirement.alpha if requirement else DEFAULT_ALPHA)
        self.beta.set_proportion(requirement.beta if requirement else DEFAULT_BETA)


class ClaimSection(Section):
    """A confidence and reliability claim, such as 95% confidence that 99% conforms."""

    def __init__(self) -> None:
        super().__init__()
        self.confidence = ProportionField(
            tr("Confidence"), tr("How sure a passed sample makes you")
        )
        self.reliability = ProportionField(tr("Reliability"), tr("The share that then conforms"))
        self.n, self.allowed = (
            Field(tr("Readings to take (n)")),
            Field(tr("Failures allowed"), placeholder="0"),
        )
        self._rows = {False: FieldRow(self.n), True: FieldRow(self.allowed)}
        fields = {
            "confidence": self.confidence,
            "reliability": self.reliability,
            "n": self.n,
            "ac": self.allowed,
        }
        self.lay_out(fields, FieldRow(self.confidence, self.reliability), *self._rows.values())

    def set_by_attributes(self, by_attributes: bool) -> None:
        """An attributes claim asks for Ac and finds n. A variables claim asks for n and finds k."""
        for kind, row in self._rows.items():
            row.setVisible(kind == by_attributes)

    def read(self, by_attributes: bool) -> tuple[Claim, int] | None:
        """The claim, and the readings to take or the failures to allow."""
        confidence, reliability = self.confidence.proportion(), self.reliability.proportion()
        count = (
            self.allowed.read(lambda text: parse_count(text or "0"))
            if by_attributes
            else self.n.read(parse_count)
        )
        if confidence is None or reliability is None or count is None:
            return None
        try:
            return Claim(confidence, reliability), count
        except InputError as error:
            self.blame(error)
            return None

    def write(self, request: Request) -> None:
        """Fill in the request's claim, or 95% confidence and 99% reliability if it has none."""
        claim, by_attributes = request.origin.claim, request.specification.by_attributes
        self.confidence.set_proportion(claim.confidence if claim else Decimal("0.95"))
        self.reliability.set_proportion(claim.reliability if claim else Decimal("0.99"))
        self.n.set_text(str(request.count) if claim and not by_attributes else "30")
        self.allowed.set_text(str(request.count) if claim and by_attributes else "")


class LotSizeSection(Section):
    """The optional lot size of an attributes plan, whose OC curve is then for that size."""

    def __init__(self) -> None:
        super().__init__()
        why = tr("A small lot needs fewer items. The risks then hold for lots of just this size.")
        self.lot_size = Field(tr("Lot size"), why, tr("any large lot"))
        self.lay_out({"lot_size": self.lot_size}, FieldRow(self.lot_size))

    def read(self) -> int | None:
        """None if it is blank, or wrong."""
        return self.lot_size.read(parse_lot_size) if self.lot_size.text else None
