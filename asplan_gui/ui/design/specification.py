"""The form's fields for one characteristic."""

import dataclasses
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from decimal import Decimal
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QWidget

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import parse_number
from asplan_gui.core.model.specification import DefectClass, Distribution, Specification
from asplan_gui.core.model.tolerance import drawn_text, parse_drawn, without_unit
from asplan_gui.services.design.zero_bounds import zero_question
from asplan_gui.text.figures import plain
from asplan_gui.text.language import tr, trc
from asplan_gui.text.parts import class_name
from asplan_gui.ui.common.fields import Field, FieldRow, Picker, ProportionField
from asplan_gui.ui.common.widgets import Prompt, stacked
from asplan_gui.ui.design.sections import Section

_ATTRIBUTES, _DEFECTS = "attributes", "defects"


class SpecificationSection(Section):
    def __init__(self) -> None:
        super().__init__()
        self.characteristic = Field(tr("Characteristic"), tr("What is measured or checked"))
        self.kind = Picker(tr("Each item is"))
        self.kind.offer(
            {
                "": tr("Measured"),
                _ATTRIBUTES: tr("Pass or fail"),
                _DEFECTS: tr("Counted for defects"),
            }
        )
        self.drawn = Field(
            tr("Limits as drawn"),
            tr("For example: 25 ± 1, 25 +-1, 25 +1/−0, 24 to 26, max 26 or min 24"),
            tr("such as 25 ± 1"),
        )
        self.unit, no_limit = Field(tr("Unit")), trc("no limit", "none")
        self.lsl = Field(tr("Lower limit"), tr("An item below this is nonconforming"), no_limit)
        self.usl = Field(tr("Upper limit"), tr("An item above this is nonconforming"), no_limit)
        self.sigma = Field(tr("Known standard deviation (σ)"))
        self.sigma_known = QCheckBox(tr("The process's standard deviation is known"))
        self.sigma_known.setToolTip(
            tr("A known σ needs fewer items. Use it only with evidence, such as a control chart.")
        )
        self.instruction = Field(tr("Instruction"), tr("Shown to the inspector"), tr("optional"))
        self.defect_class = Picker(tr("Class"))
        self.defect_class.offer({"": "–"} | {x.value: class_name(x) for x in DefectClass})
        self.defect_class.box.setToolTip(tr("The characteristics of a class share one requirement"))
        self.defect_class.changed.connect(self.changed)
        # Add characteristic makes a visual inspection, and the form only keeps that.
        self._is_visual = False
        self.machine_name = Field(
            tr("Name in the machine's files"),
            tr("What the measuring machine calls this characteristic, such as DIA3 or bore / CYL1"),
            tr("if it differs"),
        )
        why = tr("No true reading, good or bad, lies outside this range. One that does is queried.")
        self.plausible_min = Field(tr("Plausible from"), why, tr("optional"))
        self.plausible_max = Field(tr("Plausible up to"), why, tr("optional"))
        self.distribution = Picker(tr("The lot's distribution"))
        self.distribution.offer(
            {
                Distribution.NORMAL.value: trc("distribution", "Normal"),
                Distribution.LOGNORMAL.value: tr("Lognormal"),
                Distribution.ZERO_BOUNDED.value: tr("Zero-bounded"),
            }
        )
        self.distribution.box.setToolTip(
            tr(
                "Zero-bounded suits flatness, runout and position. Choose lognormal only if "
                "Records > Shape and σ shows that it fits."
            )
        )
        self.gauge_ratio = ProportionField(
            tr("Gauge's σ, at most"),
            tr(
                "As a share of the lot's σ. Both risks then hold for any gauge this good or better."
            ),
        )
        self.gauge_ratio.edit.setPlaceholderText("0")
        self.rejects_outside = QCheckBox(tr("Reject if any item is outside the limits"))
        self.rejects_outside.toggled.connect(self.changed)
        self.zero = Prompt(
            {tr("Make it zero-bounded"): self.bound_at_zero, tr("Keep it"): self._keep}
        )
        self.zero.setMinimumWidth(0)
        # The name and lower limit for which the answer was to keep the plan as it is.
        self._kept: object = None
        self._is_copying_limits = False
        self._arrange()
        self.drawn.changed.connect(self._follow_drawn)
        self.drawn.edit.editingFinished.connect(self._move_unit)
        for limit in (self.lsl, self.usl):
            # The section's own signal must wait until the drawn form has followed.
            limit.changed.disconnect(self.changed)
            limit.changed.connect(self._follow_limits)
        self.sigma_known.toggled.connect(self.changed)
        self.distribution.changed.connect(self._follow_distribution)
        self.kind.changed.connect(self._follow_kind)

    def _arrange(self) -> None:
        sigma_row = FieldRow(self.sigma)
        sigma_row.hide()
        self.sigma_known.toggled.connect(sigma_row.setVisible)
        limits = FieldRow(self.drawn, self.unit), FieldRow(self.lsl, self.usl)
        rarer = (
            FieldRow(self.plausible_min, self.plausible_max),
            FieldRow(self.distribution, self.gauge_ratio),
            self.rejects_outside,
            FieldRow(self.machine_name),
        )
        self._of_measuring = [
            stacked(QWidget(), *limits, self.zero, self.sigma_known, sigma_row),
            stacked(QWidget(), *rarer),
        ]
        names = [each.name for each in dataclasses.fields(Specification)]
        fields = {name: x for name in names if isinstance(x := vars(self).get(name), Field)}
        self.lay_out(
            fields,
            FieldRow(self.characteristic, self.kind),
            self._of_measuring[0],
            more=[
                FieldRow(self.instruction, self.defect_class, widths=(5, 2)),
                self._of_measuring[1],
            ],
        )
        # Last, so that undoing restores it after the limits, which rewrite it.
        self.fields["drawn"] = self.drawn

    def _follow_drawn(self) -> None:
        if self._is_copying_limits:
            return
        with suppress(InputError), self._copying_limits():
            drawn = parse_drawn(self.drawn.text)
            if drawn[:2] != self._typed_limits:
                for field, limit in ((self.lsl, drawn.lsl), (self.usl, drawn.usl)):
                    field.set_number("" if limit is None else plain(limit))
        self.changed.emit()

    def _move_unit(self) -> None:
        """Only once the text is finished, since half of "mm" is a unit too."""
        with suppress(InputError):
            if unit := parse_drawn(self.drawn.text).unit:
                with self._copying_limits():
                    self.unit.set_text(unit)
                    self.drawn.set_text(without_unit(self.drawn.text))
                self.changed.emit()

    def _follow_limits(self) -> None:
        if self._is_copying_limits:
            return
        with self._copying_limits():
            self.drawn.set_number(drawn_text(*self._typed_limits or (None, None)))
        self.changed.emit()

    @contextmanager
    def _copying_limits(self) -> Iterator[None]:
        """The limits have two forms. While one is copied to the other, neither is a change."""
        self._is_copying_limits = True
        try:
            with QSignalBlocker(self):
                yield
        finally:
            self._is_copying_limits = False

    @property
    def _typed_limits(self) -> tuple[Decimal | None, Decimal | None] | None:
        with suppress(InputError):
            lsl, usl = (parse_number(f.text) if f.text else None for f in (self.lsl, self.usl))
            return lsl, usl
        return None

    @property
    def by_attributes(self) -> bool:
        return bool(self.kind.value)

    @property
    def blank(self) -> Specification:
        """An empty specification of the chosen family."""
        of_defects = self.kind.value == _DEFECTS
        blank = Specification(by_attributes=self.by_attributes, counts_defects=of_defects)
        is_bounded = self.distribution.value == Distribution.ZERO_BOUNDED
        return blank.as_zero_bounded if is_bounded and not self.by_attributes else blank

    def set_by_attributes(self, by_attributes: bool) -> None:
        """Choose between measuring and counting. One that counts defects goes on doing so."""
        if by_attributes != self.by_attributes:
            self.kind.choose(_ATTRIBUTES * by_attributes)

    def allow_for_gauge(self, ratio: Decimal) -> None:
        """Keep the risks for a gauge whose σ is up to this share of the lot's."""
        self.gauge_ratio.set_proportion(ratio)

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
        texts = ("characteristic", "instruction")
        given: dict[str, Any] = {name: text for name in texts if (text := self.fields[name].text)}
        if self.defect_class.value:
            given["defect_class"] = DefectClass(self.defect_class.value)
            given["is_visual"] = self._is_visual and self.blank.is_pass_or_fail
        if not self.by_attributes:
            drawn = self.drawn.read(parse_drawn)
            self.drawn.note_ambiguous_numbers()
            numbers = ("lsl", "usl", "plausible_min", "plausible_max")
            given |= {
                name: self.fields[name].number() for name in numbers if self.fields[name].text
            }
            given |= {
                "unit": (drawn and drawn.unit) or self.unit.text,
                "rejects_outside": self.rejects_outside.isChecked(),
                "machine_name": self.machine_name.text,
                "distribution": Distribution(self.distribution.value),
                "gauge_ratio": (self.gauge_ratio.proportion() or None)
                if self.gauge_ratio.text
                else None,
                "sigma": self.sigma.number() if self.sigma_known.isChecked() else None,
            }
        if self.has_error:
            return None
        try:
            found = dataclasses.replace(self.blank, **given)
        except InputError as error:
            self.blame(error)
            return None
        self.zero.say("" if self._kept == self._in_question else zero_question(found))
        return found

    @property
    def _in_question(self) -> object:
        return self.characteristic.text, self.lsl.text

    def _keep(self) -> None:
        self._kept = self._in_question
        self.zero.say("")

    def bound_at_zero(self) -> None:
        """Take zero as a natural bound, and drop what such a plan cannot have."""
        with QSignalBlocker(self):
            for field in (self.lsl, self.gauge_ratio):
                field.set_text("")
            self.sigma_known.setChecked(False)
        self.distribution.choose(Distribution.ZERO_BOUNDED)

    def write(self, specification: Specification) -> None:
        self._is_visual = specification.is_visual
        self.defect_class.choose(specification.defect_class or "")
        self.distribution.choose(specification.distribution)
        for name, field in self.fields.items():
            if field is self.drawn:
                self._follow_limits()
                continue
            value = getattr(specification, name)
            if isinstance(field, ProportionField):
                field.set_proportion(value)
            elif isinstance(value, Decimal):
                field.set_number(plain(value))
            else:
                field.set_text(value or "")
        self.sigma_known.setChecked(specification.sigma_known)
        self.rejects_outside.setChecked(specification.rejects_outside)
        self.kind.choose(specification.family * specification.by_attributes)

    @property
    def is_unusual(self) -> bool:
        """Whether an option that changes the risks is set, and so must be in sight."""
        options = (self.gauge_ratio.text, self.rejects_outside.isChecked())
        is_normal = self.distribution.value == Distribution.NORMAL
        return not self.by_attributes and (any(options) or not is_normal)
