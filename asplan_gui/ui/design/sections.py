"""Sections of the plan form. Each reads its value or marks what is wrong."""

import dataclasses
from decimal import Decimal

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QVBoxLayout, QWidget

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import plain
from asplan_gui.core.model.requirement import DEFAULT_ALPHA, DEFAULT_BETA, Requirement
from asplan_gui.core.model.specification import FIRST_REVISION, Specification
from asplan_gui.text.language import tr
from asplan_gui.ui.common.fields import Field, FieldRow, ProportionField
from asplan_gui.ui.common.widgets import Fold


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
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        for row in rows:
            column.addWidget(row)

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


class SpecificationSection(Section):
    def __init__(self) -> None:
        super().__init__()
        self.part = Field(tr("Part"))
        self.characteristic = Field(tr("Characteristic"), tr("What is measured"))
        self.unit = Field(tr("Unit"))
        self.lsl = Field(tr("Lower limit"), tr("An item below this is nonconforming"), tr("none"))
        self.usl = Field(tr("Upper limit"), tr("An item above this is nonconforming"), tr("none"))
        self.sigma = Field(tr("Known standard deviation (σ)"))
        self.sigma_known = QCheckBox(tr("The process's standard deviation is known"))
        self.sigma_known.setToolTip(
            tr("A known σ needs fewer items. Use it only with evidence, such as a control chart.")
        )
        self._sigma_row = FieldRow(self.sigma)
        self._sigma_row.hide()
        self.sigma_known.toggled.connect(self._sigma_row.setVisible)
        self.sigma_known.toggled.connect(self.changed)
        self.revision = Field(
            tr("Revision"), tr("It shows at the bench, and in every record"), FIRST_REVISION
        )
        self.approver = Field(tr("Approved by"), placeholder=tr("optional"))
        why = tr("No true reading, good or bad, lies outside this range. One that does is queried.")
        self.plausible_min = Field(tr("Plausible from"), why, tr("optional"))
        self.plausible_max = Field(tr("Plausible up to"), why, tr("optional"))
        self.more = Fold(
            tr("Revision and plausible range"),
            FieldRow(self.revision, self.approver),
            FieldRow(self.plausible_min, self.plausible_max),
        )
        names = [each.name for each in dataclasses.fields(Specification)]
        self.lay_out(
            {name: getattr(self, name) for name in names},
            FieldRow(self.part, self.characteristic),
            FieldRow(self.lsl, self.usl, self.unit),
            self.sigma_known,
            self._sigma_row,
            self.more,
        )

    def read(self) -> Specification | None:
        """The specification, or None with each mistake explained."""
        specification = self._read()
        if any(field.has_error for field in self.more.findChildren(Field)):
            self.more.unfold()
        return specification

    def _read(self) -> Specification | None:
        numbers = (self.lsl, self.usl, self.plausible_min, self.plausible_max)
        lsl, usl, least, most = (field.number() if field.text else None for field in numbers)
        sigma = self.sigma.number() if self.sigma_known.isChecked() else None
        if self.has_error:
            return None
        try:
            return Specification(
                lsl,
                usl,
                sigma,
                self.part.text,
                self.characteristic.text,
                self.unit.text,
                self.revision.text or FIRST_REVISION,
                self.approver.text,
                least,
                most,
            )
        except InputError as error:
            self.blame(error)
            return None

    def write(self, specification: Specification) -> None:
        for name, field in self.fields.items():
            value = getattr(specification, name)
            if isinstance(value, Decimal):
                field.set_number(plain(value))
            else:
                field.set_text(value or "")
        self.sigma_known.setChecked(specification.sigma_known)
        if specification.is_issued or specification.has_plausible_range:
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
